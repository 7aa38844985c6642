//! Descriptive statistics and tail probabilities.

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::function::{beta::beta_reg, gamma::gamma_ur};

pub use super::vector::dot;
use kernels::series;
pub use kernels::series::extent as finite_extent;

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// The indices of the keys from the largest to the smallest, with equal ones in their order.
pub fn falling(keys: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_by(|&a, &b| keys[b].total_cmp(&keys[a]));
    order
}

/// The least and the greatest value, ignoring NaN.
pub fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let start = [f64::INFINITY, f64::NEG_INFINITY];
    // In WebAssembly, `min` and `max` are calls.
    values.into_iter().fold(start, |[low, high], x| {
        [if x < low { x } else { low }, if x > high { x } else { high }]
    })
}

pub fn median(values: Vec<f64>) -> Option<f64> {
    quantile(values, 0.5)
}

/// The value that has this `share` of them below it, which must be less than 1.
pub fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    let place = (share * values.len() as f64) as usize;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(place, f64::total_cmp).1)
}

/// The mean and standard deviation of a series.
#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize)]
pub struct Spread {
    pub mean: f64,
    pub deviation: f64,
}

impl Spread {
    /// Skips gaps, and works in any units without overflow. `None` means constant, up to rounding.
    pub fn of(values: impl Iterator<Item = f64>) -> Option<Self> {
        let mut all = Vec::with_capacity(values.size_hint().1.unwrap_or(0));
        values.for_each(|value| all.push(value));
        Self::of_slice(&all)
    }

    pub fn of_slice(values: &[f64]) -> Option<Self> {
        let [low, high] = series::extent(values);
        let (middle, radius) = (low / 2.0 + high / 2.0, high / 2.0 - low / 2.0);
        if radius <= 4.0 * f64::EPSILON * middle.abs() || low > high {
            return None;
        }
        let [count, sum, _] = series::moments(values, [middle, radius, 0.0]);
        let mean = sum / count;
        let variance = series::moments(values, [middle, radius, mean])[2] / count;
        Some(Self { mean: middle + radius * mean, deviation: radius * variance.sqrt() })
    }

    /// [`Self::standard`] for each value, in place.
    pub fn standardise(&self, values: &mut [f64]) {
        series::standardise(values, self.mean, self.deviation);
    }

    /// A value in standard deviations from the mean. A gap counts as the mean.
    pub fn standard(&self, x: f64) -> f64 {
        series::standard(x, self.mean, self.deviation)
    }
}

/// A series with mean 0 and variance 1, or zeros if it is constant.
pub fn standardised(values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    match Spread::of_slice(&values) {
        Some(spread) => spread.standardise(&mut values),
        None => values.fill(0.0),
    }
    values
}

/// The mean of `early[t]·late[t + lag]`, for standardised series.
pub fn correlation(early: &[f64], late: &[f64], lag: usize) -> f64 {
    late.get(lag..).map_or(0.0, |late| dot(early, late) / late.len().max(1) as f64)
}

/// The mean fourth power of a standardised series: 1.8 for uniform, 3 for Gaussian.
pub fn kurtosis(standard: &[f64]) -> f64 {
    series::fourth_powers(standard) / standard.len() as f64
}

/// How often `rank` unrelated series explain more than `share` of a centred series.
pub fn share_tail(share: f64, rank: usize, samples: usize) -> f64 {
    let free = samples.saturating_sub(rank + 1).max(1) as f64;
    beta_reg(free / 2.0, rank as f64 / 2.0, (1.0 - share).clamp(0.0, 1.0))
}

pub fn f_tail(ratio: f64, above: f64, below: f64) -> f64 {
    let x = below / (below + above * ratio);
    if (0.0..=1.0).contains(&x) { beta_reg(below / 2.0, above / 2.0, x) } else { 1.0 }
}

pub fn chi_squared_tail(value: f64, freedom: usize) -> f64 {
    match value {
        f64::INFINITY => 0.0,
        value if value > 0.0 => gamma_ur(freedom as f64 / 2.0, value / 2.0),
        _ => 1.0,
    }
}

/// Where a falling `tail` on `0..limit` crosses `probability`. Unlike a quantile function, this
/// never forms `1 − probability`, so it keeps its accuracy far out.
pub fn critical(probability: f64, limit: f64, tail: impl Fn(f64) -> f64) -> f64 {
    let bisect = |[low, high]: [f64; 2], _| {
        let middle = (low + high) / 2.0;
        if tail(middle) > probability { [middle, high] } else { [low, middle] }
    };
    (0..50).fold([0.0, limit], bisect)[1]
}

/// Standard errors in half a 95% interval.
pub fn student_95(freedom: usize) -> f64 {
    let law = StudentsT::new(0.0, 1.0, freedom.max(1) as f64).expect("positive freedom");
    critical(0.025, 20.0, |t| law.sf(t))
}

/// The root mean square error over the standard deviation of `wanted`, unless that is constant.
pub fn nrmse(wanted: &[f64], output: &[f64]) -> Option<f64> {
    let spread = Spread::of_slice(wanted)?;
    let errors = wanted.iter().zip(output).map(|(&a, &b)| spread.standard(a) - spread.standard(b));
    Some((errors.map(|error| error * error).sum::<f64>() / wanted.len() as f64).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tails_match_printed_tables() {
        assert!((student_95(31) - 2.0395).abs() < 1e-4);
        assert!((critical(0.01, 100.0, |f| f_tail(f, 5.0, 10.0)) - 5.636).abs() < 1e-3);
        assert!((chi_squared_tail(18.307, 10) - 0.05).abs() < 1e-5);
        // With rank 2 the tail is (1 − share)^((samples − 3)/2).
        assert!((share_tail(0.3, 2, 103) / 0.7f64.powi(50) - 1.0).abs() < 1e-9);
    }

    #[test]
    fn spread_holds_in_any_units() {
        for unit in [1e-300, 1.0, 1e300] {
            let spread = Spread::of([1.0, f64::NAN, 3.0].into_iter().map(|x| x * unit)).unwrap();
            assert!((spread.standard(4.0 * unit) - 2.0).abs() < 1e-12);
            assert!(Spread::of([0.1 + 0.2, 0.3].into_iter().map(|x| x * unit)).is_none());
        }
        assert!(Spread::of([0.0, 0.0].into_iter()).is_none());
        assert!(Spread::of([f64::NAN].into_iter()).is_none());
    }
}
