//! The main stage: run the chosen estimator over a search.

use super::assemble::Assembler;
use super::outcome::Outcome;
use super::setup::{self, Setup};
use crate::basis::design::Design;
use crate::compute::team::{Piece, Team};
use crate::compute::workers::Workers;
use crate::data::Source;
use crate::error::Result;
use crate::estimate::fit::{self, gram::Gram, long};
use crate::estimate::noise::Noise;
use crate::estimate::paper;
use crate::estimate::projection::Tail;
use crate::estimate::result::Estimate;
use crate::estimate::search::{Explorer, Interim, rhythms};
use crate::estimate::states::States;
use crate::recording::whiten::Whitening;
use crate::settings::Method;
use crate::text::counted;
use std::cell::Cell;

/// A search that is about to start.
pub struct Start {
    explorer: Explorer,
    series: Vec<Vec<f32>>,
}

pub struct Measurement {
    pub estimate: Estimate,
    pub explorer: Explorer,
    /// The samples, in the order in which they were estimated.
    pub design: Design,
    /// The sums over the [`shorter_records`].
    pub gram: Gram,
    /// The whitened states in the order of time, if a readout will need them.
    pub series: Vec<Vec<f32>>,
}

/// The samples in each of the records from which the total's growth is judged.
pub fn shorter_records(samples: usize) -> [usize; 4] {
    [16, 8, 4, 2].map(|part| samples / part)
}

/// Where capacity changes slowly, this interleaves the team's samples.
pub async fn begin(team: &mut Team<'_, impl Workers>, setup: &mut Setup<'_>) -> Result<Start> {
    let (design, work) = (&setup.plan.design, team.target_work());
    let mut explorer = match setup.targets.take() {
        Some(targets) => Explorer::fixed(targets, work),
        None => Explorer::automatic(design.tops(), setup.plan.horizon, design.samples(), work),
    };
    let mut series = Vec::new();
    if setup.is_temporal() {
        let free = setup.removed.oscillations.iter().map(|free| free.0).collect();
        explorer = explorer.temporal(free, design.times().len());
        series = team.series().await?;
        if rhythms::changes_slowly(team, explorer.targets()).await? {
            let (design, order) = design.interleaved();
            let places: Vec<usize> = order.into_iter().flatten().collect();
            let piece: Piece = &|samples, _| {
                let of = |series: &Vec<f32>| {
                    places[samples.clone()].iter().map(|&t| series[t]).collect()
                };
                series.iter().map(of).collect()
            };
            team.load_pieces(design, series.len(), piece).await?;
        }
    }
    Ok(Start { explorer, series })
}

/// The number of samples in a part of the record, and their whitening.
type Part<'a> = (usize, &'a Whitening);

/// Searches the start of a long record first.
pub async fn scout(
    team: &mut Team<'_, impl Workers>,
    setup @ Setup { prepared, plan, .. }: &Setup<'_>,
    Start { explorer, .. }: &mut Start,
    interim: &dyn Fn(Part, &Estimate, &Explorer),
) -> Result<()> {
    let Some(scouted) = setup.scouted else { return Ok(()) };
    let design = plan.design.on(plan.design.runs(0..scouted));
    // States may be constant at first.
    let Ok(whitening) = setup::whiten(team, prepared, &design) else { return Ok(()) };
    let work = 2.0 * explorer.planned() as f64 * team.target_work();
    team.progress
        .announce(format!("Searching the first {}", counted(design.samples(), "sample")), work);
    setup::hand_out(team, prepared, (&whitening, &design)).await?;
    let (noise, estimated) = (setup.noise(team, &whitening), setup.estimated());
    let record = setup.record(&estimated, noise.as_ref());
    let interim: Interim =
        &|estimate, explorer| interim((design.samples(), &whitening), estimate, explorer);
    long::scout(team, explorer, setup.checked.rule.alpha, record, interim).await?;
    setup::hand_out(team, prepared, (&setup.whitening, &plan.design)).await
}

impl Measurement {
    pub async fn new(
        team: &mut Team<'_, impl Workers>,
        setup: &Setup<'_>,
        Start { mut explorer, mut series }: Start,
        interim: Interim<'_>,
    ) -> Result<Self> {
        let mut gram = Gram::new(team.design(), &shorter_records(team.samples()));
        let noise = setup.noise(team, &setup.whitening);
        let estimate = estimate(team, setup, (&mut explorer, &mut gram), noise, interim).await?;
        gram.retire();
        if setup.checked.task.is_some() || setup.is_temporal() {
            series = match setup.one_run(team)? {
                Some(one_run) => one_run,
                None if series.is_empty() => {
                    let states = (&setup.prepared.recording.states[..], &setup.plan.design);
                    setup.whitening.series(states, 0..team.samples(), &|count, chore| {
                        team.chores(count, chore)
                    })
                }
                None => series,
            };
        }
        Ok(Self { estimate, explorer, design: team.design().clone(), gram, series })
    }

    pub fn tail(&self, setup: &Setup) -> Tail {
        let given = setup.checked.search.as_ref();
        let search = self.explorer.bands().or(given).cloned().unwrap_or_default();
        Tail::of(&self.estimate, &search, given.is_some())
    }
}

/// An estimate with no other stage of an analysis, and no check-up.
pub async fn alone(
    team: &mut Team<'_, impl Workers>,
    mut setup: Setup<'_>,
    source: &Source,
) -> Result<Outcome> {
    let mut start = begin(team, &mut setup).await?;
    scout(team, &setup, &mut start, &|_, _, _| ()).await?;
    let Measurement { estimate, explorer, .. } =
        Measurement::new(team, &setup, start, &|_, _| ()).await?;
    Ok(Assembler::new(&setup, source, Vec::new()).outcome(&estimate, &explorer))
}

/// On the samples that the team holds.
pub async fn estimate(
    team: &mut Team<'_, impl Workers>,
    setup @ Setup { checked, .. }: &Setup<'_>,
    (explorer, gram): (&mut Explorer, &mut Gram),
    noise: Option<Noise>,
    interim: Interim<'_>,
) -> Result<Estimate> {
    let (progress, samples, work) = (team.progress, team.samples(), team.target_work());
    let (before, estimated) = (Cell::new(0), setup.estimated());
    let record = setup.record(&estimated, noise.as_ref());
    let announce = |terms: usize, explorer: &Explorer| {
        let (targets, most) = (explorer.planned(), fit::most_terms(explorer, samples, record));
        // A fit that has yet to start, or is growing fast, may well fill up.
        let is_growing = terms >= before.replace(terms) + most / 8 || terms == 0;
        let likely = if is_growing { most.min(targets).max(terms) } else { terms };
        let pairs = 2.0 * (likely as f64).powi(2) - (terms as f64).powi(2);
        let fitting = if checked.method == Method::Fit { pairs } else { 0.0 };
        let screening = (2 * targets + explorer.withheld() + 4 * likely) as f64;
        let found =
            if terms > 0 { format!(": {} so far", counted(terms, "term")) } else { "".into() };
        let stage = format!("Searching {}{found}", counted(targets, "target"));
        progress.announce(stage, screening * work + fitting * samples as f64);
    };
    announce(0, explorer);
    let interim = &|estimate: &Estimate, explorer: &Explorer| {
        announce(estimate.terms.len(), explorer);
        interim(estimate, explorer);
    };
    match checked.method {
        Method::Fit => {
            fit::estimate(team, (explorer, gram), checked.rule.alpha, record, interim).await
        }
        Method::Paper => paper::estimate(team, explorer, checked.rule, record, interim).await,
    }
}
