//! One whole analysis, from data and settings to a report. The page, the command and the library all
//! call [`run`]; they differ only in their workers and in who observes.

mod again;
mod assemble;
mod ceiling;
pub mod chance;
pub mod checked;
mod checkup;
mod convergence;
mod degrees;
pub mod footprint;
mod glance;
mod measure;
mod nonlinearity;
pub mod outcome;
mod runs;
mod scatter;
pub mod scores;
pub mod setup;
mod spread;
pub mod stand_in;
mod task;
mod whole;
pub mod window;

use crate::compute::progress::Progress;
use crate::compute::team::Team;
use crate::compute::workers::Workers;
use crate::data::Data;
use crate::error::Result;
use crate::estimate::result::Estimate;
use crate::numeric::whiten::Chores;
use crate::recording::prepare::prepare_any;
use crate::settings::Settings;
use again::Look;
use assemble::Assembler;
use checked::Checked;
use footprint::Footprint;
use measure::Measurement;
use outcome::{Observer, Outcome, Silent};
use setup::Setup;
use std::cell::Cell;

pub async fn run(
    workers: &impl Workers,
    data: &Data,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Outcome> {
    let settings = &data.with_roles(settings);
    let mut outcome = once(workers, data, settings, observer).await?;
    if data.is_measured() && again::has_no_memory(&outcome.report) {
        let settings = Settings { memoryless: Some(true), ..settings.clone() };
        let show = |_: &str, share: f64| observer.progress("Measuring again on every row", share);
        return once(workers, data, &settings, &Silent(&show)).await;
    }
    let looks = Look::ALL.into_iter().filter(|_| data.is_measured());
    let looks: Vec<_> =
        looks.filter_map(|look| Some((look, look.settings(&outcome.report, settings)?))).collect();
    for (look, settings) in looks {
        observer.partial(true, &|| outcome.clone());
        let show = |_: &str, share: f64| observer.progress(look.stage(), share);
        look.add(&mut outcome.report, once(workers, data, &settings, &Silent(&show)).await?.report);
    }
    Ok(outcome)
}

async fn once(
    workers: &impl Workers,
    data: &Data,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Outcome> {
    let show = |stage: &str, share: f64| observer.progress(stage, share);
    let progress = Progress::new(&show);
    let mut team = Team::new(workers, &progress);

    // Prepare the recording, and whiten its states.
    Checked::new(settings)?;
    let prepared = prepare_any(&data.table, settings, data.is_measured())?;
    let checked = Checked::new(&prepared.settings)?;
    team.most_workers = Footprint::of(&prepared, &checked).workers(workers.memory())?;
    let first = glance::show(&mut team, (&prepared, &checked), &data.source, observer).await;
    let mut setup = Setup::new(&mut team, prepared, checked).await?;
    let findings = checkup::before_the_estimate(&mut team, &setup).await?;

    // Estimate the capacities.
    let mut search = measure::begin(&mut team, &mut setup).await?;
    let assembler = Assembler::new(&setup, &data.source, findings);
    // A search starts from nothing, and shows its results once they add to those already shown.
    let best = Cell::new(first);
    let offer = |estimate: &Estimate, outcome: &dyn Fn() -> Outcome| {
        if estimate.total >= best.get() {
            best.set(estimate.total);
            observer.partial(false, outcome);
        }
    };
    measure::scout(&mut team, &setup, &mut search, &|(samples, whitening), estimate, explorer| {
        offer(estimate, &|| assembler.of_part(samples, whitening).outcome(estimate, explorer));
    })
    .await?;
    best.set(0.99 * best.get());
    let mut measured = Measurement::new(&mut team, &setup, search, &|estimate, explorer| {
        offer(estimate, &|| assembler.outcome(estimate, explorer));
    })
    .await?;
    let mut outcome = assembler.outcome(&measured.estimate, &measured.explorer);

    // Look for what single terms cannot hold, and compare the runs.
    observer.partial(false, &|| outcome.clone());
    let found = spread::measure(&team, &setup, &mut measured.estimate, &outcome.report);
    if found.excess > 0.0 {
        outcome = assembler.outcome(&measured.estimate, &measured.explorer);
    }
    let chores: Chores = &|count, chore| team.chores(count, chore);
    ceiling::add(&mut outcome.report, &setup, &measured.estimate, chores);
    let reruns = runs::reruns(&setup, &outcome.report, chores);
    let related = runs::related(&setup, chores);

    // Put the states to work.
    let series = std::mem::take(&mut measured.series);
    task::time_varying(&progress, &setup, (&measured.estimate, &series), &mut outcome);
    outcome.model = task::model(&setup, &measured.estimate);
    if let Some(task) = &setup.checked.task {
        observer.partial(false, &|| outcome.clone());
        task::attempt(&mut team, &setup, (task, &series), &mut outcome).await?;
    }
    drop(series);

    // See how the total grew with the record, and where that leads.
    observer.partial(true, &|| outcome.clone());
    let tail = measured.tail(&setup);
    let points = convergence::convergence(&mut team, &setup, measured).await?;
    whole::judge(&mut outcome.report, points, &whole::Evidence { tail, found, reruns, related });
    outcome.report.nonlinearity = Some(nonlinearity::find(&setup, &outcome.report));
    Ok(outcome)
}
