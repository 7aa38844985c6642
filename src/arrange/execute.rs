//! Carries out an arrangement.

use super::about::{About, Source};
use super::beside::{beside, complete};
use super::plan::{Arrangement, Group};
use super::{name, spikes, stacks, steps, traces, trials};
use crate::error::{Result, refuse};
use crate::memory::Memory;
use crate::read::part::Part;
use crate::read::reading::{Join, Reading};
use crate::table::overview::Kind;
use crate::table::{Column, Table, names};
use crate::text::counted;

/// The parts that were read. Each is moved out at its last use, so that a large one is never held twice.
struct Store<'a> {
    parts: Vec<Part>,
    uses: Vec<usize>,
    reading: &'a Reading,
    memory: Memory,
}

impl Store<'_> {
    fn fetch(&mut self, about: &About, label: &str, is_input: bool) -> Result<Part> {
        let part = match &about.source {
            &Source::Whole(index) => {
                self.uses[index] -= 1;
                let part = &mut self.parts[index];
                if self.uses[index] == 0 { std::mem::take(part) } else { part.clone() }
            }
            Source::Slice { part, columns, each } => {
                let table = &mut self.parts[*part].table;
                let take = |&column: &usize| {
                    let values = &mut table.columns[column].values;
                    Column::of_numbers(
                        String::new(),
                        if is_input { values.clone() } else { std::mem::take(values) },
                    )
                };
                let mut slice = stacks::slice(columns.iter().map(take).collect(), *each);
                slice.table.warnings.append(&mut table.warnings);
                slice
            }
            Source::Steps(places) => {
                steps::stacked(&self.parts, places, self.reading, self.memory.into())?
            }
            Source::Units(_) => Part::settled(spikes::listed(about, &self.parts), true),
        };
        Ok(Part { title: about.title.clone(), label: label.into(), ..part })
    }
}

pub fn carry_out(
    plan: &Arrangement,
    parts: Vec<Part>,
    reading: &Reading,
    memory: Memory,
) -> Result<Table> {
    let mut store = Store { uses: vec![0; parts.len()], parts, reading, memory };
    for about in plan.groups.iter().flat_map(Group::tables) {
        store.uses[about.given] += 1;
    }
    let (join, mut trials) =
        (reading.join.filter(|join| matches!(join, Join::Start | Join::End)), Vec::new());
    let (input_labels, labels) = (
        labels(plan, |group| vec![&group.inputs]),
        labels(plan, |group| group.runs.iter().collect()),
    );
    for group in &plan.groups {
        let mut fetch = |tables: &[About], labels: &[String], is_input: bool| {
            let label = |at: usize| labels.get(at).unwrap_or(&tables[at].label);
            (0..tables.len())
                .map(|at| store.fetch(&tables[at], label(at), is_input))
                .collect::<Result<Vec<_>>>()
        };
        let inputs = fetch(&group.inputs, &input_labels, true)?;
        let mut runs =
            group.runs.iter().map(|run| fetch(run, &labels, false)).collect::<Result<Vec<_>>>()?;
        if group.may_be_trace(reading)
            && let Some(folded) = traces::folded(&inputs[0], &mut runs, reading, memory)?
        {
            trials.extend(folded);
            continue;
        }
        for run in runs {
            let mut trial = beside(inputs.clone(), run, join, memory)?;
            if reading.is_of_trace() {
                trial = traces::with_own_input(&mut trial, reading, memory)?;
            }
            trials.push(trial);
        }
    }
    drop(store);
    let mut table = in_sequence(trials, reading.stride.unwrap_or(1) as usize, memory)?;
    table.notes.splice(..0, plan.grounds.guesses().filter(|_| table.folded.is_none()));
    let mut overview = plan.overview();
    overview.kind = if table.folded.is_some() { Kind::Trace } else { overview.kind };
    table.overview =
        Some(overview).filter(|overview| overview.tables.len() > 1 || plan.kind == Kind::Steps);
    Ok(table)
}

/// With several runs, what the tables at each place in them are all called, so that their columns agree.
fn labels(plan: &Arrangement, lists: fn(&Group) -> Vec<&Vec<About>>) -> Vec<String> {
    let lists: Vec<&Vec<About>> =
        plan.groups.iter().flat_map(lists).filter(|list| !list.is_empty()).collect();
    let label = |(place, About { label, .. }): (usize, &About)| {
        let is_common =
            lists.iter().all(|list| list.get(place).is_none_or(|about| about.label == *label));
        let stem = if plan.groups.len() > 1 {
            Some(name::bare(label))
        } else {
            names::without_repeat(label)
        };
        stem.filter(|stem| !is_common && !stem.is_empty()).unwrap_or(label.clone())
    };
    lists.first().map_or(Vec::new(), |first| first.iter().enumerate().map(label).collect())
}

/// The `trials` one after another, with only the last of every `stride` rows.
fn in_sequence(trials: Vec<Part>, stride: usize, memory: Memory) -> Result<Table> {
    let mut whole = Table::default();
    for mut trial in trials {
        complete(&mut trial);
        let (rows, table) = (trial.rows(), &mut trial.table);
        if stride == 0 || stride > rows || table.hold.is_some_and(|hold| hold % stride != 0) {
            let limit = match table.hold {
                Some(hold) => format!("divides the {} of each input value", counted(hold, "row")),
                None => format!("leaves some of the {}", counted(rows, "row")),
            };
            refuse!("The stride is {stride}."; Stride: "give a number from 1 that {limit}");
        }
        if stride > 1 {
            table.pick(&(stride - 1..rows).step_by(stride).map(Some).collect::<Vec<_>>());
            table.hold = table.hold.map(|hold| hold / stride).filter(|&hold| hold > 1);
        }
        trials::append(&mut whole, trial.table, &trial.title, memory)?;
    }
    Ok(whole)
}
