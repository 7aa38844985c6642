//! A device's true capacities, from long runs and with no search.
//!
//! Runs from different starts under inputs that are related by ρ share S(ρ) = Σ ρᵈ·C_d. That gives the whole
//! capacity and each parity directly. Degree 1 is a sum of squared correlations, and degrees 2 and 3 come from
//! the non-negative C_d that fit S best.

use super::{Device, Run, States, gaussian};
use crate::basis::law::Law;
use crate::numeric::random::{Purpose, Random, stream};
use crate::systems::input::InputLaw;
use nalgebra::{DMatrix, DVector};
use rand::RngExt;
use rustfft::{FftPlanner, num_complex::Complex64};

const SETTLING: usize = 1000;
/// Each input of a chain is related to the one before it by this.
const LINK: f64 = 0.8;
const LINKS: usize = 4;
const DELAYS: usize = 800;

#[derive(Debug)]
pub struct Truth {
    pub whole: f64,
    /// What runs from one start do not share.
    pub noise: f64,
    pub odd: f64,
    /// Degrees 1 to 3, if they were asked for.
    pub degrees: Vec<f64>,
}

/// Rows × channels, centred.
fn settled(states: States) -> DMatrix<f64> {
    let rows = states[0].len() - SETTLING;
    let values = states.iter().flat_map(|state| state[SETTLING..].iter().copied());
    let mut matrix = DMatrix::from_iterator(rows, states.len(), values);
    matrix.column_iter_mut().for_each(|mut state| state.add_scalar_mut(-state.mean()));
    matrix
}

fn linked(law: InputLaw, input: &[f64], random: &mut Random) -> Vec<f64> {
    let link = |&u: &f64| {
        if matches!(law, InputLaw::Askey(Law::Gaussian)) {
            return LINK * u + (1.0 - LINK * LINK).sqrt() * gaussian(random);
        }
        let ratio = (1.0 - LINK * LINK) / (1.0 + LINK * random.random_range(-1.0..1.0));
        let turn = (1.0 + LINK * LINK - ratio * ratio) / (2.0 * LINK);
        let across = ((1.0 - u * u) * (1.0 - turn * turn)).max(0.0).sqrt();
        u * turn + across * random.random_range(0.0..std::f64::consts::TAU).cos()
    };
    input.iter().map(link).collect()
}

impl Device {
    /// From runs of so many `steps`.
    pub fn truth(&self, steps: usize, with_degrees: bool) -> Truth {
        let input = self.law.draw(steps, u32::MAX);
        let mirrored = |input: &[f64]| input.iter().map(|u| -u).collect::<Vec<_>>();
        let run =
            |input: &[f64], start: u32, noise: u32| settled(self.run(input, &Run { start, noise }));
        let runs =
            [run(&input, 1, 1), run(&input, 2, 2), run(&input, 1, 3), run(&mirrored(&input), 4, 4)];

        // Directions at the level of rounding have no rank.
        let covariance = runs.iter().map(|run| run.transpose() * run).sum::<DMatrix<f64>>() / 4.0;
        let scales = DMatrix::from_diagonal(
            &covariance.diagonal().map(|v| if v > 1e-12 { v.sqrt().recip() } else { 0.0 }),
        );
        let eigen = (&scales * covariance * &scales).symmetric_eigen();
        let cut = eigen.eigenvalues.max() * eigen.eigenvalues.len() as f64 * f64::EPSILON;
        let kept: Vec<_> = (0..scales.nrows()).filter(|&j| eigen.eigenvalues[j] > cut).collect();
        let sizes =
            DMatrix::from_diagonal(&eigen.eigenvalues.select_rows(&kept).map(|v| v.sqrt().recip()));
        let (white, rank) =
            (scales * eigen.eigenvectors.select_columns(&kept) * sizes, kept.len() as f64);
        let runs = runs.map(|run| run * &white);
        let shared = |a: &DMatrix<f64>, b: &DMatrix<f64>| {
            let metric = (a.transpose() * a + b.transpose() * b).try_inverse().unwrap();
            2.0 * (a.transpose() * b).dot(&metric)
        };
        let whole = shared(&runs[0], &runs[1]);
        let odd = (whole - shared(&runs[0], &runs[3])) / 2.0;
        let mut truth =
            Truth { whole, noise: rank - shared(&runs[0], &runs[2]), odd, degrees: Vec::new() };
        if !with_degrees {
            return truth;
        }

        // The odd and the even part of the response to each input of a chain, without the readout's noise.
        let (random, mut input, mut chain) = (&mut stream(1, Purpose::Input), input, Vec::new());
        let mut linear = 0.0;
        for link in 0..=LINKS as u32 {
            let [with, against] =
                [(0, input.clone()), (1, mirrored(&input))].map(|(side, input)| {
                    let number = 10 + 2 * link + side;
                    settled((self.respond)(&input, &Run { start: number, noise: number })) * &white
                });
            let (odd, even) = ((&with - &against) / 2.0, (with + against) / 2.0);
            linear += memory(&input, &odd) / (LINKS + 1) as f64;
            chain.push([odd, even]);
            input = linked(self.law, &input, random);
        }
        let weighted = |parity: usize| -> Vec<f64> {
            let mean = |apart: usize| {
                let pairs =
                    chain.iter().zip(&chain[apart..]).map(|(a, b)| a[parity].dot(&b[parity]));
                pairs.sum::<f64>() / (chain.len() - apart) as f64
            };
            [[odd, whole - odd][parity]].into_iter().chain((1..=LINKS).map(mean)).collect()
        };
        let beyond = weighted(0).into_iter().zip(0..).map(|(sum, n)| sum - LINK.powi(n) * linear);
        truth.degrees =
            vec![linear, lowest(&weighted(1), 2), lowest(&beyond.collect::<Vec<_>>(), 3)];
        truth
    }
}

/// The squared overlaps of some series with the input at each delay, less what chance adds to them.
fn memory(input: &[f64], series: &DMatrix<f64>) -> f64 {
    let mut planner = FftPlanner::new();
    let size = input.len().next_power_of_two();
    let (forward, back) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
    let transform = |first: usize, values: &[f64]| {
        let mut buffer = vec![Complex64::ZERO; size];
        buffer[first..].iter_mut().zip(values).for_each(|(out, &x)| out.re = x);
        forward.process(&mut buffer);
        buffer
    };
    let (drive, power) =
        (transform(0, input), input[SETTLING..].iter().map(|u| u * u).sum::<f64>());
    let of_series = |values: &[f64]| {
        let mut overlaps = transform(SETTLING, values);
        overlaps.iter_mut().zip(&drive).for_each(|(x, u)| *x *= u.conj() / size as f64);
        back.process(&mut overlaps);
        let squares: f64 = overlaps[..DELAYS].iter().map(|x| x.re * x.re).sum();
        squares / power
            - (DELAYS as f64 / values.len() as f64) * values.iter().map(|x| x * x).sum::<f64>()
    };
    series.as_slice().chunks(series.nrows()).map(of_series).sum()
}

/// The capacity of the `first` degree of a parity, from that parity's S(1), S(ρ), S(ρ²) and so on.
fn lowest(sums: &[f64], first: i32) -> f64 {
    let degrees = [0, 2, 4, 8, 16, 100].map(|more| first + more);
    let fits = (1..1 << degrees.len()).filter(|chosen: &u32| chosen.count_ones() <= 3).filter_map(
        |chosen| {
            let own: Vec<_> = (0..degrees.len()).filter(|bit| chosen >> bit & 1 == 1).collect();
            let weights = DMatrix::from_fn(sums.len(), own.len(), |n, j| {
                LINK.powi(n as i32 * degrees[own[j]])
            });
            let sums = DVector::from_column_slice(sums);
            let fit = (weights.transpose() * &weights).try_inverse()? * weights.transpose() * &sums;
            (fit.min() >= 0.0)
                .then(|| ((weights * &fit - sums).norm(), if own[0] == 0 { fit[0] } else { 0.0 }))
        },
    );
    fits.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |fit| fit.1)
}
