//! How the repeats scatter, block by block, for the estimators and for the ceiling.

use crate::basis::design::{BLOCKS, Design, Run};
use crate::estimate::ceiling::Moments;
use crate::estimate::noise::{Noise, Scatter};
use crate::numeric::dense::{self, Matrix, Part};
use crate::numeric::stats::standardised;
use crate::numeric::whiten::Chores;
use crate::recording::repeats::whitened::Whitened;

/// The share of one run's noise that is left in the mean, on average over the samples.
pub fn noise_left(repeats: &Whitened, design: &Design) -> f64 {
    let rows = design.rows(0..design.samples()).into_iter();
    rows.map(|row| f64::from(repeats.repeats.counts[row]).recip()).sum::<f64>()
        / design.samples() as f64
}

pub fn noise(repeats: &Whitened, design: &Design, chores: Chores) -> Option<Noise> {
    let blocks = by_samples(design);
    Noise::new(around_mean(repeats, &blocks, chores), noise_left(repeats, design))
}

pub fn moments(repeats: &Whitened, blocks: &[Vec<Run>], chores: Chores) -> Vec<Moments> {
    let means = each(repeats, blocks, chores, |runs, sum| {
        let pieces = Whitened::pieces(runs).map(|rows| rows.collect::<Vec<_>>());
        pieces.map(|rows| add(sum, &repeats.mean(&rows))).sum()
    });
    let mut inputs = between_inputs(repeats, blocks, chores).map(Vec::into_iter);
    let both = means.into_iter().zip(around_mean(repeats, blocks, chores));
    both.map(|(mean, noise)| Moments {
        mean,
        noise,
        inputs: inputs.as_mut().and_then(Iterator::next),
    })
    .collect()
}

fn by_samples(design: &Design) -> Vec<Vec<Run>> {
    (0..BLOCKS).map(|block| design.runs(design.block(block))).collect()
}

/// Blocks that cut all trials at the same times, unless the trials are too short for that.
pub fn blocks(design: &Design) -> Vec<Vec<Run>> {
    if design.times().len() < 8 * BLOCKS {
        return by_samples(design);
    }
    let runs = design.runs(0..design.samples());
    let mut counts = vec![0; design.times().end];
    for run in &runs {
        counts[run.time(run.rows.start)..run.time(run.rows.end)].iter_mut().for_each(|n| *n += 1);
    }
    (1..counts.len()).for_each(|time| counts[time] += counts[time - 1]);
    let edge = |block: usize| counts.partition_point(|&sum| sum <= design.block(block).start);
    let block = |block: usize| {
        let cut = |run: &Run| {
            let row = |time: usize| time.saturating_sub(run.time(run.rows.start)) + run.rows.start;
            let rows = row(edge(block))..row(edge(block + 1)).min(run.rows.end);
            (!rows.is_empty()).then(|| Run { rows, ..run.clone() })
        };
        runs.iter().filter_map(cut).collect()
    };
    (0..BLOCKS).map(block).collect()
}

/// Returns the number of rows.
fn add(sum: &mut Matrix, values: &Matrix) -> f64 {
    *sum += dense::gram(Part::of(values));
    values.nrows() as f64
}

/// `fill` adds a block's products to a sum, and returns their degrees of freedom.
fn each<Block: Sync>(
    repeats: &Whitened,
    blocks: &[Block],
    chores: Chores,
    fill: impl Fn(&Block, &mut Matrix) -> f64 + Sync,
) -> Vec<Scatter> {
    let rank = repeats.rank();
    let chore = |block: usize| {
        let mut sum = Matrix::zeros(rank, rank);
        let freedom = fill(&blocks[block], &mut sum);
        [sum.as_slice(), &[freedom]].concat()
    };
    let scatter = |mut values: Vec<f64>| {
        let freedom = values.pop().unwrap_or_default();
        Scatter { products: Matrix::from_vec(rank, rank, values), freedom }
    };
    chores(blocks.len(), &chore).into_iter().map(scatter).collect()
}

fn around_mean(repeats: &Whitened, blocks: &[Vec<Run>], chores: Chores) -> Vec<Scatter> {
    each(repeats, blocks, chores, |runs, sum| {
        let piece = |rows: std::ops::Range<usize>| {
            let sources = repeats.repeats_at(rows.start);
            for repeat in sources.iter().filter(|_| sources.len() > 1) {
                add(sum, &repeats.deviations(repeat, rows.clone()));
            }
            let spare: u32 = repeats.repeats.counts[rows].iter().map(|count| count - 1).sum();
            // Centring a repeat takes one step's worth of its noise.
            f64::from(spare) * (1.0 - 1.0 / sources[0].rows.len() as f64)
        };
        Whitened::pieces(runs).map(piece).sum()
    })
}

/// How the responses to different inputs differ at one time from the start, if most times have several.
fn between_inputs(repeats: &Whitened, blocks: &[Vec<Run>], chores: Chores) -> Option<Vec<Scatter>> {
    let runs =
        blocks.iter().enumerate().flat_map(|(block, runs)| runs.iter().map(move |r| (block, r)));
    let samples =
        runs.flat_map(|(block, run)| run.rows.clone().map(move |row| (run.time(row), block, row)));
    (repeats.repeats.trials.len() > 1).then_some(())?;
    let mut samples: Vec<_> = samples.collect();
    samples.sort_by_key(|sample| sample.0);
    let mut times: Vec<_> = samples.chunk_by(|a, b| a.0 == b.0).collect();
    times.retain(|time| time.len() > 1);
    (2 * times.iter().map(|time| time.len()).sum::<usize>() > samples.len()).then_some(())?;

    let rows =
        |time: &[(usize, usize, usize)]| time.iter().map(|sample| sample.2).collect::<Vec<_>>();
    // Sequences that are partly the same would make the response to that part look locked.
    let input = standardised(&repeats.mean.inputs[0].values);
    let apart = times.iter().map(|time| (input[time[0].2] - input[time[1].2]).powi(2) / 2.0);
    let power =
        times.iter().flat_map(|time| &time[..2]).map(|sample| input[sample.2].powi(2) / 2.0);
    let least = 0.95 - 4.0 / (times.len() as f64).sqrt();
    (apart.sum::<f64>() > least * power.sum::<f64>()).then_some(())?;

    let centres: Vec<_> = times.iter().map(|time| repeats.mean(&rows(time)).row_mean()).collect();
    let mut members = vec![Vec::new(); blocks.len()];
    for (index, time) in times.iter().enumerate() {
        time.iter().for_each(|&(_, block, row)| members[block].push((row, index)));
    }
    Some(each(repeats, &members, chores, |members, sum| {
        for piece in members.chunks(512) {
            let values = repeats.mean(&piece.iter().map(|member| member.0).collect::<Vec<_>>());
            let deviation = |i: usize, j: usize| values[(i, j)] - centres[piece[i].1][j];
            add(sum, &Matrix::from_fn(piece.len(), repeats.rank(), deviation));
        }
        members.iter().map(|member| 1.0 - 1.0 / times[member.1].len() as f64).sum()
    }))
}
