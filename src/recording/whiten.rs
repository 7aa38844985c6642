//! The states on some samples, made into uncorrelated series of unit variance.

use super::series::Series;
use crate::basis::design::Design;
use crate::error::{Result, refuse};
use crate::numeric::dense::{Matrix, column_mut};
use crate::numeric::stats::Spread;
use crate::numeric::whiten::{self, Chores, Whitened};
use crate::text::counted;
use std::ops::Range;

pub struct Whitening {
    /// The states that vary on these samples: their places in the recording, and their spreads.
    pub varying: Vec<(usize, Spread)>,
    pub white: Whitened,
    pub cut: f64,
}

impl Whitening {
    /// The whitened `states` on some samples of a design.
    pub fn series(
        &self,
        (states, design): (&[Series], &Design),
        samples: Range<usize>,
        chores: Chores,
    ) -> Vec<Vec<f32>> {
        self.white.series(samples, &|rows| block(states, &self.varying, design, rows), chores)
    }
}

fn block(
    states: &[Series],
    varying: &[(usize, Spread)],
    design: &Design,
    samples: Range<usize>,
) -> Matrix {
    let (mut block, runs) = (Matrix::zeros(samples.len(), varying.len()), design.runs(samples));
    for (place, (index, spread)) in varying.iter().enumerate() {
        let values = column_mut(&mut block, place);
        Design::gather(&runs, &states[*index].values, values);
        spread.standardise(values);
    }
    block
}

/// `progress` gets the share that is done.
pub fn whiten(
    states: &[Series],
    design: &Design,
    (cut, chores): (Option<f64>, Chores),
    progress: impl FnMut(f64),
) -> Result<Whitening> {
    let samples = design.samples();
    let spread = |index: usize| {
        let spread = Spread::of_slice(&design.sampled(&states[index].values));
        spread.map_or(Vec::new(), |spread| vec![spread.mean, spread.deviation])
    };
    let spreads = chores(states.len(), &spread).into_iter();
    let spreads = spreads.map(|both| Some(Spread { mean: *both.first()?, deviation: both[1] }));
    let varying: Vec<_> =
        spreads.enumerate().filter_map(|(index, spread)| Some((index, spread?))).collect();
    if varying.is_empty() {
        refuse!(
            "Every state is constant after the washout, so there is nothing to analyse.";
            "check that the input reaches the system"
        );
    }
    let block = &|samples| block(states, &varying, design, samples);
    let cut = cut.unwrap_or(whiten::default_cut(varying.len()));
    let white = whiten::whiten((samples, varying.len()), block, (cut, chores), progress)?;

    let rank = white.rank();
    if samples < 2 * rank + 2 {
        refuse!(
            "Too few rows for the rank: {} against {}, which could imitate almost any target by \
             chance.", counted(samples, "sample"), counted(rank, "independent state");
            "record at least {} (20 for each)", counted(20 * rank.max(varying.len()), "row");
            States: "choose fewer states"
        );
    }
    Ok(Whitening { varying, white, cut })
}
