//! The total from shorter parts of the record, and what that says about measuring for longer.
//!
//! Each part starts from the terms of the part before. If temporal capacity changes slowly, its samples come from all
//! over the record. A long or very wide record gets one fit of all its terms for each part, and those count that
//! would pass the screening. With loose terms, a part's interval is the whole record's, widened by the square root
//! of the ratio of their lengths.

use super::measure::{self, Measurement};
use super::setup::{self, Setup};
use crate::compute::team::Team;
use crate::compute::workers::Workers;
use crate::error::Result;
use crate::estimate::states::States;
use crate::estimate::{cost, fit::part};
use crate::report::Point;
use crate::settings::{Method, Regime};
use crate::text::{capacity, significant};

/// The work of whitening, from which a record's width alone makes it large.
const WIDE: f64 = 1.5e11;

/// `fit` looks again only for the terms that the whole record showed, at the same strictness:
/// a shorter record would hardly find others. Each record starts from the terms of the one before,
/// which is a part of it. A large record's parts get [one fit](part) each. `paper` needs all targets, for
/// its chance terms.
pub async fn convergence(
    team: &mut Team<'_, impl Workers>,
    setup @ Setup { prepared, checked, .. }: &Setup<'_>,
    Measurement { estimate: whole, explorer, mut gram, design: whole_design, .. }: Measurement,
) -> Result<Vec<Point>> {
    let targets: Vec<_> = match checked.method {
        Method::Fit => {
            let faint = whole.faint.iter().map(|faint| &faint.0);
            whole.terms[..whole.joint()]
                .iter()
                .map(|term| &term.target)
                .chain(faint)
                .cloned()
                .collect()
        }
        Method::Paper => explorer.targets().to_vec(),
    };
    let point = |samples: usize, (total, interval): (f64, Option<[f64; 2]>)| Point {
        samples,
        total,
        interval: interval.unwrap_or([total; 2]),
    };
    let (samples, mut points, mut proven) = (whole_design.samples(), Vec::new(), Vec::new());
    let fitting = (whole.terms.len() as f64).powi(2) * samples as f64;
    let screening = 8.0 * targets.len() as f64 * cost::of_sums(&whole_design, whole.rank());
    let work = setup::whitening_work(prepared, &whole_design) + fitting + screening;
    team.progress.announce_last("Repeating on shorter records", work);
    let interleaved = !whole_design.runs(0..samples).is_sorted_by_key(|run| run.rows.start);
    let last = point(samples, whole.sum(|_| true));
    let is_large = setup.is_plain_fit()
        && (setup.regime == Regime::Long || setup::whitening_work(prepared, &whole_design) > WIDE);
    for length in measure::shorter_records(samples) {
        // Of interleaved samples, the first ones come from all over the record, as slow waves need.
        let mut runs = whole_design.runs(0..length);
        runs.sort_by_key(|run| run.rows.start);
        let design =
            if interleaved { whole_design.on(runs).interleaved().0 } else { whole_design.on(runs) };
        if length < (4 * whole.rank()).max(64) {
            continue;
        }
        team.unload().await?;
        // States may be constant at first; that only leaves this point out.
        let Ok(states) = setup::whiten(team, prepared, &design) else {
            continue;
        };
        setup::hand_out(team, prepared, (&states, &design)).await?;
        let noise = setup.noise(team, &states);
        let again = &mut explorer.replaying(targets.clone(), &proven);
        let search = (again, &mut gram.part(team.design()));
        if is_large {
            let estimated = setup.estimated();
            let record = (checked.rule.alpha, setup.record(&estimated, noise.as_ref()));
            let (total, interval) = part::total(team, search, record, &whole).await?;
            // Loose terms make an interval cost more than the fit, so the whole record's is scaled.
            let margin = (last.total - last.interval[0]) * (samples as f64 / length as f64).sqrt();
            let scaled = [(total - margin).max(0.0), (total + margin).min(whole.rank() as f64)];
            points.push(point(length, (total, interval.or(Some(scaled)))));
            continue;
        }
        let estimate = measure::estimate(team, setup, search, noise, &|_, _| ()).await?;
        points.push(point(length, estimate.sum(|_| true)));
        if checked.method == Method::Fit {
            proven = estimate.terms;
        }
    }
    points.push(last);
    Ok(points)
}

/// `is_rising` says that the projection lies well above the total.
pub fn advice(points: &[Point], rank: f64, method: Method, is_rising: bool) -> String {
    let [.., half, whole] = points else {
        return "Yes. The record is too short even to compare with half of itself.".into();
    };
    let (change, margin) =
        (whole.total - half.total, (whole.interval[1] - whole.interval[0]) / 2.0);
    let moved = change.abs() > 0.01 * whole.total
        && !(half.interval[0]..=half.interval[1]).contains(&whole.total);
    let size = capacity(change.abs());
    if whole.total == 0.0 {
        "Only to look for weaker terms: twice the length halves the smallest capacity that can \
         be detected."
            .into()
    } else if method == Method::Fit && whole.total > 0.99 * rank {
        "No. The total is within 1% of the rank, which it cannot exceed.".into()
    } else if change > 0.05 * whole.total || ((moved || is_rising) && change > 0.0) {
        format!(
            "Yes. Going from half the record to all of it raised the total by {size}, so more is \
             likely to appear."
        )
    } else if moved && method == Method::Paper {
        format!(
            "Yes. Going from half the record to all of it lowered the total by {size}: this \
             estimator's chance capacity is still shrinking."
        )
    } else if moved {
        format!(
            "Check the system first. Going from half the record to all of it lowered the total \
             by {size}, so it may have changed along the way."
        )
    } else {
        format!(
            "Only for precision. Going from half the record to all of it moved the total by just \
             {size}; four times the length would narrow its margin from ±{} to about ±{}.",
            significant(margin, 2),
            significant(margin / 2.0, 2)
        )
    }
}
