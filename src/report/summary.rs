//! The result and the choices behind it, in plain sentences.

use super::schema::{DegreeShare, Report};
use super::whole::Whole;
use crate::text::{counted, listed, percent, significant};

pub fn sentence(report: &Report) -> String {
    let drift = report.without_drift.map_or(String::new(), |whole| {
        format!(" Without the slow drift of the states it would be {:.2}.", whole.total)
    });
    format!("{}{}{drift}", holding(report), copy(report.copied, "the capacity"))
}

/// A further sentence, if states merely copy the input.
pub fn copy(copied: Option<f64>, figure: &str) -> String {
    copied.map_or(String::new(), |amount| {
        format!(" A mere copy of the input makes up {amount:.2} of {figure}.")
    })
}

fn holding(report: &Report) -> String {
    let subject = match report.states.len() {
        1 => "This state holds".to_owned(),
        states => format!("These {} hold", counted(states, "state")),
    };
    let whole = report.whole.filter(|whole| whole.total > 0.0);
    let placed: f64 = report.by_degree.iter().map(|share| share.best()).sum();
    let amount = match whole {
        Some(Whole { total, interval: [low, high], .. }) if high - low >= 0.01 => {
            format!("{total:.2} ({low:.2} to {high:.2})")
        }
        _ => format!("{:.2}", whole.map_or(report.total, |whole| whole.total)),
    };
    if placed == 0.0 {
        return match whole.filter(|whole| whole.interval[0] > 0.0) {
            Some(_) => format!(
                "{subject} a capacity of {amount} out of a possible {}, all of it too fine to resolve.",
                report.rank
            ),
            None => format!(
                "{subject} no detectable trace of the input, out of a possible capacity of {}.",
                report.rank
            ),
        };
    }
    let all = placed + report.too_fine();
    let share = |degree: usize| {
        let share = report.by_degree.iter().find(|share| share.degree == degree);
        share.map_or(0.0, |share| share.best() / all)
    };
    let linear = share(1);
    // The filters' highest degree also takes what lies above it, which its range allows for.
    let least = |share: &DegreeShare| share.whole.map_or(share.capacity, |whole| whole.interval[0]);
    let leading = report
        .by_degree
        .iter()
        .filter(|share| share.degree > 1)
        .max_by(|a, b| least(a).total_cmp(&least(b)));
    let leading = leading.map_or(2, |share| share.degree);
    let led = match 0.55 * (1.0 - linear) {
        most if share(leading) > most => format!("mostly of degree {leading}"),
        most if report.too_fine() / all > most => "mostly too fine to resolve".into(),
        _ => format!("led by degree {leading}"),
    };
    let memory = if report.is_memoryless() {
        "linear".into()
    } else {
        format!("linear memory {}", memory_span(report))
    };
    let breakdown = if linear > 0.995 {
        format!("practically all of it is {memory}")
    } else if linear < 0.005 {
        format!("practically all of it is nonlinear, {led}")
    } else {
        format!("{} is {memory}, and the rest is nonlinear, {led}", percent(linear))
    };
    let timing =
        report.temporal.as_ref().map_or(String::new(), |temporal| match temporal.varying / all {
            0.0 => ", none of it time-varying".into(),
            share if share > 0.995 => ", all of it time-varying".into(),
            share if share < 0.01 => ", under 1% of it time-varying".into(),
            share => format!(", {} of it time-varying", percent(share)),
        });
    format!(
        "{subject} a capacity of {amount} out of a possible {}{timing}: {breakdown}.",
        report.rank
    )
}

/// How far back 95% of the linear memory lies.
fn memory_span(report: &Report) -> String {
    let linear = report.terms.iter().filter(|term| term.product().degree() == 1);
    let mut delays: Vec<(usize, f64)> =
        linear.map(|term| (term.product().reach(), term.capacity)).collect();
    let profiles = report.profiles.iter().flatten();
    let spread: Vec<_> = profiles.flat_map(|p| p.memory.iter().copied().enumerate()).collect();
    if !spread.is_empty() {
        delays = spread;
    }
    delays.sort_by_key(|delay| delay.0);
    let mut left = 0.95 * delays.iter().map(|delay| delay.1).sum::<f64>();
    let last = delays.iter().find(|delay| {
        left -= delay.1;
        left <= 0.0
    });
    match last.map_or(0, |delay| delay.0) {
        0 => "of the present input".into(),
        steps => format!("reaching about {} back", counted(steps, "step")),
    }
}

pub fn temporal_notes(report: &Report, unscanned: usize) -> Vec<String> {
    let Some(temporal) = &report.temporal else { return Vec::new() };
    let periods =
        temporal.oscillations.iter().map(|oscillation| significant(1.0 / oscillation.frequency, 5));
    let removed = (!temporal.oscillations.is_empty()).then(|| {
        format!(
            "Free oscillation was removed from the states, with a period of {} steps.",
            listed(periods)
        )
    });
    let detrended =
        temporal.detrended.then(|| "A slow trend was removed from the states.".to_owned());
    let partly = (unscanned > 0).then(|| {
        let targets = counted(unscanned, "target");
        format!(
            "The last {targets} were tried only at the frequencies that the others showed. A \
                 given search scans them all."
        )
    });
    [removed, detrended, partly].into_iter().flatten().collect()
}
