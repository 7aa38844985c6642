//! The engine's matrix product beside those of nalgebra and faer, for `bench/products.js`.

use faer::{Accum, MatMut, MatRef, Par, linalg::matmul::matmul};
use kernels::dense::{self, Matrix, Part};

/// Adds an m × k by k × n product to a matrix so many times, and returns the sum of its entries.
/// The libraries are 0 for ours, 1 for nalgebra and 2 for faer.
#[unsafe(no_mangle)]
pub extern "C" fn multiply(library: u32, m: usize, k: usize, n: usize, repeats: u32) -> f64 {
    let entry = |i: usize, j: usize| ((7 * i + 3 * j) % 11) as f64 - 4.0;
    let (a, b) = (Matrix::from_fn(m, k, entry), Matrix::from_fn(k, n, entry));
    let mut out = Matrix::zeros(m, n);
    for _ in 0..repeats {
        match library {
            0 => dense::add_product(&mut out, (0, 0), Part::of(&a), Part::of(&b)),
            1 => out.gemm(1.0, &a, &b, 1.0),
            _ => matmul(
                MatMut::from_column_major_slice_mut(out.as_mut_slice(), m, n),
                Accum::Add,
                MatRef::from_column_major_slice(a.as_slice(), m, k),
                MatRef::from_column_major_slice(b.as_slice(), k, n),
                1.0,
                Par::Seq,
            ),
        }
    }
    out.sum()
}
