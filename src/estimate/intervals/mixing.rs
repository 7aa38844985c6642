//! The error of polynomials that were built from the sample.
//!
//! The true φₙ is the sample's φₙ plus ε(n, m) times each lower φₘ, where ε(n, m) is the sample
//! mean of φₙφₘ and of order 1/√T. So every term lends a little of its coefficient to the terms
//! below it. That widens intervals, and in a noiseless system it makes small false terms, which are called *leaks*.

use crate::basis::design::{BLOCKS, Design};
use crate::basis::target::{Slot, Target};
use crate::estimate::result::Term;
use crate::numeric::dense::{Matrix, column, column_mut};
use crate::numeric::symmetric::row_squares;
use crate::numeric::vector::{add_scaled, dot};
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

/// An input, and a higher and a lower degree.
type Pair = (usize, usize, usize);

/// Each block's part of ε, for the pairs asked for so far.
pub struct Mixing {
    /// For each input, whether its polynomials come from the sample.
    estimated: Vec<bool>,
    parts: Vec<(Pair, [f64; BLOCKS])>,
}

/// `child` is each of the `parents` with one factor lowered, always from and to the same degrees.
#[derive(Clone, Serialize, Deserialize)]
pub struct Link {
    parents: Vec<usize>,
    child: usize,
    parts: [f64; BLOCKS],
}

impl Mixing {
    pub fn new(estimated: &[bool]) -> Self {
        Self { estimated: estimated.to_vec(), parts: Vec::new() }
    }

    /// In the order of the children.
    pub fn links(&mut self, design: &Design, terms: &[Term]) -> Vec<Link> {
        let index: HashMap<_, _> =
            terms.iter().enumerate().map(|(i, term)| (&term.target, i)).collect();
        let (mut found, mut lowered) = (Vec::new(), Target::default());
        for (parent, term) in terms.iter().enumerate() {
            for (place, factor) in term.target.factors.iter().enumerate() {
                for lower in 0..if self.estimated[factor.input] { factor.degree } else { 0 } {
                    lowered.wave = term.target.wave;
                    lowered.factors.clone_from(&term.target.factors);
                    lowered.factors[place].degree = lower;
                    lowered.factors.retain(|factor| factor.degree > 0);
                    if let Some(&child) = index.get(&lowered) {
                        let pair = self.place(design, (factor.input, factor.degree, lower));
                        found.push((child, pair, parent));
                    }
                }
            }
        }
        found.sort_by_key(|&(child, pair, _)| child * self.parts.len() + pair);
        let link = |same: &[(usize, usize, usize)]| Link {
            parents: same.iter().map(|found| found.2).collect(),
            child: same[0].0,
            parts: self.parts[same[0].1].1,
        };
        found.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).map(link).collect()
    }

    fn place(&mut self, design: &Design, pair: Pair) -> usize {
        self.parts.iter().position(|known| known.0 == pair).unwrap_or_else(|| {
            self.parts.push((pair, parts(design, pair)));
            self.parts.len() - 1
        })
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
        f64::from(dot(&a, &b)) / design.samples() as f64
    })
}

/// For each link, a column with the sum of its parents' coefficients, given as rank × terms.
pub fn sources(links: &[Link], coefficients: &Matrix) -> Matrix {
    let mut sources = Matrix::zeros(coefficients.nrows(), links.len());
    for (index, link) in links.iter().enumerate() {
        for &parent in &link.parents {
            add_scaled(column_mut(&mut sources, index), 1.0, column(coefficients, parent));
        }
    }
    sources
}

/// Adds how far one block's part of ε moves the coefficients, given the links' [`sources`]. Columns
/// of `moved` may be longer than theirs.
pub fn add_pull(moved: &mut Matrix, links: &[Link], sources: &Matrix, block: usize) {
    for (index, link) in links.iter().enumerate() {
        add_scaled(column_mut(moved, link.child), link.parts[block], column(sources, index));
    }
}

/// Whether each term is within four standard errors of what mixing alone would give it: its squared pulls,
/// summed over the blocks. `coefficients` is terms × rank.
pub fn are_leaks(links: &[Link], coefficients: &Matrix) -> Vec<bool> {
    let (sizes, coefficients) = (row_squares(coefficients), &coefficients.transpose());
    let (sources, mut leaks) = (sources(links, coefficients), vec![0.0; coefficients.ncols()]);
    for (i, a) in links.iter().enumerate() {
        for (j, b) in (i..).zip(&links[i..]).take_while(|(_, b)| b.child == a.child) {
            let both = dot(&a.parts, &b.parts) * dot(column(&sources, i), column(&sources, j));
            leaks[a.child] += if i == j { both } else { 2.0 * both };
        }
    }
    sizes.into_iter().zip(leaks).map(|(size, leak)| size < (16.0 * leak).min(0.02)).collect()
}
