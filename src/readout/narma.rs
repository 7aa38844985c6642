//! The NARMA tasks, driven by a recording's first input.

use crate::error::{Result, refuse};
use crate::numeric::stats::extent;
use crate::recording::series::Recording;
use crate::systems::narma10::{self, Drive};
use crate::text::grouped;

/// The paper's range for NARMA10, and about the widest at which long runs last.
pub const SIGMA: f64 = 0.45;
/// Steps that NARMA10 needs to forget its start, to within 1%.
const SETTLING: usize = 30;

pub struct Narma {
    pub order: usize,
    pub drive: Drive,
}

/// Gives the next value from the values and the inputs so far, which have the newest last.
pub type Rule<'a> = &'a dyn Fn(&[f64], &[f64]) -> f64;

impl Narma {
    pub fn of_order(order: usize) -> Self {
        Self {
            order,
            drive: Drive { sigma: if order == 10 { SIGMA } else { 0.5 }, symmetric: false },
        }
    }

    /// y[t + 1] on row t. Beyond order 10 the sum would diverge, so it is bent by tanh as in NARMA20.
    pub fn series(&self, recording: &Recording) -> Result<Vec<f64>> {
        let rule = |y: &[f64], u: &[f64]| {
            let (now, first) = (u.len() - 1, u.len() - self.order);
            let plain = |offset| {
                narma10::next(y[now], y[first..].iter().rev().sum(), [u[now], u[first]], offset)
            };
            match self.order {
                2 => 0.4 * y[now] + 0.4 * y[now] * y[now - 1] + 0.6 * u[now].powi(3) + 0.1,
                ..=10 => plain(narma10::DELTA),
                _ => libm::tanh(plain(0.01)),
            }
        };
        self.run(recording, SETTLING.max(self.order), &rule)
    }

    /// The input's range is mapped onto the drive's. Each stretch without gaps starts from zeros, and has no
    /// value for its first `settling` steps.
    pub fn run(&self, recording: &Recording, settling: usize, rule: Rule) -> Result<Vec<f64>> {
        let input = &recording.inputs[0].values;
        let [low, high] = extent(input.iter().map(|x| x / 2.0));
        let (mut series, past) = (vec![f64::NAN; input.len()], self.order + 1);
        for trial in &recording.trials {
            let (mut y, mut u) = (vec![0.0; past + 1], vec![0.0; past]);
            for row in trial.clone() {
                if input[row].is_nan() {
                    (y, u) = (vec![0.0; past + 1], vec![0.0; past]);
                    continue;
                }
                u.push(self.drive.input(2.0 * ((input[row] / 2.0 - low) / (high - low)) - 1.0));
                let next = rule(&y, &u);
                if narma10::has_diverged(next) {
                    refuse!(
                        "With this input and σ = {}, NARMA{} diverges at step {}.", self.drive.sigma, self.order,
                        grouped(row as u64 + 1);
                        "give the task narma{}:0.3, which has a smaller σ", self.order
                    );
                }
                y.push(next);
                series[row] = if u.len() > past + settling { next } else { f64::NAN };
            }
        }
        Ok(series)
    }
}
