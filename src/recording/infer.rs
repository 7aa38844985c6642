//! Guesses at a column's role, from its name and its values.

use super::driver;
use crate::numeric::stats;
use crate::table::limits::MAX_INPUTS;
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
    named.retain(|&i| is_named(&table.columns[i].name, &["input"]));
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
    let hints = ["u", "in", "vin", "zeta", "ζ", "src", "source", "drive", "stim", "stimulus"];
    let hinted = among(&|i| is_named(&table.columns[i].name, &hints));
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
        pool.len() == candidates.len() && !is_named(&table.columns[pool[0]].name, &hints);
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

/// Whether columns that are all called input are the inputs of a logger, and so the system's outputs: they have
/// more in common than drives do, and follow another column or leave no other to be a state.
fn are_channels(table: &Table, named: &[usize], candidates: &[usize]) -> bool {
    if named.len() < 2 || named.len() == candidates.len() {
        return named.len() > 1;
    }
    let first = &named[..named.len().min(MAX_INPUTS)];
    let is_linked = |&column: &usize| {
        first.iter().any(|&other| other != column && driver::explained(table, other, column) > 0.05)
    };
    let follow = |driver: usize| {
        let shares = first
            .iter()
            .filter(|&&column| column != driver)
            .map(|&column| driver::explained(table, driver, column));
        let is_named = named.contains(&driver);
        (!is_named || named.len() > 2)
            && stats::mean(&shares.collect::<Vec<_>>()) > if is_named { 0.8 } else { 0.2 }
    };
    first.iter().any(is_linked)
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
