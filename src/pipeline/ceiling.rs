//! What the repeats of an input add to a report: the ceiling, its eigentasks, and whether they differ.

use super::scatter;
use super::setup::Setup;
use crate::basis::design::BLOCKS;
use crate::diagnostics::repeats::findings;
use crate::estimate::ceiling::{self, Measured, NoiseLeft};
use crate::estimate::channels;
use crate::estimate::noise::Scatter;
use crate::estimate::result::Estimate;
use crate::numeric::dense::{column, product};
use crate::numeric::stats;
use crate::numeric::symmetric::whitener;
use crate::numeric::whiten::Chores;
use crate::report::breakdown::parts;
use crate::report::{Amount, Averaging, Ceiling, Eigentask, Report};
use std::collections::BTreeMap;

const EIGENTASKS: usize = 8;
const TERMS_OF_EACH: usize = 4;
/// The signal-to-noise ratio of a direction without noise.
const NOISELESS: f64 = 1e12;

pub fn add(report: &mut Report, setup: &Setup, estimate: &Estimate, chores: Chores) {
    let Some(repeats) = setup.repeats(&setup.whitening) else { return };
    let (design, in_mean) = (&setup.plan.design, scatter::noise_left(&repeats, &setup.plan.design));
    let in_subject = if setup.prepared.unaveraged().is_some() { 1.0 } else { in_mean };
    let blocks = scatter::blocks(design);
    let moments = scatter::moments(&repeats, &blocks, chores);
    let noise = Scatter::sum(moments.iter().map(|block| &block.noise));
    let covered = moments.iter().filter(|block| block.noise.freedom > 0.0).count();
    let found = (covered >= BLOCKS / 4 && noise.freedom > (2 * report.rank + BLOCKS) as f64)
        .then(|| ceiling::Ceiling::new(&moments, NoiseLeft { in_mean, in_subject }));
    let Some(found) = found.flatten() else {
        return report.notes.push("Too few steps are repeated to measure the noise.".into());
    };

    let (rank, student) = (report.rank as f64, stats::student_95(BLOCKS - 1));
    let amount = |Measured { value, error }: Measured| {
        // The floor is the rounding of the states.
        let margin = (student * error).max(1e-6 * rank);
        let [total, low, high] =
            [value, value - margin, value + margin].map(|x| x.clamp(0.0, rank));
        Amount { total, interval: [low, high] }
    };
    let count = (in_mean.recip().round() as usize).max(2);
    let mut counts: Vec<usize> =
        (1..).map(|n| 1 << n).take_while(|&n| n <= 16.max(4 * count)).collect();
    counts.binary_search(&count).map_or_else(|place| counts.insert(place, count), drop);
    let averaging = counts.into_iter().map(|repeats| {
        let Amount { total, interval } = amount(found.with_less_noise(repeats as f64 * in_subject));
        Averaging { repeats, total, interval }
    });
    let Amount { total, interval } = amount(found.total);
    report.ceiling = Some(Ceiling {
        total,
        interval,
        repeats: count,
        sequences: repeats.repeats.trials.len(),
        locked: found.locked.map(|locked| {
            amount(Measured { value: if found.is_locked { locked.value } else { 0.0 }, ..locked })
        }),
        signal_to_noise: found.shares.iter().map(|s| (s / (1.0 - s)).min(NOISELESS)).collect(),
        spectrum: found.shares.clone(),
        averaging: averaging.collect(),
        eigentasks: eigentasks(&found, setup, estimate, report),
    });

    let identity = crate::numeric::Matrix::identity(report.rank, report.rank);
    let Some(metric) = whitener(&(identity + noise.covariance() * (1.0 - in_mean))) else { return };
    let differences = findings(&repeats, (design, &blocks), &metric, &setup.removed, report);
    report.warnings.splice(..0, differences);
}

/// Without noise every mixture of the states is as good as any other, and there are none to name.
fn eigentasks(
    found: &ceiling::Ceiling,
    setup: &Setup,
    estimate: &Estimate,
    report: &Report,
) -> Vec<Eigentask> {
    let is_noisy = found.shares.iter().any(|&share| share < 1.0 - 1e-9);
    let count = if is_noisy { found.detected.min(EIGENTASKS) } else { 0 };
    let directions = found.directions.columns(0, count).into_owned();
    let capacities = channels::of_mixtures(&estimate.expansion, &directions);
    let weights = product(&setup.whitening.white.transform, &directions);
    let eigentask = |k: usize| {
        let (mut products, mut by_degree) = (Vec::new(), BTreeMap::<usize, f64>::new());
        for (term, &capacity) in estimate.terms.iter().zip(column(&capacities, k)) {
            *by_degree.entry(term.target.degree()).or_default() += capacity;
            if capacity > 0.005 {
                let product = term.target.with_wave(None);
                match products.iter_mut().find(|(known, _)| *known == product) {
                    Some((_, sum)) => *sum += capacity,
                    None => products.push((product, capacity)),
                }
            }
        }
        let mut terms = parts(products, &report.inputs);
        terms.truncate(TERMS_OF_EACH);
        let of_degree = |degree| by_degree.get(&degree).map_or(0.0, |sum| sum.max(0.0));
        let states = column(&weights, k).iter().zip(&setup.whitening.varying);
        Eigentask {
            by_degree: report.by_degree.iter().map(|share| of_degree(share.degree)).collect(),
            terms,
            weights: states.map(|(weight, state)| weight / state.1.deviation).collect(),
        }
    };
    (0..count).map(eigentask).collect()
}
