//! Results as text.

use super::terminal::{Terminal, say};
use crate::error::Setting;
use crate::finding::{Repair, Warning};
use crate::native::Audience;
use crate::report::split::TOO_FINE;
use crate::report::{Ceiling, Need, Readout, Report, TaskResult};
use crate::study::sweep::SweepPoint;
use crate::text::{capacity, counted, listed, printable, significant};
use serde_json::Value;
use std::collections::HashSet;
use std::io::{Result, Write};

const TERMS_SHOWN: usize = 15;

pub fn repairs(out: &mut dyn Write, repairs: &[Repair]) -> Result<()> {
    let Some(line) = Repair::line(repairs) else { return Ok(()) };
    writeln!(out, "Mended (--as-recorded undoes it): {}", printable(&line))
}

pub fn report(out: &mut dyn Write, report: &Report) -> Result<()> {
    let row = |out: &mut dyn Write, value: f64, interval: Option<[f64; 2]>, label: &str| {
        let interval = interval.map_or(String::new(), |ends| ends.map(capacity).join(" to "));
        writeln!(out, "{:>10}  {interval:<22}  {label}", capacity(value))
    };
    writeln!(out, "{}", report.summary)?;
    repairs(out, &report.repairs)?;
    report.limit.iter().try_for_each(|limit| writeln!(out, "{limit}"))?;
    report.relaxation.iter().try_for_each(|slow| writeln!(out, "{}", slow.advice))?;
    writeln!(out)?;
    writeln!(out, "Input    {}\nStates   {}", listed(&report.inputs), listed(&report.states))?;
    writeln!(out, "Samples  {}\nRank     {}\n", report.samples, report.rank)?;
    if let Some(whole) = report.whole {
        writeln!(out, "  Capacity  Range")?;
        row(out, whole.total, Some(whole.interval), "whole capacity")?;
        for (degree, whole) in report.by_degree.iter().filter_map(|s| Some((s.degree, s.whole?))) {
            if whole.capacity > 0.0 {
                row(out, whole.capacity, Some(whole.interval), &format!("  of degree {degree}"))?;
            }
        }
        if report.too_fine() > 5e-4 {
            row(out, report.too_fine(), None, &format!("  {}", TOO_FINE.to_lowercase()))?;
        }
        if let Some(paired) = report.paired {
            row(out, paired.odd, Some(paired.odd_interval), "odd degrees, from the paired drive")?;
            row(
                out,
                paired.even,
                Some(paired.even_interval),
                "even degrees, from the paired drive",
            )?;
        }
        row(out, report.rank as f64 - whole.total, None, "rest of the rank")?;
        for rest in report.causes().iter().filter(|rest| rest.amount > 5e-4) {
            row(out, rest.amount, None, &format!("  {}", rest.cause.name().to_lowercase()))?;
        }
        writeln!(out, "\nResolved as single terms:")?;
    }
    writeln!(out, "  Capacity  95% interval")?;
    row(out, report.total, report.total_interval, "total")?;
    for share in &report.by_degree {
        row(out, share.capacity, share.interval, &format!("degree {}", share.degree))?;
    }
    for share in report.by_input.iter().filter(|_| report.inputs.len() > 1) {
        let names: Vec<&str> =
            share.inputs.iter().map(|&input| report.inputs[input].as_str()).collect();
        row(out, share.capacity, share.interval, &names.join(" × "))?;
    }
    if let Some(temporal) = &report.temporal {
        row(out, temporal.varying, temporal.varying_interval, "time-varying part of the total")?;
    }
    if report.whole.is_none() {
        row(out, report.unexplained, None, "unexplained part of the rank")?;
    }
    if let Some(ceiling) = &report.ceiling {
        let label = format!("noise ceiling, from {}", counted(ceiling.repeats, "repeat"));
        row(out, ceiling.total, Some(ceiling.interval), &label)?;
        for mean in &ceiling.averaging {
            row(
                out,
                mean.total,
                Some(mean.interval),
                &format!("  with {} averaged", mean.repeats),
            )?;
        }
    }
    writeln!(out)?;
    for term in report.terms.iter().take(TERMS_SHOWN) {
        let supplier = term.suppliers.first().filter(|_| report.states.len() > 1);
        let from = supplier.map_or(String::new(), |supplier| {
            format!(", most from {}", report.states[supplier.state])
        });
        row(out, term.capacity, term.interval, &format!("{}{from}", term.label))?;
    }
    if report.terms.len() > TERMS_SHOWN {
        writeln!(
            out,
            "{:36}and {}; --json lists all",
            "",
            counted(report.terms.len() - TERMS_SHOWN, "smaller term")
        )?;
    }
    report.ceiling.iter().try_for_each(|ceiling| eigentasks(out, ceiling))?;
    if let Some(limit) = report.detection_limit {
        writeln!(out, "\nA term below about {} could have gone unnoticed.", capacity(limit))?;
    }
    if let Some(convergence) = &report.convergence {
        writeln!(out, "Measure for longer? {}", convergence.advice)?;
    }
    let readouts = report.temporal.iter().flat_map(|temporal| &temporal.readouts);
    if let Some(Readout { delay, fixed, varying, .. }) =
        readouts.max_by(|a, b| a.varying.total_cmp(&b.varying))
    {
        writeln!(
            out,
            "A time-varying readout recovers {varying:.3} of the input at delay {delay}; a fixed \
             one, {fixed:.3}."
        )?;
    }
    report.nonlinearity.iter().try_for_each(|found| writeln!(out, "{}", found.verdict))?;
    if let Some(echo) = &report.echo {
        writeln!(out, "Does it forget its start? {}", echo.verdict)?;
    }
    report.notes.iter().try_for_each(|note| writeln!(out, "{}", printable(note)))?;
    report.task.iter().try_for_each(|result| task(out, result))
}

fn eigentasks(out: &mut dyn Write, ceiling: &Ceiling) -> Result<()> {
    if !ceiling.eigentasks.is_empty() {
        writeln!(out, "\n Eigentask  Signal/noise  Largest terms")?;
    }
    for (number, (task, &ratio)) in
        (1..).zip(ceiling.eigentasks.iter().zip(&ceiling.signal_to_noise))
    {
        let terms = task.terms.iter().map(|part| format!("{:.2} {}", part.capacity, part.label));
        let terms = terms.collect::<Vec<_>>().join(", ");
        let terms = if terms.is_empty() { "none resolved" } else { &terms };
        writeln!(out, "{number:>10}  {:>12}  {terms}", significant(ratio, 3))?;
    }
    Ok(())
}

fn task(out: &mut dyn Write, task: &TaskResult) -> Result<()> {
    writeln!(out, "\n{}\n\n  Task needs  Output has  States hold", task.verdict)?;
    task.needs.iter().try_for_each(|need| {
        let Need { label, needed, delivered, held, lacking, .. } = need;
        let mark = if *lacking { "  lacking" } else { "" };
        writeln!(out, "{needed:12.3}{delivered:12.3}{held:13.3}  {label}{mark}")
    })
}

impl Audience for Terminal {
    fn progress(&self, stage: &str, share: f64) {
        self.show(stage, share);
    }

    /// Says each kind of warning once, and why any run has no result.
    fn point(&self, point: &SweepPoint) {
        let (label, mut said) = (point.label(), HashSet::new());
        self.wipe();
        for line in point.reports.iter().filter_map(|report| Repair::line(&report.repairs)) {
            say(format!("{label}: Mended: {line}"));
        }
        let warnings = point.reports.iter().flat_map(|report| &report.warnings);
        warnings
            .filter(|one| said.insert(&one.code))
            .for_each(|one| warning(&format!("{label}: "), one));
        point
            .errors
            .iter()
            .for_each(|error| say(format_args!("{label}: no result: {}", error.message(&pointer))));
    }
}

/// The flag of a remedy.
pub fn pointer(setting: Setting, value: Option<&str>) -> String {
    match setting {
        Setting::Score => " (caplab score)".into(),
        Setting::Sweep => " (caplab sweep files)".into(),
        Setting::Files => String::new(),
        _ => format!(
            " ({}{})",
            flag(&setting.name()),
            value.map_or(String::new(), |value| format!(" {value}"))
        ),
    }
}

/// Of the setting that has this name in a report.
fn flag(setting: &str) -> String {
    format!("--{}", setting.replace('_', "-"))
}

/// Says a warning after the words `before`, with its cure as flags.
pub fn warning(before: &str, warning: &Warning) {
    say(format_args!("{before}warning [{}]: {}", warning.code, warning.message));
    let Some(cure) = &warning.cure else { return };
    let Ok(Value::Object(settings)) = serde_json::to_value(&cure.settings) else { return };
    let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let flags = settings.iter().map(|(name, value)| {
        let flag = flag(name);
        let text = value.as_array().map_or_else(
            || word(value),
            |list| list.iter().map(word).collect::<Vec<_>>().join(","),
        );
        match text.chars().all(|c| c.is_alphanumeric() || ",.:_-".contains(c)) {
            _ if value.is_boolean() => flag,
            true => format!("{flag} {text}"),
            false => format!("{flag} '{}'", text.replace('\'', r"'\''")),
        }
    });
    say(format_args!("  {}: {}", cure.label, flags.collect::<Vec<_>>().join(" ")));
}
