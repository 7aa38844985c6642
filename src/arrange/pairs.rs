//! Several inputs: whether each drove a run of its own, or all drove one.

use super::about::About;
use super::name;
use super::plan::Grounds;
use crate::error::{Error, Result, Setting, error};
use crate::input::driver::explained;
use crate::numeric::stats::mean;
use crate::read::part::Part;
use crate::read::reading::Join;
use crate::table::limits::MAX_INPUTS;
use crate::table::overview::Certainty;
use crate::text::{counted, listed};

/// Some inputs, and the tables that they drove.
type Pair = (Vec<About>, Vec<About>);

/// Series on either side that are enough to tell.
const COMPARED: usize = 4;

pub fn paired(
    inputs: Vec<About>,
    others: Vec<About>,
    parts: &[Part],
    join: Option<Join>,
    grounds: &mut Grounds,
) -> Result<Vec<Pair>> {
    // Beside files that each hold an input and its states, a table that holds both is a run too.
    let is_home = |about: &About| inputs.iter().any(|input| input.file == about.file);
    let has_homes = others.iter().any(is_home);
    let (whole, others): (Vec<_>, Vec<_>) = others.into_iter().partition(|about| {
        has_homes && !is_home(about) && about.has_input_column && about.series > 1
    });
    let mut pairs = if inputs.len() < 2 {
        vec![(inputs, others)]
    } else {
        by_name(inputs, others, parts, join, grounds)?
    };
    pairs.extend(whole.into_iter().map(|about| (Vec::new(), vec![about])));
    Ok(pairs)
}

fn by_name(
    inputs: Vec<About>,
    others: Vec<About>,
    parts: &[Part],
    join: Option<Join>,
    grounds: &mut Grounds,
) -> Result<Vec<Pair>> {
    let owners = owners(&inputs, &others);
    let measured = || others.iter().zip(&owners).filter(|(about, _)| about.series > 0);
    let idle =
        (0..inputs.len()).filter(|&input| !measured().any(|(_, owner)| *owner == Some(input)));
    let odd = idle
        .map(|input| &inputs[input])
        .chain(measured().filter(|pair| pair.1.is_none()).map(|pair| pair.0));
    let odd: Vec<&About> = odd.collect();
    // Numbers may count runs or channels. Files, lengths and words such as `train` count only runs.
    let may_be_one_run = inputs.iter().chain(measured().map(|pair| pair.0)).all(|about| {
        let is_apart = about.is_alone || about.file == inputs[0].file;
        about.series == 1
            && about.rows == inputs[0].rows
            && is_apart
            && !about.pieces.iter().any(|piece| name::is_stage(piece))
    });
    let is_beside = matches!(join, Some(Join::Start | Join::End));
    let are_alike = |tables: &[About]| tables.iter().all(|about| about.has_columns_of(&tables[0]));
    let are_matched = inputs.len() == others.len() && are_alike(&inputs) && are_alike(&others);
    let are_named = owners.iter().any(Option::is_some);

    let are_runs = match () {
        () if odd.is_empty() && !may_be_one_run => true,
        () if odd.is_empty() || !are_named && are_matched => {
            let series = |tables: &[About]| {
                tables.iter().filter_map(|about| series(about, parts).next()).collect::<Vec<_>>()
            };
            let evidence = may_be_one_run.then(|| [series(&inputs), series(&others)]);
            are_runs(
                inputs.len(),
                evidence,
                join,
                &listed(inputs.iter().map(|about| &about.title)),
            )?
        }
        () if !are_named || may_be_one_run || is_beside => false,
        () => {
            let error = error!(
                "The inputs and the states pair off by their names, but {} no partner.",
                format!("{} {}", listed(odd.iter().map(|about| &about.title)), if odd.len() > 1 { "have" } else { "has" });
                "add what is missing";
                Arrays: "choose only the pairs"
            );
            return Err(error.answer("put them all side by side", Setting::Join, "start"));
        }
    };
    if !are_runs {
        return Ok(vec![(inputs, others)]);
    }
    let (mut inputs, mut others) = (inputs, others);
    if !are_named {
        grounds.add(
            Certainty::Told,
            "The inputs and the states were paired in the order given.".into(),
        );
        [&mut inputs, &mut others]
            .into_iter()
            .for_each(|tables| tables.sort_by_key(|about| about.given));
        return Ok(inputs
            .into_iter()
            .zip(others)
            .map(|(input, other)| (vec![input], vec![other]))
            .collect());
    }
    grounds.add(
        Certainty::Clear,
        format!(
            "The names pair the inputs with their states, in {}.",
            counted(inputs.len(), "trial")
        ),
    );
    // A clock without an owner serves all.
    let own = |place: usize| {
        others.iter().zip(&owners).filter(move |pair| pair.1.is_none_or(|owner| owner == place))
    };
    let pairs = inputs.into_iter().enumerate();
    Ok(pairs
        .map(|(place, input)| (vec![input], own(place).map(|pair| pair.0.clone()).collect()))
        .collect())
}

/// For each of the `others`, the one input whose name has most in common with its own, beyond what all share.
fn owners(inputs: &[About], others: &[About]) -> Vec<Option<usize>> {
    let without = |pieces: &[String], shared: &[String]| {
        let mut pieces = pieces.to_vec();
        for piece in shared {
            pieces.iter().position(|own| own == piece).map(|at| pieces.remove(at));
        }
        pieces
    };
    let common = |tables: &mut dyn Iterator<Item = &About>| {
        tables.fold(inputs[0].pieces.clone(), |common, about| {
            without(&common, &without(&common, &about.pieces))
        })
    };
    let (of_inputs, of_all) =
        (common(&mut inputs.iter()), common(&mut inputs.iter().chain(others)));
    let keys: Vec<_> = inputs.iter().map(|input| without(&input.pieces, &of_inputs)).collect();
    let owner = |about: &About| {
        let (pieces, is_home) =
            (without(&about.pieces, &of_all), inputs.iter().any(|input| input.file == about.file));
        let has = |key: &[String]| {
            let mut rest = pieces.iter();
            key.iter().all(|wanted| rest.any(|piece| piece == wanted))
        };
        let near =
            || (0..inputs.len()).filter(|&input| !is_home || inputs[input].file == about.file);
        let mut fitting: Vec<usize> =
            near().filter(|&input| near().nth(1).is_none() || has(&keys[input])).collect();
        let longest = fitting.iter().map(|&input| keys[input].len()).max()?;
        fitting.retain(|&input| keys[input].len() == longest);
        (fitting.len() == 1).then(|| fitting[0])
    };
    others.iter().map(owner).collect()
}

/// Its columns of measurements.
pub fn series<'a>(about: &About, parts: &'a [Part]) -> impl Iterator<Item = &'a [f64]> + use<'a> {
    let columns = |part: &'a Part| {
        part.measured().into_iter().map(|column| &part.table.columns[column].values[..])
    };
    about.part(parts).into_iter().flat_map(columns)
}

/// Whether so many inputs and as many responses are as many runs. They are one if a response follows another's
/// input, and otherwise only the user knows.
pub fn are_runs(
    count: usize,
    evidence: Option<[Vec<&[f64]>; 2]>,
    join: Option<Join>,
    titles: &str,
) -> Result<bool> {
    let is_crossed = |[inputs, responses]: [Vec<&[f64]>; 2]| {
        let (mut own, mut crossed) = (Vec::new(), Vec::new());
        for (i, input) in inputs.iter().enumerate().take(COMPARED) {
            for (j, response) in responses.iter().enumerate().take(COMPARED) {
                if i == j { &mut own } else { &mut crossed }.push(explained(input, response));
            }
        }
        mean(&crossed) > 0.1 * mean(&own) + 0.01
    };
    match join {
        Some(join) => Ok(join == Join::Trials),
        None if count > MAX_INPUTS && evidence.is_some() => Ok(true),
        None if evidence.is_some_and(is_crossed) => Ok(false),
        None => Err(question(count, titles)),
    }
}

fn question(count: usize, titles: &str) -> Error {
    error!("There are {count} inputs in {titles}, and as many responses. They may be {count} runs with one input each, or one run with {count} inputs.")
        .answer("pair them in their order, as trials", Setting::Join, "trials")
        .answer("put them side by side", Setting::Join, "start")
}
