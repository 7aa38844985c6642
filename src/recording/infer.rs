//! Guesses at a column's role, from its name and its values.

use super::serial;
use crate::numeric::stats::{self, correlation, standardised};
use crate::table::names::{is_named, words};
use crate::table::{Content, Hint, Table};

/// Rows that are enough for a guess.
const ROWS: usize = 3000;
const LAGS: usize = 8;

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

/// The inputs among the `candidates`, and the reason for the choice.
pub fn inputs(
    table: &Table,
    candidates: &[usize],
    driven: &[[usize; 2]],
) -> Option<(Vec<usize>, &'static str)> {
    let apart = candidates.iter().filter(|&&i| table.columns[i].hint == Some(Hint::Input));
    if apart.clone().next().is_some() {
        return Some((apart.copied().collect(), "given apart from the states"));
    }
    // A column that is called the input counts even when it is constant, so that this gets said.
    let usable =
        |i: &usize| candidates.contains(i) || table.columns[*i].content == Content::Constant;
    let mut named: Vec<usize> = (0..table.columns.len()).filter(usable).collect();
    named.retain(|&i| is_named(&table.columns[i].name, &["input"]));
    if named.iter().any(|i| candidates.contains(i)) {
        named.retain(|i| candidates.contains(i));
    }
    let is_plain =
        |&i: &usize| words(&table.columns[i].name).iter().all(|w| w == "input" || w.len() == 1);
    let unitless = |&i: &usize| !table.columns[i].name.contains(['[', '(']);
    if named.len() == 1 || (!named.is_empty() && named.iter().all(|i| is_plain(i) && unitless(i))) {
        return Some((named, "the name says so"));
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
        (candidates.to_vec(), "it is the first random column that the others follow best"),
    ]
    .into_iter()
    .find(|(pool, _)| !pool.is_empty())?;
    Some(match leader(table, &pool, candidates) {
        Some(leader) => (vec![leader], reason),
        None if pool.len() < candidates.len() => (vec![pool[0]], reason),
        None => (vec![pool[0]], "no column looks random, and it comes first"),
    })
}

/// Of the columns in `pool` that look random, the first that leads the `others` about as well as
/// any.
fn leader(table: &Table, pool: &[usize], others: &[usize]) -> Option<usize> {
    let start = |&i: &usize| standardised(&table.columns[i].values[..table.rows().min(ROWS)]);
    let chance = 4.0 / (table.rows().min(ROWS) as f64).sqrt();
    let is_random = |series: &[f64]| {
        let hold = serial::hold(series).unwrap_or(1);
        (1..=3).all(|lag| {
            correlation(series, series, lag * hold).abs() < 0.05 + chance * (hold as f64).sqrt()
        })
    };
    let mut random: Vec<(usize, Vec<f64>)> =
        pool.iter().map(|i| (*i, start(i))).filter(|c| is_random(&c.1)).collect();
    // An input is usually at one end of a wide table.
    if random.len() > 32 {
        random.drain(24..random.len() - 8);
    }
    let others: Vec<_> =
        others.iter().step_by(others.len().div_ceil(48)).map(|i| (*i, start(i))).collect();
    let link = |early: &[f64], late: &[f64], first: usize| -> f64 {
        let correlations = (first..=LAGS).map(|lag| correlation(early, late, lag));
        correlations.filter(|r| r.abs() > chance).map(|r| r * r).sum()
    };
    let scores = random.iter().map(|(index, series)| {
        let others = others.iter().filter(|other| other.0 != *index);
        others.map(|(_, other)| link(series, other, 0) - 2.0 * link(other, series, 1)).sum()
    });
    let scores: Vec<f64> = scores.collect();
    let best = stats::extent(scores.iter().copied())[1];
    scores.iter().position(|&score| score >= best - 0.1 * best.abs()).map(|place| random[place].0)
}
