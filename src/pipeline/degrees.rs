//! The whole capacity of each degree, and of each parity.

use crate::estimate::ceiling::Measured;
use crate::estimate::parity::{self, Parity};
use crate::estimate::projection::{Clues, Ranged};
use crate::estimate::spread::TOP;
use crate::report::{DegreeShare, Paired, Report, WholeShare};
use crate::settings::Method;

/// The capacity from which a degree that was not searched gets an entry.
const LISTED: f64 = 0.005;

/// `related` is what the runs of a paired drive share with the first, of which the clock takes `common`.
pub fn add(report: &mut Report, clues: &Clues, related: &[(f64, Measured)], common: f64) {
    let Some(whole) = report.whole else { return };
    let whole = Ranged { value: whole.total, range: whole.interval };
    let parities = parity::split(whole, related, common);
    report.paired = parities.as_ref().map(|[odd, even]: &[Parity; 2]| Paired {
        odd: odd.whole.value,
        odd_interval: odd.whole.range,
        even: even.whole.value,
        even_interval: even.whole.range,
    });
    if report.method != Method::Fit {
        return;
    }

    let nothing = Ranged { value: 0.0, range: [0.0; 2] };
    for degree in (1..=TOP).filter(|&d| clues.fitted(nothing, Some(d)).value > LISTED) {
        list(report, degree);
    }
    let fitted = |share: &DegreeShare| {
        let resolved =
            Ranged { value: share.capacity, range: share.interval.unwrap_or([share.capacity; 2]) };
        (share.degree, clues.fitted(resolved, Some(share.degree)))
    };
    let mut degrees: Vec<_> = report.by_degree.iter().map(fitted).collect();
    clues.widen(&mut degrees, whole);
    parities.iter().flatten().for_each(|parity| parity.bound(&mut degrees));

    // The parts scatter more than their sum does.
    let excess = degrees.iter().map(|degree| degree.1.value).sum::<f64>() - whole.value;
    let beyond = |share: &DegreeShare, value: f64| (value - share.capacity).max(0.0);
    let spread: f64 =
        report.by_degree.iter().zip(&degrees).map(|(s, d)| beyond(s, d.1.value)).sum();
    let cut = (excess / spread.max(1e-12)).clamp(0.0, 1.0);
    for (share, (_, Ranged { value, range: [low, high] })) in
        report.by_degree.iter_mut().zip(degrees)
    {
        let capacity = value - cut * beyond(share, value);
        share.whole =
            Some(WholeShare { capacity, interval: [low.min(capacity), high.max(capacity)] });
    }
}

/// Gives a degree its entry in `by_degree`, and in the lists that go with that.
pub fn list(report: &mut Report, degree: usize) {
    let Err(place) = report.by_degree.binary_search_by_key(&degree, |share| share.degree) else {
        return;
    };
    let varying = report.temporal.as_ref().map(|_| 0.0);
    let share =
        DegreeShare { degree, capacity: 0.0, varying, interval: Some([0.0; 2]), whole: None };
    report.by_degree.insert(place, share);
    let channels =
        report.channels.iter_mut().flat_map(|channel| [&mut channel.alone, &mut channel.lost]);
    let eigentasks = report.ceiling.iter_mut().flat_map(|ceiling| &mut ceiling.eigentasks);
    channels
        .chain(eigentasks.map(|task| &mut task.by_degree))
        .for_each(|list| list.insert(place, 0.0));
}
