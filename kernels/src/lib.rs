//! The inner loops of Capacity Lab. They are a crate of their own so that the page's engine can
//! compile them for speed and everything else for size. Generic code is compiled where it is used,
//! so what is public here takes plain types and `dyn` closures.

mod block;
pub mod dense;
pub mod factor;
mod fft;
mod gemm;
pub mod lagged;
pub mod machine;
mod segment;
pub mod series;
pub mod spectrum;
pub mod steps;
pub mod tall;
pub mod tile;
pub mod vector;

#[cfg(test)]
fn seeded(seed: u64) -> rand_xoshiro::Xoshiro256PlusPlus {
    rand::SeedableRng::seed_from_u64(seed)
}
