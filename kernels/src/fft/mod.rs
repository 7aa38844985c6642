//! Plans forward FFTs.
//!
//! rustfft's WebAssembly planner brings a SIMD butterfly for every prime up to 31, a tenth of the
//! page's download. The page instead runs rustfft's plain algorithms on vectors of four numbers.

#[cfg(any(test, target_arch = "wasm32"))]
mod four;
#[cfg(any(test, target_arch = "wasm32"))]
mod quartered;

#[cfg(target_arch = "wasm32")]
pub use quartered::plan;

#[cfg(not(target_arch = "wasm32"))]
pub fn plan(size: usize) -> std::sync::Arc<dyn rustfft::Fft<f32>> {
    rustfft::FftPlanner::new().plan_fft_forward(size)
}
