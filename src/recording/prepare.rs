//! From a table to a recording whose rows are steps, with a record of what was done to it.

use super::mend::Findings;
use super::related::{self, Related};
use super::repeats::{Repeats, unstacked};
use super::rests;
use super::roles::{Roles, Wanted};
use super::series::Recording;
use super::steps::Pattern;
use super::{labels, memoryless};
use crate::error::{Result, Setting, error, refuse};
use crate::finding::{Repair, Warning};
use crate::numeric::stats::{correlation, standardised};
use crate::settings::{Settings, task_column};
use crate::table::limits::MAX_STATES;
use crate::table::{Table, timeline};
use crate::text::{counted, grouped, shortened};

/// A pattern that comes again this soon is a periodic input, whether it is smooth or rough.
const SHORTEST_LOOPS: [usize; 2] = [100; 2];

pub struct Prepared<'a> {
    pub table: &'a Table,
    /// Where there are `repeats`, this is their mean.
    pub recording: Recording<'a>,
    pub repeats: Option<Repeats<'a>>,
    /// The other runs of a paired drive. They are not in the `recording`.
    pub related: Vec<Related<'a>>,
    /// The settings, with the roles and the hold filled in.
    pub settings: Settings,
    /// Rows of the file in one step.
    pub hold: usize,
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
    pub repairs: Vec<Repair>,
}

impl<'a> Prepared<'a> {
    /// The runs as they were recorded.
    pub fn runs(&self) -> &Recording<'a> {
        self.repeats.as_ref().map_or(&self.recording, |repeats| &repeats.runs)
    }

    /// The repeats, if their mean stands in for a single run.
    pub fn unaveraged(&self) -> Option<&Repeats<'a>> {
        self.repeats.as_ref().filter(|_| self.settings.average != Some(true))
    }
}

/// Of a table that we made ourselves, and that has no faults.
pub fn prepare<'a>(table: &'a Table, given: &Settings) -> Result<Prepared<'a>> {
    prepare_any(table, given, false)
}

/// One that `is_measured` is mended, unless the settings say otherwise.
pub fn prepare_any<'a>(
    table: &'a Table,
    given: &Settings,
    is_measured: bool,
) -> Result<Prepared<'a>> {
    if let Some(name) = is_measured.then(|| labels::suggested(table, given)).flatten() {
        let place = if name == labels::FILE {
            "the names of its files".into()
        } else {
            format!("“{}”", shortened(&name))
        };
        refuse!(
            "This recording has classes in {place} and no column that is called the input, so it has no capacities.";
            Score: "classify its samples instead";
            Input: "name the input if it has one"
        );
    }
    let task = given.task.as_deref().and_then(task_column);
    prepare_for((table, is_measured), given, task.as_slice(), SHORTEST_LOOPS)
}

/// The columns of `tasks` are kept from the states. A smooth or a rough input that comes again within
/// these `shortest_loops` is not cut into repeats.
pub fn prepare_for<'a>(
    (table, is_measured): (&'a Table, bool),
    given: &Settings,
    tasks: &[&str],
    shortest_loops: [usize; 2],
) -> Result<Prepared<'a>> {
    let roles = Roles::assign(table, &Wanted { tasks, ..Wanted::by(given) })?;
    roles.check(table)?;
    if is_measured && given.states.as_ref().is_none_or(Vec::is_empty) {
        unstacked::check_names(&table.names(&roles.states))?;
    }
    let mut recording = Recording::new(table, &roles);
    let mut warnings: Vec<_> =
        table.warnings.iter().map(|(code, message)| Warning::new(code, message)).collect();
    recording.keep(given.rows.as_deref())?;
    let is_memoryless = memoryless::is_one(&recording, given.memoryless)?;
    let mends = is_measured && !is_memoryless && given.as_recorded != Some(true);
    let mut findings = mends.then(Findings::default);
    findings.iter_mut().for_each(|found| found.order(&mut recording, table, roles.time));
    let uneven =
        timeline::unevenness(table, roles.time, &recording.trials, recording.origins.as_deref());
    warnings.extend(
        uneven.filter(|_| !is_memoryless).map(|message| Warning::new("uneven-time", message)),
    );
    if let Some(rival) = roles.rival {
        let [ours, other] = [roles.inputs[0], rival].map(|column| &table.columns[column].name);
        let message = format!(
            "No name tells which column is the input, and it is a close call: “{}” was taken, but “{}” could \
             be it too. Check this, since every figure depends on it.",
            shortened(ours),
            shortened(other)
        );
        let cure = format!("Take {} as the input", shortened(other));
        warnings.insert(
            0,
            Warning::new("input-guessed", message)
                .cured(cure, |s| s.input = Some(vec![other.clone()])),
        );
    }
    if !roles.dropped.is_empty() {
        warnings.push(Warning::new("columns-dropped", roles.dropped.join(" ")));
    }
    let (inputs, states) =
        (recording.complete(&recording.inputs), recording.complete(&recording.states));
    let gaps = inputs.into_iter().zip(states).filter(|&(input, state)| !(input && state)).count();
    if gaps > 0 {
        let message = format!(
            "{} with missing values left out, without closing up time. After a gap in the input, \
             so are the rows whose targets would need it.",
            counted(gaps, "row")
        );
        warnings.push(Warning::new("rows-dropped", message));
    }

    let name = |column: Option<usize>| column.map(|index| table.columns[index].name.clone());
    let settings = Settings {
        input: Some(table.names(&roles.inputs)),
        states: Some(table.names(&roles.states)),
        time: name(roles.time).or(given.time.clone()),
        trial: name(roles.trial).or(given.trial.clone()),
        memoryless: is_memoryless.then_some(true).or(given.memoryless),
        ..given.clone()
    };
    let (notes, repairs) = ([&table.notes[..], &roles.reasons].concat(), Vec::new());
    let (repeats, related) = (None, Vec::new());
    let mut prepared = Prepared {
        table,
        recording,
        repeats,
        related,
        settings,
        hold: 1,
        notes,
        warnings,
        repairs,
    };
    if is_memoryless {
        memoryless::shuffle(&mut prepared.recording);
        check_width(&prepared.recording, 1)?;
        prepared.notes.push(
            "The system is taken to have no memory, so every row is a sample, in any order.".into(),
        );
    } else {
        prepared.make_steps(findings, roles.rival.is_none(), shortest_loops)?;
    }
    Ok(prepared)
}

fn check_width(recording: &Recording, hold: usize) -> Result<()> {
    let nodes = recording.states.len() as u64 * hold as u64;
    if nodes > MAX_STATES {
        let folded = if hold > 1 {
            format!(" after folding {}", counted(hold, "row"))
        } else {
            String::new()
        };
        let [nodes, limit] = [nodes, MAX_STATES].map(grouped);
        let error = error!(
            "There are {nodes} states{folded}, and the limit is {limit}.";
            States: "choose fewer state columns"
        );
        return Err(match hold {
            1 => error,
            _ => {
                error.with_remedy(format_args!("keep one row in every few"), Some(Setting::Stride))
            }
        });
    }
    Ok(())
}

impl Prepared<'_> {
    /// Turns rows of time into steps: it folds, mends and averages them. `is_sure` says that the input was no close call.
    fn make_steps(
        &mut self,
        mut findings: Option<Findings>,
        is_sure: bool,
        shortest_loops: [usize; 2],
    ) -> Result<()> {
        let Self { table, recording, warnings, settings: given, .. } = self;
        warnings.extend(rests::remove(recording));
        findings.iter_mut().for_each(|found| found.readings(recording));
        if let Some(rows) = given.shift {
            recording.shift(rows);
        }
        let found = recording.hold().or(table.hold.map(|rows| (Pattern::Held, rows)));
        let pattern = found.map_or(Pattern::Held, |found| found.0);
        let (pattern, hold) = match (
            given.hold.map(|hold| hold as usize),
            found.map(|found| found.1),
        ) {
            // An uneven step can be read at any number of moments.
            (Some(hold), Some(held))
                if hold != held && (hold == 1 || pattern != Pattern::Uneven) =>
            {
                let message = format!(
                    "{}, but the hold is set to {hold}. Capacities mean nothing unless each step has \
                 one new value.",
                    pattern.described(held)
                );
                let cure = format!("Fold {held} rows into virtual nodes");
                warnings.push(
                    Warning::new("input-held", message).cured(cure, |s| s.hold = Some(held as u32)),
                );
                (Pattern::Held, hold)
            }
            (None, Some(held)) => {
                let message = format!(
                    "{}, so those rows were folded into one step with {held} virtual nodes for each \
                 state. Delays count such steps.",
                    pattern.described(held)
                );
                warnings.push(Warning::new("input-held", message));
                (pattern, held)
            }
            (hold, _) => (pattern, hold.unwrap_or(1)),
        };
        check_width(recording, hold)?;
        if hold > 1 {
            recording.fold(pattern, hold);
        }
        if let Some(found) = &mut findings {
            let nodes = table.folded.as_ref().map_or(hold, |folded| folded.alignment.nodes);
            found.alignment(recording, nodes, given.shift.is_none() && is_sure);
        }
        let related = related::take(recording);
        let shortest_loop = shortest_loops[usize::from(is_rough(&recording.inputs[0].values))];
        let repeats =
            Repeats::take(recording, given.only_repeat, shortest_loop, findings.as_mut())?;
        let Findings { repairs, doubts, .. } = findings.unwrap_or_default();
        // Temporal capacity is the measure of a response that changes.
        warnings.splice(..0, doubts.into_iter().filter(|_| given.temporal != Some(true)));
        let unaveraged = (given.average == Some(true) && repeats.is_none())
            .then(|| "There is nothing to average, since no two runs share an input.".to_owned());
        if given.innovations == Some(true) {
            recording.take_innovations();
        }

        let set_aside = (!related.is_empty()).then(|| {
        format!(
            "This is a paired drive. The input of {} mirrors another's or is related to it, which makes no new \
             samples, so such runs serve only to tell the degrees apart. That needs the first input twice.",
            counted(related.len(), "run")
        )
    });
        given.hold = given.hold.or((hold > 1).then_some(hold as u32));
        self.notes.extend(set_aside.into_iter().chain(unaveraged));
        (self.repeats, self.related, self.hold, self.repairs) = (repeats, related, hold, repairs);
        Ok(())
    }
}

/// A wave of any frequency resembles itself, or its mirror image, within a few steps.
fn is_rough(input: &[f64]) -> bool {
    let present: Vec<f64> = input.iter().copied().filter(|x| x.is_finite()).take(10_000).collect();
    let present = standardised(&present);
    (1..present.len().min(7)).all(|lag| correlation(&present, &present, lag).abs() < 0.6)
}
