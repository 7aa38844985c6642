//! Scores, and beside them what the capacities foretell. The page, the command and the library all call [`run`].

use super::outcome::Observer;
use crate::compute::workers::Workers;
use crate::data::{Data, Source};
use crate::error::Result;
use crate::report::Scores;
use crate::score::{self, Scored};
use crate::settings::{Scoring, Settings};

/// `early` is shown the scores before the predictions, which take a whole analysis.
pub async fn run(
    workers: &impl Workers,
    (data, similar): (&Data, Option<&Data>),
    (settings, scoring): (&Settings, &Scoring),
    observer: &dyn Observer,
    early: &dyn Fn(&Scores),
) -> Result<Scores> {
    super::checked::Checked::new(settings)?;
    let has_columns = scoring.tasks.iter().any(|task| crate::settings::task_column(task).is_some());
    let settings = &if has_columns { settings.clone() } else { data.with_roles(settings) };
    let done = |share| observer.progress("Training readouts", share);
    done(0.0);
    let simulation =
        if let Source::Simulation { simulation } = &data.source { Some(simulation) } else { None };
    let Scored { mut scores, wanted, analysis } = score::score(
        (&data.table, simulation),
        settings,
        scoring,
        similar.map(|data| &data.table),
        &done,
    )?;
    let all: Vec<&[f64]> = wanted.iter().flatten().map(Vec::as_slice).collect();
    let Some(analysis) = analysis.filter(|_| !all.is_empty()) else { return Ok(scores) };
    early(&scores);
    let outcome = match super::run(workers, data, &analysis, observer).await {
        Ok(outcome) => outcome,
        Err(error) => {
            scores.notes.push(format!(
                "No error is foretold, since there are no capacities. {}",
                error.cause()
            ));
            return Ok(scores);
        }
    };
    // An analysis cuts a short loop into repeats, and then has other rows.
    let has_our_rows = outcome.design.tables[0][0].len() == all[0].len();
    let Some(model) = outcome.model.filter(|_| has_our_rows) else { return Ok(scores) };
    let Some(errors) = model.errors(&outcome.design, &all) else { return Ok(scores) };
    let of_series = scores.tasks.iter_mut().zip(&wanted).filter(|task| task.1.is_some());
    of_series.zip(errors).for_each(|((score, _), error)| score.predicted_nmse = Some(error));
    Ok(scores)
}
