//! How the tables of some files belong together.
//!
//! Each table is described once ([`about`]). One function, [`decide`], turns those descriptions into an
//! [`Arrangement`](plan::Arrangement) and changes nothing. One executor ([`execute`]) carries that out.

pub mod about;
mod align;
pub mod arrays;
mod beside;
mod decide;
pub mod events;
mod execute;
pub mod inputs;
mod layout;
mod name;
mod pairs;
mod plan;
mod responses;
mod sift;
pub mod spikes;
mod stacks;
mod steps;
mod traces;
pub mod trials;

use crate::error::{Result, error};
use crate::memory::Memory;
use crate::read::reader::Tables;
use crate::read::reading::Reading;
use crate::table::Table;
use crate::table::overview::{Kind, Overview};
use crate::text::listed;
use about::About;
use plan::Arrangement;

/// What the user has said. It always wins.
#[derive(Clone, Copy)]
pub struct Told<'a> {
    pub reading: &'a Reading,
    /// The input's columns, one of which may be a whole table.
    pub inputs: &'a [String],
    /// Whether the files are one recording whatever their names say, as those of a study's point are.
    pub is_pooled: bool,
}

impl<'a> From<&'a Reading> for Told<'a> {
    fn from(reading: &'a Reading) -> Self {
        Self { reading, inputs: &[], is_pooled: false }
    }
}

#[allow(clippy::large_enum_variant, reason = "there is one for each reading")]
pub enum Arranged {
    Recording(Table),
    /// A list of spikes and its stimulus, and whether they were given in that order.
    Spikes([Table; 2], bool, Overview),
}

pub fn arrange(mut tables: Tables, told: Told, memory: Memory) -> Result<Arranged> {
    let plan = planned(&mut tables, told)?;
    let Tables { parts, files, mut warnings, contents, mut strangers } = tables;
    if plan.kind == Kind::Spikes {
        let (stimulus, list) = (&plan.groups[0].inputs[0], &plan.groups[0].runs[0][0]);
        let both = [list, stimulus].map(|about| spikes::listed(about, &parts));
        return Ok(Arranged::Spikes(both, list.given < stimulus.given, plan.overview()));
    }
    let mut table = execute::carry_out(&plan, parts, told.reading, memory)?;
    for own in plan.left_out.chunk_by(|a, b| a.file == b.file) {
        let (file, what) = (&files[own[0].file], own.iter().map(About::described));
        match own[0].is_alone {
            true => strangers.push(file.clone()),
            false => {
                warnings.push(("columns-dropped", format!("{file}: Left out {}.", listed(what))))
            }
        }
    }
    table.warnings.append(&mut warnings);
    if !strangers.is_empty() {
        table
            .warnings
            .push(("columns-dropped", format!("Left out (no tables): {}.", listed(&strangers))));
    }
    if table.columns.len() > 1 {
        return Ok(Arranged::Recording(Table { contents, ..table }));
    }
    let remarks: String = table.warnings.iter().map(|(_, text)| format!(" {text}")).collect();
    let error = match events::is_list(&table) {
        true => error!(
            "The file looks like a list of spike times.";
            Files: "give the stimulus with it, as a table of times and amplitudes"
        ),
        false => error!(
            "The file has only one column.{remarks}";
            Files: "give the input and at least one state, side by side or in two files together"
        ),
    };
    Err(error.in_file(&files[plan.groups[0].runs[0][0].file]))
}

/// A table that lies the other way round is turned first, since that changes all that can be said of it.
fn planned(tables: &mut Tables, told: Told) -> Result<Arrangement> {
    let mut abouts = About::all(tables, told);
    for (index, turns) in layout::fitted(&abouts, &tables.parts) {
        let part = &mut tables.parts[index];
        part.is_settled = true;
        if turns {
            part.turn()?;
            abouts[index] = About::of(tables, index, told);
        }
    }
    decide::decide(abouts, &tables.parts, told)
}
