//! A readout's error on a task, with its interval.

use crate::basis::design::BLOCKS;
use crate::numeric::dense::{Matrix, column};
use crate::numeric::stats::{self, Spread};

pub struct Errors {
    pub nmse: f64,
    pub interval: [f64; 2],
    /// How far each block of time pulls the NMSE.
    pub blocks: Vec<f64>,
}

impl Errors {
    /// Each column that varies counts alike. `None` if none does.
    pub fn of<const N: usize>(targets: &Matrix, outputs: [&Matrix; N]) -> Option<[Self; N]> {
        let spreads: Vec<_> = (0..targets.ncols())
            .filter_map(|j| Some((j, Spread::of_slice(column(targets, j))?)))
            .collect();
        let (count, all) = (targets.nrows(), (targets.nrows() * spreads.len()) as f64);
        let blocks = BLOCKS.min(count / 2);
        (all > 0.0).then_some(())?;
        Some(outputs.map(|outputs| {
            let mut sums = vec![[0.0; 2]; blocks];
            for (t, &(j, spread)) in
                (0..count).flat_map(|t| spreads.iter().map(move |spread| (t, spread)))
            {
                let (y, sums) = (spread.standard(targets[(t, j)]), &mut sums[t * blocks / count]);
                *sums = [
                    sums[0] + (y - spread.standard(outputs[(t, j)])).powi(2) / all,
                    sums[1] + y * y / all,
                ];
            }
            let nmse = beyond_rounding(sums.iter().map(|sums| sums[0]).sum::<f64>().min(1e100));
            let blocks: Vec<f64> = sums.iter().map(|[error, power]| error - nmse * power).collect();
            // An error cannot be negative, and its spread grows with it.
            let factor = (margin(&blocks) / nmse.max(1e-300)).min(5.0).exp();
            Self { nmse, interval: [nmse / factor, nmse * factor], blocks }
        }))
    }
}

/// Half a 95% interval, from the blocks' pulls.
pub fn margin(pulls: &[f64]) -> f64 {
    let (mean, count) = (stats::mean(pulls), pulls.len() as f64);
    let squares: f64 = pulls.iter().map(|pull| (pull - mean).powi(2)).sum();
    stats::student_95(pulls.len() - 1) * (squares * count / (count - 1.0)).sqrt()
}

/// An NMSE, or 0 if it is only the rounding of a perfect readout.
pub fn beyond_rounding(error: f64) -> f64 {
    if error < 1e-14 { 0.0 } else { error }
}
