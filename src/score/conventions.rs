//! The figures of other tools, as their code defines them. `docs/scores.md` states each definition.

use super::ridge::standardised;
use super::samples::{Samples, delayed, gathered};
use crate::error::{Result, error};
use crate::numeric::dense::{self, Matrix, Part, column, inner, product};
use crate::numeric::stats::falling;
use crate::numeric::stats::{self, Spread, correlation};
use crate::numeric::symmetric::Axes;
use crate::readout::narma::Narma;
use crate::recording::series::Recording;
use crate::settings::Convention;
use crate::text::percent;

const RCBENCH_DELAYS: usize = 30;
const RCBENCH_CHANNELS: usize = 10;
const PRCPY_DELAYS: usize = 25;

pub fn notes(convention: Option<Convention>, split: Option<f64>) -> Vec<String> {
    let tested =
        split.map_or("Each fifth".into(), |share| format!("The last {}", percent(1.0 - share)));
    let ours = &format!(
        "{tested} of the record is tested on a ridge readout that was trained and tuned on the rest. The baseline is such a \
         readout of the input’s last 32 values, and of any earlier ones that the states recall."
    )[..];
    let theirs = convention.map(|convention| match convention {
        Convention::Rcbench => {
            "The tasks, the memory capacity and the ranks follow RCbench 1.0.10: the last fifth is tested, with a \
             ridge of 1 on the states in their own units, and a held input is not folded. The nonlinearity is our own."
        }
        Convention::Charc => "The ranks follow CHARC: they count noise, on one and a half rows for each state. All other figures are our own.",
        Convention::Prcpy => "The memory capacity and the nonlinearity follow PRCpy 0.1.14. All other figures are our own.",
    });
    let ours = (convention != Some(Convention::Rcbench)).then_some(ours);
    ours.into_iter().chain(theirs).map(String::from).collect()
}

/// The outputs on the last samples, of a readout that was trained on the first `share` of them. The `penalty`
/// is on the weights of the features in their own units. A gap counts as 0.
fn split(features: &Matrix, targets: &Matrix, share: f64, penalty: f64) -> Matrix {
    let (count, taught) = (features.nrows(), (share * features.nrows() as f64) as usize);
    let centred = |all: &Matrix| {
        let all = all.map(|x| if x.is_nan() { 0.0 } else { x });
        let means: Vec<f64> =
            (0..all.ncols()).map(|j| stats::mean(&column(&all, j)[..taught])).collect();
        (Matrix::from_fn(count, all.ncols(), |t, j| all[(t, j)] - means[j]), means)
    };
    let ((x, _), (y, means)) = (centred(features), centred(targets));
    let first = |all: &Matrix| Part::of(all).rows(0..taught).to_matrix();
    let mut outputs = Matrix::from_fn(count - taught, y.ncols(), |_, j| means[j]);
    // The triangle keeps the weak directions that XᵀX would lose.
    let Some((values, Some(axes))) = dense::singular(&dense::triangle(first(&x)), true) else {
        return outputs;
    };
    let least = 1e-13 * stats::extent(values.iter().copied())[1];
    let components = product(&x, &axes);
    let mut weights = inner(&first(&components), &first(&y));
    for (mut row, &value) in weights.row_iter_mut().zip(&values) {
        row *= if value > least { (value * value + penalty).recip() } else { 0.0 };
    }
    dense::add_product(
        &mut outputs,
        (0, 0),
        Part::of(&components).rows(taught..count),
        Part::of(&weights),
    );
    outputs
}

/// RCbench's, for the device and for the baseline.
pub fn readouts(features: [Matrix; 2], targets: &Matrix) -> [Matrix; 2] {
    features.map(|features| split(&features, targets, 0.8, 1.0))
}

/// RCbench's target on row t, which has the inputs up to t − 1. Its higher orders are not the usual ones.
pub fn narma(order: usize, recording: &Recording) -> Result<Vec<f64>> {
    let rule = |y: &[f64], u: &[f64]| {
        let now = u.len() - 1;
        // The series are padded with zeros, and this is the row that is made.
        match now - order {
            row if order == 2 && row < 2 => 0.0,
            _ if order == 2 => {
                0.4 * y[now] + 0.4 * y[now] * y[now - 1] + 0.6 * u[now].powi(3) + 0.1
            }
            row if row <= order => 0.0,
            _ => {
                0.4 * y[now] * (1.0 + y[now - order..now].iter().sum::<f64>())
                    + 0.6 * u[now - order] * u[now]
                    + 0.1
            }
        }
    };
    let mut narma = Narma::of_order(order);
    narma.drive.sigma = 0.5;
    let diverges = |_| {
        error!(
            "RCbench’s own NARMA{order} diverges under this input, so RCbench has no figure for it.";
            "choose a lower order";
            "leave the convention out"
        )
    };
    let mut series = delayed(&narma.run(recording, 0, &rule).map_err(diverges)?, recording, 1);
    recording
        .trials
        .iter()
        .filter(|trial| !trial.is_empty())
        .for_each(|trial| series[trial.start] = 0.0);
    Ok(series)
}

/// The squared correlation of each output with the last samples of its target. With `of_all`, the target's
/// variance is that of all samples.
fn recalled(targets: &Matrix, outputs: &Matrix, of_all: bool) -> Vec<f64> {
    let share = |j: usize| {
        let (all, output) = (column(targets, j), stats::standardised(column(outputs, j)));
        let tested = &all[all.len() - output.len()..];
        let scales =
            Spread::of_slice(tested).zip(Spread::of_slice(if of_all { all } else { tested }));
        let scale = scales.map_or(0.0, |(tested, all)| tested.deviation / all.deviation);
        (scale * correlation(&stats::standardised(tested), &output, 0)).powi(2)
    };
    (0..targets.ncols()).map(share).collect()
}

/// The curve, its first delay, and the sum that the present input gives by itself.
pub fn memory(samples: &Samples, convention: Option<Convention>) -> Option<(Vec<f64>, usize, f64)> {
    let from = |delay: usize| {
        let past = delayed(samples.input(), samples.recording, delay);
        samples.complete.iter().copied().filter(|&row| past[row].is_finite()).collect::<Vec<_>>()
    };
    (from(RCBENCH_DELAYS).len() >= 20).then_some(())?;
    let input = |rows: &[usize]| gathered([samples.input()].into_iter(), rows);
    let [ours, own] = match convention? {
        Convention::Rcbench => {
            let (rows, delays) = (from(RCBENCH_DELAYS), (1..=RCBENCH_DELAYS).collect::<Vec<_>>());
            let states = samples.states_on(&rows).select_columns(&leading(samples, &from(1))?);
            let targets = samples.taps_on(&rows, &delays, 1);
            [states, input(&rows)]
                .map(|features| recalled(&targets, &split(&features, &targets, 0.8, 1.0), false))
        }
        Convention::Prcpy => [true, false].map(|of_states| {
            let at = |delay: usize| {
                let rows = from(delay);
                let features = if of_states { samples.states_on(&rows) } else { input(&rows) };
                let target = samples.taps_on(&rows, &[delay], 1);
                recalled(&target, &split(&features, &target, 0.75, 0.0), true)[0]
            };
            (1..PRCPY_DELAYS).map(at).collect()
        }),
        Convention::Charc => return None,
    };
    Some((ours, 1, own.iter().sum()))
}

/// What RCbench calls principal components: the channels that weigh most in the first one.
fn leading(samples: &Samples, rows: &[usize]) -> Option<Vec<usize>> {
    let states = standardised(samples.states_on(&rows[..(0.8 * rows.len() as f64) as usize])).0;
    let axes = Axes::of_any(&dense::gram(Part::of(&states))).ok()?.rising().scaled(|_| Some(1.0));
    let mut order =
        falling(&column(&axes, axes.ncols() - 1).iter().map(|x| x.abs()).collect::<Vec<_>>());
    order.truncate(RCBENCH_CHANNELS);
    Some(order)
}

pub fn nonlinearity(samples: &Samples, convention: Option<Convention>) -> Option<Vec<f64>> {
    (convention == Some(Convention::Prcpy)).then_some(())?;
    let (rows, delays) = (&samples.complete, (0..PRCPY_DELAYS).collect::<Vec<_>>());
    let states = samples.states_on(rows);
    let outputs = split(&samples.taps_on(rows, &delays, 1), &states, 0.75, 0.0);
    Some(recalled(&states, &outputs, true).into_iter().map(|share| 1.0 - share).collect())
}
