//! The error of polynomials that were built from the sample.
//!
//! The true φₙ is the sample's φₙ plus ε(n, m) times each lower φₘ, where ε(n, m) is the sample
//! mean of φₙφₘ and of order 1/√T. So every term lends a little of its coefficient to the terms
//! below it. That widens intervals, and in a noiseless system it makes false *echo* terms.

use super::design::{BLOCKS, Design};
use super::estimate::Term;
use crate::basis::target::{Slot, Target};
use crate::numeric::Matrix;
use std::collections::HashMap;

/// An input, and a higher and a lower degree.
type Pair = (usize, usize, usize);

/// Each block's part of ε, for the pairs asked for so far.
pub struct Mixing {
    /// For each input, whether its polynomials come from the sample.
    estimated: Vec<bool>,
    parts: HashMap<Pair, [f64; BLOCKS]>,
}

/// `child` is `parent` with one factor lowered.
pub struct Link {
    parent: usize,
    child: usize,
    parts: [f64; BLOCKS],
}

impl Mixing {
    pub fn new(estimated: &[bool]) -> Self {
        Self { estimated: estimated.to_vec(), parts: HashMap::new() }
    }

    pub fn links(&mut self, design: &Design, terms: &[Term]) -> Vec<Link> {
        let index: HashMap<_, _> =
            terms.iter().enumerate().map(|(i, term)| (&term.target, i)).collect();
        let mut links = Vec::new();
        for (parent, term) in terms.iter().enumerate() {
            for (place, factor) in term.target.factors.iter().enumerate() {
                for lower in (0..factor.degree).filter(|_| self.estimated[factor.input]) {
                    let mut lowered = term.target.clone();
                    lowered.factors[place].degree = lower;
                    lowered.factors.retain(|factor| factor.degree > 0);
                    if let Some(&child) = index.get(&lowered) {
                        let pair = (factor.input, factor.degree, lower);
                        let parts = *self.parts.entry(pair).or_insert_with(|| parts(design, pair));
                        links.push(Link { parent, child, parts });
                    }
                }
            }
        }
        links
    }
}

fn parts(design: &Design, (input, higher, lower): Pair) -> [f64; BLOCKS] {
    let power = |degree| match degree {
        0 => Target::default(),
        degree => Target::power(Slot { delay: 0, input }, degree),
    };
    std::array::from_fn(|block| {
        let [a, b] =
            [higher, lower].map(|degree| design.values(&power(degree), design.block(block)));
        a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum::<f64>() / design.samples() as f64
    })
}

/// How far one block's part of ε moves the coefficients. Both are given as rank × terms.
pub fn pull(links: &[Link], coefficients: &Matrix, block: usize) -> Matrix {
    let mut pull = Matrix::zeros(coefficients.nrows(), coefficients.ncols());
    for link in links {
        pull.column_mut(link.child).axpy(link.parts[block], &coefficients.column(link.parent), 1.0);
    }
    pull
}

/// The capacity that mixing alone would give each term. `coefficients` is rank × terms.
pub fn echoes(links: &[Link], coefficients: &Matrix) -> Vec<f64> {
    let mut echoes = vec![0.0; coefficients.ncols()];
    for block in 0..BLOCKS {
        let pull = pull(links, coefficients, block);
        echoes
            .iter_mut()
            .zip(pull.column_iter())
            .for_each(|(echo, pull)| *echo += pull.norm_squared());
    }
    echoes
}
