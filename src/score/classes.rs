//! Classification of rows, of segments or of whole files. It needs no input.

use super::alike;
use super::folds::{self, Sample};
use super::readouts::with_errors;
use super::samples::{TAPS, delayed, gathered};
use crate::basis::family::levels;
use crate::error::{Result, refuse};
use crate::finding::Warning;
use crate::numeric::dense::Matrix;
use crate::numeric::stats::{self, Spread};
use crate::readout::errors::{Errors, margin};
use crate::recording::labels;
use crate::recording::series::Recording;
use crate::report::Score;
use crate::report::excerpt::COMPARED;
use crate::settings::Scoring;
use crate::table::limits::MAX_LABELS;
use crate::table::{Column, Content, Table, names};
use crate::text::{counted, shortened};
use std::ops::Range;

/// The most features that a segment is cut into, and the most stretches of it.
const MOST_FEATURES: usize = 400;
const MOST_STRETCHES: usize = 16;
const LEAST_SAMPLES: usize = 20;

pub struct Classified {
    pub score: Score,
    pub samples: usize,
    pub warning: Option<Warning>,
}

/// The classes of a column: their names, and each row's place among them.
fn classes(column: &Column) -> Result<(Vec<String>, Vec<Option<usize>>)> {
    column.flaw.clone().map_or(Ok(()), Err)?;
    let (name, is_text) = (shortened(&column.name), column.content == Content::Text);
    let values: Vec<f64> =
        column.values.iter().map(|&x| if is_text && x == 0.0 { f64::NAN } else { x }).collect();
    let levels = levels(&values);
    if !(2..=MAX_LABELS).contains(&levels.len()) || (is_text && column.labels.is_empty()) {
        refuse!(
            "Column “{name}” does not have from 2 to {MAX_LABELS} different values, so it holds no classes.";
            "choose another column";
            "give a column of measurements as column:"
        );
    }
    let title = |level: &f64| {
        if is_text { column.labels[*level as usize - 1].clone() } else { level.to_string() }
    };
    let titles: Vec<String> = levels.iter().map(title).collect();
    let plain = |title: &str| names::words(&title.to_lowercase()).concat();
    let is_word =
        |title: &&String| is_text && title.chars().all(|c| c.is_alphabetic() || " _-".contains(c));
    for (at, title) in titles.iter().enumerate().filter(|title| is_word(&title.1)) {
        if let Some(other) = titles[..at]
            .iter()
            .filter(is_word)
            .find(|other| plain(other) == plain(title) && title.len() > 1)
        {
            refuse!(
                "Column “{name}” has both “{}” and “{}”, which may be one class.", shortened(other), shortened(title);
                "spell them alike";
                "give them names that differ more"
            );
        }
    }
    Ok((titles, values.iter().map(|x| levels.iter().position(|level| level == x)).collect()))
}

/// For each step, a number that is the same throughout one of the things that a column or the files mark.
fn marks(table: &Table, recording: &Recording, name: &str) -> Result<Vec<u64>> {
    let rows = (0..recording.rows()).map(|step| recording.origin(step));
    match table.find(name) {
        Ok(column) => Ok(rows.map(|row| table.columns[column].values[row].to_bits()).collect()),
        Err(_) if name.eq_ignore_ascii_case(labels::FILE) => {
            Ok(rows.map(|row| table.joins.partition_point(|&join| join <= row) as u64).collect())
        }
        Err(error) => Err(error),
    }
}

/// The steps of each sample: all those of a segment, or else one.
fn segments(table: &Table, recording: &Recording, per: Option<&str>) -> Result<Vec<Range<usize>>> {
    let Some(marks) = per.map(|per| marks(table, recording, per)).transpose()? else {
        return Ok(recording
            .trials
            .iter()
            .flat_map(Range::clone)
            .map(|step| step..step + 1)
            .collect());
    };
    let of_trial = |trial: &Range<usize>| {
        let runs = marks[trial.clone()].chunk_by(|a, b| a == b).scan(trial.start, |end, run| {
            *end += run.len();
            Some(*end - run.len()..*end)
        });
        runs.collect::<Vec<_>>()
    };
    Ok(recording.trials.iter().flat_map(of_trial).collect())
}

/// Each series' mean in so many `stretches` of each segment.
fn features(series: &[&[f64]], segments: &[Range<usize>], stretches: usize) -> Matrix {
    if segments.iter().all(|segment| segment.len() == 1) {
        return gathered(
            series.iter().copied(),
            &segments.iter().map(|segment| segment.start).collect::<Vec<_>>(),
        );
    }
    Matrix::from_fn(segments.len(), series.len() * stretches, |sample, feature| {
        let (Range { start, end }, part) = (&segments[sample], feature % stretches);
        let [from, to] = [part, part + 1].map(|part| start + (end - start) * part / stretches);
        let present = series[feature / stretches][from..to].iter().filter(|x| x.is_finite());
        present.clone().sum::<f64>() / present.count() as f64
    })
}

/// The first `washout` steps of each trial are no samples.
pub fn classify(
    (table, recording): (&Table, &Recording),
    (name, label): (&str, &str),
    scoring: &Scoring,
    washout: usize,
) -> Result<Classified> {
    let label = &labels::column(table, label)?;
    if scoring.split.is_some() {
        refuse!("Classes are tested in stratified folds, not after a plain split."; "leave the split out");
    }
    let (titles, of_row) = classes(label)?;
    let groups =
        scoring.group.as_deref().map(|group| marks(table, recording, group)).transpose()?;
    let mut is_usable = recording.complete(&recording.states);
    recording
        .trials
        .iter()
        .for_each(|trial| is_usable[trial.start..trial.end.min(trial.start + washout)].fill(false));
    let mut samples = Vec::new();
    for steps in segments(table, recording, scoring.per.as_deref())? {
        let mut own = steps.clone().filter_map(|step| of_row[recording.origin(step)]);
        let Some(class) = own.next().filter(|_| is_usable[steps.clone()].contains(&true)) else {
            continue;
        };
        if own.any(|other| other != class) {
            refuse!(
                "The segment from row {} has several classes.", recording.origin(steps.start) + 1;
                "give a column whose value changes wherever the class does"
            );
        }
        samples.push(Sample {
            group: groups.as_ref().map(|groups| groups[steps.start]),
            steps,
            class,
        });
    }
    if samples.len() < LEAST_SAMPLES {
        refuse!(
            "Only {} have a class: too few to train a readout and test it.", counted(samples.len(), "sample");
            "record at least {LEAST_SAMPLES}"
        );
    }
    let states: Vec<&[f64]> = recording.states.iter().map(|state| &*state.values).collect();
    let shortest = samples.iter().map(|sample| sample.steps.len()).min().unwrap_or(1);
    let stretches = shortest.min(MOST_STRETCHES).min(MOST_FEATURES / states.len()).max(1);
    let steps =
        |samples: &[Sample]| samples.iter().map(|sample| sample.steps.clone()).collect::<Vec<_>>();
    let warning = drift(&samples, || features(&states, &steps(&samples), 1), &titles);

    let edges = folds::stratify(&mut samples, titles.len(), scoring.per.is_none())?;
    let (segments, count) = (steps(&samples), samples.len());
    let targets =
        Matrix::from_fn(count, titles.len(), |at, class| f64::from(samples[at].class == class));
    let (device, penalties) = alike::fit(features(&states, &segments, stretches), edges, &targets);
    let inputs: Vec<&[f64]> = recording.inputs.iter().map(|input| &*input.values).collect();
    let filter = match (&inputs[..], &scoring.per) {
        ([], _) => Matrix::from_fn(count, titles.len(), |_, class| targets.column(class).mean()),
        (_, Some(_)) => alike::fit(features(&inputs, &segments, stretches), edges, &targets).0,
        (_, None) => {
            let taps = inputs
                .iter()
                .flat_map(|input| (0..TAPS).map(|delay| delayed(input, recording, delay)));
            let (taps, rows): (Vec<_>, Vec<_>) =
                (taps.collect(), segments.iter().map(|steps| steps.start).collect());
            alike::fit(gathered(taps.iter().map(Vec::as_slice), &rows), edges, &targets).0
        }
    };
    let Some([ours, theirs]) = Errors::of(&targets, [&device, &filter]) else {
        refuse!("Every sample has the same class."; "record another class too");
    };

    let [said, filtered] = [&device, &filter].map(|outputs| {
        (0..count).map(|at| outputs.row(at).transpose().argmax().0).collect::<Vec<_>>()
    });
    let hits = |said: &[usize]| -> Vec<f64> {
        said.iter().zip(&samples).map(|(&said, sample)| f64::from(said == sample.class)).collect()
    };
    let mut confusion = vec![vec![0; titles.len()]; titles.len()];
    samples.iter().zip(&said).for_each(|(sample, &said)| confusion[sample.class][said] += 1);
    let chance = confusion.iter().map(|row| row.iter().sum::<usize>()).max().unwrap_or(0) as f64
        / count as f64;
    let (right, rival) = (hits(&said), hits(&filtered));
    let (accuracy, baseline) = (stats::mean(&right), stats::mean(&rival));
    let leads: Vec<f64> = right.iter().zip(&rival).map(|(a, b)| a - b).collect();
    let interval = wilson(&right, &samples);
    // A rival that only names the largest class has no error of its own.
    let is_clear = if baseline <= chance + 1e-9 && accuracy > baseline {
        interval[0] > chance
    } else {
        (accuracy - baseline).abs() > spread(&leads, &samples)
            && (accuracy < baseline || interval[0] > chance)
    };
    let trace = |classes: &[usize]| {
        classes[count.saturating_sub(COMPARED)..].iter().map(|&class| class as f64 + 1.0).collect()
    };
    let wanted: Vec<usize> = samples.iter().map(|sample| sample.class).collect();
    let score = Score {
        name: name.to_owned(),
        title: format!("the {} classes of “{}”", titles.len(), shortened(&label.name)),
        beats_baseline: (is_clear && warning.is_none()).then_some(accuracy > baseline),
        accuracy: Some(accuracy),
        accuracy_interval: Some(interval),
        baseline_accuracy: Some(baseline),
        chance: Some(chance),
        classes: Some(titles),
        confusion: Some(confusion),
        ridge: stats::median(penalties),
        traces: [trace(&wanted), trace(&said), trace(&filtered)],
        ..with_errors(Score::default(), &ours, &theirs)
    };
    Ok(Classified { score, samples: count, warning })
}

/// Half a 95% interval for the mean of some `values`, one for each sample. Neighbours of one class, and the samples of
/// one group, may go together.
fn spread(values: &[f64], samples: &[Sample]) -> f64 {
    let (mean, mut values) = (stats::mean(values), values.iter());
    let pull = |unit: &[Sample]| {
        values.by_ref().take(unit.len()).map(|x| x - mean).sum::<f64>() / samples.len() as f64
    };
    let pulls: Vec<f64> = samples.chunk_by(Sample::goes_with).map(pull).collect();
    if pulls.len() < 2 { f64::INFINITY } else { margin(&pulls) }
}

/// Wilson's interval for a share, with as many independent samples as its scatter suggests.
fn wilson(hits: &[f64], samples: &[Sample]) -> [f64; 2] {
    let (share, z2) = (stats::mean(hits), 1.96f64.powi(2));
    let count = (z2 * share * (1.0 - share) / spread(hits, samples).powi(2))
        .min(hits.len() as f64)
        .max(1.0);
    let half = (z2 * (share * (1.0 - share) / count + z2 / (4.0 * count * count))).sqrt();
    [-half, half]
        .map(|half| ((share + z2 / (2.0 * count) + half) / (1.0 + z2 / count)).clamp(0.0, 1.0))
}

/// Classes that were recorded in a few blocks differ by whatever drifts. That shows within a class too. The samples are
/// in the order of time.
fn drift(
    samples: &[Sample],
    states: impl FnOnce() -> Matrix,
    titles: &[String],
) -> Option<Warning> {
    let blocks = samples.chunk_by(|a, b| a.class == b.class).count();
    (blocks < folds::LEAST_BLOCKS * titles.len()).then_some(())?;
    let states = states();
    let of_class = |class: usize| {
        (0..samples.len()).filter(|&at| samples[at].class == class).collect::<Vec<_>>()
    };
    let members: Vec<Vec<usize>> =
        (0..titles.len()).map(of_class).filter(|own| own.len() >= 8).collect();
    let wander = |state: usize| {
        let shares = members.iter().filter_map(|own| {
            let values: Vec<f64> = own.iter().map(|&at| states[(at, state)]).collect();
            let (spread, quarter) = (Spread::of_slice(&values)?, values.len() / 4);
            let means =
                values.chunks_exact(quarter).map(|part| spread.standard(stats::mean(part)).powi(2));
            // Beyond what chance gives the quarters of a state with a little memory.
            Some(means.sum::<f64>() / 4.0 - 3.0 / quarter as f64)
        });
        stats::mean(&shares.collect::<Vec<_>>())
    };
    (0..states.ncols()).any(|state| wander(state) > 0.05).then(|| {
        let message = format!(
            "The {} classes were recorded in only {}, and the states drift within them. The readout may be telling the \
             time and not the class, so no win is claimed. Record the classes in turn, many times each.",
            titles.len(),
            counted(blocks, "block")
        );
        Warning::new("classes-in-blocks", message)
    })
}
