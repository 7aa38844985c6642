//! Oscilloscope traces give the capacities of the states that they were made from.

use crate::common::*;
use rand::RngExt;
use std::f64::consts::TAU;

const SEARCH: &str = "--search 1:25,2:8,3:4";

#[derive(Clone, Copy, Debug)]
enum Edges {
    Sharp,
    /// Each sample has a quarter of either neighbour.
    Blurred,
    /// A first-order lag, whose time constant is this share of a node.
    Lagging(f64),
}

#[derive(Clone, Copy, Debug)]
struct Scope {
    /// Samples in a node.
    width: f64,
    offset: f64,
    /// The clock's rate swings by this share, so many times in the record.
    drift: [f64; 2],
    edges: Edges,
    noise: f64,
    seed: u64,
}

const PLAIN: Scope = Scope {
    width: 5.37,
    offset: 812.4,
    drift: [0.0, 1.0],
    edges: Edges::Blurred,
    noise: 0.003,
    seed: 9,
};

impl Scope {
    /// The sample at which one of so many nodes begins.
    fn start(&self, node: f64, nodes: usize) -> f64 {
        let turn = TAU * self.drift[1] / nodes as f64;
        self.offset + self.width * (node + self.drift[0] * (node * turn).sin() / turn)
    }

    /// The `nodes` in turn, with the values `before` them and idle time around.
    fn trace(&self, before: &[f64], nodes: &[f64]) -> Vec<f64> {
        let (mut trace, mut level) = (Vec::new(), 0.0);
        let all = before.iter().chain(nodes).chain(&[0.0; 30]);
        for (node, &value) in (-(before.len() as i64)..).zip(all) {
            let [from, to] = [node, node + 1].map(|node| self.start(node as f64, nodes.len()));
            trace.resize(trace.len().max(from.ceil() as usize), 0.0);
            let left = |time: f64| match self.edges {
                Edges::Lagging(share) => {
                    (level - value) * (-(time - from) / (share * self.width)).exp()
                }
                _ => 0.0,
            };
            trace.extend(
                (trace.len()..to.ceil() as usize).map(|sample| value + left(sample as f64)),
            );
            level = value + left(to);
        }
        if let Edges::Blurred = self.edges {
            trace = [&[0.0], &trace[..], &[0.0]]
                .concat()
                .windows(3)
                .map(|x| (x[0] + 2.0 * x[1] + x[2]) / 4.0)
                .collect();
        }
        combined(&trace, &normal(trace.len(), self.seed), |x, e| x + self.noise * e)
    }

    /// The mean of the samples that have settled, going by the true times and the true edges.
    fn cut(&self, trace: &[f64], count: usize) -> Vec<f64> {
        let [head, tail] = match self.edges {
            Edges::Sharp => [0.0, 0.0],
            Edges::Blurred => [1.0, 1.0],
            Edges::Lagging(share) => [(5.0 * share * self.width).min(self.width - 1.0), 0.0],
        };
        let mean = |node: usize| {
            let [from, to] = [node, node + 1].map(|node| self.start(node as f64, count));
            let last = (to - tail).ceil() as usize - 1;
            let samples = &trace[((from + head).ceil() as usize).min(last)..=last];
            samples.iter().sum::<f64>() / samples.len() as f64
        };
        (0..count).map(mean).collect()
    }
}

fn file(name: &str, values: &[f64]) -> Recording {
    Recording::of_columns(&[(name, values.iter().map(|x| (x * 1e6).round() / 1e6).collect())])
}

fn aligned(trace: &[f64], input: &[f64], flags: &str) -> Report {
    together(&[file("Ampl", trace), file("input", input)], &format!("{SEARCH} {flags}"))
}

fn ideal(input: &[f64], nodes: &[f64]) -> f64 {
    let rows: Vec<_> = nodes.chunks(nodes.len() / input.len()).map(<[f64]>::to_vec).collect();
    Recording::of(input, turned(&rows)).analyze(SEARCH).total()
}

fn alignment(report: &Report, field: &str) -> f64 {
    report.0["alignment"][field].as_f64().unwrap()
}

/// An input, the nodes of a network under it, and its total from a trace that is cut where it should be.
fn experiment(count: usize, seed: u64) -> (Vec<f64>, Vec<f64>, f64) {
    let input = uniform(1000, seed);
    let nodes = Network::tanh(count, seed).run(&input).concat();
    let total = ideal(&input, &PLAIN.cut(&PLAIN.trace(&[], &nodes), nodes.len()));
    (input, nodes, total)
}

/// The ratios of the totals to those from the true alignments, and how many starts were right to a node.
fn seeded(seeds: std::ops::Range<u64>) -> (Vec<f64>, usize) {
    let (mut ratios, mut starts) = (Vec::new(), 0);
    for seed in seeds {
        let mut random = random(seed);
        let count = [4, 8, 12, 16, 25, 40][random.random_range(0..6)];
        let scope = Scope {
            width: random.random_range(3.0..20.0),
            offset: random.random_range(0.0..6000.0),
            drift: [random.random_range(-50e-6..50e-6), random.random_range(0.01..2.0)],
            edges: [Edges::Sharp, Edges::Blurred, Edges::Lagging(0.12)][seed as usize % 3],
            noise: [0.001, 0.005, 0.02][random.random_range(0..3)],
            seed,
        };
        // In half of the traces, another input has been running before.
        let (all, early) =
            (uniform(1800, seed + 7000), if random.random_bool(0.5) { 600 } else { 0 });
        let network =
            Network { gain: random.random_range(0.3..1.5), ..Network::tanh(count, seed + 9000) };
        let nodes = network.run(&all[600 - early..]).concat();
        let (input, (before, nodes)) = (&all[600..], nodes.split_at(early * count));
        let trace = scope.trace(before, nodes);
        let report = aligned(&trace, input, &format!("--nodes {count}"));
        let ratio = report.total() / ideal(input, &scope.cut(&trace, nodes.len()));
        let late = (alignment(&report, "offset") - scope.offset) / scope.width;
        if (ratio - 1.0).abs() > 0.05 || late.abs() > 0.5 {
            println!(
                "seed {seed}: ratio {ratio:.3}, {late:.2} of {count} nodes late, {early} before, {scope:?}"
            );
        }
        ratios.push(ratio);
        starts += usize::from(late.abs() < 0.5);
    }
    (ratios, starts)
}

#[test]
fn traces_at_any_rate_offset_and_drift_give_the_total_of_the_true_alignment() {
    let (ratios, starts) = seeded(0..12);
    assert!(
        ratios.iter().filter(|ratio| (*ratio - 1.0).abs() < 0.05).count() >= 11 && starts >= 10,
        "{ratios:?}"
    );
}

#[test]
#[ignore = "takes minutes: npm run study"]
fn the_full_study_of_traces() {
    let (mut ratios, starts) = seeded(1000..1200);
    ratios.sort_by(f64::total_cmp);
    let close = ratios.iter().filter(|ratio| (*ratio - 1.0).abs() < 0.05).count();
    println!(
        "Of 200 traces, {close} are within 5% (ratios {:.3}, {:.3}, {:.3}), and {starts} start at the right node.",
        ratios[0], ratios[100], ratios[199]
    );
    assert!(close >= 190);
}

#[test]
fn the_alignment_is_reported_and_can_be_given() {
    let (input, nodes, total) = experiment(10, 1);
    let trace = PLAIN.trace(&[], &nodes);
    for flags in [
        "",
        "--nodes 10",
        "--period 53.7",
        "--nodes 10 --offset 812.4",
        "--nodes 10 --period 53.7 --offset 812.4",
    ] {
        let report = aligned(&trace, &input, flags);
        near(report.total(), total, 0.01 * total);
        near(alignment(&report, "period"), 53.7, 1e-3);
        near(alignment(&report, "offset"), 812.4, 0.3);
        assert_eq!(report.list("states")[9], "Ampl#10");
        assert_eq!(report.codes().contains(&"nodes-guessed"), !flags.contains("nodes"), "{flags}");
    }
    // A start that is one step early adds a step to every delay.
    let early = aligned(&trace, &input, "--nodes 10 --offset 758.7");
    assert!(early.term(&[(1, 0)]) == 0.0 && early.term(&[(1, 1)]) > 0.9);
}

#[test]
fn a_drift_of_many_nodes_is_followed() {
    let input = uniform(5000, 2);
    let nodes = Network::tanh(10, 2).run(&input).concat();
    let scope = Scope { drift: [4e-4, 1.0], ..PLAIN };
    let trace = scope.trace(&[], &nodes);
    let (report, total) =
        (aligned(&trace, &input, "--nodes 10"), ideal(&input, &scope.cut(&trace, nodes.len())));
    near(report.total(), total, 0.03 * total);
    near(alignment(&report, "drift"), 4e-4 * 268_500.0 / TAU, 1.5);
}

#[test]
fn a_trace_that_does_not_follow_the_input_is_refused_or_doubted() {
    let (input, nodes, _) = experiment(10, 3);
    let mut trace = PLAIN.trace(&[], &nodes);
    trace.resize(56 * input.len(), 0.0);
    let files = [file("Ampl", &trace), file("input", &uniform(1000, 99))];
    let run = |flags: &str| {
        caplab(&format!("analyze --json {SEARCH} {flags}"), &[&files[0].path, &files[1].path])
    };
    assert!(refusal(run("--nodes 10")).contains("No alignment fits"));
    assert!(Report::of(run("")).codes().contains(&"no-alignment"));
    assert!(refusal(run("--nodes 10 --period 7")).contains("at least 10"));
    assert!(refusal(run("--nodes 0")).contains("from 1 to 2,000"));
    // With its own input, the lengths still divide, and are still no evidence.
    near(alignment(&aligned(&trace, &input, ""), "period"), 53.7, 1e-3);
}

#[test]
fn a_sequence_that_loops_gives_repeats() {
    let input = uniform(600, 4);
    let nodes = Network::tanh(8, 4).run(&input.repeat(4)).concat();
    let seamless = Scope { offset: -9000.0, ..PLAIN }.trace(&[], &nodes);
    let once = |seed| {
        Scope { offset: 300.0 + 77.7 * seed as f64, seed, ..PLAIN }.trace(&[], &nodes[..4800])
    };
    let total = aligned(&once(0), &input, "--nodes 8").total();
    let flags = format!("{SEARCH} --nodes 8");
    for (report, repeats) in [
        (aligned(&seamless, &input, "--nodes 8"), 4),
        (aligned(&[0, 1, 2].map(once).concat(), &input, "--nodes 8"), 3),
        (
            together(
                &[file("Ampl", &once(1)), file("input", &input), file("Ampl", &once(2))],
                &flags,
            ),
            2,
        ),
    ] {
        assert_eq!(report.0["ceiling"]["repeats"], repeats);
        near(report.total(), total, 0.04 * total);
        assert!(!report.codes().contains(&"repeats-differ"));
    }
}

#[test]
fn several_channels_and_an_input_on_a_channel_of_its_own_are_read() {
    let (input, nodes, total) = experiment(10, 5);
    let (mask, other) = (uniform(10, 6), Network::tanh(10, 50).run(&input).concat());
    let drive = |masked: bool| -> Vec<f64> {
        input
            .iter()
            .flat_map(|u| mask.iter().map(move |m| if masked { u * m } else { *u }))
            .collect()
    };
    let response = PLAIN.trace(&[], &nodes);
    for masked in [false, true] {
        // The cable delays the response.
        let mut recorded =
            Scope { offset: 790.0, seed: 3, noise: 0.001, ..PLAIN }.trace(&[], &drive(masked));
        recorded.resize(response.len(), 0.0);
        let report = Recording::of_columns(&[("CH1", response.clone()), ("CH2", recorded)])
            .analyze(&format!("{SEARCH} --nodes 10"));
        assert_eq!(report.list("inputs"), ["CH2"]);
        near(report.total(), total, 0.04 * total);
        // So is the generator's file, which has a value for each node.
        near(aligned(&response, &drive(masked), "--nodes 10").total(), total, 0.01 * total);
    }
    let second = Scope { seed: 4, ..PLAIN }.trace(&[], &other);
    let flags = format!("{SEARCH} --nodes 10");
    let both = together(
        &[
            Recording::of_columns(&[("A", response.clone()), ("B", second.clone())]),
            file("input", &input),
        ],
        &flags,
    );
    let apart =
        together(&[file("Ampl", &response), file("Ampl", &second), file("input", &input)], &flags);
    assert!(
        both.total() > 1.3 * total && both.number("rank") == 20.0 && apart.number("rank") == 20.0
    );
    near(apart.total(), both.total(), 0.05);
}

#[test]
fn what_follows_a_loss_of_samples_is_left_out() {
    let (input, nodes, total) = experiment(10, 7);
    let mut trace = PLAIN.trace(&[], &nodes);
    trace.drain(42_000..42_700);
    let report = aligned(&trace, &input, "--nodes 10");
    assert!(report.codes().contains(&"alignment-lost"));
    near(report.total(), total, 0.06 * total);
}

#[test]
fn a_few_lost_samples_and_a_wandering_clock_cost_little() {
    let (input, nodes, total) = experiment(10, 11);
    let whole = Scope { width: 8.0, edges: Edges::Sharp, ..PLAIN }.trace(&[], &nodes);
    let lost = [8, 21].map(|count| [&whole[..25_000], &whole[25_000 + count..]].concat());
    let walk = filtered(&normal(whole.len(), 3), 1.0);
    let wandering = walk.iter().enumerate().map(|(at, walk)| {
        whole[((at as f64 + 0.018 * walk).round() as usize).min(whole.len() - 1)]
    });
    for trace in lost.into_iter().chain([wandering.collect()]) {
        near(aligned(&trace, &input, "--nodes 10").total(), total, 0.3);
    }
}

#[test]
fn a_time_stamped_input_beside_a_trace_is_no_neural_recording() {
    let (input, nodes, total) = experiment(10, 8);
    let trace = PLAIN.trace(&[], &nodes);
    for interval in [1e-9, 1e-4] {
        let times = |count: usize, step: f64| (0..count).map(|row| row as f64 * step).collect();
        let files = [
            Recording::of_columns(&[
                ("Time", times(trace.len(), interval)),
                ("Ampl", trace.clone()),
            ]),
            Recording::of_columns(&[
                ("time", times(1000, 53.7 * interval)),
                ("input", input.clone()),
            ]),
        ];
        near(together(&files, SEARCH).total(), total, 0.01 * total);
    }
}

#[test]
fn a_response_to_the_square_of_the_input_or_without_edges_is_aligned() {
    let input = uniform(1000, 10);
    let squares: Vec<f64> =
        (0..6000).map(|node| input[(node / 6).max(node % 6) - node % 6].powi(2)).collect();
    let report = aligned(&PLAIN.trace(&[], &squares), &input, "--nodes 6");
    near(report.degree(2), 6.0, 0.05);
    // One slow node under a held input, which is read at four moments of each step.
    let slow = Scope { width: 41.3, edges: Edges::Lagging(0.8), ..PLAIN };
    let report = aligned(&slow.trace(&[], &input), &input, "--nodes 4");
    near(alignment(&report, "period"), 41.3, 1e-3);
    near(alignment(&report, "offset"), 812.4, 2.0);
    assert!(report.term(&[(1, 0)]) > 0.99 && !report.codes().contains(&"state-leads-input"));
}
