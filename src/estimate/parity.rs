//! What a paired drive says of the degrees, with no search.
//!
//! Runs whose inputs are related by ρ share S(ρ) = Σ ρᵈ·C_d. So (S(1) ∓ S(−1))/2 is the odd and the even
//! capacity. In the same way S(ρ) and S(−ρ) give a weighted sum of each parity, which bounds its degrees.

use super::ceiling::Measured;
use super::projection::Ranged;

pub struct Parity {
    /// Its lowest degree: 1 or 2.
    first: usize,
    pub whole: Ranged,
    /// ρ, and the sum of ρᵈ·C_d over its degrees.
    weighted: Option<(f64, Ranged)>,
}

/// The odd and the even capacity, if a mirrored run is among the `related` ones. Each of those comes with its
/// ρ, and shares what is `common` to all runs too.
pub fn split(whole: Ranged, related: &[(f64, Measured)], common: f64) -> Option<[Parity; 2]> {
    let shared = |wanted: &dyn Fn(f64) -> bool| {
        let &(rho, Measured { value, error }) = related.iter().find(|run| wanted(run.0))?;
        Some((rho, value - common, 2.0 * error))
    };
    let (_, mirrored, margin) = shared(&|rho| rho == -1.0)?;
    let both = shared(&|rho| rho > 0.0)
        .and_then(|with| Some((with, shared(&|rho| (rho + with.0).abs() < 0.02)?)));
    let ranged = |value: f64, margin: f64| {
        let [value, low, high] =
            [value, value - margin, value + margin].map(|x| x.clamp(0.0, whole.range[1]));
        Ranged { value: value.min(whole.value), range: [low.min(whole.value), high] }
    };
    // The two errors need not be independent.
    let margin = (margin + (whole.range[1] - whole.range[0]) / 2.0) / 2.0;
    Some([(1, -1.0), (2, 1.0)].map(|(first, sign)| Parity {
        first,
        whole: ranged((whole.value + sign * mirrored) / 2.0, margin),
        weighted: both.map(|((rho, with, a), (_, against, b))| {
            (rho, ranged((with + sign * against) / 2.0, (a + b) / 2.0))
        }),
    }))
}

impl Parity {
    /// Narrows the ranges of its own among some `degrees`.
    pub fn bound(&self, degrees: &mut [(usize, Ranged)]) {
        let own = |degree: &usize| degree % 2 == self.first % 2;
        let lows: Vec<_> =
            degrees.iter().filter(|d| own(&d.0)).map(|d| (d.0, d.1.range[0])).collect();
        for (degree, Ranged { value, range: [low, high] }) in
            degrees.iter_mut().filter(|d| own(&d.0))
        {
            // What the other degrees hold at least, each weighted by ρᵈ.
            let others = |rho: f64| -> f64 {
                let others = lows.iter().filter(|other| other.0 != *degree);
                others.map(|&(other, low)| rho.powi(other as i32) * low).sum()
            };
            let mut most = self.whole.range[1] - others(1.0);
            if let Some((rho, Ranged { range, .. })) = self.weighted {
                let weight = rho.powi(*degree as i32);
                most = most.min((range[1] - others(rho)) / weight);
                // Whatever is not of the lowest degree has at most the next one's weight.
                let next = weight * rho * rho;
                let least = (range[0] - others(rho) - next * (self.whole.range[1] - others(1.0)))
                    / (weight - next);
                if *degree == self.first {
                    *low = low.max(least.min(most));
                }
            }
            *value = value.max(*low);
            *high = high.min(most).max(*value);
        }
    }
}
