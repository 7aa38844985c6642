//! Using time-varying capacity: a readout whose weights follow the waves that the fit found.

use super::regress::fitted;
use crate::basis::design::{BLOCKS, Design};
use crate::basis::target::Target;
use crate::basis::wave::Wave;
use crate::estimate::result::Estimate;
use crate::numeric::stats;
use crate::numeric::vector::add_scaled;
use crate::report::{Readout, excerpt::Traces};
use ordered_float::OrderedFloat;
use std::cmp::Reverse;

const MAX_DELAYS: usize = 10;
const MAX_WAVES: usize = 8;

/// For the delayed inputs with the most time-varying capacity: both readouts' scores, and for the
/// one that gains the most its traces on all samples. `series` are the whitened states.
pub fn readouts(
    design: &Design,
    series: &[Vec<f32>],
    estimate: &Estimate,
) -> (Vec<Readout>, Option<(usize, Traces)>) {
    let mut varying: Vec<_> = estimate
        .found()
        .filter(|(target, _)| target.degree() == 1 && target.wave.is_some())
        .collect();
    varying.sort_by_key(|pair| Reverse(OrderedFloat(pair.1)));
    let mut products: Vec<(Target, Vec<Wave>)> = Vec::new();
    for (target, _) in varying {
        match products.iter_mut().find(|product| product.0.factors == target.factors) {
            Some(product) => product.1.extend(target.wave),
            None => products.push((target.with_wave(None), target.wave.into_iter().collect())),
        }
    }
    products.truncate(MAX_DELAYS);
    products.sort_by_key(|product| product.0.factors[0].input);
    products.sort_by_key(|product| product.0.reach());

    // Alternate blocks train and test, so that slow changes are seen by both.
    let training: Vec<bool> =
        (0..BLOCKS).flat_map(|block| design.block(block).map(move |_| block % 2 == 0)).collect();
    let (mut scores, mut best) = (Vec::<Readout>::new(), None::<(usize, Traces)>);
    for (product, waves) in products {
        let z = design.values(&product, 0..design.samples());
        let waves = [None].into_iter().chain(waves.into_iter().take(MAX_WAVES).map(Some));
        let features: Vec<_> =
            waves.map(|wave| feature(design, series, (&z, &training), wave)).collect();
        let z: Vec<f64> = z.into_iter().map(f64::from).collect();
        let [fixed, varying] =
            [&features[..1], &features[..]].map(|features| fitted(features, &z, &training));
        let factor = product.factors[0];
        let score = |guess: &[f64]| held_out_share(&z, guess, &training);
        let readout = Readout {
            input: factor.input,
            delay: product.reach(),
            fixed: score(&fixed),
            varying: score(&varying),
        };
        if scores.iter().all(|other| other.varying - other.fixed < readout.varying - readout.fixed)
        {
            best = Some((scores.len(), [z, fixed, varying]));
        }
        scores.push(readout);
    }
    (scores, best)
}

/// The states' best readout of z·wave, multiplied by the wave again.
fn feature(
    design: &Design,
    series: &[Vec<f32>],
    (z, training): (&[f32], &[bool]),
    wave: Option<Wave>,
) -> Vec<f32> {
    let wave = design.values(&Target::default().with_wave(wave), 0..z.len());
    let taught: Vec<f32> = (0..z.len()).map(|t| z[t] * wave[t] * f32::from(training[t])).collect();
    let mut out = vec![0.0; z.len()];
    for series in series {
        let weight = stats::dot(series, &taught) / z.len() as f32;
        add_scaled(&mut out, weight, series);
    }
    out.iter_mut().zip(wave).for_each(|(out, wave)| *out *= wave);
    out
}

fn held_out_share(z: &[f64], guess: &[f64], training: &[bool]) -> f64 {
    let tested = (0..z.len()).filter(|&t| !training[t]);
    let (error, power) = tested.fold((0.0, 0.0), |(error, power), t| {
        (error + (z[t] - guess[t]).powi(2), power + z[t] * z[t])
    });
    (1.0 - error / power).max(0.0)
}
