//! The echo state check: do two runs with one input, from different states, become the same?

use crate::data::Source;
use crate::numeric::stats::{self, Spread};
use crate::recording::repeats::Repeats;
use crate::report::Echo;
use crate::text::{counted, percent};

const STEPS: usize = 2000;
const SHOWN: usize = 200;

/// A simulation is run from its other start. A recording needs two runs with the same input.
pub fn echo(source: &Source, repeats: Option<&Repeats>) -> Option<Echo> {
    if let Source::Simulation { simulation } = source {
        let [a, b] = simulation.twins(STEPS)?;
        return compare(a.iter().zip(&b).skip(1).map(|(a, b)| (&a.1[..], &b.1[..])));
    }
    let repeats = repeats?;
    let [first, second] = repeats.sequences.iter().find_map(|runs| runs.first_chunk())?;
    let states = repeats.runs.states.iter();
    compare(states.map(|state| (&state.recorded[first.clone()], &state.recorded[second.clone()])))
}

fn compare<'a>(pairs: impl Iterator<Item = (&'a [f64], &'a [f64])>) -> Option<Echo> {
    let (mut squares, mut states) = (Vec::<f64>::new(), 0.0);
    for (a, b) in pairs {
        let len = a.len().min(b.len());
        let Some(spread) = Spread::of_slice(&a[len / 2..len]) else { continue };
        squares.resize(len, 0.0);
        squares
            .iter_mut()
            .zip(a.iter().zip(b))
            .for_each(|(sum, (&a, &b))| *sum += (spread.standard(a) - spread.standard(b)).powi(2));
        states += 1.0;
    }
    // Two unrelated runs are 1 apart.
    let distance = |squares: f64| (squares / (2.0 * states)).sqrt().min(1e12);
    let last = distance(stats::mean(squares.get(squares.len().checked_sub(1)? * 3 / 4..)?));
    let binned = |every: usize| -> Vec<f64> {
        squares.chunks(every).map(|squares| distance(stats::mean(squares))).collect()
    };
    let after = |distances: &[f64], level: f64| {
        distances.iter().rposition(|&d| d > level).map_or(0, |last| last + 1)
    };
    // The chart shows all that the verdict rests on.
    let coarse = squares.len().div_ceil(SHOWN);
    let settled = coarse * after(&binned(coarse), (3.0 * last).max(0.01));
    let every = if settled < SHOWN && last < 0.5 { 1 } else { coarse };
    let verdict = if last < 0.01 {
        let steps = after(&binned(1), 0.01);
        format!(
            "Yes. Two runs with the same input agree to 1% after {}, so the states are a \
             function of the input alone.",
            counted(steps, "step")
        )
    } else if last < 0.5 && settled >= SHOWN {
        format!(
            "Slowly. Two runs with the same input are well apart for {}, and end {} as far apart as \
             unrelated ones.",
            counted(settled, "step"),
            percent(last)
        )
    } else if last < 0.5 {
        format!(
            "Largely. Two runs with the same input stay {} as far apart as unrelated ones; noise \
             or a lasting trace of the start could do that.",
            percent(last)
        )
    } else {
        "No. Two runs with the same input stay apart, so the states also depend on their start, \
         on time or on noise."
            .to_owned()
    };
    Some(Echo {
        holds: last < 0.5,
        verdict,
        distances: binned(every).into_iter().take(SHOWN).collect(),
        every: (every > 1).then_some(every),
    })
}
