//! A target is a product of polynomials of delayed inputs, perhaps times a wave in time.

use super::wave::Wave;
use crate::text::significant;
use serde::{Deserialize, Serialize};
use std::hash::{Hash, Hasher};

/// One polynomial of one delayed input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Factor {
    /// The input's index in the report, from 0.
    pub input: usize,
    /// The polynomial's degree.
    pub degree: usize,
    /// In steps.
    pub delay: i32,
}

/// One input at one delay, ordered by delay.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot {
    pub delay: i32,
    pub input: usize,
}

impl Factor {
    pub(crate) fn slot(self) -> Slot {
        Slot { delay: self.delay, input: self.input }
    }
}

impl Slot {
    pub fn with_degree(self, degree: usize) -> Factor {
        Factor { input: self.input, degree, delay: self.delay }
    }
}

/// A *product* is a target without a wave. The default is the constant 1.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Target {
    /// On distinct slots, in the slots' order.
    pub factors: Vec<Factor>,
    pub wave: Option<Wave>,
}

/// Searches hash targets by the hundred thousand, so the hasher gets one word, not every field.
impl Hash for Target {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut word = self.wave.map_or(0, |wave| wave.frequency.to_bits() ^ u64::from(wave.sine));
        for &Factor { input, degree, delay } in &self.factors {
            let factor = (input as u64) << 40 ^ (degree as u64) << 32 ^ u64::from(delay as u32);
            word = (word.rotate_left(23) ^ factor).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        }
        state.write_u64(word);
    }
}

impl Target {
    pub fn product(factors: Vec<Factor>) -> Self {
        Self { factors, wave: None }
    }

    pub fn power(slot: Slot, degree: usize) -> Self {
        Self::product(vec![slot.with_degree(degree)])
    }

    /// The input at a slot, times its next newer value.
    pub fn neighbours(slot: Slot) -> Self {
        Self::product(vec![
            Slot { delay: slot.delay - 1, ..slot }.with_degree(1),
            slot.with_degree(1),
        ])
    }

    pub fn with_wave(&self, wave: Option<Wave>) -> Self {
        Self { factors: self.factors.clone(), wave }
    }

    /// Makes every factor so many steps older.
    pub fn delay_by(&mut self, steps: i32) {
        self.factors.iter_mut().for_each(|factor| factor.delay += steps);
    }

    /// The sine that goes with a cosine, and the reverse.
    pub fn partner(&self) -> Option<Self> {
        self.wave.map(|wave| self.with_wave(Some(Wave { sine: !wave.sine, ..wave })))
    }

    pub fn frequency(&self) -> f64 {
        self.wave.map_or(0.0, |wave| wave.frequency)
    }

    pub fn degree(&self) -> usize {
        self.factors.iter().map(|factor| factor.degree).sum()
    }

    /// The longest delay.
    pub fn reach(&self) -> usize {
        self.factors.last().map_or(0, |factor| factor.delay.max(0) as usize)
    }

    /// The inputs that it involves, in order.
    pub fn inputs(&self) -> Vec<usize> {
        let end = self.factors.iter().map(|factor| factor.input + 1).max().unwrap_or(0);
        (0..end).filter(|&input| self.factors.iter().any(|factor| factor.input == input)).collect()
    }

    /// Such as `P₁(ζₜ₋₁)·P₂(ζₜ₋₁₀)`. Several inputs go by their names instead of ζ.
    /// A cosine and its sine have the same label.
    pub fn label(&self, inputs: &[String]) -> String {
        let factor = |factor: &Factor| {
            let name = if inputs.len() > 1 { &inputs[factor.input] } else { "ζ" };
            let delay = match factor.delay {
                0 => String::new(),
                delay => format!("₋{}", subscript(delay as usize)),
            };
            format!("P{}({name}ₜ{delay})", subscript(factor.degree))
        };
        let wave =
            self.wave.map(|wave| format!("cos(2π {} t + φ)", significant(wave.frequency, 6)));
        self.factors.iter().map(factor).chain(wave).collect::<Vec<_>>().join("·")
    }
}

fn subscript(number: usize) -> String {
    let digit = |c: char| char::from_u32('₀' as u32 + c.to_digit(10)?);
    number.to_string().chars().filter_map(digit).collect()
}

/// Every slot with a delay from 0 to `reach`.
pub fn slots(inputs: usize, reach: usize) -> Vec<Slot> {
    (0..=reach as i32)
        .flat_map(|delay| (0..inputs).map(move |input| Slot { delay, input }))
        .collect()
}

/// Every target of total `degree` on the sorted `slots`. `tops` holds each input's highest degree.
pub fn products(slots: &[Slot], degree: usize, tops: &[usize]) -> Vec<Target> {
    fn extend(
        stem: &mut Vec<Factor>,
        slots: &[Slot],
        left: usize,
        tops: &[usize],
        out: &mut Vec<Target>,
    ) {
        if left == 0 {
            return out.push(Target::product(stem.clone()));
        }
        for (index, slot) in slots.iter().enumerate() {
            for degree in (1..=left.min(tops[slot.input])).rev() {
                stem.push(slot.with_degree(degree));
                extend(stem, &slots[index + 1..], left - degree, tops, out);
                stem.pop();
            }
        }
    }
    let mut out = Vec::new();
    extend(&mut Vec::new(), slots, degree, tops, &mut out);
    out
}

/// How many targets [`products`] gives for delays up to `reach`, without listing them.
/// It is a float because an absurd search overflows any integer.
pub fn count(degree: usize, reach: usize, tops: &[usize]) -> f64 {
    // The coefficient of x^degree in the product, over all slots, of 1 + x + … + x^top.
    let times = |a: &[f64], b: &[f64]| -> Vec<f64> {
        (0..=degree).map(|n| (0..=n).map(|k| a[k] * b[n - k]).sum()).collect()
    };
    let ones = |top: usize| -> Vec<f64> { (0..=degree).map(|n| f64::from(n <= top)).collect() };
    let mut square = tops.iter().fold(ones(0), |product, &top| times(&product, &ones(top)));
    let (mut power, mut exponent) = (ones(0), reach as u64 + 1);
    while exponent > 0 {
        if exponent % 2 == 1 {
            power = times(&power, &square);
        }
        (square, exponent) = (times(&square, &square), exponent / 2);
    }
    power[degree]
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn listing_and_counting_agree_with_binomial_coefficients() {
        // Multisets, C(slots + degree − 1, degree), or subsets for a binary input.
        for (degree, reach, tops, expected) in [
            (1, 30, vec![9], 31),
            (3, 10, vec![9], 286),
            (3, 10, vec![1], 165),
            (4, 2, vec![1], 0),
            (2, 4, vec![9, 9], 55),
            (2, 4, vec![1, 9], 50),
        ] {
            let listed = products(&slots(tops.len(), reach), degree, &tops);
            assert_eq!(listed.iter().collect::<HashSet<_>>().len(), expected);
            assert_eq!((listed.len(), count(degree, reach, &tops)), (expected, expected as f64));
            assert!(listed.iter().all(|t| t.degree() == degree && t.reach() <= reach));
        }
    }

    #[test]
    fn labels_read_as_products() {
        let factor = |input, degree, delay| Factor { input, degree, delay };
        let one = Target::product(vec![factor(0, 1, 1), factor(0, 1, 10)]);
        assert_eq!(one.label(&["u".into()]), "P₁(ζₜ₋₁)·P₁(ζₜ₋₁₀)");
        let two = Target::product(vec![factor(1, 2, 0), factor(0, 1, 3)]);
        assert_eq!(two.label(&["a".into(), "b".into()]), "P₂(bₜ)·P₁(aₜ₋₃)");
    }
}
