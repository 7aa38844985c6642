//! The one decision about what some tables are. It reads their values only as evidence, and changes nothing.

use super::about::{About, Source};
use super::plan::{Arrangement, Grounds, Group};
use super::{Told, inputs, name, pairs, responses, sift, spikes, stacks, steps};
use crate::error::{Result, Setting, error};
use crate::naming::scan::{self, Difference};
use crate::read::part::Part;
use crate::table::names;
use crate::table::overview::{Certainty, Kind};
use crate::text::{listed, shortened};
use std::collections::HashMap;

/// A close call is an error whose remedies are the alternatives.
pub fn decide(mut tables: Vec<About>, parts: &[Part], told: Told) -> Result<Arrangement> {
    let (reading, grounds) = (told.reading, &mut Grounds::default());
    // Nothing below can then depend on the order in which they were given.
    tables.sort_by_cached_key(|about| (names::in_order(&about.file_name), about.file, about.given));
    let tables = steps::gathered(spikes::gathered(tables), reading.join, grounds);
    let (tables, left_out) = sift::sifted(tables, reading);
    if let Some([spikes, stimulus]) = spikes::experiment(&tables, reading) {
        let reason =
            format!("{} lists spikes, and {} their stimulus.", spikes.title, stimulus.title);
        grounds.add(Certainty::Clear, reason);
        let groups =
            vec![Group { inputs: vec![stimulus.clone()], runs: vec![vec![spikes.clone()]] }];
        return Ok(Arrangement {
            kind: Kind::Spikes,
            groups,
            left_out,
            grounds: std::mem::take(grounds),
        });
    }

    let (inputs, others) = inputs::split(tables, told, grounds)?;
    let mut groups = Vec::new();
    for (inputs, others) in pairs::paired(inputs, others, parts, reading.join, grounds)? {
        let runs = responses::runs(&inputs, others, parts, reading.join, grounds)?;
        groups.push(Group { inputs, runs });
    }
    if reading.join.is_none() && !told.is_pooled {
        check_not_scan(&groups)?;
    }
    put_in_order(&mut groups);
    let is_shared = groups.len() == 1 && !groups[0].inputs.is_empty();
    let split = groups.into_iter().map(|group| stacks::split(group, parts, reading.join, grounds));
    let groups = split.collect::<Result<Vec<_>>>()?.concat();

    let is_steps = |about: &About| matches!(about.source, Source::Steps(_));
    let is_one_input =
        || groups.iter().all(|group| group.inputs[0].source == groups[0].inputs[0].source);
    let kind = match &groups[..] {
        [group] if group.runs.len() == 1 && group.tables().any(is_steps) => Kind::Steps,
        [group] if group.runs.len() == 1 => Kind::Channels,
        _ if is_shared && is_one_input() => Kind::Repeats,
        _ => Kind::Trials,
    };
    Ok(Arrangement { kind, groups, left_out, grounds: std::mem::take(grounds) })
}

/// Runs, or like files under one input, whose names differ in a parameter are different systems.
fn check_not_scan(groups: &[Group]) -> Result<()> {
    let runs: Vec<&Vec<About>> = groups.iter().flat_map(|group| &group.runs).collect();
    let alike: Vec<&About> = match runs[..] {
        [run] => {
            run.iter().filter(|about| about.is_alone && about.has_columns_of(&run[0])).collect()
        }
        _ => runs.iter().map(|run| &run[0]).collect(),
    };
    let paths: Vec<String> = alike.iter().map(|about| about.path() + ".table").collect();
    let Difference::Parameter(name) =
        scan::difference(&paths.iter().map(String::as_str).collect::<Vec<_>>())
    else {
        return Ok(());
    };
    let is_one_file = alike.iter().all(|about| about.file == alike[0].file);
    let titles =
        listed(alike.iter().map(|about| if is_one_file { &about.title } else { &about.file_name }));
    let cause = format!(
        "The names of {titles} differ in a parameter ({}), so they may be different systems.",
        shortened(&name)
    );
    let question = match is_one_file {
        true => error!("{cause}"; Arrays: "choose the arrays of one"),
        false => error!("{cause}"; Sweep: "analyse each by itself"),
    };
    let question = question.answer("take them as runs of one system", Setting::Join, "trials");
    Err(if runs.len() > 1 {
        question
    } else {
        question.answer("as its channels", Setting::Join, "start")
    })
}

/// The members of a family go by their numbers. Only between families does the given order count.
fn put_in_order(groups: &mut [Group]) {
    let mut firsts = HashMap::<Vec<String>, usize>::new();
    for about in groups.iter().flat_map(Group::tables) {
        let first = firsts.entry(about.family()).or_insert(about.given);
        *first = about.given.min(*first);
    }
    let key = |about: &About| (firsts[&about.family()], name::rank(&about.pieces), about.given);
    for Group { inputs, runs } in &mut *groups {
        runs.iter_mut().chain([inputs]).for_each(|tables| tables.sort_by_cached_key(key));
        runs.sort_by_cached_key(|run| key(&run[0]));
    }
    groups.sort_by_cached_key(|group| key(&group.runs[0][0]));
}
