//! Random devices whose capacity is spread over many terms, each run twice on one long input.

use crate::data::Data;
use crate::memory::Memory;
use crate::numeric::random::{Purpose, Random, stream};
use crate::numeric::stats::standardised;
use crate::systems::Simulation;
use nalgebra::DMatrix;
use rand::RngExt;
use rand_distr::{Distribution, Poisson, StandardNormal};
use std::ops::Range;

pub const KINDS: [&str; 4] = ["smooth", "strongly driven", "switching", "spiking"];
const SETTLING: usize = 300;

pub struct Device {
    pub kind: usize,
    input: Vec<f64>,
    /// Each holds the first run, and then the second.
    states: Vec<Vec<f64>>,
    steps: usize,
}

pub fn log_uniform(random: &mut Random, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.random())
}

pub fn gaussian(random: &mut Random) -> f64 {
    random.sample(StandardNormal)
}

impl Device {
    /// Every other four have idle channels.
    pub fn new(seed: u32, steps: usize) -> Self {
        let (kind, random) = (seed as usize % 4, &mut stream(seed, Purpose::Noise));
        let (low, high) = [(0.15, 0.7), (0.9, 3.0), (0.3, 1.2), (0.4, 1.5)][kind];
        let system = match random.random_range(0..4) {
            0 => Simulation::new("delay-loop")
                .with("feedback", random.random_range(0.5..0.9))
                .with("phase", random.random_range(0.0..0.8)),
            way => Simulation::new("esn")
                .with("activation", if way == 1 { "integrator" } else { "tanh" })
                .with("spectral-radius", random.random_range(0.4..0.95))
                .with("bias", random.random_range(0.0..0.5)),
        };
        let inner = log_uniform(random, 0.001, 0.03) * f64::from(random.random_bool(0.5));
        let system = Simulation { seed, ..system }
            .with("nodes", random.random_range(8..=32u32))
            .with("gain", log_uniform(random, low, high))
            .with("law", ["uniform", "gaussian"][usize::from(random.random_bool(0.2))])
            .with("inner-noise", inner)
            .with("steps", steps as u32)
            .with("repeats", 2);
        let mut columns = system.run(Memory::default()).unwrap().into_iter().map(|column| column.1);
        let (input, _trial) = (columns.next().unwrap(), columns.next_back());

        let readout = log_uniform(random, 0.0005, 0.05) * f64::from(random.random_bool(0.85));
        let rate = log_uniform(random, 0.5, 20.0);
        let mut states = Vec::new();
        for node in columns {
            let (standard, threshold) = (standardised(&node), random.random_range(-0.7..0.7));
            let read = |(x, z): (f64, f64)| match kind {
                2 => f64::from(z > threshold) + (0.01 + readout) * gaussian(random),
                3 => Poisson::new(rate * (0.6 * z.min(4.0)).exp()).unwrap().sample(random),
                _ => x + readout * gaussian(random),
            };
            states.push(node.into_iter().zip(standard).map(read).collect());
        }
        for _ in 0..random.random_range(2..16) * (seed / 4 % 2) {
            states.push((0..2 * steps).map(|_| gaussian(random)).collect());
        }
        Self { kind, input, states, steps }
    }

    /// tr(Σ⁻¹G) from the whole of both runs, in plain `f64` and with no search.
    pub fn truth(&self) -> f64 {
        let (rows, width) = (self.steps - SETTLING, self.states.len());
        let mut both = DMatrix::from_fn(2 * rows, width, |t, j| {
            self.states[j][SETTLING + t % rows + t / rows * self.steps]
        });
        both.column_iter_mut().for_each(|mut state| state.add_scalar_mut(-state.mean()));
        // Orthonormal columns make Σ the identity. Directions at the level of rounding have no rank.
        let (basis, triangle) = {
            let scales =
                DMatrix::from_diagonal(&both.row_variance().transpose().map(|v| v.sqrt().recip()));
            (both * scales).qr().unpack()
        };
        let svd = triangle.svd(true, false);
        let cut = svd.singular_values.max() * (width as f64 * f64::EPSILON).sqrt();
        let basis = basis * svd.u.as_ref().unwrap().columns(0, svd.rank(cut));
        2.0 * basis.rows(0, rows).dot(&basis.rows(rows, rows))
    }

    /// Some steps of the first few runs.
    pub fn record(&self, steps: Range<usize>, runs: usize) -> Data {
        let cut = |series: &Vec<f64>| -> Vec<f64> {
            let run = |run: usize| &series[run * self.steps..][steps.clone()];
            (0..runs).flat_map(run).copied().collect()
        };
        let states: Vec<_> = self.states.iter().map(cut).collect();
        let mut data = Data::from_series(&cut(&self.input), &states).unwrap();
        data.table.joins = (1..runs).map(|run| run * steps.len()).collect();
        data
    }
}
