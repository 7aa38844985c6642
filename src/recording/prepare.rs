//! From a table to a recording whose rows are steps, with a record of what was done to it.

use super::mend::Findings;
use super::related::{self, Related};
use super::repeats::{Repeats, unstacked};
use super::rests;
use super::roles::{Roles, Wanted};
use super::series::Recording;
use super::steps::Pattern;
use crate::error::{Result, Setting, error};
use crate::finding::{Repair, Warning};
use crate::settings::{Settings, task_column};
use crate::table::limits::MAX_STATES;
use crate::table::{Table, timeline};
use crate::text::{counted, grouped, shortened};

/// A pattern that comes again this soon is a periodic input.
const SHORTEST_LOOP: usize = 100;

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
    let task = given.task.as_deref().and_then(task_column);
    prepare_for((table, is_measured), given, task.as_slice(), SHORTEST_LOOP)
}

/// The columns of `tasks` are kept from the states. An input that comes again within `shortest_loop` steps
/// is not cut into repeats.
pub fn prepare_for<'a>(
    (table, is_measured): (&'a Table, bool),
    given: &Settings,
    tasks: &[&str],
    shortest_loop: usize,
) -> Result<Prepared<'a>> {
    let roles = Roles::assign(table, &Wanted { tasks, ..Wanted::by(given) })?;
    roles.check(table)?;
    if is_measured && given.states.as_ref().is_none_or(Vec::is_empty) {
        unstacked::check_names(&table.names(&roles.states))?;
    }
    let mut recording = Recording::new(table, &roles);
    let mut warnings: Vec<_> =
        table.warnings.iter().map(|(code, message)| Warning::new(code, message)).collect();
    let mut findings = (is_measured && given.as_recorded != Some(true)).then(Findings::default);
    findings.iter_mut().for_each(|found| found.order(&mut recording, table, roles.time));
    let uneven =
        timeline::unevenness(table, roles.time, &recording.trials, recording.origins.as_deref());
    warnings.extend(uneven.map(|message| Warning::new("uneven-time", message)));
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

    warnings.extend(rests::remove(&mut recording));
    findings.iter_mut().for_each(|found| found.readings(&mut recording));
    if let Some(rows) = given.shift {
        recording.shift(rows);
    }
    let found = recording.hold().or(table.hold.map(|rows| (Pattern::Held, rows)));
    let pattern = found.map_or(Pattern::Held, |found| found.0);
    let (pattern, hold) = match (given.hold.map(|hold| hold as usize), found.map(|found| found.1)) {
        // An uneven step can be read at any number of moments.
        (Some(hold), Some(held)) if hold != held && (hold == 1 || pattern != Pattern::Uneven) => {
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
    if hold > 1 {
        recording.fold(pattern, hold);
    }
    if let Some(found) = &mut findings {
        let nodes = table.folded.as_ref().map_or(hold, |folded| folded.alignment.nodes);
        found.alignment(&mut recording, nodes, given.shift.is_none() && roles.rival.is_none());
    }
    let related = related::take(&mut recording);
    let repeats =
        Repeats::take(&mut recording, given.only_repeat, shortest_loop, findings.as_mut())?;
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
    let name = |column: Option<usize>| column.map(|index| table.columns[index].name.clone());
    let settings = Settings {
        input: Some(table.names(&roles.inputs)),
        states: Some(table.names(&roles.states)),
        time: name(roles.time).or(given.time.clone()),
        trial: name(roles.trial).or(given.trial.clone()),
        hold: given.hold.or((hold > 1).then_some(hold as u32)),
        ..given.clone()
    };
    Ok(Prepared {
        table,
        recording,
        repeats,
        related,
        settings,
        hold,
        notes: [&table.notes[..], &roles.reasons, set_aside.as_slice(), unaveraged.as_slice()]
            .concat(),
        warnings,
        repairs,
    })
}
