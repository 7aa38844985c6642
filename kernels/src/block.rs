//! The block of sums that every product keeps in the registers. The instruction set, and with it
//! the block's shape, is picked at run time.

use bytemuck::{Pod, Zeroable};
use pulp::{Simd, WithSimd};
use std::ops::AddAssign;

/// Vectors in a row of the block.
pub const WIDTH: usize = 4;

/// Values in a [`Line`].
pub const LANES: usize = 16;

/// One cache line, which is also the widest vector.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Line([f32; LANES]);

/// Room for `count` values at the start of `lines`, which grows if it must.
#[inline(always)]
pub fn aligned<T: Pod>(lines: &mut Vec<Line>, count: usize) -> &mut [T] {
    let bytes = count * size_of::<T>();
    if lines.len() * size_of::<Line>() < bytes {
        lines.resize(bytes.div_ceil(size_of::<Line>()), Line::default());
    }
    bytemuck::cast_slice_mut(&mut bytemuck::cast_slice_mut::<_, u8>(lines)[..bytes])
}

/// Asks for the line `offset` lines after the start of `values`, which may lie beyond their end.
#[inline(always)]
pub fn prefetch<T>(values: &[T], offset: usize) {
    let _line = values.as_ptr().cast::<Line>().wrapping_add(offset);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch faults on no address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_line.cast());
    }
}

/// Work for a block of `ROWS` × [`WIDTH`] vectors.
pub trait Blocked {
    fn run<S: Simd, const ROWS: usize>(self, simd: S);
}

pub fn dispatch(work: impl Blocked) {
    struct Shaped<W>(W);
    impl<W: Blocked> WithSimd for Shaped<W> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            // WebAssembly has to assume sixteen registers, and V8 loads all operands first.
            if const { S::REGISTER_COUNT >= 32 && !cfg!(target_arch = "wasm32") } {
                self.0.run::<S, 6>(simd);
            } else if const { S::F32_LANES == 8 } {
                self.0.run::<S, 3>(simd);
            } else {
                self.0.run::<S, 2>(simd);
            }
        }
    }
    #[cfg(test)]
    if tests::NARROW.get() {
        return Shaped(work).with_simd(pulp::Scalar::new());
    }
    // The page's engine is always built with SIMD, so it is spared the scalar copy.
    #[cfg(target_arch = "wasm32")]
    Simd::vectorize(pulp::wasm::Simd128::try_new().expect("simd128"), Shaped(work));
    #[cfg(not(target_arch = "wasm32"))]
    pulp::Arch::new().dispatch(Shaped(work));
}

/// Lets the compiler give plain loops the processor's widest vectors. That leaves their rounding as it is.
#[inline(always)]
pub fn widely<R>(work: impl FnOnce() -> R) -> R {
    if cfg!(target_arch = "wasm32") { work() } else { pulp::Arch::new().dispatch(work) }
}

pub trait Real: Pod + Default + AddAssign {
    type Vector<S: Simd>: Pod;
    fn splat<S: Simd>(self, simd: S) -> Self::Vector<S>;
    fn mul_add<S: Simd>(simd: S, operands: [Self::Vector<S>; 3]) -> Self::Vector<S>;
}

impl Real for f32 {
    type Vector<S: Simd> = S::f32s;

    #[inline(always)]
    fn splat<S: Simd>(self, simd: S) -> S::f32s {
        simd.splat_f32s(self)
    }

    #[inline(always)]
    fn mul_add<S: Simd>(simd: S, [a, b, sum]: [S::f32s; 3]) -> S::f32s {
        simd.mul_add_e_f32s(a, b, sum)
    }
}

impl Real for f64 {
    type Vector<S: Simd> = S::f64s;

    #[inline(always)]
    fn splat<S: Simd>(self, simd: S) -> S::f64s {
        simd.splat_f64s(self)
    }

    #[inline(always)]
    fn mul_add<S: Simd>(simd: S, [a, b, sum]: [S::f64s; 3]) -> S::f64s {
        simd.mul_add_e_f64s(a, b, sum)
    }
}

/// `sums[m][n] += a(m)·b[n]`, lane by lane. Those of the longer side are fetched late, to spare registers.
#[inline(always)]
pub fn accumulate<T: Real, S: Simd, const M: usize, const N: usize>(
    simd: S,
    sums: &mut [[T::Vector<S>; N]; M],
    a: impl Fn(usize) -> T::Vector<S>,
    b: [T::Vector<S>; N],
) {
    if const { M * N == 12 && M < N } {
        let a: [_; M] = std::array::from_fn(a);
        for n in 0..N {
            for (sums, a) in sums.iter_mut().zip(a) {
                sums[n] = T::mul_add(simd, [a, b[n], sums[n]]);
            }
        }
        return;
    }
    for (m, sums) in sums.iter_mut().enumerate() {
        let a = a(m);
        for n in 0..N {
            sums[n] = T::mul_add(simd, [a, b[n], sums[n]]);
        }
    }
}

#[cfg(test)]
pub mod tests {
    use std::cell::Cell;

    thread_local!(pub static NARROW: Cell<bool> = const { Cell::new(false) });

    /// Runs every other case with the block of machines that have sixteen registers.
    pub fn cases(count: usize) -> impl Iterator<Item = usize> {
        (0..count).inspect(|case| NARROW.set(case % 2 == 1))
    }
}
