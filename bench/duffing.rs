//! A Duffing oscillator as typed equations, and written out with the same method and tolerance.

use capacity_lab::{Result, Simulation, simulate};
use serde_json::{Value, json};
use std::time::Instant;

const MODEL: &str = "x' = v; v' = -v - x - 0.3*x^3 + u; set interval = 2; set steps = 100000";

/// Dormand and Prince's weights. The last row gives the step.
const STAGES: [[f64; 6]; 6] = [
    [0.2, 0.0, 0.0, 0.0, 0.0, 0.0],
    [3.0 / 40.0, 9.0 / 40.0, 0.0, 0.0, 0.0, 0.0],
    [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0, 0.0, 0.0, 0.0],
    [19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0, 0.0, 0.0],
    [9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0, 0.0],
    [35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
const ERROR: [f64; 7] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339200.0,
    22.0 / 525.0,
    -0.025,
];

fn plain(input: &[f64]) -> Vec<f64> {
    let (mut y, mut step) = ([0.0; 2], 0.1_f64);
    let interval = |&u: &f64| {
        let rates = |[x, v]: [f64; 2]| [v, -v - x - 0.3 * x * x * x + u];
        let (before, mut left, mut k) = (y[0], 2.0, [rates(y); 7]);
        while left > 0.0 {
            let (h, mut end) = (step.min(left), y);
            let mixed = |weights: &[f64], k: &[[f64; 2]], i: usize| {
                h * weights.iter().zip(k).map(|(weight, k)| weight * k[i]).sum::<f64>()
            };
            for (stage, weights) in STAGES.iter().enumerate() {
                end = [0, 1].map(|i| y[i] + mixed(&weights[..=stage], &k, i));
                k[stage + 1] = rates(end);
            }
            let error = mixed(&ERROR, &k, 0).abs().max(mixed(&ERROR, &k, 1).abs()) / 1e-7;
            if h == step || error > 1.0 {
                step = h * (0.9 * error.powf(-0.2)).clamp(0.2, 5.0);
            }
            if error <= 1.0 {
                (y, k[0], left) = (end, k[6], left - h);
            }
        }
        before
    };
    input.iter().map(interval).collect()
}

/// The start of the input, and each side's seconds for one value with the start of its solution.
pub fn timed() -> Result<Value> {
    let start = Instant::now();
    let data = simulate(&Simulation::new("equations").with("model", MODEL))?;
    let typed = start.elapsed().as_secs_f64();
    let columns: Vec<_> = data.columns().map(|column| column.1).collect();
    let start = Instant::now();
    let ours = plain(columns[0]);
    let side = |seconds: f64, x: &[f64]| json!([seconds / x.len() as f64, x[..1000]]);
    let plain = side(start.elapsed().as_secs_f64(), &ours);
    Ok(json!({ "input": columns[0][..1000], "typed": side(typed, columns[1]), "plain": plain }))
}
