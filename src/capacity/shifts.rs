//! Targets that differ only by a shift in time form a *family*. Their sums against a series are one
//! cross-correlation, which an FFT gives for about the price of three targets.

use super::design::{Design, Run};
use crate::basis::target::Target;
use crate::numeric::lagged::{self, Correlator, MOST_LAGS, SIZE};
use crate::numeric::order::sort_falling;
use crate::numeric::tile;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::ops::Range;

/// Series that are correlated at a time, and the pairs of a family and a series whose sums fit in
/// the cache.
const SERIES: usize = 128;
const PAIRS: usize = 9600;
/// Measured costs, in operations of the product kernel: of building one value of a target, and of
/// one point of a transform, forward and back.
const BUILD: f64 = 24.0;
const FORWARD: f64 = 100.0;
const BACK: f64 = 250.0;

#[derive(Clone, Serialize, Deserialize)]
pub struct Family {
    oldest: Target,
    /// By how many steps each member is newer. The first is the newest.
    lags: Vec<usize>,
}

/// Families that share their transforms of the series.
pub struct Batch {
    pub families: Vec<Family>,
    /// The place of each member, family by family, among the targets.
    pub places: Vec<usize>,
}

/// Sorts targets into the batches that an FFT speeds up against `width` series, and the places of
/// the rest.
pub fn split(targets: &[Target], design: &Design, width: usize) -> (Vec<Batch>, Vec<usize>) {
    let costs = Costs::new(design, width);
    let delay = |place: usize| targets[place].factors[0].delay;
    let lags = |members: &[usize]| (delay(members[members.len() - 1]) - delay(members[0])) as usize;
    let (mut families, mut rest) = (Vec::new(), Vec::new());
    let mut classes = classes(targets, &mut rest);
    for class in &mut classes {
        if class.len() > 1 {
            sort_falling(class, |&place| -f64::from(delay(place)));
        }
        // Pieces of even length, as few as the transform allows.
        let (first, span) = (delay(class[0]), lags(class) + 1);
        let piece = |&place: &usize| {
            (delay(place) - first) as usize / span.div_ceil(span.div_ceil(MOST_LAGS))
        };
        for members in class.chunk_by(|a, b| piece(a) == piece(b)) {
            match costs.saving(members.len(), lags(members) + 1) > 0.0 {
                true => families.push(members),
                false => rest.extend(members),
            }
        }
    }

    // A batch's segments are as short as its longest family needs, so like goes with like.
    sort_falling(&mut families, |members| lags(members) as f64);
    let most = (PAIRS / width.clamp(25, SERIES)).next_multiple_of(6);
    let size = families.len().div_ceil(families.len().div_ceil(most).max(1)).next_multiple_of(6);
    let mut batches = Vec::new();
    for batch in families.chunks(size.max(1)) {
        let longest = lags(batch[0]) + 1;
        let saving: f64 = batch.iter().map(|members| costs.saving(members.len(), longest)).sum();
        if saving <= costs.of_series(longest) {
            rest.extend(batch.concat());
            continue;
        }
        let family = |members: &&[usize]| {
            let oldest = members[members.len() - 1];
            let lags = members.iter().map(|&place| (delay(oldest) - delay(place)) as usize);
            Family { oldest: targets[oldest].clone(), lags: lags.collect() }
        };
        batches
            .push(Batch { families: batch.iter().map(family).collect(), places: batch.concat() });
    }
    (batches, rest)
}

/// The places of the targets of each shape. A wave does not move with its factors, so targets that
/// have one go to `rest`, as the constant does.
fn classes(targets: &[Target], rest: &mut Vec<usize>) -> Vec<Vec<usize>> {
    let (mut classes, mut known) = (Vec::<Vec<usize>>::new(), HashMap::<Target, usize>::new());
    let mut shape = Target::default();
    for (place, target) in targets.iter().enumerate() {
        let (Some(newest), None) = (target.factors.first(), target.wave) else {
            rest.push(place);
            continue;
        };
        shape.factors.clone_from(&target.factors);
        shape.delay_by(-newest.delay);
        if let Some(&class) = known.get(&shape) {
            classes[class].push(place);
        } else {
            known.insert(shape.clone(), classes.len());
            classes.push(vec![place]);
        }
    }
    classes
}

struct Costs {
    samples: f64,
    width: f64,
    /// The points of all segments, for each number of lags from 1.
    points: [f64; MOST_LAGS],
}

impl Costs {
    fn new(design: &Design, width: usize) -> Self {
        let runs = design.runs(0..design.samples());
        let points = std::array::from_fn(|extra| {
            let segments = runs.iter().map(|run| run.rows.len().div_ceil(lagged::hop(extra + 1)));
            segments.sum::<usize>() as f64 * SIZE as f64
        });
        Self { samples: design.samples() as f64, width: width as f64, points }
    }

    /// Of a family, against its members one by one.
    fn saving(&self, members: usize, lags: usize) -> f64 {
        let repeats = (self.width / SERIES as f64).ceil();
        let each_point = 3.0 * self.width + repeats * (FORWARD + BUILD);
        members as f64 * self.samples * (2.0 * self.width + BUILD)
            - self.points[lags - 1] * each_point
            - self.width * SIZE as f64 * BACK
    }

    /// What a batch spends on transforming the series.
    fn of_series(&self, lags: usize) -> f64 {
        self.points[lags - 1] * self.width * FORWARD
    }
}

/// For each member z of each family: Σz·y for each of the series y, then Σz and Σz². The series hold
/// the samples of `span`.
pub fn sums(
    design: &Design,
    families: &[Family],
    series: &[Vec<f32>],
    span: Range<usize>,
) -> Vec<f64> {
    let (width, mut members) = (series.len(), 0);
    let firsts: Vec<usize> = (families.iter())
        .map(|family| {
            members += family.lags.len();
            (members - family.lags.len()) * (width + 2)
        })
        .collect();
    let mut sums = vec![0.0; members * (width + 2)];
    let extra = families.iter().map(|family| family.lags[0]).max().unwrap_or(0);
    let group_size = width.div_ceil(width.div_ceil(SERIES)).next_multiple_of(4);

    for (group, series) in series.chunks(group_size).enumerate() {
        let mut correlator = Correlator::new(extra + 1, (families.len(), series.len()));
        let chunk = span.len().div_ceil(span.len().div_ceil(correlator.chunk()));
        for start in span.clone().step_by(chunk) {
            let end = span.end.min(start + chunk);
            let runs = design.runs(start..end);
            let lengths: Vec<_> = runs.iter().map(|run| run.rows.len()).collect();
            let longer = |run: Run| Run { rows: run.rows.start..run.rows.end + extra, ..run };
            let runs: Vec<_> = runs.into_iter().map(longer).collect();
            let mut build = |index: usize, values: &mut [f32]| {
                design.fill(&families[index].oldest, &runs, values);
                let mut rest = &*values;
                for run in runs.iter().filter(|_| group == 0) {
                    let values = rest.split_off(..run.rows.len()).expect("room for every run");
                    let rows = sums[firsts[index]..].chunks_mut(width + 2);
                    add_moments(values, extra, &families[index].lags, rows);
                }
            };
            let y: Vec<_> =
                series.iter().map(|y| &y[start - span.start..end - span.start]).collect();
            correlator.add(&lengths, &mut build, &y);
        }
        correlator.finish(&mut |index, column, by_lag| {
            let first = firsts[index] + group * group_size + column;
            for (member, &lag) in families[index].lags.iter().enumerate() {
                sums[first + member * (width + 2)] = by_lag[lag].into();
            }
        });
    }
    sums
}

/// Adds to the end of each row the moments of the window that starts at its lag. Windows are `extra`
/// shorter than `values`. What they all share is summed once.
fn add_moments<'a>(
    values: &[f32],
    extra: usize,
    lags: &[usize],
    rows: impl Iterator<Item = &'a mut [f64]>,
) {
    let len = values.len() - extra;
    let early = extra.min(len);
    let shared = tile::moments(&values[early..len]);
    let mut running = [[0.0; 2]; 2 * MOST_LAGS];
    for (index, &value) in values[..early].iter().chain(&values[len..]).enumerate() {
        let ([sum, squares], value) = (running[index], f64::from(value));
        running[index + 1] = [sum + value, squares + value * value];
    }
    for (&lag, row) in lags.iter().zip(rows) {
        let moments: &mut [f64; 2] = row.last_chunk_mut().expect("two moments");
        for (power, moment) in moments.iter_mut().enumerate() {
            *moment += shared[power] + (running[early + lag][power] - running[lag][power]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basis::target::{self, Slot};
    use crate::capacity::design::tests::{broken_record, plain_sum};
    use crate::numeric::random::{Purpose, stream};
    use rand::{RngExt, seq::SliceRandom};

    /// Delays run from the future to beyond the washout, where targets are cut off.
    #[test]
    fn families_give_each_member_its_plain_sums() {
        for (seed, width) in [(0, 1), (1, 9), (2, SERIES + 5)] {
            let mut random = stream(seed, Purpose::Input);
            let design = broken_record(1500, &mut random);
            let mut targets = target::products(&target::slots(2, 16), 2, &[2, 2]);
            targets.extend((-50..90).map(|delay| Target::power(Slot { delay, input: 1 }, 1)));
            targets.push(Target::default());
            targets.shuffle(&mut random);
            targets.truncate(600);
            let (batches, mut places) = split(&targets, &design, width);
            assert!(places.len() < 500);

            let span = random.random_range(0..1000)..design.samples();
            let series: Vec<Vec<f32>> = (0..width)
                .map(|_| span.clone().map(|_| random.random_range(-1.0..1.0)).collect())
                .collect();
            let ones = vec![1.0; span.len()];
            for batch in batches {
                let sums = sums(&design, &batch.families, &series, span.clone());
                assert_eq!(sums.len(), batch.places.len() * (width + 2));
                for (&place, fast) in batch.places.iter().zip(sums.chunks(width + 2)) {
                    let z = design.values(&targets[place], span.clone());
                    for (fast, y) in fast.iter().zip(series.iter().chain([&ones, &z])) {
                        assert!((fast - plain_sum(&z, y)).abs() < 2e-3, "seed {seed}");
                    }
                }
                places.extend(batch.places);
            }
            places.sort_unstable();
            assert!(places.into_iter().eq(0..targets.len()));
        }
    }
}
