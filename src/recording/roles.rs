//! Which column is the input, which are states: as given, or else inferred.

use super::leaks;
use crate::error::{Result, refuse};
use crate::input::{Claim, claim, infer};
use crate::settings::Settings;
use crate::table::limits::MAX_STATIC_INPUTS;
use crate::table::{Content, Hint, Table, timeline};
use crate::text::{listed, shortened, the_input};

/// Columns by name or number. `None` and empty lists are inferred; an empty name means none.
#[derive(Default)]
pub struct Wanted<'a> {
    pub inputs: &'a [String],
    pub states: &'a [String],
    pub time: Option<&'a str>,
    pub trial: Option<&'a str>,
    /// What readouts are to be trained on. One that is missing fails as a task, not here.
    pub tasks: &'a [&'a str],
    /// Whether no column is an input, as where samples are only to be classified.
    pub is_undriven: bool,
}

impl<'a> Wanted<'a> {
    pub fn by(settings: &'a Settings) -> Self {
        Self {
            inputs: settings.input.as_deref().unwrap_or_default(),
            states: settings.states.as_deref().unwrap_or_default(),
            time: settings.time.as_deref(),
            trial: settings.trial.as_deref(),
            ..Self::default()
        }
    }
}

#[derive(Default)]
pub struct Roles {
    pub inputs: Vec<usize>,
    pub states: Vec<usize>,
    pub time: Option<usize>,
    pub trial: Option<usize>,
    pub tasks: Vec<usize>,
    /// Whether the values alone chose the input, and another column that was nearly as likely.
    pub is_guessed: bool,
    pub rival: Option<usize>,
    /// How the roles that were not given were chosen.
    pub reasons: Vec<String>,
    /// Which columns were left out as useless, and why.
    pub dropped: Vec<String>,
}

impl Roles {
    /// Roles for as many columns as possible. [`Self::check`] says whether they can be analysed.
    pub fn assign(table: &Table, wanted: &Wanted) -> Result<Self> {
        let all =
            |keys: &[String]| keys.iter().map(|key| table.find(key)).collect::<Result<Vec<_>>>();
        let one = |key: Option<&str>| {
            key.filter(|key| !key.is_empty()).map(|key| table.find(key)).transpose()
        };
        let (inputs, states) = (all(wanted.inputs)?, all(wanted.states)?);
        let mut roles = Self {
            inputs,
            states,
            time: one(wanted.time)?,
            trial: one(wanted.trial)?,
            ..Self::default()
        };
        let mut tasks: Vec<usize> =
            wanted.tasks.iter().filter_map(|key| table.find(key).ok()).collect();
        tasks.sort_unstable();
        tasks.dedup();
        if !tasks.is_empty() && !wanted.is_undriven {
            // Otherwise another column would silently take the input's place.
            let inputs = Self::assign(table, &Wanted { tasks: &[], ..*wanted })?.inputs;
            if let Some(&column) = tasks.iter().find(|column| inputs.contains(column)) {
                refuse!(
                    "Column “{}” is the input, so it cannot be a task.", shortened(&table.columns[column].name);
                    "to recall it, give the task delay:0";
                    Input: "choose another column as the input"
                );
            }
        }
        roles.tasks = tasks;
        let mut taken = roles.taken();
        taken.sort_unstable();
        if let Some(pair) = taken.windows(2).find(|pair| pair[0] == pair[1]) {
            refuse!(
                "Column “{}” is named twice.", table.columns[pair[0]].name;
                "give each column one role"
            );
        }

        if wanted.trial.is_none() {
            roles.trial = roles.free(table).find(|&i| timeline::is_trial(&table.columns[i]));
            let name = roles.trial.map(|i| &table.columns[i].name);
            roles.reasons.extend(
                name.map(|name| format!("{name} separates the trials, going by its name.")),
            );
        }
        // What was given as the input stays that, even if it is empty or could pass for a clock.
        let apart = roles.free(table).filter(|&i| table.columns[i].hint == Some(Hint::Input));
        let apart: Vec<usize> = apart.collect();
        if roles.inputs.is_empty() && !apart.is_empty() && !wanted.is_undriven {
            roles.take_inputs(table, apart, "given apart from the states");
        }
        // An input may rise evenly, as a sweep or the slow axis of a grid does. A lone one that counts is a counter.
        let is_called = |i: &usize| {
            claim(&table.columns[*i].name) >= Claim::Likely
                && !timeline::is_time(&table.columns[*i])
        };
        let has_several = roles.free(table).filter(is_called).count() > 1;
        let has_fractions =
            |i: &usize| table.columns[*i].values.iter().any(|x| x.fract().abs() > 0.0);
        let is_swept = |i: &usize| is_called(i) && (has_several || has_fractions(i));
        let mut clocks: Vec<usize> =
            roles.free(table).filter(|&i| timeline::is_clock(&table.columns[i])).collect();
        // So may a state that follows such an input.
        if clocks.iter().any(is_swept) {
            clocks.retain(|i| {
                !is_swept(i) && (timeline::is_time(&table.columns[*i]) || !has_fractions(i))
            });
        }
        if wanted.time.is_none() {
            roles.time =
                clocks.iter().copied().min_by_key(|&i| !timeline::is_time(&table.columns[i]));
        }
        let measured =
            |i: &usize| table.columns[*i].content == Content::Numbers && !clocks.contains(i);
        let driven = infer::driven_terminals(table);

        if roles.inputs.is_empty() && !wanted.is_undriven {
            let candidates: Vec<usize> = roles.free(table).filter(measured).collect();
            if let Some(found) = infer::inputs(table, &candidates, &driven) {
                let infer::Inputs { columns: inputs, reason, is_guessed, rival } = found;
                (roles.is_guessed, roles.rival) = (is_guessed, rival);
                roles.take_inputs(table, inputs, reason);
            }
        }
        if roles.states.is_empty() {
            roles.states = roles.free(table).collect();
            roles.leave_out(table, "text", |i| table.columns[i].content == Content::Text);
            roles.leave_out(table, "a counter or clock", |i| clocks.contains(&i));
            let targets = infer::targets(table, &roles.states);
            roles.leave_out(table, "named as a target", |i| targets.contains(&i));
            roles.leave_out_blank(table);
            roles.leave_out(table, "source or ground, where a current was recorded", |i| {
                driven.iter().flatten().any(|&d| d == i)
            });
            let present =
                |i: usize| table.columns[i].values.iter().filter(|x| x.is_finite()).count();
            let most = roles.states.iter().map(|&i| present(i)).max().unwrap_or(0);
            roles.leave_out(table, "many gaps", |i| {
                10 * present(i) < 9 * most && table.columns[i].flaw.is_none()
            });
            roles.leave_out_leaks(table);
            let other = if roles.reasons.is_empty() { "" } else { " other" };
            roles.reasons.push(format!("Every{other} column of measurements is a state."));
        } else {
            roles.leave_out_blank(table);
        }
        Ok(roles)
    }

    pub fn check(&self, table: &Table) -> Result<()> {
        for &index in self.inputs.iter().chain(&self.states).chain(&self.trial) {
            let column = &table.columns[index];
            if let Some(flaw) = &column.flaw {
                return Err(flaw.clone());
            }
            let name = shortened(&column.name);
            match column.content {
                _ if self.trial == Some(index) => {
                    let changes =
                        column.values.windows(2).filter(|pair| (pair[0] - pair[1]).abs() > 0.0);
                    if 2 * changes.count() > table.rows()
                        && column.values.iter().any(|x| x.fract().abs() > 0.0)
                    {
                        refuse!(
                            "Column “{name}” changes on most rows, so it is a measurement and labels no trials.";
                            "choose a column that keeps one value throughout each run"
                        );
                    }
                }
                Content::Numbers => {}
                Content::Text => refuse!(
                    "Column “{name}” holds text.";
                    "choose columns of numbers for the input and the states"
                ),
                Content::Empty => {
                    refuse!(
                        "{} is empty.", the_input(&column.name);
                        Input: "choose the column that drove the system"
                    )
                }
                Content::Constant => refuse!(
                    "{} is constant. Capacity needs an input that varies at random.", the_input(&column.name);
                    Input: "choose the column that drove the system"
                ),
            }
        }
        if self.inputs.is_empty() || self.states.is_empty() {
            refuse!(
                "No column is left to be {}.{}",
                if self.inputs.is_empty() { "the input" } else { "a state" },
                self.dropped.iter().map(|why| format!(" {why}")).collect::<String>();
                "give an input and at least one state that are numbers and not constant"
            );
        }
        if self.inputs.len() > MAX_STATIC_INPUTS {
            refuse!(
                "There are {} inputs, and the limit is {MAX_STATIC_INPUTS}.", self.inputs.len();
                "choose fewer"
            );
        }
        Ok(())
    }

    fn take_inputs(&mut self, table: &Table, inputs: Vec<usize>, reason: &str) {
        let quoted = inputs.iter().map(|&input| format!("“{}”", table.columns[input].name));
        let verb = if inputs.len() > 1 { "inputs are" } else { "input is" };
        self.reasons.push(format!("The {verb} {}: {reason}.", listed(quoted)));
        self.inputs = inputs;
    }

    fn taken(&self) -> Vec<usize> {
        self.inputs
            .iter()
            .chain(&self.states)
            .chain(&self.time)
            .chain(&self.trial)
            .chain(&self.tasks)
            .copied()
            .collect()
    }

    fn free(&self, table: &Table) -> impl Iterator<Item = usize> + use<> {
        let taken = self.taken();
        (0..table.columns.len()).filter(move |index| !taken.contains(index))
    }

    fn leave_out_leaks(&mut self, table: &Table) {
        for target in self.tasks.clone() {
            let leaks = leaks::find(table, &self.states, &table.columns[target]);
            let why =
                format!("it gives “{}” away by definition", shortened(&table.columns[target].name));
            let are_all = leaks.len() == self.states.len();
            self.leave_out(table, &why, |state| !are_all && leaks.contains(&state));
        }
    }

    fn leave_out_blank(&mut self, table: &Table) {
        for (content, why) in [(Content::Empty, "empty"), (Content::Constant, "constant")] {
            self.leave_out(table, why, |i| {
                table.columns[i].content == content && table.columns[i].flaw.is_none()
            });
        }
    }

    fn leave_out(&mut self, table: &Table, why: &str, unwanted: impl Fn(usize) -> bool) {
        let left: Vec<usize> = self.states.extract_if(.., |&mut index| unwanted(index)).collect();
        if !left.is_empty() {
            self.dropped.push(format!("Left out ({why}): {}.", listed(table.names(&left))));
        }
    }
}
