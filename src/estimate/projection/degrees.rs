//! How far the range of each degree must reach, given the clues.

use super::{Clues, Ranged, Signs};
use crate::numeric::vector::dot;

/// For degrees 1, 2, 3 and any higher one, how far the range goes down and up for each unit of: what is not
/// placed, the part of that which a smooth device remembers, the unmet growth, the thin part, the high degrees' filters, the
/// bends, what was passed over, the coloured residual, the degree's own capacity and the root of the rank.
#[rustfmt::skip]
const ALLOWANCES: [[[f64; 10]; 2]; 4] = [
    [[0.00, 0.04, 0.00, 0.0, 0.02, 0.01, 0.0, 0.00, 0.005, 0.002],
     [0.01, 0.00, 0.00, 0.0, 0.00, 0.04, 0.1, 0.01, 0.005, 0.002]],
    [[0.01, 0.00, 0.00, 0.0, 0.10, 0.02, 0.0, 0.00, 0.010, 0.003],
     [0.15, 0.20, 0.15, 0.1, 0.30, 0.04, 0.5, 0.01, 0.010, 0.004]],
    [[0.08, 0.00, 0.00, 0.0, 0.15, 0.02, 0.0, 0.00, 0.020, 0.006],
     [0.25, 0.50, 0.25, 0.6, 0.40, 0.06, 0.5, 0.01, 0.020, 0.006]],
    [[0.08, 0.00, 0.00, 0.0, 0.50, 0.02, 0.0, 0.00, 0.020, 0.006],
     [1.00, 0.00, 0.25, 0.6, 0.40, 0.10, 0.5, 0.01, 0.020, 0.006]],
];

impl Clues<'_> {
    /// Lets the ranges of all `degrees` allow for the part of the `whole` that the fit has not placed.
    pub fn widen(&self, degrees: &mut [(usize, Ranged)], whole: Ranged) {
        let (fitted, signs) = (degrees.to_vec(), self.signs());
        let placed: f64 = fitted.iter().map(|degree| degree.1.value).sum();
        let lows: f64 = fitted.iter().map(|degree| degree.1.range[0]).sum();
        let unplaced = (whole.value - placed).max(0.0);
        let smooth = unplaced.min(signs.remembered) * (1.0 - self.tail.flatness / 0.05).max(0.0);
        // Nothing is known of what the clues did not foresee, except that the fit would have found it if linear.
        let unforeseen = match placed > 0.0 {
            true => (whole.value - self.project().whole.value).max(0.0),
            false => whole.range[1],
        };
        // With the rank all but filled, there is little room for any degree to be wrong.
        let room = if self.wider.is_some() { f64::INFINITY } else { (self.rank - placed).max(0.0) };
        for (degree, Ranged { value, range }) in degrees {
            let Signs { unmet, thin, high, passed_over, coloured, structure, .. } = signs;
            let sizes = [
                unplaced,
                smooth,
                unmet,
                thin,
                high,
                structure.bends,
                passed_over,
                coloured,
                *value,
                self.rank.sqrt(),
            ];
            let [down, up] = ALLOWANCES[(*degree).min(ALLOWANCES.len()) - 1]
                .map(|factors| dot(&factors, &sizes).min(room));
            let (down, up) =
                (down + self.leak(&fitted, *degree + 1), up + self.leak(&fitted, *degree));
            let up = up + if *degree > 1 { unforeseen } else { 0.0 };
            let most = (whole.range[1] - (lows - range[0]) + down + up).min(whole.range[1]);
            // Without filters of one degree each, any degree may hold all that they found.
            let up = up + if self.has_degrees { 0.0 } else { unplaced };
            *range = [(range[0] - down).max(0.0), (range[1] + up).min(most).max(*value)];
        }
    }

    /// The most that a `degree` is likely to have lost to the one below. The input's mean is known only from
    /// the sample, and a slow filter amplifies its error. That cancels as far as the states hold both degrees.
    fn leak(&self, fitted: &[(usize, Ranged)], degree: usize) -> f64 {
        let of = |degree: usize| {
            fitted.iter().find(|own| own.0 == degree).map_or(0.0, |own| own.1.value)
        };
        let decays =
            self.wider.iter().flat_map(|wider| &wider.decays).filter(|decay| decay.is_smooth);
        let gain = 2.0 * decays.map(|decay| decay.steps).fold(0.0, f64::max);
        let excess = if degree > 1 { (of(degree) - of(degree - 1)).max(0.0) } else { 0.0 };
        (6.0 * degree as f64 * gain / self.samples).min(1.0) * excess
    }
}
