//! Recordings that would flatter a device, if test samples could be known from training ones.

use crate::common::*;
use crate::scores::{figure, metric, score, task, with_noise};

fn states(input: &[f64], nodes: usize, seed: u64) -> Vec<Vec<f64>> {
    let clean = turned(&Network::tanh(nodes, seed).run(input));
    (0..).zip(&clean).map(|(at, state)| with_noise(state, 0.001, 1000 * seed + at)).collect()
}

fn looped(round: usize, rounds: usize, seed: u64) -> Vec<f64> {
    uniform(round, seed).repeat(rounds)
}

#[test]
fn a_looped_drive_forecasts_nothing_and_recalls_no_more_than_a_fresh_one() {
    let scored =
        |input: &[f64]| score(&Recording::of(input, states(input, 60, 1)), "--task forecast:1");
    let fresh = metric(&scored(&uniform(3000, 2)), "memory_capacity");
    for (round, rounds) in [(101, 30), (300, 10), (700, 4)] {
        let scores = scored(&looped(round, rounds, 2));
        assert!(figure(&scores, "forecast:1", "nmse") > 0.9, "{round}");
        assert!(metric(&scores, "memory_capacity") < fresh + 0.5, "{round}");
        assert_eq!(scores.codes().contains(&"too-few-samples"), round == 101);
    }
}

/// Whether a win is claimed on a target that nothing can predict.
fn wins(kind: usize, seed: u64) -> bool {
    let walk = |seed| filtered(&normal(2400, seed), 0.999);
    let input = match kind {
        0 => looped(150 + 37 * seed as usize % 500, 16, seed)[..2400].to_vec(),
        1 => looped(800, 3, seed),
        _ => uniform(2400, seed),
    };
    let mut states = states(&input, 20, seed);
    for (at, state) in (0..).zip(&mut states).filter(|_| kind >= 2) {
        let drift = walk(100 * seed + at + 7);
        let size = drift.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
        *state = combined(state, &drift, |x, drift| x + 0.3 * drift / size);
    }
    let (name, extra) = match kind {
        0 => ("forecast:1", uniform(2400, seed + 500)),
        1 => ("column:extra", looped(800, 3, seed + 500)),
        2 => {
            ("classes:extra", (0..2400).map(|t| (t / (200 * (1 + seed % 4)) % 3) as f64).collect())
        }
        _ => ("column:extra", walk(seed + 500)),
    };
    let states = (0..).zip(states).map(|(at, state)| (format!("x{at}"), state));
    let columns = [("input".into(), input), ("extra".into(), extra)].into_iter().chain(states);
    let scores =
        score(&Recording::of_columns(&columns.collect::<Vec<_>>()), &format!("--task {name}"));
    task(&scores, name)["beats_baseline"] == true
}

fn false_wins(seeds: u64) -> [usize; 4] {
    std::array::from_fn(|kind| (1..=seeds).filter(|&seed| wins(kind, seed)).count())
}

#[test]
fn few_wins_are_claimed_on_what_cannot_be_predicted() {
    let wins = false_wins(8);
    assert!(wins.iter().sum::<usize>() <= 3, "{wins:?}");
}

#[test]
#[ignore = "a study"]
fn a_study_finds_at_most_one_false_win_in_twenty() {
    let wins = false_wins(100);
    println!("False wins in 100 looped, repeated, blocked and drifting recordings each: {wins:?}");
    assert!(wins.iter().all(|&wins| wins <= 5));
}

#[test]
fn crosstalk_does_not_change_the_task_and_a_mistyped_one_fails_alone() {
    let input = uniform(3000, 3);
    let errors = [0.0, 0.004].map(|crosstalk| {
        let late = states(&delayed(&input, 1), 20, 4);
        let states = late.iter().map(|state| combined(state, &input, |x, u| x + crosstalk * u));
        let scores = score(&Recording::of(&input, states), "--task narma2 --task nrma");
        assert_eq!(scores.list("failures")[0]["name"], "nrma");
        figure(&scores, "narma2", "nmse")
    });
    near(errors[1], errors[0], 0.01);
}

#[test]
fn the_baselines_and_the_memory_reach_as_far_as_the_device() {
    let input = uniform(6000, 5);
    let far = [120, 121, 122].map(|delay| delayed(&input, delay));
    let wanted = combined(&far[0], &far[2], |a, b| a + b);
    let square = delayed(&input, 2).iter().map(|u| u * u).collect();
    let [a, b, c] = [0, 1, 2].map(|at| with_noise(&far[at], 0.01, at as u64));
    let columns =
        [("input", input), ("a", a), ("b", b), ("c", c), ("sum", wanted), ("square", square)];
    let scores = score(&Recording::of_columns(&columns), "--task column:sum --task column:square");
    near(metric(&scores, "memory_capacity"), 3.0, 0.03);
    assert_eq!(metric(&scores, "kernel_rank"), 3.0);
    assert!(figure(&scores, "column:sum", "baseline_nmse") < 1e-6);
    assert!(figure(&scores, "column:square", "baseline_nmse") > 0.98);
    assert!(figure(&scores, "column:square", "polynomial_nmse") < 1e-6);
}

#[test]
fn copies_of_the_target_are_no_states() {
    let input = uniform(2000, 6);
    let classes: Vec<f64> = uniform(2000, 7).iter().map(|x| (1.5 * x + 1.5).floor()).collect();
    let hot = |class: f64| classes.iter().map(|&own| f64::from(own == class)).collect::<Vec<_>>();
    let given = [("input", input.clone()), ("x", delayed(&input, 1)), ("y0", hot(0.0))];
    let scaled = hot(0.0).iter().map(|y| 3.0 * y - 1.0).collect();
    for more in [vec![("y1", hot(1.0)), ("y2", hot(2.0))], vec![("probe", scaled)]] {
        let scores =
            score(&Recording::of_columns(&[&given[..], &more].concat()), "--task column:y0");
        near(figure(&scores, "column:y0", "nmse"), 1.0, 0.02);
    }
}
