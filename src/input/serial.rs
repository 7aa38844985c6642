//! Whether an input's values are independent of one another. Series here are standardised, with
//! zeros in their gaps.

use super::innovations;
use crate::basis::family::Family;
use crate::numeric::stats::{self, correlation};
use std::ops::Range;

pub const MAX_HOLD: usize = 1000;
/// Rows that are enough to tell.
pub const ROWS: usize = 20_000;

#[derive(Debug, PartialEq)]
pub enum Dependence {
    /// Its past gives it away entirely: a wave, a ramp, a short pattern, smooth chaos.
    Predictable,
    /// A long random sequence, played again after so many steps.
    Repeated {
        period: usize,
    },
    Correlated {
        lag: usize,
        correlation: f64,
    },
    /// Uncorrelated, yet a function of its past, like a chaotic map.
    Nonlinear {
        lag: usize,
    },
}

/// The number of rows for which each value is held, if that is regular and more than one.
pub fn hold(series: &[f64]) -> Option<usize> {
    let series = &series[..series.len().min(ROWS)];
    if correlation(series, series, 1) < 0.25 {
        return None;
    }
    let jumps = jumps(series);
    let total: f64 = jumps.iter().sum();
    let many = total * total > 8.0 * stats::dot(&jumps, &jumps);
    let holds = |&rows: &usize| many && phase_of_jumps(&jumps, rows).1 > 0.97 * total;
    (2..=MAX_HOLD.min(series.len() / 16)).rfind(holds)
}

/// The first row on which a value that is held for `rows` rows begins.
pub fn phase(series: &[f64], rows: usize) -> usize {
    phase_of_jumps(&jumps(series), rows).0
}

/// The stretches on which a series does not change by more than `tolerance`.
pub fn levels(values: &[f64], tolerance: f64) -> Vec<Range<usize>> {
    let mut end = 0;
    let stretches = values.chunk_by(|a, b| (a - b).abs() <= tolerance).map(|stretch| {
        end += stretch.len();
        end - stretch.len()..end
    });
    stretches.collect()
}

fn jumps(series: &[f64]) -> Vec<f64> {
    [0.0].into_iter().chain(series.windows(2).map(|pair| (pair[1] - pair[0]).powi(2))).collect()
}

fn phase_of_jumps(jumps: &[f64], rows: usize) -> (usize, f64) {
    let mut sums = vec![0.0; rows.min(jumps.len())];
    for group in jumps.chunks(rows) {
        sums.iter_mut().zip(group).for_each(|(sum, jump)| *sum += jump);
    }
    sums.into_iter().enumerate().rev().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}

/// The strongest correlation of `late` with `early` over some lags, if it is both certain and large
/// enough to matter.
pub fn strongest_link(
    early: &[f64],
    late: &[f64],
    lags: impl Iterator<Item = usize>,
) -> Option<(usize, f64)> {
    let certain = |&(lag, r): &(usize, f64)| {
        // The products' own spread is the yardstick, so a pair of outliers proves nothing.
        let products = early.iter().zip(&late[lag..]).map(|(a, b)| (a * b).powi(2));
        let count = (late.len() - lag) as f64;
        (r * count).abs() > 4.5 * products.sum::<f64>().sqrt()
    };
    let links =
        lags.filter(|&lag| 2 * lag < late.len()).map(|lag| (lag, correlation(early, late, lag)));
    links
        .filter(|link| link.1.abs() > 0.05)
        .filter(certain)
        .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
}

pub fn dependence(series: &[f64]) -> Option<Dependence> {
    let period = period(series);
    let series = &series[..series.len().min(ROWS)];
    if period.is_some_and(|period| period <= 100) {
        return Some(Dependence::Predictable);
    }
    if let Some((lag, strongest)) = strongest_link(series, series, 1..=40) {
        // Filtered noise forgets itself in the end; a wave does not.
        let far = (series.len() / 4).min(2000);
        let persists = period.is_none()
            && (far / 2..far).any(|lag| correlation(series, series, lag).abs() > 0.85);
        // One odd row spoils only the half that it is in.
        let (early, late) = series.split_at(series.len() / 2);
        let is_foreseen =
            |part: &[f64]| innovations::unpredictable_share(&stats::standardised(part)) < 1e-8;
        let predictable = persists
            || is_smooth_chaos(series)
            || [series, early, late].into_iter().any(is_foreseen);
        return Some(if predictable {
            Dependence::Predictable
        } else {
            Dependence::Correlated { lag, correlation: strongest }
        });
    }
    if let Some(period) = period {
        return Some(Dependence::Repeated { period });
    }
    let shapes = Family::Ranks.polynomials(series, 3).0.values;
    let shapes: Vec<Vec<f64>> =
        shapes.iter().map(|p| p.iter().map(|&x| x.into()).collect()).collect();
    let pairs = shapes.iter().flat_map(|early| shapes.iter().map(move |late| (early, late)));
    let mut links = pairs.filter_map(|(early, late)| strongest_link(early, late, 1..=3));
    links.find(|link| link.1.abs() > 0.2).map(|(lag, _)| Dependence::Nonlinear { lag })
}

/// Whether it swings on like a wave of wandering phase, as a Mackey–Glass series does: it keeps its
/// rhythm for a hundred steps, and its course predicts it far better than its last value does.
fn is_smooth_chaos(series: &[f64]) -> bool {
    let mut far = 100..200.min(series.len() / 2);
    far.any(|lag| correlation(series, series, lag).abs() > 0.45)
        && innovations::unpredictable_share(series)
            < 0.25 * (1.0 - correlation(series, series, 1).powi(2))
}

/// After how many rows a varied stretch of the series comes again, value for value.
fn period(series: &[f64]) -> Option<usize> {
    // The middle is clear of any run-in.
    let (start, len) = (series.len() / 4, (series.len() / 4).min(400));
    let stretch = &series[start..start + len];
    let varied = stretch.windows(2).filter(|pair| pair[0] != pair[1]).count() >= 24;
    let later = series.get(start + 1..).filter(|_| varied)?;
    later.windows(len).position(|window| window == stretch).map(|offset| offset + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::stats::standardised;
    use crate::systems::input::{InputLaw, NAMES};

    fn noise(count: usize) -> Vec<f64> {
        InputLaw::named("uniform").unwrap().draw(count, 4)
    }

    #[test]
    fn independent_draws_raise_no_alarm() {
        for (seed, name) in (0..240).zip(NAMES.iter().cycle()) {
            let series =
                standardised(&InputLaw::named(name).unwrap().draw(200 + 20 * seed as usize, seed));
            assert_eq!((hold(&series), dependence(&series)), (None, None), "{name}, seed {seed}");
        }
    }

    #[test]
    fn each_kind_of_dependence_is_told_apart() {
        let kind = |values: Vec<f64>| dependence(&standardised(&values));
        let wave = |jitter: f64| {
            noise(3000)
                .iter()
                .enumerate()
                .map(|(t, e)| (0.0731 * t as f64).sin() + jitter * e)
                .collect()
        };
        assert_eq!(kind(wave(0.0)), Some(Dependence::Predictable));
        assert_eq!(kind(wave(0.1)), Some(Dependence::Predictable));
        assert_eq!(kind(noise(63).repeat(50)), Some(Dependence::Predictable));
        assert_eq!(kind(noise(1000).repeat(3)), Some(Dependence::Repeated { period: 1000 }));

        let follow = |next: fn(f64, f64) -> f64| {
            noise(3000)
                .into_iter()
                .scan(0.3, |x, e| Some(std::mem::replace(x, next(*x, e))))
                .collect()
        };
        assert!(matches!(
            kind(follow(|x, e| 0.95 * x + e)),
            Some(Dependence::Correlated { lag: 1, .. })
        ));
        assert_eq!(
            kind(follow(|x, _| 4.0 * x * (1.0 - x))),
            Some(Dependence::Nonlinear { lag: 1 })
        );
    }

    #[test]
    fn a_hold_is_found_with_its_phase_even_when_values_repeat_or_are_noisy() {
        for (rows, levels, jitter) in [(2, 1e6, 0.0), (6, 1.0, 0.0), (25, 1e6, 0.01)] {
            let values =
                noise(300).into_iter().flat_map(|x| vec![(x * levels).floor() / levels; rows]);
            let series: Vec<f64> =
                values.zip(noise(9000)).skip(1).map(|(x, e)| x + jitter * e).collect();
            let series = standardised(&series);
            assert_eq!((hold(&series), phase(&series, rows)), (Some(rows), rows - 1));
        }
    }
}
