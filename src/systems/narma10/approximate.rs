//! The paper's analytic model of NARMA10: y[t] ≈ p + Σ q[s]·ζ[t−s] + Σ r[s]·ζ[t−s]·ζ[t−s−9].

use super::dynamics::fixed_points;
use super::{ALPHA, BETA, Drive, GAMMA, ORDER};
use crate::basis::target::{Factor, Target};

const DELAYS: usize = 200;
/// Between the two inputs of the model's product.
const GAP: usize = ORDER - 1;

pub struct Approximation {
    constant: f64,
    /// The delays whose ζ are multiplied, and the coefficient of that product.
    terms: Vec<(Vec<usize>, f64)>,
}

/// The terms that the paper keeps.
fn is_of_the_nine(delays: &[usize]) -> bool {
    matches!(delays, [1..=3 | 10..=12] | [1..=3, _])
}

impl Approximation {
    /// With the paper's `nine` terms, or with 200 delays. `None` if the mean input alone would
    /// make the model diverge.
    pub fn new(drive: Drive, nine: bool) -> Option<Self> {
        let (mu, kappa) = drive.centre_and_swing();
        let [p, _] = fixed_points(mu)?;
        let recent = |v: &[f64], s: usize| v[s.saturating_sub(ORDER)..s].iter().sum::<f64>();
        let carried =
            |v: &[f64], s: usize| (ALPHA + 10.0 * BETA * p) * v[s - 1] + BETA * p * recent(v, s);

        // r reads q beyond its own delay.
        let (mut q, mut r) = (vec![0.0; DELAYS + ORDER], vec![0.0; DELAYS + 1]);
        for s in 1..q.len() {
            q[s] = carried(&q, s) + GAMMA * mu * kappa * f64::from(s == 1 || s == ORDER);
        }
        for s in 1..r.len() {
            let mixed = q[s - 1] * recent(&q, s + GAP) + q[s + GAP - 1] * recent(&q, s);
            r[s] = carried(&r, s) + GAMMA * kappa * kappa * f64::from(s == 1) + BETA * mixed;
        }
        let terms = (1..=DELAYS).flat_map(|s| [(vec![s], q[s]), (vec![s, s + GAP], r[s])]);
        let terms = terms.filter(|term| term.1 != 0.0 && (!nine || is_of_the_nine(&term.0)));
        Some(Self { constant: p, terms: terms.collect() })
    }

    /// Each term's share of the variance. The printed formula leaves out that each factor ζ has
    /// a variance of ⅓.
    pub fn capacities(&self, as_printed: bool) -> Vec<(Target, f64)> {
        let each: f64 = if as_printed { 1.0 } else { 1.0 / 3.0 };
        let variance =
            |(delays, weight): &(Vec<usize>, f64)| weight * weight * each.powi(delays.len() as i32);
        let sum: f64 = self.terms.iter().map(variance).sum();
        let factor = |&delay: &usize| Factor { input: 0, degree: 1, delay: delay as i32 };
        let shares = self.terms.iter().map(|term| {
            (Target::product(term.0.iter().map(factor).collect()), variance(term) / sum)
        });
        shares.collect()
    }

    /// The model's y for each row of an input series, which is taken as zero before its start.
    pub fn series(&self, zeta: &[f64]) -> Vec<f64> {
        let value = |row: usize| {
            let past = |&delay: &usize| row.checked_sub(delay).map_or(0.0, |row| zeta[row]);
            let terms = self
                .terms
                .iter()
                .map(|(delays, weight)| weight * delays.iter().map(past).product::<f64>());
            self.constant + terms.sum::<f64>()
        };
        (0..zeta.len()).map(value).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::stats::nrmse;
    use crate::systems::input::InputLaw;
    use crate::systems::narma10::Narma;

    fn model(sigma: f64, nine: bool) -> Approximation {
        Approximation::new(Drive { sigma, symmetric: false }, nine).unwrap()
    }

    #[test]
    fn coefficients_match_the_reference_values() {
        let model = model(0.2, false);
        assert!((model.constant - 0.190098).abs() < 1e-6);
        for (delays, expected) in [
            (&[1][..], 0.015),
            (&[2], 0.0060683),
            (&[3], 0.0025975),
            (&[10], 0.0154309),
            (&[1, 10], 0.015),
            (&[2, 11], 0.0061121),
            (&[3, 12], 0.0026325),
        ] {
            let found = model.terms.iter().find(|term| term.0 == delays).unwrap().1;
            assert!((found - expected).abs() < 1e-7, "{delays:?}: {found}");
        }
    }

    #[test]
    fn capacities_as_printed_and_corrected() {
        for (nine, as_printed, expected) in [
            (true, true, [0.272, 0.288, 0.272]),
            (true, false, [0.348, 0.368, 0.116]),
            (false, false, [0.343, 0.363, 0.114]),
        ] {
            let capacities = model(0.2, nine).capacities(as_printed);
            for (shape, expected) in [(1, 1), (1, 10), (2, 10)].into_iter().zip(expected) {
                let found = capacities
                    .iter()
                    .find(|term| (term.0.degree(), term.0.reach()) == shape)
                    .unwrap()
                    .1;
                assert!((found - expected).abs() < 0.001, "{shape:?}: {found}");
            }
        }
    }

    #[test]
    fn nine_terms_follow_the_real_series() {
        let zeta = InputLaw::named("uniform").unwrap().draw(200_000, 1);
        for (sigma, expected) in [(0.2, 0.116), (0.45, 0.257)] {
            let (drive, mut narma) = (Drive { sigma, symmetric: false }, Narma::default());
            let y: Vec<f64> = zeta.iter().map(|&zeta| narma.step(drive.input(zeta))).collect();
            let error =
                nrmse(&y[999..y.len() - 1], &model(sigma, true).series(&zeta)[1000..]).unwrap();
            assert!((error - expected).abs() < 0.005, "{sigma}: {error}");
        }
    }
}
