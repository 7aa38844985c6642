//! A provisional result for a large job, before any of its slow stages: a short search in the first
//! samples of some of the states.

use super::checked::Checked;
use super::measure;
use super::outcome::Observer;
use super::setup::Setup;
use crate::basis::search::Search;
use crate::basis::target;
use crate::compute::team::Team;
use crate::compute::workers::Workers;
use crate::data::Source;
use crate::recording::prepare::Prepared;
use crate::settings::{Method, Settings};
use crate::table::Table;
use crate::text::counted;

/// The most steps and states that are looked at.
const STEPS: usize = 4000;
const STATES: usize = 100;
/// By degree from 1: the most targets. With temporal capacity, each is scanned and there are fewer.
const TARGETS: [f64; 5] = [50.0, 140.0, 170.0, 70.0, 60.0];
const SCANNED: [f64; 2] = [12.0, 6.0];
/// The operations up to a search's own first result, above which that would take a second or so.
const SLOW: f64 = 2.5e10;

/// Returns the total that later results should reach before they replace it. An error only means that
/// nothing is shown: if it concerns the whole record, the analysis itself will report it.
pub async fn show(
    team: &mut Team<'_, impl Workers>,
    (prepared, checked): (&Prepared<'_>, &Checked),
    source: &Source,
    observer: &dyn Observer,
) -> f64 {
    if !observer.is_watching() || first_work(prepared) < SLOW {
        return 0.0;
    }
    let table = start(prepared);
    let (inputs, given) = (prepared.recording.inputs.len(), &prepared.settings);
    let columns: Vec<_> = (0..table.columns.len()).collect();
    let search = search(inputs, given, checked.search.as_ref());
    let settings = Settings {
        input: Some(table.names(&columns[..inputs])),
        states: Some(table.names(&columns[inputs..])),
        search: Some(search.to_string()),
        hold: Some(1),
        family: given.family.clone(),
        method: given.method,
        alpha: given.alpha,
        factor: given.factor,
        rank_cut: given.rank_cut,
        detrend: given.detrend,
        temporal: given.temporal,
        memoryless: Some(given.memoryless == Some(true)),
        ..Settings::default()
    };
    let Ok(setup) = Setup::of(team, &table, &settings).await else { return 0.0 };
    let Ok(mut outcome) = measure::alone(team, setup, source).await else { return 0.0 };
    let report = &mut outcome.report;
    report.warnings.clone_from(&prepared.warnings);
    report.repairs.clone_from(&prepared.repairs);
    report.notes = vec![format!(
        "This is a first look, at {} of {} with the search {search}.",
        counted(report.samples, "sample"),
        counted(report.states.len(), "state")
    )];
    // What the page offers to change must be what was asked for.
    report.settings = Settings { method: Some(checked.method), ..given.clone() };
    observer.partial(true, &|| outcome.clone());
    // The paper's estimator has too much on a short record.
    if checked.method == Method::Fit { outcome.report.total } else { 0.0 }
}

/// Of the check-up, of whitening and of a first round, which each repeat and each input adds to.
fn first_work(prepared: &Prepared) -> f64 {
    let runs = prepared.runs();
    let [rows, states, inputs] =
        [runs.rows(), runs.states.len(), runs.inputs.len()].map(|count| count as f64);
    let scans = if prepared.settings.temporal == Some(true) { 3e4 } else { 0.0 };
    let each_state = 3000.0 + scans + 40.0 * states + 1e4 * inputs;
    rows * (states * each_state + 2e5 * inputs) + 100.0 * states.powi(3)
}

/// The first steps of one run, with states from all over the list.
fn start(prepared: &Prepared) -> Table {
    let runs = prepared.runs();
    let trials = if prepared.repeats.is_some() { &runs.trials[..1] } else { &runs.trials[..] };
    let first = trials[0].start;
    let rows = first..trials[trials.len() - 1].end.min(first + STEPS);
    let states = runs.states.iter().step_by(runs.states.len().div_ceil(STATES));
    let columns = runs.inputs.iter().chain(states);
    let columns = columns.map(|series| (series.name.clone(), series.values[rows.clone()].to_vec()));
    let joins = trials[1..].iter().map(|trial| trial.start - first);
    let joins = joins.filter(|&row| row < rows.len()).collect();
    Table { joins, ..Table::of_numbers(columns.collect()) }
}

/// It stays within the `given` search.
fn search(inputs: usize, settings: &Settings, given: Option<&Search>) -> Search {
    let allowed = if settings.temporal == Some(true) { &SCANNED[..] } else { &TARGETS };
    let tops = vec![allowed.len(); inputs];
    let band = |(degree, &allowed): (usize, &f64)| {
        let fits = |&reach: &usize| target::count(degree, reach, &tops) <= allowed;
        let reach = (0..).take_while(fits).last().or((degree == 1).then_some(0))?;
        Some((degree, given.map_or(Some(reach), |given| Some(reach.min(*given.0.get(&degree)?)))?))
    };
    Search((1..).zip(allowed).filter_map(band).collect())
}
