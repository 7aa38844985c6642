//! Findings about the inputs.

use crate::basis::family::levels;
use crate::error::{Result, refuse};
use crate::finding::Warning;
use crate::input::innovations::innovations;
use crate::input::serial::{self, Dependence};
use crate::numeric::stats::{self, correlation, standardised};
use crate::recording::plan::{Input, Plan};
use crate::recording::prepare::Prepared;
use crate::report::{Bin, InputProfile};
use crate::text::{counted, the_input};

const BINS: usize = 40;
const LAGS: usize = 30;
/// An exponential law has 9; the paper's gamma law has 6.
const HEAVY_KURTOSIS: f64 = 12.0;

/// The values that targets read, standardised, with the gaps closed.
fn present(input: &Input) -> Vec<f64> {
    standardised(&input.values.iter().copied().filter(|x| x.is_finite()).collect::<Vec<_>>())
}

/// Refuses an input that has no randomness, and warns of one that is only partly independent.
pub fn independence(prepared: &Prepared, plan: &Plan) -> Result<Vec<Warning>> {
    const CODE: &str = "input-not-independent";
    let innovate = |warning: Warning| match innovations_help(prepared) {
        true => warning.cured("Analyse the innovations", |s| s.innovations = Some(true)),
        false => warning,
    };
    let series: Vec<Vec<f64>> = plan.inputs.iter().map(present).collect();
    let names: Vec<&str> =
        prepared.recording.inputs.iter().map(|input| input.name.as_str()).collect();
    let mut warnings = Vec::new();
    for (index, (name, values)) in names.iter().zip(&series).enumerate() {
        let subject = the_input(name);
        // The innovations of a wave are mere rounding, so the column itself is judged as well.
        let column = &prepared.table.columns[prepared.recording.inputs[index].column];
        let raw = (prepared.settings.innovations == Some(true))
            .then(|| serial::dependence(&standardised(&column.values)));
        match raw
            .flatten()
            .filter(|raw| *raw == Dependence::Predictable)
            .or_else(|| serial::dependence(values))
        {
            Some(Dependence::Predictable) => refuse!(
                "Capacity is not defined for this input ({CODE}). “{name}” is periodic or smooth, so \
                 its values are not independent: its past predicts its present, and one delay \
                 cannot be told from another.";
                Score: "score the system on tasks instead";
                "drive it with independent random values";
                Input: "choose another column as the input"
            ),
            Some(Dependence::Correlated { lag, correlation }) => {
                let message = format!(
                    "{subject} is not independent: it has a correlation of \
                     {correlation:.2} with itself {} earlier, as filtered noise does. Targets \
                     then overlap, so memory is credited to the most recent delays, and the \
                     capacities cannot be compared with those under independent values.",
                    counted(lag, "step")
                );
                warnings.push(innovate(Warning::new(CODE, message)));
            }
            Some(Dependence::Repeated { period }) => {
                let message = format!(
                    "{subject} repeats itself every {}. Only one round is new evidence, \
                     so the intervals are too narrow and small terms may be false. Use fresh \
                     random values throughout.",
                    counted(period, "step")
                );
                warnings.push(Warning::new(CODE, message));
            }
            Some(Dependence::Nonlinear { lag }) => {
                let message = format!(
                    "{subject} is uncorrelated but not independent: it depends \
                     nonlinearly on its value {} earlier, as a chaotic map does. Capacity may \
                     land on simpler terms than the system has. Use independent random values.",
                    counted(lag, "step")
                );
                warnings.push(Warning::new(CODE, message));
            }
            None => {}
        }
        for (earlier, other) in names.iter().zip(&series).take(index) {
            let lags = if prepared.settings.memoryless == Some(true) { 0 } else { 10 };
            let link = serial::strongest_link(other, values, 0..=lags)
                .or_else(|| serial::strongest_link(values, other, 1..=lags));
            let Some((lag, correlation)) = link else { continue };
            if correlation.abs() > 0.9999 && lag == 0 {
                refuse!(
                    "The inputs “{earlier}” and “{name}” are copies of one another.";
                    "keep one of them"
                );
            }
            let apart =
                if lag == 0 { String::new() } else { format!(", {} apart", counted(lag, "step")) };
            let message = format!(
                "The inputs “{earlier}” and “{name}” are correlated ({correlation:.2}{apart}), so \
                 capacity cannot be split fairly between them. Their innovations are \
                 uncorrelated; what they share then counts for the one that has it first."
            );
            warnings.push(innovate(Warning::new("inputs-correlated", message)));
        }
    }
    Ok(warnings)
}

/// Whether the part of each input that its past does not predict would pass for independent.
fn innovations_help(prepared: &Prepared) -> bool {
    let recording = &prepared.recording;
    let inputs: Vec<&[f64]> = recording.inputs.iter().map(|input| &*input.values).collect();
    prepared.settings.innovations != Some(true)
        && innovations(&inputs, &recording.trials).into_iter().all(|mut values| {
            values.retain(|x| x.is_finite());
            let values = standardised(&values);
            // A few large innovations among tiny ones are the changes of a stepped drive.
            serial::dependence(&values).is_none() && stats::kurtosis(&values) < HEAVY_KURTOSIS
        })
}

/// Heavy tails, and a named family that does not fit.
pub fn shape(prepared: &Prepared, plan: &Plan) -> Vec<Warning> {
    let family = prepared.settings.family.as_deref().unwrap_or_default();
    let finding = |(input, name): (&Input, &String)| {
        let (subject, kurtosis) = (the_input(name), stats::kurtosis(&present(input)));
        if !input.fits {
            let message = format!(
                "{subject} does not follow the law of the {family} family, so those \
                 polynomials overlap on it and capacity lands on the wrong degrees."
            );
            let warning = Warning::new("family-mismatch", message);
            return Some(
                warning.cured("Use the sample's own polynomials", |s| {
                    s.family = Some("sample".into())
                }),
            );
        }
        let curable = !family.eq_ignore_ascii_case("ranks") && input.recurrence.norms.len() != 1;
        (kurtosis > HEAVY_KURTOSIS && curable).then(|| {
            let message = format!(
                "{subject} has heavy tails (kurtosis {kurtosis:.0}; a Gaussian has 3). \
                 Its higher polynomials rest on a few extreme values, so some capacity may be \
                 missed. Polynomials of its ranks avoid that; they measure the same total but \
                 split it differently by degree."
            );
            Warning::new("heavy-tails", message)
                .cured("Use polynomials of the ranks", |s| s.family = Some("ranks".into()))
        })
    };
    plan.inputs
        .iter()
        .zip(prepared.recording.inputs.iter().map(|input| &input.name))
        .filter_map(finding)
        .collect()
}

pub fn profile(input: &Input) -> InputProfile {
    let levels = levels(&input.values);
    let (low, high) = (levels[0], levels[levels.len() - 1]);
    // A few evenly spaced levels get a bin each, centred on them.
    let spacing = stats::extent(levels.windows(2).map(|pair| pair[1] - pair[0]))[0];
    let steps = ((high - low) / spacing).round();
    let (start, width, bins) = match steps < BINS as f64 {
        true => (low - spacing / 2.0, spacing, steps as usize + 1),
        false => (low, high / BINS as f64 - low / BINS as f64, BINS),
    };
    let edge = |bin: usize| start + width * bin as f64;
    let mut histogram: Vec<_> =
        (0..bins).map(|bin| Bin { range: [edge(bin), edge(bin + 1)], count: 0 }).collect();
    for value in input.values.iter().filter(|x| x.is_finite()) {
        histogram[(((value - start) / width) as usize).min(bins - 1)].count += 1;
    }
    let series = present(input);
    let autocorrelation = (1..=LAGS).map(|lag| correlation(&series, &series, lag)).collect();
    InputProfile { histogram, autocorrelation, polynomials: input.recurrence.clone() }
}
