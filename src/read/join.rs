//! Several tables to one recording: as trials, side by side, or both.

use super::part::{MIN_STEPS, Part};
use super::reading::{Join, Reading};
use super::trials::{append, unlike};
use super::{align, responses, stacks, traces};
use crate::error::{Result, error, refuse};
use crate::memory::Memory;
use crate::table::limits::MAX_INPUTS;
use crate::table::{Hint, Table, names, timeline};
use crate::text::{counted, listed, shortened};

fn same_columns(a: &Part, b: &Part) -> bool {
    a.width() == b.width() && (!(a.named || b.named) || shared_names(a, b).count() == a.width())
}

fn shared_names<'a>(a: &'a Part, b: &'a Part) -> impl Iterator<Item = &'a crate::table::Column> {
    a.table.columns.iter().filter(|ours| b.table.columns.iter().any(|c| c.name == ours.name))
}

/// Turns the matrices to fit a lone series, which is best of all one called the input.
fn orient(parts: &mut [Part]) -> Result<Option<usize>> {
    let series = parts.iter().filter(|part| part.rows() >= MIN_STEPS && part.width() <= MAX_INPUTS);
    let input = series.max_by_key(|part| (part.is_called_input(), part.rows()));
    let Some((steps, is_input)) = input.map(|part| (part.rows(), part.is_called_input())) else {
        return Ok(None);
    };
    if is_input || parts.iter().all(|part| part.rows() == steps || part.width() == steps) {
        parts.iter_mut().try_for_each(|part| part.fit(steps))?;
    }
    Ok(is_input.then_some(steps))
}

/// Takes out of one file's `parts` the weights and settings that were saved with the recording.
pub fn sift(parts: &mut Vec<Part>) -> Result<Vec<Part>> {
    let steps = orient(parts)?;
    let families: Vec<String> = parts.iter().map(Part::family).collect();
    let Some(longest) = parts.iter().max_by_key(|part| (part.rows(), part.width())) else {
        return Ok(Vec::new());
    };
    let steps = steps.unwrap_or(longest.rows());
    let keeps = parts.iter().zip(&families).map(|(part, family)| {
        let rows = part.rows();
        let is_weights = parts.iter().any(|other| other.width() == rows && other.rows() >= steps);
        let is_trial =
            (part.width() > 1 && same_columns(part, longest)) || *family == longest.family();
        let has_trials =
            parts.iter().zip(&families).any(|(other, kin)| other.rows() >= steps && kin == family);
        rows >= steps
            || !is_weights
                && rows >= MIN_STEPS
                && (2 * rows >= steps || steps % rows == 0 || is_trial || has_trials)
    });
    let mut keeps = keeps.collect::<Vec<_>>().into_iter();
    Ok(parts.extract_if(.., |_| keeps.next() == Some(false)).collect())
}

/// The trials in these parts, of which there is at least one. The arrays of `one_file` are
/// taken to belong together.
pub fn trials(
    mut parts: Vec<Part>,
    reading: &Reading,
    one_file: bool,
    memory: Memory,
) -> Result<Vec<Part>> {
    if parts.len() == 1 && one_file {
        return Ok(parts);
    }
    if let Some(groups) = stacks::repeats(&mut parts, reading.join) {
        let reading =
            Reading { join: reading.join.filter(|&join| join != Join::Trials), ..reading.clone() };
        return together(groups, &reading, true, memory);
    }
    if let Some(trials) = traces::folded(&mut parts, reading, one_file, memory)? {
        return Ok(trials);
    }
    if parts.len() == 1 {
        return Ok(parts);
    }
    orient(&mut parts)?;
    let is_bare_input = |part: &Part| {
        !part.named && part.is_called_input() && names::words(part.own_name()).len() == 1
    };
    let are_trials = parts.iter().all(|part| same_columns(part, &parts[0]))
        && parts.iter().any(|part| part.measured().len() > 1)
        && parts.iter().all(|part| is_bare_input(part) == is_bare_input(&parts[0]));
    if let Some(place) = shared_input(&parts, reading.join).filter(|_| !are_trials) {
        return with_input(parts.remove(place), parts, reading.join, memory);
    }
    if reading.join.map_or(are_trials, |join| join == Join::Trials) {
        return Ok(parts);
    }
    // As many u1, u2, … as X1, X2, … are as many trials.
    let mut families: Vec<Vec<Part>> = Vec::new();
    let count = parts.len();
    for part in parts {
        match families
            .iter_mut()
            .find(|f| f[0].family() == part.family() && same_columns(&f[0], &part))
        {
            Some(family) => {
                // X2 comes before X10.
                let is_before =
                    |a: &Part| (a.label.len(), &a.label) <= (part.label.len(), &part.label);
                family.insert(family.partition_point(is_before), part);
            }
            None => families.push(vec![part]),
        }
    }
    let size = families[0].len();
    let are_paired = (2..count).contains(&size)
        && families.iter().all(|family| family.len() == size)
        && families.iter().any(|family| family[0].width() > 1);
    let mut groups: Vec<Vec<Part>> = Vec::new();
    groups.resize_with(if are_paired { size } else { 1 }, Vec::new);
    for family in families {
        for (index, part) in family.into_iter().enumerate() {
            groups[if are_paired { index } else { 0 }].push(part);
        }
    }
    let labels: Vec<String> = groups[0].iter().map(Part::family).collect();
    if !are_paired {
        return Ok(vec![beside(groups.remove(0), reading.join, one_file, memory)?]);
    }
    for (part, label) in groups.iter_mut().flat_map(|group| group.iter_mut().zip(&labels)) {
        part.label = label
            .replace("{}", "")
            .replace("()", "")
            .trim_matches(['_', '-', ' ', '/', '.'])
            .to_owned();
    }
    together(groups, reading, one_file, memory)
}

/// Each group is a trial.
fn together(
    groups: Vec<Vec<Part>>,
    reading: &Reading,
    one_file: bool,
    memory: Memory,
) -> Result<Vec<Part>> {
    let mut trials = Vec::new();
    for mut group in groups {
        match traces::folded(&mut group, reading, one_file, memory)? {
            Some(folded) => trials.extend(folded),
            None if group.len() == 1 => trials.extend(group),
            None => trials.push(beside(group, reading.join, one_file, memory)?),
        }
    }
    Ok(trials)
}

/// The one part that drove all the others in turn, if they are repeats.
fn shared_input(parts: &[Part], join: Option<Join>) -> Option<usize> {
    (parts.len() > 2 && parts.iter().filter(|part| part.is_called_input()).count() < 2)
        .then_some(())?;
    let is_shared = |&place: &usize| {
        let (input, mut others) = (&parts[place], parts.iter().collect::<Vec<_>>());
        others.remove(place);
        let is_lone = input.measured().len() == 1 && others[0].measured().len() > 1;
        (input.is_called_input() || input.has_input_column() || is_lone)
            && !others.iter().any(|other| other.has_input_column() || other.is_called_input())
            && others.iter().all(|other| same_columns(other, others[0]))
            && (join == Some(Join::Trials) || responses::are_repeats(&others))
    };
    (0..parts.len()).find(is_shared)
}

/// A trial for each of the `responses`, with the `input` beside it.
fn with_input(
    input: Part,
    responses: Vec<Part>,
    join: Option<Join>,
    memory: Memory,
) -> Result<Vec<Part>> {
    let label = &responses[0].label;
    let label =
        names::without_repeat(label).filter(|stem| !stem.is_empty()).unwrap_or(label.clone());
    let join = join.filter(|&join| join != Join::Trials);
    let trial = |part| {
        beside(vec![input.clone(), Part { label: label.clone(), ..part }], join, true, memory)
    };
    responses.into_iter().map(trial).collect()
}

fn beside(
    mut parts: Vec<Part>,
    join: Option<Join>,
    one_file: bool,
    memory: Memory,
) -> Result<Part> {
    orient(&mut parts)?;
    if let Some(part) = parts.iter().find(|part| part.may_be_split) {
        let error = error!(
            "It may have one column with decimal commas, or two of whole numbers.";
            Decimal: "set the decimal mark"
        );
        return Err(error.in_file(&part.title));
    }
    drop_numbering(&mut parts);
    parts.iter_mut().for_each(complete);
    let measured: Vec<Vec<usize>> = parts.iter().map(Part::measured).collect();
    let indices = (0..parts.len()).filter(|&index| !measured[index].is_empty());
    let mut inputs: Vec<usize> = indices.clone().filter(|&i| parts[i].is_called_input()).collect();
    let has_column = indices.clone().find(|&index| parts[index].has_input_column());
    let slowest =
        indices.clone().min_by_key(|&i| (parts[i].rows(), measured[i].len())).unwrap_or(0);
    // Of two nameless tables, a single series drives the several.
    if inputs.is_empty() && has_column.is_none() && indices.clone().count() == 2 {
        let is_lesser =
            |i: usize| measured[i].len() > 1 || parts[i].rows() >= 2 * parts[slowest].rows();
        inputs.extend(
            (measured[slowest].len() == 1 && indices.clone().any(is_lesser)).then_some(slowest),
        );
    }
    let base = inputs.first().copied().or(has_column).unwrap_or(slowest);
    // An input may be logged several times in each of the states' steps.
    let (steps, rows) = (parts[slowest].rows(), parts[base].rows());
    let is_held = |&column: &usize| {
        let values = parts[base].table.columns[column].values.chunks(rows / steps);
        values.clone().all(|step| step.iter().all(|&x| x == step[0]))
    };
    if rows > steps && rows % steps == 0 && measured[base].iter().all(is_held) {
        parts[base].table.pick(&(0..rows).step_by(rows / steps).map(Some).collect::<Vec<_>>());
    }

    let clash = parts.iter().enumerate().skip(1).find(|(index, part)| {
        let (first, is_single) = (&parts[0], measured[0].len().max(measured[*index].len()) <= 1);
        match part.named && first.named {
            true => {
                !is_single && shared_names(part, first).any(|column| !timeline::is_clock(column))
            }
            false => !one_file && first.width().min(part.width()) > 2 && has_column.is_none(),
        }
    });
    if let (Some((_, part)), None, true) = (clash, join, inputs.is_empty()) {
        return Err(unlike(&part.table, &part.title));
    }

    let has_matrix = indices.clone().any(|i| !inputs.contains(&i) && measured[i].len() > 1);
    for (index, part) in parts.iter_mut().enumerate() {
        let hint = if inputs.contains(&index) {
            (measured[index].len() == 1 || !part.named).then_some(Hint::Input)
        } else {
            (has_matrix && part.width() == 1 && names::is_target(part.own_name()))
                .then_some(Hint::Target)
        };
        measured[index].iter().for_each(|&column| part.table.columns[column].hint = hint);
    }
    parts[..=base].rotate_right(1);
    let title = listed(parts.iter().map(|part| &part.title));
    Ok(Part { title, ..Part::settled(align::side_by_side(parts, join, memory)?, true) })
}

/// pandas heads a series `0` and two of them `0,1`. Only the other tables' length shows that this is no row.
fn drop_numbering(parts: &mut [Part]) {
    let lengths: Vec<usize> = parts.iter().map(Part::rows).collect();
    for part in parts.iter_mut().filter(|part| !part.named) {
        let (rows, mut columns) = (part.rows(), (0..).zip(&part.table.columns));
        let fits = |steps: usize| {
            lengths.iter().any(|&other| other != rows && other.is_multiple_of(steps))
        };
        if columns.all(|(index, column)| column.values[0] == f64::from(index))
            && fits(rows - 1)
            && !fits(rows)
        {
            part.table.pick(&(1..rows).map(Some).collect::<Vec<_>>());
            let message = format!(
                "The first row of {} was taken for a heading, as pandas writes one. If it holds values, \
                 the delays are off by one: give the columns names.",
                shortened(&part.title)
            );
            part.table.warnings.push(("heading-guessed", message));
        }
    }
}

/// Ends the doubt about a part's layout, and mends its time line.
fn complete(part: &mut Part) {
    part.remark();
    if let Some(message) = timeline::mend(&mut part.table) {
        part.table.warnings.push(("uneven-time", format!("{}: {message}", shortened(&part.title))));
    }
}

/// The `trials` one after another, with only the last of every `stride` rows.
pub fn in_sequence(trials: Vec<Part>, stride: usize, memory: Memory) -> Result<Table> {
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
        append(&mut whole, trial.table, &trial.title, memory)?;
    }
    Ok(whole)
}
