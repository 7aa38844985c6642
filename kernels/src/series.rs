//! Statistics of a recorded series. A value that is not finite is a gap.

use std::array::from_fn;
use wide::f64x4;

/// Folds the values four at a time, each four with the mask of those that are no gaps.
#[inline(always)]
fn in_fours<T>(values: &[f64], mut state: T, step: impl Fn(T, f64x4, f64x4) -> T) -> T {
    let (fours, rest) = values.as_chunks::<4>();
    let last = from_fn(|lane| rest.get(lane).copied().unwrap_or(f64::NAN));
    for index in 0..=fours.len() {
        let four = f64x4::new(*fours.get(index).unwrap_or(&last));
        state = step(state, four, four.abs().simd_lt(f64x4::splat(f64::INFINITY)));
    }
    state
}

/// The least and the greatest value. Without any, they are ∞ and −∞.
#[inline(never)]
pub fn extent(values: &[f64]) -> [f64; 2] {
    let [top, bottom] = [f64::INFINITY, f64::NEG_INFINITY].map(f64x4::splat);
    let [low, high] = in_fours(values, [top, bottom], |[low, high], x, known| {
        [low.fast_min(known.select(x, top)), high.fast_max(known.select(x, bottom))]
    });
    let [low, high] = [low.to_array(), high.to_array()];
    [low.into_iter().fold(low[0], f64::min), high.into_iter().fold(high[0], f64::max)]
}

/// The count, the sum and the sum of squares of (value − middle)/radius − mean.
#[inline(never)]
pub fn moments(values: &[f64], [middle, radius, mean]: [f64; 3]) -> [f64; 3] {
    let sums = in_fours(values, [f64x4::ZERO; 3], |[count, sum, squares], x, known| {
        let scaled = known & ((x - middle) / radius - mean);
        [count + (known & f64x4::ONE), sum + scaled, squares + scaled * scaled]
    });
    sums.map(f64x4::reduce_add)
}

#[inline(never)]
pub fn fourth_powers(values: &[f64]) -> f64 {
    in_fours(values, f64x4::ZERO, |sum, x, known| sum + (known & (x * x * (x * x)))).reduce_add()
}

/// A value in standard deviations from the mean, without overflow. A gap counts as the mean.
#[inline(always)]
pub fn standard(x: f64, mean: f64, deviation: f64) -> f64 {
    if x.is_finite() { (x / 2.0 - mean / 2.0) / deviation * 2.0 } else { 0.0 }
}

#[inline(never)]
pub fn standardise(values: &mut [f64], mean: f64, deviation: f64) {
    crate::block::widely(
        #[inline(always)]
        move || {
            for x in values {
                *x = standard(*x, mean, deviation);
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_are_skipped_at_any_length() {
        let values = [3.0, f64::NAN, -1.0, f64::INFINITY, 5.0, f64::NEG_INFINITY, 1.0, 7.0, -3.0];
        for len in 1..=values.len() {
            let (values, sum) = (&values[..len], |f: &dyn Fn(f64) -> f64| -> f64 {
                values[..len].iter().filter(|x| x.is_finite()).map(|&x| f(x)).sum()
            });
            let finite = values.iter().copied().filter(|x| x.is_finite());
            assert_eq!(
                extent(values),
                [finite.clone().fold(9.0, f64::min), finite.fold(-9.0, f64::max)]
            );
            let plain = [0, 1, 2].map(|power| sum(&|x| ((x - 1.0) / 2.0 - 0.5).powi(power)));
            assert_eq!(moments(values, [1.0, 2.0, 0.5]), plain);
            assert_eq!(fourth_powers(values), sum(&|x| x.powi(4)));
        }
    }
}
