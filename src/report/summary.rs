//! The result and the choices behind it, in plain sentences.

use super::schema::Report;
use crate::numeric::order::sort_rising;
use crate::text::{counted, listed, percent, significant};

pub fn sentence(report: &Report) -> String {
    let subject = match report.states.len() {
        1 => "This state holds".to_owned(),
        states => format!("These {} hold", counted(states, "state")),
    };
    if report.terms.is_empty() {
        return format!(
            "{subject} no detectable trace of the input, out of a possible capacity of {}.",
            report.rank
        );
    }
    let share = |degree: usize| {
        report
            .by_degree
            .iter()
            .find(|share| share.degree == degree)
            .map_or(0.0, |share| share.capacity / report.total)
    };
    let linear = share(1);
    let leading = report
        .by_degree
        .iter()
        .filter(|share| share.degree > 1)
        .max_by(|a, b| a.capacity.total_cmp(&b.capacity));
    let leading = leading.map_or(2, |share| share.degree);
    let led = if share(leading) > 0.5 * (1.0 - linear) { "mostly of" } else { "led by" };
    let memory = format!("linear memory {}", memory_span(report));
    let breakdown = if linear > 0.995 {
        format!("practically all of it is {memory}")
    } else if linear < 0.005 {
        format!("practically all of it is nonlinear, {led} degree {leading}")
    } else {
        format!(
            "{} is {memory}, and the rest is nonlinear, {led} degree {leading}",
            percent(linear)
        )
    };
    let timing = report.temporal.as_ref().map_or(String::new(), |temporal| {
        match temporal.varying / report.total {
            0.0 => ", none of it time-varying".into(),
            share if share > 0.995 => ", all of it time-varying".into(),
            share if share < 0.01 => ", under 1% of it time-varying".into(),
            share => format!(", {} of it time-varying", percent(share)),
        }
    });
    format!(
        "{subject} a capacity of {:.2} out of a possible {}{timing}: {breakdown}.",
        report.total, report.rank
    )
}

/// How far back 95% of the linear memory lies.
fn memory_span(report: &Report) -> String {
    let linear = report.terms.iter().filter(|term| term.product().degree() == 1);
    let mut delays: Vec<(usize, f64)> =
        linear.map(|term| (term.product().reach(), term.capacity)).collect();
    sort_rising(&mut delays, |delay| delay.0 as f64);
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
