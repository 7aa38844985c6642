//! Closed-loop generation: a simulator is taught to forecast a chaotic series, and is then fed its own forecasts.

use super::readouts::Readouts;
use super::samples::Samples;
use super::task::Task;
use crate::error::Result;
use crate::numeric::stats::{self, dot, standardised};
use crate::recording::prepare::prepare;
use crate::report::Score;
use crate::report::excerpt::bounded;
use crate::settings::{Scoring, Settings};
use crate::systems::Simulation;
use crate::table::Table;

/// The steps that teach the readout. Each of the tries then has some steps of the true series, and runs freely.
const TAUGHT: usize = 4000;
const TRIES: usize = 9;
const LED: usize = 200;
const FREE: usize = 600;
/// The error at which the loop has left the series, in the series' standard deviations.
const LOST: f64 = 0.4;

/// Mackey and Glass's series for a delay of 17, sampled every 3 units of time, and standardised.
fn series(count: usize) -> Vec<f64> {
    const EACH: usize = 30;
    let (delay, step, settling) = (170, 0.1, 200);
    let mut x = vec![1.2; delay + 1];
    while x.len() < (count + settling) * EACH {
        let rate = |now: f64, then: f64| 0.2 * then / (1.0 + then.powi(10)) - 0.1 * now;
        let (now, then) = (x[x.len() - 1], &x[x.len() - 1 - delay..]);
        let first = rate(now, then[0]);
        x.push(now + step * first.midpoint(rate(now + step * first, then[1])));
    }
    standardised(&x.into_iter().step_by(EACH).skip(settling).take(count).collect::<Vec<_>>())
}

/// The errors are those of the forecast by one step, and the traces those of the first free run.
pub fn score(name: &str, simulation: &Simulation) -> Result<Score> {
    let (series, mut player) =
        (series(TAUGHT + TRIES * (LED + FREE) + 1), simulation.player(false, None)?);
    let states: Vec<Vec<f64>> =
        series[..TAUGHT].iter().map(|&value| player.step(value)).collect::<Result<_>>()?;
    let columns = (0..states[0].len())
        .map(|at| (format!("x{at}"), states.iter().map(|row| row[at]).collect()));
    let table = Table::of_numbers(
        [("input".to_owned(), series[..TAUGHT].to_vec())].into_iter().chain(columns).collect(),
    );
    let settings = Settings { hold: Some(1), time: Some(String::new()), ..Settings::default() };
    let (prepared, scoring) = (prepare(&table, &settings)?, Scoring::default());
    let (samples, wanted) =
        (Samples::new(&prepared, 0)?, Task::Forecast(1).wanted(&prepared, None)?);
    let trained = Readouts::new(&samples, &scoring).train(name, &wanted, false)?;
    let weights = trained.fit.map_or(Vec::new(), |fit| fit.weights);
    let forecast = |states: Vec<f64>| {
        let used = samples.states.iter().map(|state| states[state.column - 1]).chain([1.0]);
        dot(&weights, &used.collect::<Vec<_>>()).clamp(-10.0, 10.0)
    };

    let (mut times, mut traces) = (Vec::new(), None);
    for stretch in series[TAUGHT..].chunks_exact(LED + FREE) {
        let (led, free) = stretch.split_at(LED);
        let mut made = vec![0.0];
        for &value in led {
            made[0] = forecast(player.step(value)?);
        }
        while made.len() < FREE {
            made.push(forecast(player.step(made[made.len() - 1])?));
        }
        times.push(
            made.iter().zip(free).take_while(|(made, right)| (*made - *right).abs() < LOST).count()
                as f64,
        );
        traces.get_or_insert_with(|| {
            [free.to_vec(), made.into_iter().map(bounded).collect(), Vec::new()]
        });
    }
    Ok(Score {
        title: "Mackey and Glass’s series, continued from the readout’s own forecasts".into(),
        valid_time: stats::median(times),
        traces: traces.unwrap_or_default(),
        ..trained.score
    })
}
