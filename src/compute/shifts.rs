//! Targets that differ only by a shift in time form a *set*. Their sums against a series are one
//! cross-correlation, which an FFT gives for about the price of two targets.

use crate::basis::design::{Design, Run};
use crate::basis::target::Target;
use crate::estimate::states::SERIES;
use crate::numeric::lagged::{self, Correlator, GROUP, MOST_LAGS, PLANES, Rows, SIZE};
use crate::numeric::tile;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::ops::Range;

/// The pairs of a set and a series whose sums fit in the last cache.
const PAIRS: usize = 30_000;
/// Sums in the replies to one batch.
pub const REPLY_VALUES: usize = 1_500_000;
/// Measured costs, in operations of the product kernel: of building one value of a target, and of
/// one point of a transform.
const BUILD: f64 = 30.0;
const TRANSFORM: f64 = 30.0;

#[derive(Clone, Serialize, Deserialize)]
pub struct Shifts {
    oldest: Target,
    /// By how many steps each member is newer. The first is the newest.
    lags: Vec<usize>,
}

/// Families that share their transforms of the series.
pub struct Batch {
    pub sets: Vec<Shifts>,
    /// The place of each member, set by set, among the targets.
    pub places: Vec<usize>,
}

/// Sorts targets into the batches that an FFT speeds up against `width` series, and the places of
/// the rest. Sums are wanted for each of the `parts` of the samples.
pub fn split(
    targets: &[Target],
    (design, parts): (&Design, &[Range<usize>]),
    width: usize,
) -> (Vec<Batch>, Vec<usize>) {
    let costs = Costs::new(design, parts, width);
    if (1..=MOST_LAGS).all(|lags| costs.saving(lags, lags) <= 0.0) || targets.len() < 2 {
        return (Vec::new(), (0..targets.len()).collect());
    }
    let delay = |place: usize| targets[place].factors[0].delay;
    let lags = |members: &[usize]| (delay(members[members.len() - 1]) - delay(members[0])) as usize;
    let (mut sets, mut rest) = (Vec::new(), Vec::new());
    let mut classes = classes(targets, &mut rest);
    for class in &mut classes {
        if class.len() > 1 {
            class.sort_by_key(|&place| delay(place));
        }
        // Pieces of even length, as few as the transform allows.
        let (first, span) = (delay(class[0]), lags(class) + 1);
        let piece = |&place: &usize| {
            (delay(place) - first) as usize / span.div_ceil(span.div_ceil(MOST_LAGS))
        };
        for members in class.chunk_by(|a, b| piece(a) == piece(b)) {
            match costs.saving(members.len(), lags(members) + 1) > 0.0 {
                true => sets.push(members),
                false => rest.extend(members),
            }
        }
    }

    // A batch's segments are as short as its longest set needs, so like goes with like.
    sets.sort_by_cached_key(|members| Reverse(lags(members)));
    let (mut batches, mut left) = (Vec::new(), &sets[..]);
    while !left.is_empty() {
        let mut room = REPLY_VALUES / (parts.len() * (width + 2));
        let fitting = left.iter().map_while(|members| {
            room = room.checked_sub(members.len())?;
            Some(())
        });
        let most = fitting.take(PAIRS / width.clamp(60, SERIES)).count().max(1);
        let even = left.len().div_ceil(left.len().div_ceil(most));
        let size = if even < GROUP { even } else { (even + GROUP / 2) / GROUP * GROUP };
        let size = if most == left.len() { most } else { size.min(left.len()) };
        let batch = left.split_off(..size).expect("within the sets");
        let longest = lags(batch[0]) + 1;
        let saving: f64 = batch.iter().map(|members| costs.saving(members.len(), longest)).sum();
        if saving <= costs.of_batch(longest) {
            rest.extend(batch.concat());
            continue;
        }
        let set = |members: &&[usize]| {
            let oldest = members[members.len() - 1];
            let lags = members.iter().map(|&place| (delay(oldest) - delay(place)) as usize);
            Shifts { oldest: targets[oldest].clone(), lags: lags.collect() }
        };
        batches.push(Batch { sets: batch.iter().map(set).collect(), places: batch.concat() });
    }
    (batches, rest)
}

/// The places of the targets of each shape. A wave does not move with its factors, so targets that
/// have one go to `rest`, as the constant does.
fn classes(targets: &[Target], rest: &mut Vec<usize>) -> Vec<Vec<usize>> {
    let (mut classes, mut known) = (Vec::<Vec<usize>>::new(), HashMap::<Target, usize>::default());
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
    parts: f64,
    width: usize,
    /// The points of all segments, for each number of lags from 1.
    points: [f64; MOST_LAGS],
}

impl Costs {
    fn new(design: &Design, parts: &[Range<usize>], width: usize) -> Self {
        let runs: Vec<_> = parts.iter().flat_map(|part| design.runs(part.clone())).collect();
        let points = std::array::from_fn(|extra| {
            let segments = runs.iter().map(|run| run.rows.len().div_ceil(lagged::hop(extra + 1)));
            segments.sum::<usize>() as f64 * SIZE as f64
        });
        let samples = parts.iter().map(|part| part.len() as f64).sum();
        Self { samples, parts: parts.len() as f64, width, points }
    }

    /// Of a set, against its members one by one.
    fn saving(&self, members: usize, lags: usize) -> f64 {
        let transforms = self.width.div_ceil(SERIES) as f64 * (TRANSFORM + BUILD);
        members as f64 * self.samples * (2.0 * self.width as f64 + BUILD)
            - self.points[lags - 1] * transforms
            - self.of_products(lags)
    }

    /// Of one set's spectra with those of the series, and of the way back to the lags.
    fn of_products(&self, lags: usize) -> f64 {
        let back = 2.0 * self.parts * (PLANES * lags.next_multiple_of(8)) as f64;
        self.width.next_multiple_of(8) as f64 * (3.0 * self.points[lags - 1] + back)
    }

    /// What a batch spends on transforming the series, and on filling up its last group.
    fn of_batch(&self, lags: usize) -> f64 {
        self.points[lags - 1] * self.width.next_multiple_of(16) as f64 * (TRANSFORM + BUILD)
            + (GROUP / 2) as f64 * self.of_products(lags)
    }
}

/// Writes the values of the series with the given index on some samples, which make up these runs.
pub type Series<'a> = &'a dyn Fn(usize, (Range<usize>, &[Run]), &mut [f32]);

/// For each span, each set in it, and each member z of that: Σz·y for each of `width` series y,
/// then Σz and Σz².
pub fn sums(
    (design, correlator): (&Design, &mut Correlator),
    sets: &[Shifts],
    (width, series): (usize, Series),
    spans: &[Range<usize>],
) -> Vec<f64> {
    let lags: Vec<_> = sets.iter().map(|set| &set.lags[..]).collect();
    let (stride, mut firsts) = (width + 2, vec![0]);
    lags.iter().for_each(|lags| firsts.push(firsts[firsts.len() - 1] + lags.len() * stride));
    let size = firsts[lags.len()];
    let (mut sums, mut moments) = (vec![0.0; spans.len() * size], Vec::new());
    let extra = lags.iter().map(|lags| lags[0]).max().unwrap_or(0);
    let group_size = width.div_ceil(width.div_ceil(SERIES)).next_multiple_of(16);

    for (span, sums) in spans.iter().zip(sums.chunks_mut(size)) {
        moments.resize(size / stride, [0.0; 2]);
        for first in (0..width).step_by(group_size) {
            let shape = (sets.len(), group_size.min(width - first));
            let chunks = span.len().div_ceil(correlator.start(extra + 1, shape));
            let hop = lagged::hop(extra + 1);
            let chunk = span.len().div_ceil(chunks.max(1)).next_multiple_of(hop).max(hop);
            for start in span.clone().step_by(chunk) {
                let samples = start..span.end.min(start + chunk);
                let runs = design.runs(samples.clone());
                let lengths: Vec<_> = runs.iter().map(|run| run.rows.len()).collect();
                let longer =
                    |run: &Run| Run { rows: run.rows.start..run.rows.end + extra, ..run.clone() };
                let longer: Vec<_> = runs.iter().map(longer).collect();
                let mut build = |index: usize, values: &mut [f32]| {
                    design.fill(&sets[index].oldest, &longer, values);
                    let mut rest = &*values;
                    for run in longer.iter().filter(|_| first == 0) {
                        let values = rest.split_off(..run.rows.len()).expect("room for every run");
                        add_moments(
                            values,
                            extra,
                            lags[index],
                            &mut moments[firsts[index] / stride..],
                        );
                    }
                };
                let mut load = |index, values: &mut [f32]| {
                    series(first + index, (samples.clone(), &runs), values);
                };
                let rows = Rows { lags: &lags, out: &mut sums[first..], stride };
                correlator.add(
                    &lengths,
                    &mut build,
                    &mut load,
                    (samples.end == span.end).then_some(rows),
                );
            }
        }
        for (row, moments) in sums.chunks_mut(stride).zip(moments.drain(..)) {
            row[width..].copy_from_slice(&moments);
        }
    }
    sums
}

/// Adds to each of `out` the moments of the window that starts at its lag. Windows are `extra` shorter
/// than `values`. What they all share is summed once.
fn add_moments(values: &[f32], extra: usize, lags: &[usize], out: &mut [[f64; 2]]) {
    let len = values.len() - extra;
    let early = extra.min(len);
    let shared = tile::moments(&values[early..len]);
    let mut running = [[0.0; 2]; 2 * MOST_LAGS];
    for (index, &value) in values[..early].iter().chain(&values[len..]).enumerate() {
        let ([sum, squares], value) = (running[index], f64::from(value));
        running[index + 1] = [sum + value, squares + value * value];
    }
    for (&lag, moments) in lags.iter().zip(out) {
        for (power, moment) in moments.iter_mut().enumerate() {
            *moment += shared[power] + (running[early + lag][power] - running[lag][power]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basis::design::tests::{broken_record, plain_sum};
    use crate::basis::target::{self, Slot};
    use crate::numeric::random::{Purpose, stream};
    use rand::{RngExt, seq::SliceRandom};

    /// Delays run from the future to beyond the washout, where targets are cut off.
    #[test]
    fn sets_give_each_member_its_plain_sums() {
        let mut correlator = Correlator::default();
        for (seed, width) in [(0, 1), (1, 9), (2, SERIES + 5)] {
            let mut random = stream(seed, Purpose::Input);
            let design = broken_record(1500, &mut random);
            let mut targets = target::products(&target::slots(2, 16), 2, &[2, 2]);
            targets.extend((-50..90).map(|delay| Target::power(Slot { delay, input: 1 }, 1)));
            targets.push(Target::default());
            targets.shuffle(&mut random);
            targets.truncate(600);
            let cut = random.random_range(1000..3000);
            let spans = [random.random_range(0..1000)..cut, cut..design.samples()];
            let (batches, mut places) = split(&targets, (&design, &spans), width);
            assert!(places.len() < 500);

            let series: Vec<Vec<f32>> = (0..width)
                .map(|_| (0..design.samples()).map(|_| random.random_range(-1.0..1.0)).collect())
                .collect();
            let load: Series = &|y, (samples, _), out| out.copy_from_slice(&series[y][samples]);
            for batch in batches {
                let sums = sums((&design, &mut correlator), &batch.sets, (width, load), &spans);
                assert_eq!(sums.len(), 2 * batch.places.len() * (width + 2));
                let wanted =
                    spans.iter().flat_map(|span| batch.places.iter().map(move |&i| (span, i)));
                for ((span, place), fast) in wanted.zip(sums.chunks(width + 2)) {
                    let (z, ones) =
                        (design.values(&targets[place], span.clone()), vec![1.0; span.len()]);
                    let series = series.iter().map(|y| &y[span.clone()]);
                    for (fast, y) in fast.iter().zip(series.chain([&ones[..], &z])) {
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
