//! The best point of a study, and those that cannot be told from it.

use super::bars::{Bar, Bars};
use super::grid::Grid;
use super::measure::Measure;
use crate::numeric::stats::{self, Spread};
use crate::report::Amount;
use crate::report::compare::{PAIR, allowance};
use crate::table::names::{REPEAT, is_named};
use crate::text::{capacity, counted};

/// How often the truly best point may be marked as beaten.
const RISK: f64 = 0.05;
const NAMED_TIES: usize = 3;

pub struct Ranking {
    pub best: usize,
    pub ties: Vec<usize>,
    /// The points that have the measure.
    pub ranked: usize,
}

/// A bar's value with its 95% interval, and whether that is a random error.
fn judged(bar: &Bar, measure: Measure) -> Option<(Amount, bool)> {
    let (total, ends) = measure.of(bar)?;
    let is_measured = bar.runs.iter().all(|run| measure.is_measured(run));
    let values: Vec<f64> =
        bar.runs.iter().filter_map(|run| Some(measure.of_run(run)?.total)).collect();
    let rests_on_repeats = matches!(measure, Measure::Whole | Measure::Ceiling);
    let interval = match (values.len(), ends) {
        _ if rests_on_repeats && bar.doubts().contains(&"repeats-differ") => [f64::MIN, f64::MAX],
        (1, Some(ends)) => ends,
        (count, _) => {
            let deviation = Spread::of_slice(&values).map_or(0.0, |spread| spread.deviation);
            let scatter = stats::student_95(count - 1) * deviation / (count as f64 - 1.0).sqrt();
            // Seeds do not average out what is wrong with a projection.
            let own = measure.of_run(&bar.runs[0]).filter(|_| !is_measured);
            let [below, above] =
                own.map_or([0.0; 2], |own| own.interval.map(|end| (end - own.total).abs()));
            [total - scatter.max(below), total + scatter.max(above)]
        }
    };
    Some((Amount { total, interval }, is_measured))
}

impl Ranking {
    /// `None` unless two points have the measure.
    pub fn of(sweep: &Bars, measure: Measure) -> Option<Self> {
        let bars = sweep.bars.iter().enumerate();
        let judged: Vec<_> =
            bars.filter_map(|(index, bar)| Some((index, judged(bar, measure)?))).collect();
        let sign = if measure == Measure::Nrmse { -1.0 } else { 1.0 };
        let merit = |point: &&(usize, (Amount, bool))| sign * point.1.0.total;
        let &(best, (top, is_measured)) =
            judged.iter().rev().max_by(|a, b| merit(a).total_cmp(&merit(b)))?;
        // The best of many is also the luckiest, so the risk is shared among its rivals.
        let rivals = judged.len().checked_sub(1).filter(|&rivals| rivals > 0)?;
        let tail = |z: f64| stats::chi_squared_tail(z * z, 1) / 2.0;
        let width = PAIR
            * (stats::critical(RISK / rivals as f64, 10.0, tail)
                / stats::critical(0.025, 10.0, tail))
            .max(1.0);
        let is_tied = |(index, (amount, measured)): &&(usize, (Amount, bool))| {
            let allowed = allowance([top, *amount], is_measured && *measured, width);
            *index != best && (top.total - amount.total).abs() <= allowed
        };
        Some(Self {
            best,
            ties: judged.iter().filter(is_tied).map(|point| point.0).collect(),
            ranked: judged.len(),
        })
    }
}

/// Which point is best, in sentences.
pub fn verdict(sweep: &Bars, measure: Measure) -> Option<String> {
    let (Ranking { best, ties, ranked }, names) =
        (Ranking::of(sweep, measure)?, Grid::of(sweep).names());
    let (value, ends) = measure.of(&sweep.bars[best])?;
    let ends = ends
        .filter(|ends| ends[0] < ends[1])
        .map(|ends| format!(" ({})", ends.map(capacity).join(" to ")));
    let mut title = measure.title();
    title[..1].make_ascii_lowercase();
    let among = if ranked < sweep.bars.len() {
        format!(" of the {ranked} points that have one")
    } else {
        String::new()
    };
    let mut text = format!(
        "The {} {title}{among} is {}{}, at {}.",
        if measure == Measure::Nrmse { "lowest" } else { "highest" },
        capacity(value),
        ends.unwrap_or_default(),
        names[best]
    );
    text += &match ties.len() {
        0 => " That point is ahead of all others, beyond chance.".into(),
        count if count + 1 == ranked => " Its lead over every other point may be chance.".into(),
        1..=NAMED_TIES => format!(
            " It cannot be told from {}.",
            ties.iter().map(|&tie| &names[tie][..]).collect::<Vec<_>>().join(", nor from ")
        ),
        count => format!(" It cannot be told from {}.", counted(count, "other point")),
    };
    if !sweep.bars[best].doubts().is_empty() {
        text += " The best point has warnings.";
    }
    let is_vague =
        |&point: &usize| !sweep.bars[point].runs.iter().all(|run| measure.is_measured(run));
    if measure == Measure::Whole && !ties.is_empty() && ties.iter().chain([&best]).any(is_vague) {
        let has_repeats =
            |&point: &usize| sweep.bars[point].runs.iter().all(|run| run.states.ceiling.is_some());
        let is_numbered = sweep.parameters.iter().any(|name| is_named(name, &REPEAT));
        text += if ties.iter().chain([&best]).filter(|point| is_vague(point)).all(has_repeats) {
            " Repeats of a second, different input would measure the whole capacity more closely."
        } else if is_numbered {
            " If the numbered runs share an input, analyse them together to measure the whole capacity more closely."
        } else {
            " Repeats of one input would measure the whole capacity more closely."
        };
        let resolved =
            Ranking::of(sweep, Measure::Total).filter(|resolved| resolved.ties.len() < ties.len());
        text.extend(resolved.map(|Ranking { best, ties, ranked }| {
            format!(
                " The resolved total, which is a lower bound, puts {} ahead of {}.",
                names[best],
                counted(ranked - ties.len() - 1, "other point")
            )
        }));
    }
    let whole = Ranking::of(sweep, Measure::Whole)
        .filter(|whole| measure == Measure::Total && whole.best != best);
    text.extend(whole.map(|whole| {
        format!(
            " The search does not resolve everything, and the whole capacity is highest at {}.",
            names[whole.best]
        )
    }));
    Some(text)
}

/// Which of the grid's layers holds the best point.
pub fn best_layer(grid: &Grid, measure: Measure, axes: &[usize]) -> usize {
    let best = Ranking::of(grid.sweep, measure).map_or(0, |ranking| ranking.best);
    grid.layers(axes).iter().position(|layer| layer.1.contains(&best)).unwrap_or(0)
}
