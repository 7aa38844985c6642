//! What further runs share with the one that was analysed: a simulator's, and those of a paired drive.

use super::setup::Setup;
use crate::basis::design::{Design, Run};
use crate::data::{Rerun, Source};
use crate::estimate::agreement::agreement;
use crate::estimate::ceiling::Measured;
use crate::numeric::whiten::Chores;
use crate::recording::clean;
use crate::recording::prepare::prepare;
use crate::recording::series::Series;
use crate::report::Report;
use crate::settings::Settings;
use crate::systems::Simulation;
use crate::table::Table;

/// The most values of a run that is made only to be compared, and of one that shows two starts to have merged.
const MOST_VALUES: usize = 4_000_000;
const FEW_VALUES: usize = 400_000;
/// The share of the rank that rounding may take.
const ROUNDING: f64 = 1e-5;

/// A simulator's measured causes.
#[derive(Clone, Copy)]
pub struct Reruns {
    /// What runs from two starts share, beyond what they share under different inputs. `None` if
    /// capacity varies in time: what turns with a free oscillation has another phase from another start.
    pub shared: Option<Measured>,
    /// What runs from one start do not share.
    pub noise: f64,
    /// What runs from one start share, and runs from two do not.
    pub start: f64,
    /// What runs from two starts share under different inputs.
    pub blind: f64,
}

/// The samples of the first trial among its first so many rows.
fn first_rows(setup: &Setup, rows: usize) -> Option<Design> {
    let (design, end) = (&setup.plan.design, rows.min(setup.prepared.recording.trials[0].end));
    let runs = design.runs(0..design.samples()).into_iter().filter(|run| run.rows.start < end);
    let design = design
        .on(runs.map(|run| Run { rows: run.rows.start..run.rows.end.min(end), ..run }).collect());
    (design.samples() >= 2 * setup.whitening.white.rank() + 32).then_some(design)
}

fn whitened(setup: &Setup, states: &[Series], design: &Design, chores: Chores) -> Vec<Vec<f32>> {
    setup.whitening.series((states, design), 0..design.samples(), chores)
}

/// Compares a simulator's first run with further ones.
struct Comparer<'a> {
    setup: &'a Setup<'a>,
    simulation: &'a Simulation,
    chores: Chores<'a>,
    repeats: usize,
    rows: usize,
    design: Design,
    own: Vec<Vec<f32>>,
}

impl<'a> Comparer<'a> {
    /// With runs of about so many `values`.
    fn new(
        (setup, simulation, chores): (&'a Setup<'a>, &'a Simulation, Chores<'a>),
        values: usize,
    ) -> Option<Self> {
        let (prepared, rank) = (&setup.prepared, setup.whitening.white.rank());
        let averaged = prepared.repeats.as_ref().filter(|_| prepared.unaveraged().is_none());
        let repeats = averaged.map_or(1, |repeats| repeats.sequences[0].len());
        let affordable = values / (repeats * prepared.recording.states.len());
        let rows = setup.plan.washout + affordable.max(10 * rank);
        let rows = rows.min(prepared.recording.trials[0].len());
        let design = first_rows(setup, rows)?;
        let own = match prepared.unaveraged() {
            Some(repeats) => whitened(setup, &repeats.states(1), &design, chores),
            None => whitened(setup, &prepared.recording.states, &design, chores),
        };
        Some(Self { setup, simulation, chores, repeats, rows, design, own })
    }

    /// The whitened states in the run of this `number`.
    fn run(&self, number: u32, other_start: bool, other_input: bool) -> Option<Vec<Vec<f32>>> {
        let &Self { setup: setup @ Setup { prepared, plan, removed, .. }, repeats, rows, .. } =
            self;
        let rerun = Rerun { steps: rows * prepared.hold, repeats, other_start, other_input };
        let table = Table::of_numbers(self.simulation.rerun(number, rerun).ok()?);
        let trial = prepared.settings.trial.clone().filter(|_| repeats > 1);
        let settings = Settings { trial, only_repeat: None, ..prepared.settings.clone() };
        let mut run = prepare(&table, &settings).ok()?.recording;
        (run.rows() == rows && run.states.len() == prepared.recording.states.len()).then_some(())?;
        if removed.trend || setup.is_temporal() {
            clean::likewise(&mut run, &plan.analysed(), removed.trend, setup.is_temporal());
        }
        Some(whitened(setup, &run.states, &self.design, self.chores))
    }

    /// What that run shares with the first.
    fn shared(&self, number: u32, other_start: bool, other_input: bool) -> Option<Measured> {
        agreement(&self.own, &self.run(number, other_start, other_input)?)
    }
}

/// `None` for a recording, and if a further run diverges.
pub fn reruns(setup: &Setup, report: &Report, chores: Chores) -> Option<Reruns> {
    let Source::Simulation { simulation } = &report.source else { return None };
    let (rank, recording) = (report.rank as f64, &setup.prepared.recording);
    let varies = report.temporal.as_ref().is_some_and(|temporal| temporal.varying > 0.0);
    let is_all = |shared: &Measured| shared.value >= (1.0 - ROUNDING) * rank;
    // Runs without noise stay together once they have met, so a short one may settle the matter.
    let affordable = FEW_VALUES / recording.states.len();
    if !varies && (10 * report.rank..recording.trials[0].len() / 4).contains(&affordable) {
        let short = Comparer::new((setup, simulation, chores), FEW_VALUES);
        if let shared @ Some(_) = short.and_then(|runs| runs.shared(1, true, false)).filter(is_all)
        {
            return Some(Reruns { shared, noise: 0.0, start: 0.0, blind: 0.0 });
        }
    }

    let runs = Comparer::new((setup, simulation, chores), MOST_VALUES)?;
    let mut shared = runs.shared(if varies { 2 } else { 1 }, !varies, false)?;
    let same_start = match is_all(&shared) {
        true => Measured { value: rank, error: 0.0 },
        false if varies => shared,
        false => runs.shared(2, false, false)?,
    };
    let noise =
        Some(rank - same_start.value).filter(|&noise| noise > ROUNDING * rank).unwrap_or(0.0);
    let apart = Measured {
        value: same_start.value - shared.value,
        error: same_start.error.hypot(shared.error),
    };
    // Without noise, whatever keeps two runs apart is their start.
    let start = if noise == 0.0 || apart.is_detected() { apart.value.max(0.0) } else { 0.0 };
    let mut blind = 0.0;
    if (shared.value - report.total).abs() > 0.02 * rank {
        let whatever = runs.shared(3, true, true)?;
        if whatever.value.abs() > 3.0 * whatever.error {
            (blind, shared.error) = (whatever.value, shared.error.hypot(whatever.error));
            shared.value -= blind;
        }
    }
    Some(Reruns { shared: (!varies).then_some(shared), noise, start, blind })
}

/// For each related run of a paired drive that can be used, its correlation and what it shares with the first.
pub fn related(setup: &Setup, chores: Chores) -> Vec<(f64, Measured)> {
    let prepared = &setup.prepared;
    let repeats =
        prepared.unaveraged().filter(|repeats| repeats.shift == 0 && !prepared.related.is_empty());
    let Some(first) = repeats.map(|repeats| repeats.states(1)) else { return Vec::new() };
    let usable = prepared.related.iter().filter(|related| related.is_regular);
    let shared = usable.filter_map(|related| {
        let design = first_rows(setup, related.run.rows())?;
        let [a, b] =
            [&first, &related.run.states].map(|states| whitened(setup, states, &design, chores));
        Some((related.correlation, agreement(&a, &b)?))
    });
    shared.collect()
}
