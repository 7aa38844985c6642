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
    /// One random number of a typed model, by what tells it from the others.
    Weight(u32),
    /// What differs from one run of a simulator to the next: a run's number, and a kind below 4.
    Run(u32, u8),
}

pub fn stream(seed: u32, purpose: Purpose) -> Random {
    let lane = match purpose {
        Purpose::Input => 0,
        Purpose::Weights => 1,
        Purpose::Noise => 2,
        Purpose::Weight(key) => {
            return Random::seed_from_u64(!(u64::from(key) << 32 | u64::from(seed)));
        }
        Purpose::Run(run, kind) => 1 << 30 | u64::from(run) << 2 | u64::from(kind),
        Purpose::Shuffle(index) => 1 << 31 | u64::from(index),
    };
    Random::seed_from_u64(lane << 32 | u64::from(seed))
}
