//! The first stage: choose the samples, clean and whiten the states, and hand them to the workers.

use super::checked::Checked;
use super::scatter;
use crate::basis::design::Design;
use crate::basis::target::Target;
use crate::compute::team::{Piece, Team};
use crate::compute::workers::Workers;
use crate::diagnostics;
use crate::error::{Result, error, refuse};
use crate::estimate::noise::Noise;
use crate::estimate::overlap::{self, Overlap};
use crate::estimate::probe::probe;
use crate::estimate::states::States;
use crate::estimate::{Record, fit::long};
use crate::finding::Warning;
use crate::numeric::whiten::Chores;
use crate::recording::clean::{Removed, clean};
use crate::recording::plan::{self, Plan};
use crate::recording::prepare::{Prepared, prepare};
use crate::recording::repeats::whitened::Whitened;
use crate::recording::whiten::{self, Whitening};
use crate::settings::{Method, Regime, Settings};
use crate::table::Table;
use crate::text::counted;

/// Operations in one screening pass: hours of work for one core.
const MAX_WORK: f64 = 5e14;

/// All that is settled before any capacity is estimated.
pub struct Setup<'a> {
    pub prepared: Prepared<'a>,
    pub checked: Checked,
    pub plan: Plan,
    pub removed: Removed,
    pub whitening: Whitening,
    /// Those of a given search.
    pub targets: Option<Vec<Target>>,
    /// How the inputs fall short of being independent.
    pub dependence: Vec<Warning>,
    pub overlap: Option<Overlap>,
    pub regime: Regime,
    /// How many samples of a long record are searched first.
    pub scouted: Option<usize>,
}

impl<'a> Setup<'a> {
    /// The automatic search plans a second time if memory shows up beyond its first horizon.
    pub async fn new(
        team: &mut Team<'_, impl Workers>,
        mut prepared: Prepared<'a>,
        checked: Checked,
    ) -> Result<Self> {
        let (mut horizon, mut removed) = (None, Removed::default());
        loop {
            let plan = plan(&prepared, &checked, horizon)?;
            let tops = plan.design.tops();
            let targets =
                checked.search.as_ref().map(|search| search.targets(&tops)).transpose()?;
            let screening = screening_work(&prepared, &plan, targets.as_deref())?;
            let dependence = diagnostics::input::independence(&prepared, &plan)?;
            // A second plan's samples are among the first one's.
            if horizon.is_none() {
                team.progress.announce("Looking for trends and oscillations", 0.0);
                removed = clean(&mut prepared, &plan);
            }

            let work = whitening_work(&prepared, &plan.design);
            team.progress.announce("Whitening the states", work + 2.0 * screening);
            let whitening = whiten(team, &prepared, &plan.design)?;
            hand_out(team, &prepared, (&whitening, &plan.design)).await?;
            if targets.is_none() && horizon.is_none() && plan.farthest > plan.horizon {
                team.progress.announce("Looking for long delays", 2.0 * screening);
                horizon = longer_horizon(team, &plan).await?;
                if horizon.is_some() {
                    continue;
                }
            }
            let overlap = overlap::find(team, plan.horizon).await?;
            let can_scout =
                checked.method == Method::Fit && prepared.settings.temporal != Some(true);
            let scouted = long::scouted(team.samples(), team.rank());
            let scouted = scouted.filter(|_| can_scout && overlap.is_none());
            let regime = match (&overlap, scouted) {
                (Some(_), _) => Regime::Ordered,
                (None, Some(_)) => Regime::Long,
                (None, None) => Regime::Joint,
            };
            return Ok(Self {
                overlap,
                regime,
                scouted,
                prepared,
                checked,
                plan,
                removed,
                whitening,
                targets,
                dependence,
            });
        }
    }

    /// Of a table that was made for the purpose.
    pub async fn of(
        team: &mut Team<'_, impl Workers>,
        table: &'a Table,
        settings: &Settings,
    ) -> Result<Self> {
        Self::new(team, prepare(table, settings)?, Checked::new(settings)?).await
    }

    /// In the coordinates of a whitening of their mean.
    pub fn repeats<'b>(&'b self, whitening: &'b Whitening) -> Option<Whitened<'b>> {
        Some(Whitened::new(self.prepared.repeats.as_ref()?, &self.prepared.recording, whitening))
    }

    /// What one run has beyond the mean that the team holds, if one run is to be measured.
    pub fn noise(&self, team: &Team<impl Workers>, whitening: &Whitening) -> Option<Noise> {
        self.prepared.unaveraged()?;
        scatter::noise(&self.repeats(whitening)?, team.design(), &|count, chore| {
            team.chores(count, chore)
        })
    }

    /// The whitened states of a single run, if the team holds a mean in its place.
    pub fn one_run(&self, team: &Team<impl Workers>) -> Result<Option<Vec<Vec<f32>>>> {
        let Some(repeats) = self.prepared.unaveraged() else { return Ok(None) };
        let chores: Chores = &|count, chore| team.chores(count, chore);
        let (states, cut) = (repeats.states(1), self.prepared.settings.rank_cut);
        let design = &self.plan.design;
        let whitening = whiten::whiten(&states, design, (cut, chores), |_| ())?;
        Ok(Some(whitening.series((&states, design), 0..design.samples(), chores)))
    }

    /// For each input, whether its polynomials come from the sample.
    pub fn estimated(&self) -> Vec<bool> {
        self.plan.inputs.iter().map(|input| input.estimated).collect()
    }

    pub fn record<'b>(&self, estimated: &'b [bool], noise: Option<&'b Noise>) -> Record<'b> {
        Record { estimated, noise, regime: self.regime, samples: self.plan.design.samples() }
    }

    /// Whether it is `fit`, with targets that do not overlap.
    pub fn is_plain_fit(&self) -> bool {
        self.checked.method == Method::Fit && self.overlap.is_none()
    }

    pub fn is_temporal(&self) -> bool {
        self.prepared.settings.temporal == Some(true)
    }
}

fn plan(prepared: &Prepared, checked: &Checked, horizon: Option<usize>) -> Result<Plan> {
    plan::plan(prepared, checked.search.as_ref(), checked.family, horizon)
}

/// Has the team hold the whitened states as they are, for a look that is no whole analysis.
pub async fn load(
    team: &mut Team<'_, impl Workers>,
    prepared: &Prepared<'_>,
    checked: &Checked,
) -> Result<Plan> {
    let plan = plan(prepared, checked, None)?;
    let whitening = whiten(team, prepared, &plan.design)?;
    hand_out(team, prepared, (&whitening, &plan.design)).await?;
    Ok(plan)
}

/// Has the team hold the whitened states on the samples of a design.
pub async fn hand_out(
    team: &mut Team<'_, impl Workers>,
    prepared: &Prepared<'_>,
    (whitening, design): (&Whitening, &Design),
) -> Result<()> {
    let states = (&prepared.recording.states[..], design);
    let piece: Piece = &|samples, chores| whitening.series(states, samples, chores);
    team.load_pieces(design.clone(), whitening.white.rank(), piece).await
}

pub fn whiten(
    team: &Team<impl Workers>,
    prepared: &Prepared,
    design: &Design,
) -> Result<Whitening> {
    let (work, mut done) = (whitening_work(prepared, design) / 2.0, 0.0);
    whiten::whiten(
        &prepared.recording.states,
        design,
        (prepared.settings.rank_cut, &|count, chore| team.chores(count, chore)),
        |share| team.progress.spend(work * (share - std::mem::replace(&mut done, share))),
    )
    .map_err(|error| {
        let (hold, nodes, steps) = (prepared.hold, prepared.recording.states.len(), design.samples());
        if hold == 1 || steps >= 2 * nodes + 2 {
            return error;
        }
        error!(
            "Each input value is held for {hold} rows. That makes {} but only {}, which is too few for them.",
            counted(nodes, "virtual node"), counted(steps, "sample");
            Stride: "keep only the last of every {hold} rows";
            "record at least {}", counted(20 * nodes, "input value")
        )
    })
}

/// In operations of the screening kernel, which is about ten times as fast.
pub fn whitening_work(prepared: &Prepared, design: &Design) -> f64 {
    40.0 * design.samples() as f64 * (prepared.recording.states.len() as f64).powi(2)
}

/// The operations in one pass over the targets, unless they are too many.
fn screening_work(prepared: &Prepared, plan: &Plan, targets: Option<&[Target]>) -> Result<f64> {
    let (samples, width) = (plan.design.samples(), prepared.recording.states.len());
    let count = targets.map_or(5000, <[_]>::len);
    // Scanning every frequency costs as much as a hundred plain passes.
    let scans =
        if prepared.settings.temporal == Some(true) && targets.is_some() { 100.0 } else { 1.0 };
    let work = 2.0 * scans * count as f64 * samples as f64 * (width + 8) as f64;
    if work > MAX_WORK {
        let sizes = [counted(count, "target"), counted(samples, "sample"), counted(width, "state")];
        refuse!("{} would take many hours.", sizes.join(" × "); Search: "shorten the search");
    }
    Ok(work)
}

async fn longer_horizon(team: &mut Team<'_, impl Workers>, plan: &Plan) -> Result<Option<usize>> {
    let delays = (plan.horizon - plan.horizon / 10) as i32..=plan.farthest as i32;
    let longest = probe(team, delays, 2).await?.iter().map(|found| found.0 as usize).max();
    Ok(longest.map(|longest| (longest + longest / 2 + 10).clamp(plan.horizon, plan.farthest)))
}
