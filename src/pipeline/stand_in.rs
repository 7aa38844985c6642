//! A simulator in the place of a recorded device: under that device's own input, and with its noise.

use super::outcome::{Observer, Outcome, Silent};
use super::window::rebuild;
use crate::compute::workers::Workers;
use crate::data::{Data, Source};
use crate::error::{Result, refuse};
use crate::numeric::dense::{self, Matrix, Part};
use crate::numeric::random::{Purpose, stream};
use crate::numeric::stats::{self, Spread};
use crate::recording::prepare::{Prepared, prepare_any};
use crate::report::compare::first_delay;
use crate::settings::{Settings, task_column};
use crate::systems::Simulation;
use crate::table::Table;
use crate::text::significant;
use rand::RngExt;
use rand_distr::StandardNormal;

/// The most samples and channels from which the noise is judged at a time.
const SAMPLES: usize = 6000;
const NEIGHBOURS: usize = 32;

/// A network with a node for each of a recording's states, at a working point that suits most tasks.
fn network(nodes: usize) -> Simulation {
    Simulation::new("esn")
        .with("nodes", nodes as f64)
        .with("spectral-radius", 0.9)
        .with("gain", 1.0)
        .with("bias", 0.3)
}

/// The share of each state's variance that is noise, by what its repeats do not have in common.
fn of_repeats(prepared: &Prepared, names: &[String]) -> Option<Vec<f64>> {
    let repeats = prepared.repeats.as_ref()?;
    let [first, second] = repeats.sequences.iter().find_map(|runs| runs.first_chunk())?;
    let share = |name: &String| {
        let values = &repeats.runs.states.iter().find(|state| state.name == *name)?.recorded;
        let pairs = || {
            values[first.clone()]
                .iter()
                .zip(&values[second.clone()])
                .skip(first.len() / 10)
                .filter(|(a, b)| (*a + *b).is_finite())
        };
        let apart = Spread::of(pairs().map(|(a, b)| a - b)).map_or(0.0, |spread| spread.deviation);
        Some((apart / Spread::of(pairs().map(|pair| *pair.0))?.deviation).powi(2) / 2.0)
    };
    names.iter().map(share).collect()
}

/// The same from one run. What the terms leave also holds fine terms. Those are shared among channels and moments,
/// so only the part of a residual counts that its neighbours do not foretell.
fn of_residuals(prepared: &Prepared, Outcome { report, design, .. }: &Outcome) -> Option<Vec<f64>> {
    let samples = design.samples().min(SAMPLES);
    let residual = |(name, rebuilt): (&String, Vec<f64>)| {
        let values = design
            .sampled(&prepared.recording.states.iter().find(|state| state.name == *name)?.values);
        let spread = Spread::of_slice(&values)?;
        Some(
            values
                .iter()
                .zip(rebuilt)
                .map(|(x, fit)| (x - fit) / spread.deviation)
                .collect::<Vec<_>>(),
        )
    };
    let residuals: Vec<_> = report
        .states
        .iter()
        .zip(rebuild(report, design, 0..samples))
        .map(residual)
        .collect::<Option<_>>()?;
    let kept = 1.0 - report.terms.len() as f64 / design.samples() as f64;
    let mut shares = Vec::new();
    for group in residuals.chunks(NEIGHBOURS.min(samples / 30).max(1)) {
        let (width, rows) = (3 * group.len(), samples.checked_sub(2)?);
        let around =
            Matrix::from_fn(rows, width, |row, column| group[column / 3][row + column % 3]);
        let gram =
            dense::gram(Part::of(&around)) + Matrix::identity(width, width) * 1e-13 * rows as f64;
        let inverse = dense::solve_positive(gram, &Matrix::identity(width, width))?;
        let freedom = rows.saturating_sub(width).max(1) as f64 * kept.max(0.2);
        shares.extend((1..width).step_by(3).map(|own| inverse[(own, own)].recip() / freedom));
    }
    // Beside a full rank, what is left is fine terms and rounding.
    let is_full = report.whole.is_some_and(|whole| {
        whole.interval[1] > 0.995 * report.rank as f64 && whole.total > 0.97 * report.rank as f64
    });
    Some(
        shares.into_iter().map(|share| if is_full && share < 1e-6 { 0.0 } else { share }).collect(),
    )
}

/// What the `simulation`, or else a network of the recording's size, would have recorded, and how to analyse that.
pub async fn stand_in(
    workers: &impl Workers,
    (data, settings): (&Data, &Settings),
    simulation: Option<&Simulation>,
    observer: &dyn Observer,
) -> Result<(Data, Settings)> {
    let show = |_: &str, share: f64| observer.progress("Measuring the recording’s noise", share);
    let outcome =
        super::run(workers, data, &Settings { task: None, ..settings.clone() }, &Silent(&show))
            .await?;
    let report = &outcome.report;
    if report.inputs.len() > 1 || report.is_memoryless() {
        refuse!("A simulator takes one input, step by step."; Input: "choose one input of a recording whose rows are steps of time");
    }
    let prepared =
        prepare_any(&data.table, &Settings { innovations: None, ..settings.clone() }, true)?;
    let Some(shares) =
        of_repeats(&prepared, &report.states).or_else(|| of_residuals(&prepared, &outcome))
    else {
        refuse!("The noise of this recording cannot be measured."; "record a repeat of the same input");
    };
    let ratios: Vec<f64> = shares
        .iter()
        .map(|share| share.min(0.99))
        .map(|share| (share / (1.0 - share)).sqrt())
        .collect();

    let model = simulation.cloned().unwrap_or_else(|| network(report.states.len()));
    let (runs, is_prompt) = (prepared.runs(), first_delay(report) == 0);
    let (mut input, mut trial, mut names, mut states) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::<Vec<f64>>::new());
    let recorded = &runs.inputs[0].values;
    let spread = Spread::of(recorded.iter().copied().filter(|x| x.is_finite()))
        .expect("an input that was analysed");
    for (number, rows) in (0..).zip(&runs.trials) {
        let columns = model.under(
            &recorded[rows.clone()],
            spread,
            (number, runs.trials.len()),
            workers.memory(),
        )?;
        states.resize(columns.len(), Vec::new());
        names.clear();
        for (state, (name, values)) in states.iter_mut().zip(columns) {
            state.extend(&values[usize::from(is_prompt)..][..rows.len()]);
            names.push(name);
        }
        input.extend(&recorded[rows.clone()]);
        trial.resize(input.len(), f64::from(number + 1));
    }
    let mut random = stream(model.seed, Purpose::Noise);
    let typical = stats::median(ratios.clone()).unwrap_or(0.0);
    for (place, state) in states.iter_mut().enumerate() {
        let ratio = if ratios.len() == names.len() { ratios[place] } else { typical };
        let size = ratio
            * Spread::of_slice(&state[report.washout.min(state.len() / 2)..])
                .map_or(0.0, |spread| spread.deviation);
        state.iter_mut().for_each(|x| *x += size * random.sample::<f64, _>(StandardNormal));
    }

    let noise = match typical {
        0.0 => "no noise".into(),
        _ => format!("white noise of about {}% of its signals", significant(100.0 * typical, 2)),
    };
    let title = match simulation {
        Some(simulation) => simulation.checked()?.0.title.into(),
        None => {
            format!("tanh network of {} nodes (spectral radius 0.9, gain 1, bias 0.3)", names.len())
        }
    };
    let own = Settings {
        input: Some(vec!["input".into()]),
        states: Some(names.clone()),
        time: Some(String::new()),
        trial: Some(if runs.trials.len() > 1 { "trial" } else { "" }.into()),
        washout: Some(report.washout as u32),
        task: settings.task.clone().filter(|task| task_column(task).is_none()),
        as_recorded: Some(true),
        hold: Some(1),
        shift: None,
        rows: None,
        only_repeat: None,
        ..settings.clone()
    };
    let columns = [("input".to_owned(), input)]
        .into_iter()
        .chain(names.into_iter().zip(states))
        .chain((runs.trials.len() > 1).then(|| ("trial".to_owned(), trial)));
    let source =
        Source::files(vec![format!("the {title} under the recording’s input, with {noise}")]);
    Ok((Data { table: Table::of_numbers(columns.collect()), source }, own))
}
