//! Single readings that are no part of the response. Their rows become gaps.
//!
//! A glitch is a jump out and a jump back, both far beyond the tail of the device's own jumps. Channels that move
//! together are judged together, so that a jump across their usual course counts for more.

use super::{ranges, row};
use crate::finding::Repair;
use crate::numeric::Matrix;
use crate::numeric::dense::{self, Part, column, column_mut, product};
use crate::numeric::stats::{self, Spread, standardised};
use crate::numeric::symmetric::whitener;
use crate::numeric::vector::add_squares;
use crate::recording::series::{Recording, Series};
use crate::text::listed;
use std::ops::Range;

/// Channels that are judged together, and the rows that show how they usually move.
const GROUP: usize = 12;
const USUAL_ROWS: usize = 600;
/// The rows that a glitch may last, and the rows of a record for each one that it may have.
const LONGEST_GLITCH: usize = 6;
const ROWS_FOR_EACH: usize = 50;
/// The next largest jumps, which show how heavy the device's own tail is.
const TAIL: usize = 40;
/// More glitches than this are found only if they stand apart.
const SOME: usize = 16;
/// What a light tail's index seems to be in a record, although it is 0 in the end.
const LIGHT: f64 = 0.04;
/// The most glitches of one sign and of like heights that one channel is believed to have.
const FEW: usize = 5;
/// The share that glitches must add to the variance of some direction to be worth a repair.
const MATERIAL: f64 = 0.05;

/// The rows from which a trial is judged by itself, since it may be in a unit of its own.
const OWN_TAIL: usize = 1000;

pub fn remove(recording: &mut Recording) -> Option<Repair> {
    let (trials, whole) = (&recording.trials, 0..recording.rows());
    (whole.len() >= 5 * TAIL).then_some(())?;
    let are_long = trials.iter().all(|trial| trial.len() >= OWN_TAIL);
    let pieces = trials.chunks(if are_long { 1 } else { trials.len() });
    let mut found: Vec<usize> = pieces.flat_map(|trials| within(recording, trials)).collect();
    found.sort_unstable();
    found.dedup();
    let places = ranges(&found);
    let rows = listed(places.iter().map(|place| row(recording, place.start)));
    let message = match places.len() {
        0 => return None,
        1 => format!("Left out a glitch on row {rows}."),
        count => format!("Left out {count} glitches, on rows {rows}."),
    };
    let repair = Repair::new("glitch", message, recording, &places);
    recording.blank(&places);
    Some(repair)
}

/// The rows of the glitches in some `trials` that follow one another.
fn within(recording: &Recording, trials: &[Range<usize>]) -> Vec<usize> {
    let rows = trials[0].start..trials[trials.len() - 1].end;
    let trials: Vec<_> =
        trials.iter().map(|trial| trial.start - rows.start..trial.end - rows.start).collect();
    let cut = |all| -> Vec<&[f64]> {
        <[Series]>::iter(all).map(|series| &series.values[rows.clone()]).collect()
    };
    let (inputs, states) = (cut(&recording.inputs), cut(&recording.states));
    let groups = states.chunks(states.len().div_ceil(states.len().div_ceil(GROUP)));
    // A channel with a far value is also judged alone, since its neighbours' tails may be heavier than its own.
    let alone = states.chunks(1).filter(|one| states.len() > 1 && has_far_value(one[0]));
    let groups: Vec<Jumps> = groups.chain(alone).filter_map(Jumps::of).collect();
    let mut found: Vec<Glitch> = Vec::new();
    for jumps in &groups {
        let own = jumps.glitches(&trials);
        if !own.is_empty() && !follow_the_input(&own, &inputs) {
            found.extend(own.into_iter().map(|rows| jumps.glitch(rows)));
        }
    }
    if found.is_empty() {
        return Vec::new();
    }
    found.sort_by_key(|glitch| (glitch.channel.as_ptr(), glitch.height > 0.0, glitch.rows.start));
    found.dedup_by_key(|glitch| (glitch.channel.as_ptr(), glitch.rows.start));

    // Many of one sign in one channel are spikes. So are a few that are as high as those of other channels.
    let alike =
        found.chunk_by(|a, b| std::ptr::eq(a.channel, b.channel) && a.height * b.height > 0.0);
    let trains = alike.filter(|train| train.len() > FEW.max(rows.len() / 2000));
    let trains = trains.map(|train| train.iter().map(|spike| spike.height.abs()).collect());
    let spiking = groups.iter().flat_map(|jumps| &jumps.channels).map(|&(values, size)| {
        let changes = values.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        changes.filter(|&change| change > 10.0 * size).collect::<Vec<f64>>()
    });
    let spikes: Vec<f64> = trains
        .chain(spiking.filter(|large| large.len() >= TAIL))
        .filter_map(stats::median)
        .collect();
    found.retain(|glitch| {
        !spikes.iter().any(|spike| (spike / 3.0..3.5 * spike).contains(&glitch.height.abs()))
    });
    found.into_iter().flat_map(|glitch| glitch.rows).map(|row| rows.start + row).collect()
}

fn has_far_value(values: &[f64]) -> bool {
    let some = Spread::of(values.iter().step_by(values.len().div_ceil(USUAL_ROWS)).copied());
    some.is_some_and(|spread| {
        stats::finite_extent(values).iter().any(|&x| spread.standard(x).abs() > 7.0)
    })
}

struct Glitch<'a> {
    rows: Range<usize>,
    /// The one for which its jump is most unusual, and that jump.
    channel: &'a [f64],
    height: f64,
}

struct Jumps<'a> {
    /// Each with the size of its usual change.
    channels: Vec<(&'a [f64], f64)>,
    /// It makes their usual changes white.
    metric: Matrix,
    /// From the row before, for each row.
    sizes: Vec<f64>,
}

impl<'a> Jumps<'a> {
    fn of(group: &[&'a [f64]]) -> Option<Self> {
        let rows = group[0].len();
        let some: Vec<usize> = (1..rows).step_by(rows.div_ceil(USUAL_ROWS)).collect();
        let channels = group.iter().filter_map(|&values| {
            let changes = some.iter().map(|&row| (values[row] - values[row - 1]).abs());
            // A channel that mostly stands still counts events.
            let size = stats::quantile(changes.filter(|x| x.is_finite()).collect(), 0.6)?;
            (size > 0.0).then_some((values, size))
        });
        let channels: Vec<_> = channels.collect();
        (!channels.is_empty()).then_some(())?;
        let width = channels.len();
        let mut usual = Matrix::from_fn(some.len(), width, |at, channel| {
            let (values, size) = channels[channel];
            let change = (values[some[at]] - values[some[at] - 1]) / size;
            if change.is_finite() { change.clamp(-1e6, 1e6) } else { 0.0 }
        });
        let mut metric = Matrix::identity(width, width);
        // The largest jumps among them would hide their like.
        for _ in 0..2 {
            let sizes = norms(&product(&usual, &metric));
            let most = stats::quantile(sizes.clone(), 1.0 - 1.0 / ROWS_FOR_EACH as f64)?;
            (0..some.len())
                .filter(|&at| sizes[at] > most)
                .for_each(|at| usual.row_mut(at).fill(0.0));
            let covariance = dense::gram(Part::of(&usual)) / some.len() as f64;
            metric = whitener(&(covariance + Matrix::identity(width, width) * 1e-4))?;
        }
        let mut jumps = Self { channels, metric, sizes: vec![0.0] };
        for start in (1..rows).step_by(2048) {
            let sizes = jumps.between(start - 1, start, 2048.min(rows - start));
            jumps.sizes.extend(sizes);
        }
        Some(jumps)
    }

    /// The sizes of so many jumps, of which the first goes `from` one row `to` another. Those at a gap are 0.
    fn between(&self, from: usize, to: usize, count: usize) -> Vec<f64> {
        let mut changes = Matrix::zeros(count, self.channels.len());
        for (at, (values, size)) in self.channels.iter().enumerate() {
            let (pairs, scale) = (values[to..].iter().zip(&values[from..]), size.recip());
            let changes = column_mut(&mut changes, at).iter_mut().zip(pairs);
            changes.for_each(|(change, (a, b))| *change = (a - b) * scale);
        }
        let sizes = norms(&product(&changes, &self.metric)).into_iter();
        sizes.map(|size| if size.is_nan() { 0.0 } else { size.min(1e150) }).collect()
    }

    /// The size above which jumps stand apart. In any tail, k·ln of the ratio of the k-th largest to the next is
    /// exponential, and its mean is the tail's index.
    fn limit(&self) -> Option<f64> {
        // Jumps that come close together are one event.
        let peaks = self.sizes.chunks(2 * LONGEST_GLITCH);
        let mut peaks: Vec<f64> = peaks.map(|sizes| stats::finite_extent(sizes)[1]).collect();
        peaks.retain(|&peak| peak > 0.0);
        peaks.sort_by(|a, b| b.total_cmp(a));
        let most = (self.sizes.len() / ROWS_FOR_EACH).min(peaks.len() / 3);
        let tail = TAIL.min(peaks.len() / 3);
        let ratio = |count: usize| libm::log(peaks[count - 1] / peaks[count]);
        // From the jumps below so many, of which `false_ones` are taken not to be the device's.
        let index = |count: usize, false_ones: usize| {
            let terms = (count + 1..=count + tail).map(|k| (k - false_ones) as f64 * ratio(k));
            terms.sum::<f64>() / tail as f64 - LIGHT
        };
        let stands_apart = |&count: &usize| {
            ratio(count) > 0.5 && ratio(count) * (count as f64).sqrt() > 16.0 * index(count, count)
        };
        let apart = (1..=most).rfind(stands_apart).map(|count| 1.3 * peaks[count]);
        // Glitches of all sizes leave no gap, but the largest lie beyond where the tail below them leads.
        let beyond =
            (most >= SOME).then(|| peaks[SOME] * libm::exp((16.0 * index(SOME, 0)).max(0.7)));
        apart.into_iter().chain(beyond).reduce(f64::min).filter(|&limit| limit < peaks[0])
    }

    fn glitch(&self, rows: Range<usize>) -> Glitch<'a> {
        let height = |values: &[f64]| values[rows.start] - values[rows.start - 1];
        let oddness = |&(values, size): &(&[f64], f64)| height(values).abs() / size;
        let oddest = self.channels.iter().max_by(|a, b| oddness(a).total_cmp(&oddness(b)));
        let channel = oddest.map_or(&[][..], |oddest| oddest.0);
        Glitch { height: height(channel), channel, rows }
    }

    fn glitches(&self, trials: &[Range<usize>]) -> Vec<Range<usize>> {
        let Some(limit) = self.limit() else { return Vec::new() };
        let (mut found, mut lasting) = (Vec::new(), 0);
        for trial in trials {
            // States may start anywhere, and take their time to settle.
            let mut calm = self.sizes[trial.clone()].windows(4 * LONGEST_GLITCH);
            let settled = calm.position(|sizes| sizes[1..].iter().all(|&size| size < 0.7 * limit));
            let mut row = settled.map_or(trial.end, |rows| trial.start + rows + 1);
            while row < trial.end {
                if self.sizes[row] > limit {
                    let is_calm = |row: usize| {
                        row >= trial.end || self.sizes[row] < 0.5 * self.sizes[row - 1]
                    };
                    let is_back = |&back: &usize| {
                        let most = (1.5 * limit).min(0.6 * self.sizes[row]);
                        back == trial.end
                            || self.sizes[back] > 0.7 * limit
                                && is_calm(back + 1)
                                && self.between(row - 1, back, 1)[0] < most
                    };
                    let is_sudden = self.sizes[row - 1] < 0.5 * self.sizes[row];
                    let back = (row + 1..=trial.end.min(row + LONGEST_GLITCH))
                        .find(is_back)
                        .filter(|_| is_sudden);
                    found.extend(back.map(|back| row..back));
                    lasting += usize::from(back.is_none());
                    row = back.unwrap_or(row + LONGEST_GLITCH);
                }
                row += 1;
            }
        }
        let weight: f64 =
            found.iter().map(|rows| self.sizes[rows.start].powi(2) * rows.len() as f64).sum();
        let is_material = 2.0 * weight > MATERIAL * self.sizes.len() as f64;
        // A device that makes such jumps and stays there may make brief ones too.
        if is_material && lasting <= 2 + found.len() / 4 { found } else { Vec::new() }
    }
}

fn norms(matrix: &Matrix) -> Vec<f64> {
    let mut sums = vec![0.0; matrix.nrows()];
    (0..matrix.ncols()).for_each(|at| add_squares(&mut sums, column(matrix, at)));
    sums.into_iter().map(f64::sqrt).collect()
}

/// Whether some `events` come after unusual inputs, as spikes do.
fn follow_the_input(events: &[Range<usize>], inputs: &[&[f64]]) -> bool {
    let follow = |values: &[f64], span: usize| {
        // The sum of so many values up to each row.
        let sums =
            (0..values.len()).map(|row| values[(row + 1).saturating_sub(span)..=row].iter().sum());
        let sums: Vec<f64> = sums.collect();
        let mut sizes: Vec<f64> = sums.iter().map(|sum: &f64| sum.abs()).collect();
        sizes.sort_by(f64::total_cmp);
        let rarity = |row: usize| {
            let larger = sizes.len() - sizes.partition_point(|&size| size < sums[row].abs());
            -2.0 * libm::log(larger as f64 / sizes.len() as f64)
        };
        (0..if span == 1 { 10 } else { 2 }).any(|delay| {
            let rows = events.iter().map(|event| event.start.saturating_sub(delay));
            let chance = stats::chi_squared_tail(rows.clone().map(rarity).sum(), 2 * events.len());
            chance < if events.len() == 1 { 6e-4 } else { 1e-4 }
                || span == 1 && rows.clone().all(|row| sums[row].abs() > 3.5)
        })
    };
    inputs.iter().any(|input| {
        let values = standardised(input);
        [1, 2, 4, 12].into_iter().any(|span| follow(&values, span))
    })
}
