//! The time basis of temporal capacity: cos 2πft and sin 2πft, with t counted from a trial's start.

use crate::numeric::spectrum::{turn, turns};
use crate::numeric::vector::scale_by_mixture;
use serde::{Deserialize, Serialize};
use std::hash::{Hash, Hasher};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Wave {
    /// In cycles per step: above 0, and at most ½.
    pub frequency: f64,
    pub sine: bool,
}

impl Eq for Wave {}

impl Hash for Wave {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.frequency.to_bits(), self.sine).hash(state);
    }
}

impl Wave {
    /// The cosine, then the sine, which at ½ is zero at every step and so is left out.
    pub fn pair(frequency: f64) -> impl Iterator<Item = Self> + Clone {
        [false, true]
            .into_iter()
            .filter(move |&sine| !sine || frequency < 0.5)
            .map(move |sine| Self { frequency, sine })
    }

    /// Multiplies values that start at time `first` by the wave.
    pub fn modulate(self, first: usize, values: &mut [f32]) {
        // By the addition theorem, each chunk needs one new angle and a table that all share.
        const CHUNK: usize = 32;
        if values.len() < 3 * CHUNK {
            let pairs = values.iter_mut().zip(turns(self.frequency, first));
            return pairs.for_each(|(value, turn)| *value *= turn[usize::from(self.sine)] as f32);
        }
        let (mut cosines, mut sines) = ([0.0; CHUNK], [0.0; CHUNK]);
        for ((c, s), [cos, sin]) in cosines.iter_mut().zip(&mut sines).zip(turns(self.frequency, 0))
        {
            (*c, *s) = (cos as f32, sin as f32);
        }
        let [c, s] = turn(self.frequency, first);
        for (chunk, [cos, sin]) in
            values.chunks_mut(CHUNK).zip(turns(self.frequency * CHUNK as f64, 0))
        {
            let (cos, sin) = ((cos * c - sin * s) as f32, (sin * c + cos * s) as f32);
            let weights = if self.sine { [sin, cos] } else { [cos, -sin] };
            scale_by_mixture(chunk, weights, [&cosines, &sines]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modulation_matches_the_library_functions_late_in_a_record() {
        for wave in Wave::pair(0.123_456_789) {
            let mut values = vec![2.0; 1000];
            let (short, long) = values.split_at_mut(50);
            wave.modulate(5_000_000, short);
            wave.modulate(5_000_050, long);
            for (time, value) in (5_000_000..).zip(values) {
                let angle = std::f64::consts::TAU * wave.frequency * f64::from(time);
                assert!(
                    (f64::from(value) - 2.0 * if wave.sine { angle.sin() } else { angle.cos() })
                        .abs()
                        < 1e-6
                );
            }
        }
        assert_eq!(Wave::pair(0.5).count(), 1);
    }
}
