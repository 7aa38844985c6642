//! Whether the repeats of an input differ by noise alone.

use crate::basis::design::{Design, Run};
use crate::basis::target::{Slot, Target};
use crate::basis::wave::Wave;
use crate::finding::Warning;
use crate::numeric::dense::{self, Matrix, Part, column_mut, inner, product};
use crate::numeric::spectrum;
use crate::numeric::stats::{self, Spread, standardised};
use crate::recording::clean::Removed;
use crate::recording::repeats::Repeats;
use crate::recording::repeats::whitened::Whitened;
use crate::report::{Report, Source};
use crate::text::{capacity, percent};

const CODE: &str = "repeats-differ";
/// The largest terms, and the first delays, in which the responses are compared.
const TERMS: usize = 40;
const DELAYS: i32 = 6;
/// Samples of a block that are enough to tell.
const SAMPLES: usize = 600;
/// Standard errors that a difference must reach. The statistic is skewed, so they are many.
const CERTAIN: f64 = 6.0;
/// The share of the rank that a difference must cost to be worth a warning.
const MATERIAL: f64 = 0.002;

/// `metric` makes a single run white.
pub fn findings(
    repeats: &Whitened,
    blocks: (&Design, &[Vec<Run>]),
    metric: &Matrix,
    removed: &Removed,
    report: &Report,
) -> Vec<Warning> {
    let lost = lost_capacity(repeats, blocks, metric, report).map(|lost| {
        format!(
            "The repeats respond differently to the same input, by more than noise would, as when \
             a device has aged or was set up anew. The difference counts as noise here, and takes \
             at least {} from the total and the ceiling of a single run.",
            capacity(lost)
        )
    });
    let causes = [unlike_inputs(repeats.repeats), out_of_phase(repeats.repeats, removed), lost];
    let differ = causes.into_iter().flatten().next().map(|message| {
        Warning::new(CODE, message)
            .cured("Analyse the first repeat alone", |s| s.only_repeat = Some(1))
    });
    let is_recorded = matches!(report.source, Source::Files { .. });
    let copies = (is_recorded && has_copies(repeats.repeats)).then(|| {
        let message = "Two repeats are the same to the last digit. That is right for a simulation \
                       without noise. If one is a copy of the other, the ceiling is too high.";
        Warning::new("repeats-identical", message)
    });
    differ.into_iter().chain(copies).collect()
}

/// Noise is unrelated to the input, so a repeat's deviation from the mean should hold no capacity. This
/// is what it holds, if that is certain and matters.
fn lost_capacity(
    repeats: &Whitened,
    (design, blocks): (&Design, &[Vec<Run>]),
    metric: &Matrix,
    report: &Report,
) -> Option<f64> {
    let mut targets: Vec<_> = (0..DELAYS.min(report.washout as i32 + 1))
        .map(|delay| Target::power(Slot { delay, input: 0 }, 1))
        .collect();
    for term in report.terms.iter().take(TERMS) {
        let waves = [false, true]
            .map(|sine| (term.frequency > 0.0).then_some(Wave { frequency: term.frequency, sine }));
        for target in waves.map(|wave| term.product().with_wave(wave)) {
            targets.extend((!targets.contains(&target)).then_some(target));
        }
    }
    let pieces = blocks.iter().map(|runs| {
        let block = design.on(runs.clone());
        let runs = block.runs(0..block.samples().min(SAMPLES)).into_iter();
        let with_values = runs.map(|run| {
            let (piece, rows) = (design.on(vec![run.clone()]), run.rows);
            let values = targets.iter().flat_map(|target| piece.values(target, 0..rows.len()));
            (Matrix::from_iterator(rows.len(), targets.len(), values.map(f64::from)), rows)
        });
        with_values.collect::<Vec<_>>()
    });
    let pieces: Vec<_> = pieces.collect();

    // Each block's sums are multiplied with every other block's, so that chance averages out.
    let most = repeats.repeats.sequences.iter().map(Vec::len).max()?;
    let (mut pairs, mut freedom) = (Matrix::zeros(blocks.len(), blocks.len()), 0.0);
    for number in 0..most {
        let (mut sums, mut samples) =
            (Matrix::zeros(targets.len() * report.rank, blocks.len()), 0.0);
        for (block, pieces) in pieces.iter().enumerate() {
            let mut sum = Matrix::zeros(targets.len(), report.rank);
            for (values, rows) in pieces {
                let sources = repeats.repeats_at(rows.start);
                let Some(repeat) = sources.get(number).filter(|_| sources.len() > 1) else {
                    continue;
                };
                sum += inner(values, &repeats.deviations(repeat, rows.clone()));
                let count =
                    (repeat.first + repeat.rows.len()).clamp(rows.start, rows.end) - rows.start;
                samples += count as f64;
                freedom += count as f64 * (1.0 - 1.0 / sources.len() as f64);
            }
            column_mut(&mut sums, block).copy_from_slice(product(&sum, metric).as_slice());
        }
        pairs += dense::gram(Part::of(&sums)) / f64::max(samples, 1.0);
    }
    pairs.fill_diagonal(0.0);
    let lost = pairs.sum() / freedom;
    let is_certain = pairs.sum() > CERTAIN * (2.0 * pairs.norm_squared()).sqrt();
    (is_certain && lost > MATERIAL * report.rank as f64).then_some(lost.min(report.unexplained))
}

/// Each later repeat's values beside the first one's.
fn beside_first<'a>(
    repeats: &'a Repeats,
    values: &'a [f64],
) -> impl Iterator<Item = [&'a [f64]; 2]> {
    repeats.sequences.iter().flat_map(move |runs| {
        runs[1..].iter().map(move |other| {
            [&runs[0], other].map(|rows| &values[rows.start..][..runs[0].len().min(other.len())])
        })
    })
}

fn unlike_inputs(repeats: &Repeats) -> Option<String> {
    let apart = repeats.runs.inputs.iter().map(|input| {
        let deviation = Spread::of_slice(&input.values).map_or(1.0, |spread| spread.deviation);
        let distances = beside_first(repeats, &input.values)
            .filter(|pair| pair[0].len() >= 20)
            .map(|[a, b]| {
                let squares = a
                    .iter()
                    .zip(b)
                    .map(|(a, b)| ((a - b) / deviation).powi(2))
                    .filter(|x| x.is_finite());
                stats::mean(&squares.collect::<Vec<_>>()).sqrt()
            });
        stats::extent(distances)[1]
    });
    let apart = stats::extent(apart)[1];
    (apart > 0.25).then(|| {
        format!(
            "The runs follow one input sequence, but its values differ between them by up to {} of \
             their standard deviation. If the drive itself differed, as in a scan of amplitudes, \
             these are no repeats, and the difference counts as noise.",
            percent(apart)
        )
    })
}

/// Time-varying terms turn with the free oscillation, so they cancel in the mean where it does.
fn out_of_phase(repeats: &Repeats, removed: &Removed) -> Option<String> {
    let &(frequency, _) = removed.oscillations.first()?;
    let (mut together, mut apart) = (0.0, 0.0);
    for state in &repeats.runs.states {
        for pair in beside_first(repeats, &standardised(&state.recorded)) {
            let [a, b] = pair.map(|values| {
                let turns = values.iter().zip(spectrum::turns(frequency, 0));
                turns.fold([0.0; 2], |sum, (x, [cos, sin])| [sum[0] + x * cos, sum[1] + x * sin])
            });
            together += stats::dot(&a, &b);
            apart += a[0].hypot(a[1]) * b[0].hypot(b[1]);
        }
    }
    (together < 0.95 * apart).then(|| {
        "The free oscillation has another phase in each repeat. Whatever is computed in step with it \
         cancels between them and counts as noise, so the total and the ceiling are too low."
            .into()
    })
}

fn has_copies(repeats: &Repeats) -> bool {
    let same = |a: usize, b: usize, steps: usize| {
        repeats.runs.states.iter().all(|state| {
            let pairs = state.recorded[a..][..steps].iter().zip(&state.recorded[b..]);
            pairs.into_iter().all(|(a, b)| a.to_bits() == b.to_bits())
        })
    };
    repeats.sequences.iter().any(|runs| {
        let later = |i: usize| runs[i + 1..].iter().map(move |other| (&runs[i], other));
        (0..runs.len())
            .flat_map(later)
            .any(|(a, b)| a.len() == b.len() && same(a.start, b.start, a.len()))
    })
}
