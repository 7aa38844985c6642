//! The two steps that every result needs: whiten the states on some samples, and run an estimator.

use super::plan::Plan;
use super::settings::{Checked, Method};
use crate::capacity::design::Design;
use crate::capacity::estimate::Estimate;
use crate::capacity::explore::Explorer;
use crate::capacity::gram::Gram;
use crate::capacity::team::{Crew, Team};
use crate::capacity::{fit, paper};
use crate::error::{Result, refuse};
use crate::numeric::dense::{Matrix, column_mut};
use crate::numeric::stats::Spread;
use crate::numeric::whiten::{self, Whitened};
use crate::table::recording::Recording;
use crate::text::counted;

pub struct States {
    /// The states that vary on these samples: their places in the recording, and their spreads.
    pub varying: Vec<(usize, Spread)>,
    pub white: Whitened,
    pub cut: f64,
}

/// Whitening in operations of the screening kernel, which is about ten times as fast.
pub fn whitening_work(samples: usize, states: usize) -> f64 {
    40.0 * samples as f64 * (states * states) as f64
}

pub fn whiten<C: Crew>(
    team: &mut Team<C>,
    recording: &Recording,
    design: &Design,
    cut: Option<f64>,
) -> Result<States> {
    let samples = design.samples();
    let crew = team.crew;
    let spread = |index: usize| {
        let spread = Spread::of_slice(&design.sampled(&recording.states[index].values));
        spread.map_or(Vec::new(), |spread| vec![spread.mean, spread.deviation])
    };
    let spreads = crew.chores(recording.states.len(), &spread).into_iter();
    let spreads = spreads.map(|both| Some(Spread { mean: *both.first()?, deviation: both[1] }));
    let varying: Vec<_> =
        spreads.enumerate().filter_map(|(index, spread)| Some((index, spread?))).collect();
    if varying.is_empty() {
        refuse!(
            "Every state is constant after the washout, so there is nothing to analyse. Check \
             that the input reaches the system."
        );
    }
    let block = |samples: std::ops::Range<usize>| {
        let (mut block, runs) = (Matrix::zeros(samples.len(), varying.len()), design.runs(samples));
        for (place, (index, spread)) in varying.iter().enumerate() {
            let values = column_mut(&mut block, place);
            Design::gather(&runs, &recording.states[*index].values, values);
            spread.standardise(values);
        }
        block
    };
    let cut = cut.unwrap_or(whiten::default_cut(varying.len()));
    let (work, mut done) = (whitening_work(samples, varying.len()), 0.0);
    let progress = |share: f64| team.spend(work * (share - std::mem::replace(&mut done, share)));
    let white = whiten::whiten(
        (samples, varying.len()),
        block,
        (cut, &|count, chore| crew.chores(count, chore)),
        progress,
    )?;

    let rank = white.series.len();
    if samples < 2 * rank + 2 {
        refuse!(
            "Too few rows for the rank: {} against {}, which could imitate almost any target by \
             chance. Record at least {} (20 for each), or choose fewer states.",
            counted(samples, "sample"),
            counted(rank, "independent state"),
            counted(20 * rank.max(varying.len()), "row")
        );
    }
    Ok(States { varying, white, cut })
}

/// A team that holds the whitened states.
pub async fn loaded<'a, C: Crew>(
    crew: &'a C,
    recording: &Recording<'_>,
    design: &Design,
    cut: Option<f64>,
) -> Result<Team<'a, C>> {
    let mut team = Team::new(crew);
    let states = whiten(&mut team, recording, design, cut)?;
    team.load(design.clone(), states.white.series).await?;
    Ok(team)
}

pub async fn estimate<C: Crew>(
    team: &mut Team<'_, C>,
    (explorer, gram): (&mut Explorer, &mut Gram),
    (plan, checked): (&Plan, &Checked),
    partial: &dyn Fn(&Estimate, &Explorer),
) -> Result<Estimate> {
    let estimated: Vec<bool> = plan.inputs.iter().map(|input| input.estimated).collect();
    match checked.method {
        Method::Fit => {
            fit::estimate(team, (explorer, gram), checked.rule.alpha, &estimated, partial).await
        }
        Method::Paper => paper::estimate(team, explorer, checked.rule, &estimated, partial).await,
    }
}
