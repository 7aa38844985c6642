//! Which column drove the others, going by the values alone.
//!
//! No one sign is enough: a state can be as white as the input, and can even lead it if the rows are misaligned.
//! So each column collects doubts, in units of log odds. Their weights were fitted on simulated networks, filter
//! banks and delay lines, apart from those on which the choice is tested.

use super::serial;
use crate::basis::family::levels;
use crate::numeric::series::{Basis, delayed};
use crate::numeric::stats::{self, correlation, dot, standardised};
use crate::table::{Table, codes};
use ordered_float::OrderedFloat;
use statrs::function::erf::erf_inv;

/// Rows that are enough for a guess, and past values that predict a column.
const ROWS: usize = 3000;
const ORDER: usize = 8;
/// Columns that go on to the second round and to the third, and those that they are compared with.
const LINKED: usize = 32;
const FINALISTS: usize = 8;
const OTHERS: usize = 16;
/// Rows by which the states may be logged early.
const LEAD: isize = 3;
/// The doubts by which a column has to win for the choice to be safe.
const CLEAR: f64 = 4.5;

pub struct Driver {
    pub column: usize,
    /// The next best, if it is a close call.
    pub rival: Option<usize>,
    /// Whether the drive seems to be a wave or the like, of which the signs say nothing.
    pub is_smooth: bool,
}

struct Candidate {
    column: usize,
    values: Vec<f64>,
    /// What its own past does not predict, and what the square of that adds. Both are standardised.
    news: Vec<Vec<f64>>,
    is_white: bool,
    doubts: f64,
}

/// The first rows of a column, or the last of each so many, without overloads.
fn start(table: &Table, column: usize, steps: [usize; 2]) -> Vec<f64> {
    start_of(&table.columns[column].values, steps)
}

fn start_of(values: &[f64], [phase, hold]: [usize; 2]) -> Vec<f64> {
    let rows = values.iter().skip(phase + hold - 1).step_by(hold).take(ROWS);
    standardised(&codes::without(&rows.copied().collect::<Vec<_>>(), codes::FAR))
}

/// The share of a column that another one explains, at any delay and with its square.
pub fn explained(driver: &[f64], column: &[f64]) -> f64 {
    if driver.len().min(column.len()) <= ORDER {
        return 0.0;
    }
    Candidate::new(0, start_of(driver, [0, 1]), &[]).explains(&start_of(column, [0, 1])).0
}

/// The likeliest of the `pool` to have driven the `others`, among which it may be.
pub fn find(table: &Table, pool: &[usize], others: &[usize]) -> Option<Driver> {
    // Only a drive stands still for whole steps.
    let held = |&column: &usize| {
        let values = standardised(&codes::without(
            &table.columns[column].values[..table.rows().min(serial::ROWS)],
            codes::FAR,
        ));
        serial::hold(&values)
            .filter(|hold| values.len() / hold >= 8 * ORDER)
            .map(|hold| (column, [serial::phase(&values, hold), hold]))
    };
    let ends = pool.iter().enumerate().filter(|(at, _)| *at < 24 || at + 8 >= pool.len());
    let held: Vec<_> = ends.filter_map(|(_, column)| held(column)).collect();
    let steps = held.first().map_or([0, 1], |held| held.1);
    let pool: Vec<usize> =
        if held.is_empty() { pool.to_vec() } else { held.iter().map(|held| held.0).collect() };

    let rows = start(table, *pool.first()?, steps).len().saturating_sub(ORDER);
    let normal: Vec<f64> =
        (0..rows).map(|rank| erf_inv((2 * rank + 1) as f64 / rows as f64 - 1.0)).collect();
    let laws = [
        standardised(&(0..rows).map(|rank| rank as f64).collect::<Vec<_>>()),
        standardised(&normal),
    ];
    let mut candidates: Vec<Candidate> = Vec::new();
    for (place, &column) in pool.iter().enumerate().filter(|_| rows >= 4 * ORDER) {
        let mut candidate = Candidate::new(column, start(table, column, steps), &laws);
        // Most files begin with the input.
        candidate.doubts -= if place == 0 { 0.5 } else { 0.0 };
        if !candidates.iter().any(|other| are_copies(&other.values, &candidate.values)) {
            candidates.push(candidate);
        }
        if candidates.len() > 4 * LINKED {
            keep_best(&mut candidates, LINKED);
        }
    }
    keep_best(&mut candidates, LINKED);

    let (all, mut others) = (others, Vec::<(usize, Vec<f64>)>::new());
    let count = all.len().min(OTHERS + 1);
    for column in (0..count).map(|place| all[place * all.len() / count]) {
        let values = start(table, column, steps);
        if !others.iter().any(|other| are_copies(&other.1, &values)) {
            others.push((column, values));
        }
    }
    let beside = |column: usize| {
        others.iter().filter(move |other| other.0 != column).map(|other| &other.1[..])
    };
    let links = candidates.iter().map(|candidate| {
        let mut shares: Vec<(f64, f64)> =
            beside(candidate.column).map(|other| candidate.explains(other)).collect();
        // One that is not among the others does without the one most like it, as the rest do without themselves.
        if shares.len() == others.len() {
            shares.sort_by_key(|share| OrderedFloat(share.1));
            shares.pop();
        }
        let (all, at_once): (Vec<f64>, Vec<f64>) = shares.into_iter().unzip();
        [stats::mean(&all) + 0.01, stats::mean(&at_once)]
    });
    let links: Vec<[f64; 2]> = links.collect();
    let strongest = stats::extent(links.iter().map(|link| link[0]))[1];
    for (candidate, [all, at_once]) in candidates.iter_mut().zip(links) {
        // States move together, and noise that nothing follows is no input.
        candidate.doubts += 8.0 * at_once + 12.0 * (libm::log(strongest / all) - 0.3).max(0.0);
    }
    keep_best(&mut candidates, FINALISTS);
    for candidate in &mut candidates {
        candidate.doubts +=
            3.0 * candidate.dependence(&beside(candidate.column).collect::<Vec<_>>());
    }
    keep_best(&mut candidates, 2);

    let best = candidates.first()?;
    let clear = if best.is_white { CLEAR } else { 2.0 * CLEAR };
    let rival =
        candidates.get(1).filter(|next| next.doubts - best.doubts < clear).map(|next| next.column);
    let is_wave =
        |values: &[f64]| serial::dependence(values) == Some(serial::Dependence::Predictable);
    // Noise that neighbouring channels share is white too, but the others follow it no more than they precede it.
    let first = start(table, pool[0], steps);
    let follow = |other: &[f64]| {
        stats::extent((0..=24).map(|lag| correlation(&first, other, lag).powi(2)))[1]
    };
    let mean = |share: &dyn Fn(&[f64]) -> f64| {
        stats::mean(&beside(best.column).map(share).collect::<Vec<_>>())
    };
    let after = |early: &[f64], late: &[f64]| -> f64 {
        (1..=24).map(|lag| correlation(early, late, lag).powi(2)).sum()
    };
    let does_not_lead = |news: &Vec<f64>| {
        mean(&|other| after(news, &other[ORDER..]))
            < 1.5 * mean(&|other| after(&other[ORDER..], news)) + 0.01
    };
    let is_outdone = best.news.first().is_some_and(does_not_lead)
        && stats::mean(&beside(pool[0]).map(follow).collect::<Vec<_>>())
            > mean(&|other| best.explains(other).0);
    let is_smooth = is_wave(&best.values)
        || !best.is_white && is_wave(&first)
        || is_outdone && correlation(&first, &first, 1) > 0.9;
    Some(Driver { column: best.column, rival, is_smooth })
}

fn are_copies(a: &[f64], b: &[f64]) -> bool {
    correlation(a, b, 0).abs() > 1.0 - 1e-9
}

fn keep_best(candidates: &mut Vec<Candidate>, most: usize) {
    candidates.sort_by_key(|candidate| OrderedFloat(candidate.doubts));
    candidates.truncate(most);
}

/// Without the first rows, which have no past.
fn late(values: &[f64], delay: isize) -> Vec<f64> {
    standardised(&delayed(values, delay)[ORDER.min(values.len())..])
}

fn own_past(values: &[f64], delays: usize) -> Basis {
    let mut past = Basis::default();
    (1..=delays).for_each(|delay| _ = past.add(&late(values, delay as isize)));
    past
}

impl Candidate {
    /// A drive is white, or else plainly filtered, and its values follow one of the usual `laws` or have few levels.
    fn new(column: usize, values: Vec<f64>, laws: &[Vec<f64>]) -> Self {
        let (now, past) = (late(&values, 0), own_past(&values, ORDER));
        let (rest, rows) = (past.rest(&now), now.len() as f64);
        let left = (dot(&rest, &rest) / rows).max(1e-12);
        let first = past.series.first().map_or(0.0, |last| correlation(last, &now, 0));
        let beyond_first = rows * libm::log((1.0 - first * first).max(1e-12) / left);
        let is_white = left > 1.0 - 30.0 / rows;
        let new = if is_white { now } else { standardised(&rest) };

        let mut sorted = new.clone();
        sorted.sort_by_key(|&x| OrderedFloat(x));
        let split = sorted.partition_point(|&x| 2.0 * x < sorted[0] + sorted[sorted.len() - 1]);
        let two_levels = standardised(
            &(0..sorted.len()).map(|rank| f64::from(rank >= split)).collect::<Vec<_>>(),
        );
        let chance = if is_white { 1.5 } else { 6.0 } / rows;
        let distance = |(law, floor): (&Vec<f64>, f64)| {
            libm::log((2.0 - 2.0 * correlation(&sorted, law, 0)).max(0.0) / chance + floor)
        };
        let distances = laws.iter().zip([0.3, 2.0]).chain([(&two_levels, 0.2)]).map(distance);
        let law =
            if levels(&values).len() <= 16 { -2.0 } else { stats::extent(distances)[0].min(4.0) };

        let doubts = 3.8 * libm::log1p((beyond_first - 12.0).max(0.0) / 10.0)
            + 2.9 * law
            + if is_white { 0.0 } else { 6.2 };
        let mut news = Basis::default();
        news.add(&new);
        let square =
            standardised(&new.iter().map(|x| x.clamp(-3.0, 3.0).powi(2)).collect::<Vec<_>>());
        if correlation(&square, &new, 0).abs() < 0.98 {
            news.add(&square);
        }
        Self { column, values, news: news.series, is_white, doubts }
    }

    /// The share of another column that its news explain: at any delay, and in the same row.
    fn explains(&self, other: &[f64]) -> (f64, f64) {
        let other = &other[ORDER.min(other.len())..];
        let at = |delay: isize| -> f64 {
            let link = |news: &Vec<f64>| match delay {
                0.. => correlation(news, other, delay as usize),
                _ => correlation(other, news, -delay as usize),
            };
            self.news
                .iter()
                .map(|news| link(news).powi(2))
                .filter(|share| share * other.len() as f64 > 12.0)
                .sum()
        };
        ((-LEAD..=24).map(at).sum::<f64>().min(1.0), at(0))
    }

    /// How well the past of the `others` predicts it beyond its own. A drive is not predicted at all, or by states
    /// that are logged early, and then very well up to that lead and not beyond it.
    fn dependence(&self, others: &[&[f64]]) -> f64 {
        let past = own_past(&self.values, ORDER);
        let new = standardised(&past.rest(&late(&self.values, 0)));
        let (rows, own) = (new.len() as f64, past.series.len());
        let gain = |lead: isize| {
            let mut basis = Basis { series: past.series.clone() };
            for other in others.iter().take(new.len() / 20) {
                [1, 2].into_iter().for_each(|delay| _ = basis.add(&late(other, lead + delay)));
            }
            let added = &basis.series[own..];
            let chance = added.len() as f64 + 3.0 * (2.0 * added.len() as f64).sqrt();
            (added.iter().map(|series| correlation(series, &new, 0).powi(2)).sum::<f64>()
                - chance / rows)
                .max(0.0)
        };
        let gains: Vec<f64> = (0..=LEAD).map(gain).collect();
        let surprise = |gain: f64| libm::log1p(gain * rows / 20.0);
        let led = gains
            .windows(2)
            .map(|pair| surprise(pair[1]) + 0.5 + 2.0 * (1.0 - pair[0] / 0.3).max(0.0));
        led.fold(surprise(gains[0]), f64::min)
    }
}
