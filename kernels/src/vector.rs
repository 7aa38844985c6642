//! Loops over whole series.

use crate::block::widely;
use std::iter::Sum;
use std::ops::{Add, Mul};

pub trait Value: Sized {
    fn dot(a: &[Self], b: &[Self]) -> Self;
    fn add_scaled(out: &mut [Self], weight: Self, values: &[Self]);
}

macro_rules! value {
    ($($type:ty),*) => {$(
        impl Value for $type {
            #[inline(never)]
            fn dot(a: &[Self], b: &[Self]) -> Self {
                widely(#[inline(always)] || in_eights(a, b))
            }

            #[inline(never)]
            fn add_scaled(out: &mut [Self], weight: Self, values: &[Self]) {
                each_pair(out, values, |out, value| *out += weight * value);
            }
        }
    )*};
}
value!(f32, f64);

/// Changes each of `out` in the light of its value.
#[inline(always)]
pub(crate) fn each_pair<A, B: Copy>(out: &mut [A], values: &[B], change: impl Fn(&mut A, B)) {
    widely(
        #[inline(always)]
        move || {
            for (out, &value) in out.iter_mut().zip(values) {
                change(out, value);
            }
        },
    );
}

/// Over the length of the shorter.
pub fn dot<T: Value>(a: &[T], b: &[T]) -> T {
    T::dot(a, b)
}

/// `out[t] += weight·values[t]`.
pub fn add_scaled<T: Value>(out: &mut [T], weight: T, values: &[T]) {
    T::add_scaled(out, weight, values);
}

/// `sums[t] += values[t]²`.
#[inline(never)]
pub fn add_squares(sums: &mut [f64], values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * value);
}

/// `out[t] += weight·(values[t] − mean)`, except in gaps.
#[inline(never)]
pub fn add_narrowed(out: &mut [f32], weight: f64, mean: f64, values: &[f64]) {
    for (out, value) in out.iter_mut().zip(values) {
        let term = (weight * (value - mean)) as f32;
        *out += if term.is_finite() { term } else { 0.0 };
    }
}

#[inline(never)]
pub fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|value| *value *= factor);
}

/// With x = `values` + Σ weight·series: x·x, and x times the last of the series.
#[inline(never)]
pub fn mixture_dots(values: &[f64], [a, b]: [f64; 2], [first, last]: [&[f64]; 2]) -> [f64; 2] {
    let mixed = |value: f64, first: f64, last: f64| value + a * first + b * last;
    let [values, first, last] =
        [values, first, last].map(|all| all[..values.len()].as_chunks::<4>());
    let (mut squares, mut products) = ([0.0; 4], [0.0; 4]);
    for ((values, first), last) in values.0.iter().zip(first.0).zip(last.0) {
        let x: [f64; 4] = std::array::from_fn(|i| mixed(values[i], first[i], last[i]));
        squares = std::array::from_fn(|i| squares[i] + x[i] * x[i]);
        products = std::array::from_fn(|i| products[i] + x[i] * last[i]);
    }
    let mut sums = [squares, products].map(|sums| sums.into_iter().sum::<f64>());
    for ((&value, &first), &last) in values.1.iter().zip(first.1).zip(last.1) {
        let x = mixed(value, first, last);
        sums = [sums[0] + x * x, sums[1] + x * last];
    }
    sums
}

/// Eight partial sums let the compiler vectorise.
#[inline(always)]
fn in_eights<T: Copy + Default + Add<Output = T> + Mul<Output = T> + Sum>(a: &[T], b: &[T]) -> T {
    let len = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..len].as_chunks::<8>(), b[..len].as_chunks::<8>());
    let mut sums = [T::default(); 8];
    for (a, b) in a.iter().zip(b) {
        for i in 0..8 {
            sums[i] = sums[i] + a[i] * b[i];
        }
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(&a, &b)| a * b)).sum()
}

/// `values[t] *= a·first[t] + b·second[t]`.
#[inline(never)]
pub fn scale_by_mixture(values: &mut [f32], [a, b]: [f32; 2], [first, second]: [&[f32]; 2]) {
    for ((value, x), y) in values.iter_mut().zip(first).zip(second) {
        *value *= a * x + b * y;
    }
}

#[inline(never)]
pub fn append_narrowed(out: &mut Vec<f32>, values: &[f64]) {
    out.extend(values.iter().map(|&x| x as f32));
}
