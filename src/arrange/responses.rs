//! Whether several tables of states are runs of one system, or different channels of one run.

use super::about::About;
use super::plan::Grounds;
use crate::error::{Result, Setting, error};
use crate::numeric::stats::{self, correlation, standardised};
use crate::read::part::Part;
use crate::read::reading::Join;
use crate::table::names;
use crate::table::overview::Certainty;
use crate::text::{counted, listed};

/// Columns and rows that are enough to tell.
const COLUMNS: usize = 12;
const ROWS: usize = 5000;

/// The runs in the `tables` that these `inputs` drove, or that have no input apart.
pub fn runs(
    inputs: &[About],
    tables: Vec<About>,
    parts: &[Part],
    join: Option<Join>,
    grounds: &mut Grounds,
) -> Result<Vec<Vec<About>>> {
    let files: Vec<&[About]> = tables.chunk_by(|a, b| a.file == b.file).collect();
    let are_alike = |a: &[About], b: &[About]| {
        a.len() == b.len()
            && a.iter()
                .zip(b)
                .all(|(a, b)| a.has_columns_of(b) && (a.label == b.label || a.is_alone))
    };
    let by_table = tables.iter().all(|about| about.has_columns_of(&tables[0]));
    let are_whole = by_table && inputs.is_empty() && tables.iter().any(|about| about.series > 1);
    let by_file =
        files.len() > 1 && files.iter().all(|file| are_alike(file, files[0])) && !are_whole;
    let bundles: Vec<&[About]> = if by_file { files } else { tables.chunks(1).collect() };
    let titles =
        listed(bundles.iter().map(|run| if by_file { &run[0].file_name } else { &run[0].title }));

    let verdict = match join {
        _ if bundles.len() < 2 => None,
        Some(Join::Trials) => Some((Certainty::Told, "are separate runs, as you said")),
        Some(Join::Start | Join::End) if inputs.is_empty() => None,
        _ if !by_table && !by_file => None,
        _ if inputs.is_empty() => (are_whole || bundles[0].len() > 1)
            .then_some((Certainty::Clear, "have the same columns, so they are trials")),
        _ if are_numbered_repeats(
            bundles.iter().map(|run| if by_file { run[0].path() } else { run[0].label.clone() }),
        ) =>
        {
            Some((Certainty::Clear, "are repeats, going by their names"))
        }
        _ => {
            let widest =
                bundles.iter().map(|run| run.iter().max_by_key(|about| about.series)?.part(parts));
            let are_repeats =
                widest.collect::<Option<Vec<_>>>().is_some_and(|parts| share_signal(&parts));
            are_repeats
                .then_some((Certainty::Likely, "respond alike, so they were taken as repeats"))
        }
    };
    if let Some((certainty, verdict)) = verdict {
        grounds.add(certainty, format!("{titles} {verdict}."));
        return Ok(bundles.into_iter().map(<[_]>::to_vec).collect());
    }
    if join.is_none() && inputs.iter().all(|input| input.has_input_column && input.series > 1) {
        check_apart(&[inputs, &tables].concat(), parts)?;
    }
    if by_table && tables.len() > 1 {
        let (certainty, why) = if join.is_some() {
            (Certainty::Told, "as you said")
        } else {
            (Certainty::Likely, "since they are no repeats of one response")
        };
        grounds.add(certainty, format!("{titles} were taken as channels of one run, {why}."));
    }
    Ok(vec![tables])
}

/// Tables that have some columns in common, or that are all wide and nameless, are more likely trials that went
/// wrong than channels. The one that is least like the others is to blame.
fn check_apart(tables: &[About], parts: &[Part]) -> Result<()> {
    let has_column = tables.iter().any(|about| about.has_input_column);
    let clash = |a: &About, b: &About| match a.names.is_empty() || b.names.is_empty() {
        true => a.file != b.file && a.width.min(b.width) > 2 && !has_column,
        false => {
            a.series.max(b.series) > 1
                && a.names.iter().any(|name| !name.1 && b.names.binary_search(name).is_ok())
        }
    };
    let kin = |about: &&About| {
        tables.iter().take(100).filter(|other| other.has_columns_of(about)).count()
    };
    let Some(usual) = tables.iter().take(100).rev().max_by_key(kin) else { return Ok(()) };
    let Some(odd) = tables.iter().find(|about| !about.has_columns_of(usual) && clash(usual, about))
    else {
        return Ok(());
    };
    let names =
        odd.part(parts).into_iter().flat_map(|part| &part.table.columns).map(|column| &column.name);
    let error = error!(
        "{} has {} ({}), which differ from those of {}. Tables that are analysed together as trials need the same \
         columns.",
        odd.title, counted(odd.width, "column"), listed(names), usual.title;
        "give it those columns"
    );
    Err(error.about_file(&odd.file_name).answer(
        "put the tables side by side",
        Setting::Join,
        "start",
    ))
}

pub fn are_numbered_repeats(labels: impl Iterator<Item = String>) -> bool {
    let stems: Vec<_> = labels.map(|label| names::without_repeat(&label)).collect();
    stems.iter().all(|stem| stem.is_some() && *stem == stems[0])
}

/// The `parts` have the same columns.
pub fn share_signal(parts: &[&Part]) -> bool {
    parts[1..].iter().all(|other| have_one_signal(parts[0], other))
}

/// Where two runs share their signal, each column is most like its namesake, and it does not matter which
/// of two columns comes from which run.
fn have_one_signal(first: &Part, second: &Part) -> bool {
    let (rows, columns) = (first.rows().min(second.rows()).min(ROWS), first.measured());
    let columns = columns.iter().step_by(columns.len().div_ceil(COLUMNS).max(1));
    let [a, b] = [first, second].map(|part| {
        let series = |&index: &usize| {
            let name = &first.table.columns[index].name;
            let own = part.table.columns.iter().find(|column| column.name == *name);
            standardised(&own.unwrap_or(&part.table.columns[index]).values[rows / 10..rows])
        };
        columns.clone().map(series).collect::<Vec<_>>()
    });
    let (mut own, mut others, mut skews) = (Vec::new(), Vec::new(), Vec::new());
    for i in 0..a.len() {
        own.push(correlation(&a[i], &b[i], 0));
        for j in 0..i {
            let [one, other] = [correlation(&a[i], &b[j], 0), correlation(&a[j], &b[i], 0)];
            others.push(one.midpoint(other).abs());
            skews.push((one - other).powi(2));
        }
    }
    let (own, others, chance) =
        (stats::mean(&own), stats::mean(&others), (rows as f64).sqrt().recip());
    let lead = own - others;
    a.len() > 1
        && lead > 3.0 * chance * (1.0 - others) / (a.len() as f64).sqrt()
        && stats::mean(&skews).sqrt() < 3.0 * chance * (1.0 - own).sqrt() + 0.2 * lead
}
