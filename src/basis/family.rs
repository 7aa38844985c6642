//! Which polynomials an input gets: its sample's own, or those of a named family.

use super::law::{ASKEY, Askey, Law};
use super::polynomials::{Polynomials, Recurrence};
use crate::error::{Error, Result, refuse};
use crate::numeric::stats::{self, Spread};
use crate::text::shortened;
use std::str::FromStr;

#[derive(Clone, Copy)]
pub enum Family {
    /// Orthonormal on the sample: the paper's arbitrary polynomial chaos.
    Sample,
    /// The same, for the input's ranks, which have no tails.
    Ranks,
    Named(&'static Askey),
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let name = name.to_lowercase();
        match ASKEY.iter().find(|askey| askey.family == name) {
            Some(askey) => Ok(Self::Named(askey)),
            None if name == "sample" => Ok(Self::Sample),
            None if name == "ranks" => Ok(Self::Ranks),
            None => refuse!(
                "There is no polynomial family “{}”.", shortened(&name);
                "choose one of {}", Self::names().join(", ")
            ),
        }
    }
}

impl Family {
    pub fn names() -> Vec<&'static str> {
        ["sample", "ranks"].into_iter().chain(ASKEY.iter().map(|askey| askey.family)).collect()
    }

    /// The polynomials up to degree `top`, and whether the family fits the series.
    pub fn polynomials(self, series: &[f64], top: usize) -> (Polynomials, bool) {
        match self {
            Self::Sample => (Polynomials::from_sample(series, top), true),
            Self::Ranks => (Polynomials::from_sample(&ranks(series), top), true),
            Self::Named(askey) => named(askey.law, series, top),
        }
    }
}

/// Tries the paper's law on the values as they are, then on its standard range, then with its
/// parameters matched to the sample.
fn named(law: Law, series: &[f64], top: usize) -> (Polynomials, bool) {
    let values: Vec<f64> = series.iter().copied().filter(|x| x.is_finite()).collect();
    let Some(spread) = Spread::of_slice(&values) else {
        return (Polynomials::from_sample(series, 0), false);
    };
    let levels = levels(&values);
    let (low, high) = (levels[0], levels[levels.len() - 1]);
    let (mean, variance) = law.step(0);
    let moment_scale = spread.deviation / variance.sqrt();
    let by_moments = (spread.mean - mean * moment_scale, moment_scale);
    let by_range = match law {
        Law::Gaussian => by_moments,
        Law::Uniform | Law::Beta { .. } => (low / 2.0 + high / 2.0, high / 2.0 - low / 2.0),
        Law::Gamma { .. } => {
            let origin = if low > 0.0 && low < spread.mean { 0.0 } else { low };
            (origin, spread.deviation * (spread.deviation / (spread.mean - origin)))
        }
        _ => {
            let step = stats::extent(levels.windows(2).map(|pair| pair[1] - pair[0]))[0];
            (low.min(0.0), step)
        }
    };
    let matched = |(shift, scale): (f64, f64)| {
        let law = law.matching((spread.mean - shift) / scale, (spread.deviation / scale).powi(2));
        law.map(|law| (law, (shift, scale)))
    };

    let mut options = vec![(law, (0.0, 1.0)), (law, by_range), (law, by_moments)];
    options.extend(matched(by_range));
    options.extend(law.is_discrete().then(|| matched((low, by_range.1))).flatten());
    let fitting = options.iter().position(|&(law, map)| fits(&values, recurrence(law, map, 4)));
    let choice =
        fitting.unwrap_or(if matches!(law, Law::Uniform | Law::Beta { .. }) { 1 } else { 2 });
    let recurrence = recurrence(options[choice].0, options[choice].1, top.min(levels.len() - 1));
    (Polynomials::from_recurrence(series, recurrence, choice > 0), fitting.is_some())
}

fn recurrence(law: Law, (shift, scale): (f64, f64), top: usize) -> Recurrence {
    let steps = (0..top).map(|n| law.step(n)).take_while(|(a, b)| a.is_finite() && *b > 0.0);
    let (centres, norms) = steps.map(|(a, b)| (a, b.sqrt())).unzip();
    Recurrence { shift, scale, centres, norms }
}

/// Neyman's smooth test: under the right law every polynomial has mean zero and variance one.
/// The level is strict because the higher polynomials' means are far from Gaussian.
fn fits(values: &[f64], recurrence: Recurrence) -> bool {
    let polynomials = Polynomials::from_recurrence(values, recurrence, false).values;
    let sums = polynomials.iter().map(|p| p.iter().map(|&x| f64::from(x)).sum::<f64>());
    let statistic = sums.map(|sum| sum * sum / values.len() as f64).sum();
    !polynomials.is_empty() && stats::chi_squared_tail(statistic, polynomials.len()) > 1e-6
}

/// The distinct values, in order.
pub fn levels(values: &[f64]) -> Vec<f64> {
    let mut levels: Vec<f64> = values.iter().copied().filter(|x| x.is_finite()).collect();
    levels.sort_unstable_by(f64::total_cmp);
    levels.dedup();
    levels
}

/// Each value's position in the sorted sample, from 0 to 1. Ties share the middle position.
fn ranks(series: &[f64]) -> Vec<f64> {
    let mut sorted: Vec<f64> = series.iter().copied().filter(|x| x.is_finite()).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let rank = |&x: &f64| {
        let ends = sorted.partition_point(|&y| y < x) + sorted.partition_point(|&y| y <= x);
        if x.is_finite() { ends as f64 / (2 * sorted.len()) as f64 } else { x }
    };
    series.iter().map(rank).collect()
}
