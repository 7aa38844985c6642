//! Seeded random streams that are the same on every platform.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

pub type Random = Xoshiro256PlusPlus;

/// What a stream is for. Separate streams keep the input the same when the weights change.
#[derive(Clone, Copy)]
pub enum Purpose {
    Input,
    Weights,
    Noise,
    Shuffle(u32),
}

pub fn stream(seed: u32, purpose: Purpose) -> Random {
    let lane = match purpose {
        Purpose::Input => 0,
        Purpose::Weights => 1,
        Purpose::Noise => 2,
        Purpose::Shuffle(index) => 1 << 31 | u64::from(index),
    };
    Random::seed_from_u64(lane << 32 | u64::from(seed))
}
