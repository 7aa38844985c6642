//! Guesses at a column's role, from its name and its values.

use super::design::is_design;
use super::{Claim, claim, driver};
use crate::numeric::stats;
use crate::table::limits::{MAX_INPUTS, MAX_STATIC_INPUTS};
use crate::table::names::{is_named, words};
use crate::table::{Content, Hint, Table};

pub struct Inputs {
    pub columns: Vec<usize>,
    pub reason: &'static str,
    /// Whether the values alone decided.
    pub is_guessed: bool,
    /// Another column that is nearly as likely.
    pub rival: Option<usize>,
}

/// Multi-electrode rigs log a voltage and a current for every terminal, as `8_V[V]` and `8_I[A]`,
/// but a current flows only at the source and the ground. Returns those few terminals' two columns.
pub fn driven_terminals(table: &Table) -> Vec<[usize; 2]> {
    let pairs = table.columns.iter().enumerate().filter_map(|(voltage, column)| {
        let current = format!("{}I[A]", column.name.to_uppercase().strip_suffix("V[V]")?);
        Some([voltage, table.columns.iter().position(|c| c.name.eq_ignore_ascii_case(&current))?])
    });
    let (driven, floating): (Vec<_>, Vec<_>) =
        pairs.partition(|pair| table.columns[pair[1]].content == Content::Numbers);
    if driven.len() < floating.len() { driven } else { Vec::new() }
}

/// The inputs among the `candidates`.
pub fn inputs(table: &Table, candidates: &[usize], driven: &[[usize; 2]]) -> Option<Inputs> {
    let sure = |columns, reason| Some(Inputs { columns, reason, is_guessed: false, rival: None });
    // A column that is called the input counts even when it is constant, so that this gets said.
    let usable =
        |i: &usize| candidates.contains(i) || table.columns[*i].content == Content::Constant;
    let mut named: Vec<usize> = (0..table.columns.len()).filter(usable).collect();
    named.retain(|&i| claim(&table.columns[i].name) == Claim::Sure);
    if named.iter().any(|i| candidates.contains(i)) {
        named.retain(|i| candidates.contains(i));
    }
    if named.iter().all(|i| candidates.contains(i)) && are_channels(table, &named, candidates) {
        named.clear();
    }
    let is_plain =
        |&i: &usize| words(&table.columns[i].name).iter().all(|w| w == "input" || w.len() == 1);
    let unitless = |&i: &usize| !table.columns[i].name.contains(['[', '(']);
    if named.len() == 1 || (!named.is_empty() && named.iter().all(|i| is_plain(i) && unitless(i))) {
        return sure(named, "the name says so");
    }

    let among = |chosen: &dyn Fn(usize) -> bool| {
        candidates.iter().copied().filter(|&i| chosen(i)).collect::<Vec<_>>()
    };
    let hinted = among(&|i| claim(&table.columns[i].name) > Claim::None);
    let alike = if named.is_empty() { &hinted } else { &named };
    if alike.len() < candidates.len() && are_several(table, alike) {
        return sure(alike.clone(), "they are named alike, and vary independently");
    }
    let (pool, reason) = [
        (named, "the name suggests it"),
        (if hinted.len() <= 2 { hinted } else { Vec::new() }, "the name suggests it"),
        (
            among(&|i| driven.iter().any(|pair| pair[0] == i)),
            "it is a driven terminal, and the other columns follow it",
        ),
        (candidates.to_vec(), "the other columns depend on it"),
    ]
    .into_iter()
    .find(|(pool, _)| !pool.is_empty())?;
    let is_guessed =
        pool.len() == candidates.len() && claim(&table.columns[pool[0]].name) == Claim::None;
    let driver = (pool.len() > 1).then(|| driver::find(table, &pool, candidates)).flatten();
    Some(match driver.filter(|driver| !driver.is_smooth) {
        Some(driver) => {
            Inputs { columns: vec![driver.column], reason, is_guessed, rival: driver.rival }
        }
        None if pool.len() < candidates.len() || pool.len() == 1 => {
            Inputs { columns: vec![pool[0]], reason, is_guessed, rival: None }
        }
        None => Inputs {
            columns: vec![pool[0]],
            reason: "no column looks random, and it comes first",
            is_guessed,
            rival: Some(pool[1]),
        },
    })
}

fn explained(table: &Table, driver: usize, column: usize) -> f64 {
    driver::explained(&table.columns[driver].values, &table.columns[column].values)
}

/// The inputs of a design follow from one another's past, without being linked.
fn are_linked(table: &Table, columns: &[usize]) -> bool {
    let values: Vec<&[f64]> =
        columns.iter().map(|&column| &table.columns[column].values[..]).collect();
    !is_design(&values)
        && columns.iter().any(|&a| columns.iter().any(|&b| a != b && explained(table, a, b) > 0.05))
}

/// Whether columns such as `u1` and `u2` are all inputs. A drive and its monitor would have more in common.
fn are_several(table: &Table, columns: &[usize]) -> bool {
    let stem = |&column: &usize| {
        let mut words = words(&table.columns[column].name);
        words.retain(|word| word.chars().count() > 1 || claim(word) > Claim::None);
        words
    };
    let varies = |&column: &usize| table.columns[column].content == Content::Numbers;
    (2..=MAX_STATIC_INPUTS).contains(&columns.len())
        && columns.iter().all(|column| varies(column) && stem(column) == stem(&columns[0]))
        && !are_linked(table, columns)
}

/// Whether columns that are all called input are the inputs of a logger, and so the system's outputs: they have
/// more in common than drives do, and follow another column or leave no other to be a state.
fn are_channels(table: &Table, named: &[usize], candidates: &[usize]) -> bool {
    if named.len() < 2 || named.len() == candidates.len() {
        return named.len() > 1;
    }
    let first = &named[..named.len().min(MAX_INPUTS)];
    let follow = |driver: usize| {
        let shares = first
            .iter()
            .filter(|&&column| column != driver)
            .map(|&column| explained(table, driver, column));
        let is_named = named.contains(&driver);
        (!is_named || named.len() > 2)
            && stats::mean(&shares.collect::<Vec<_>>()) > if is_named { 0.8 } else { 0.2 }
    };
    are_linked(table, first)
        && driver::find(table, candidates, candidates).is_some_and(|driver| follow(driver.column))
}

/// The states that are named as what a readout should produce. Beside an `x`, a `y` is a coordinate.
pub fn targets(table: &Table, states: &[usize]) -> Vec<usize> {
    let name = |column: usize| &table.columns[column].name;
    let is_letter = |column: usize, letter: &str| name(column).eq_ignore_ascii_case(letter);
    let is_coordinate =
        states.iter().any(|&column| is_letter(column, "x") || is_letter(column, "z"));
    let is_target = |&column: &usize| {
        let words = words(name(column));
        table.columns[column].hint == Some(Hint::Target)
            || is_named(name(column), &["target", "targets", "teacher"])
            || is_letter(column, "y") && !is_coordinate
            || matches!(&words[..], [y, kind] if y == "y" && ["true", "train", "test", "pred"].contains(&&kind[..]))
    };
    let targets: Vec<usize> = states.iter().copied().filter(is_target).collect();
    let is_state = |column: &usize| {
        !targets.contains(column) && table.columns[*column].content == Content::Numbers
    };
    if states.iter().any(is_state) { targets } else { Vec::new() }
}
