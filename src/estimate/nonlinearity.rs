//! Where a nonlinearity arises. `docs/equations.md` explains the models.
//!
//! Behind an *encoder*, each channel is a linear filter of one curve of the input. Behind a *detector*, each is a
//! curve of one linear filter. Both are fitted on the first part of the record. On the rest, each has to hold its
//! own against a wider fit, which also has products that only nonlinear dynamics make.

use crate::numeric::dense::{self, Matrix};
use crate::numeric::series::Basis;
use crate::numeric::stats::{self, standardised};
use crate::numeric::vector::{add_scaled, dot};
use std::ops::Range;

/// The corners of a curve, and the rounds in which a curve and a filter are fitted in turn.
const KNOTS: usize = 16;
const ROUNDS: usize = 5;
/// The share of the samples on which the models are fitted.
const TAUGHT: f64 = 0.6;

/// Stretches of a record, laid end to end. Each has `lags` − 1 rows of history before its samples.
pub struct Stretches {
    pub samples: Vec<Range<usize>>,
    pub lags: usize,
}

/// Shares of the variance that a linear filter leaves, with the error that chance gives each.
#[derive(Debug, Clone, Copy)]
pub struct Gains {
    /// What the wider fit explains beyond the linear filter, beyond the encoder, and beyond the detector.
    pub nonlinear: f64,
    pub beyond: [f64; 2],
    pub chance: f64,
}

/// A function of straight pieces between evenly spread knots.
struct Curve {
    low: f64,
    width: f64,
    heights: Vec<f64>,
}

impl Curve {
    fn piece(&self, x: f64) -> (usize, f64) {
        let at = (x - self.low) / self.width;
        let knot = (at.max(0.0) as usize).min(KNOTS - 2);
        (knot, at - knot as f64)
    }

    fn fit(x: &[f64], y: &[f64]) -> Option<Self> {
        let [low, high] = stats::extent(x.iter().copied());
        let mut curve =
            Self { low, width: (high - low).max(1e-300) / (KNOTS - 1) as f64, heights: Vec::new() };
        let (mut gram, mut sums) = (Matrix::zeros(KNOTS, KNOTS), Matrix::zeros(KNOTS, 1));
        let mut add = |first: usize, weights: &[f64], value: f64| {
            for (row, a) in (first..).zip(weights) {
                sums[row] += a * value;
                (first..).zip(weights).for_each(|(column, b)| gram[(row, column)] += a * b);
            }
        };
        for (&x, &y) in x.iter().zip(y) {
            let (knot, share) = curve.piece(x);
            add(knot, &[1.0 - share, share], y);
        }
        // Where there are few samples, it goes straight on.
        (0..KNOTS - 2).for_each(|knot| add(knot, &[0.1, -0.2, 0.1], 0.0));
        curve.heights = dense::solve_positive(gram, &sums)?.data.into();
        Some(curve)
    }

    fn rise(&self, x: f64) -> f64 {
        let knot = self.piece(x).0;
        self.heights[knot + 1] - self.heights[knot]
    }

    fn of(&self, series: &[f64]) -> Vec<f64> {
        let at = |&x: &f64| {
            let (knot, share) = self.piece(x);
            self.heights[knot] + share * self.rise(x)
        };
        series.iter().map(at).collect()
    }
}

fn each(a: &[f64], b: &[f64], combine: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    a.iter().zip(b).map(|(&a, &b)| combine(a, b)).collect()
}

fn centred(series: &[f64]) -> Vec<f64> {
    let mean = stats::mean(series);
    series.iter().map(|x| x - mean).collect()
}

impl Stretches {
    fn parts(&self) -> [Self; 2] {
        let mut left =
            (TAUGHT * self.samples.iter().map(Range::len).sum::<usize>() as f64) as usize;
        let cuts = self.samples.iter().map(|rows| {
            let taken = rows.len().min(left);
            left -= taken;
            (rows.start..rows.start + taken, rows.start + taken..rows.end)
        });
        let (first, rest): (Vec<_>, Vec<_>) = cuts.unzip();
        [first, rest].map(|mut samples| {
            samples.retain(|rows| !rows.is_empty());
            Self { samples, lags: self.lags }
        })
    }

    fn picked(&self, series: &[f64]) -> Vec<f64> {
        self.samples.iter().flat_map(|rows| &series[rows.clone()]).copied().collect()
    }

    /// Each lag of each stretch: the lag, its rows, and the places of those samples.
    fn shifted(&self, mut visit: impl FnMut(usize, Range<usize>, Range<usize>)) {
        let mut place = 0;
        for rows in &self.samples {
            (0..self.lags).for_each(|lag| {
                visit(lag, rows.start - lag..rows.end - lag, place..place + rows.len())
            });
            place += rows.len();
        }
    }

    /// On the samples.
    fn filtered(&self, series: &[f64], filter: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; self.samples.iter().map(Range::len).sum()];
        self.shifted(|lag, rows, places| add_scaled(&mut out[places], filter[lag], &series[rows]));
        out
    }

    fn correlations(&self, series: &[f64], wanted: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.lags];
        self.shifted(|lag, rows, places| sums[lag] += dot(&series[rows], &wanted[places]));
        sums
    }

    /// Gives the filter of a centred series that comes nearest to any values on the samples.
    fn solver<'a>(&'a self, series: &'a [f64]) -> Option<impl Fn(&[f64]) -> Vec<f64> + 'a> {
        let mut gram = Matrix::zeros(self.lags, self.lags);
        for (gap, mut sum) in
            self.correlations(series, &self.picked(series)).into_iter().enumerate()
        {
            for lag in 0..self.lags - gap {
                // One lag further, each stretch gains a product at its start and loses one at its end.
                let product = |row: usize| series[row - lag] * series[row - lag - gap];
                if lag > 0 {
                    sum += self
                        .samples
                        .iter()
                        .map(|rows| product(rows.start) - product(rows.end))
                        .sum::<f64>();
                }
                (gram[(lag, lag + gap)], gram[(lag + gap, lag)]) = (sum, sum);
            }
        }
        let inverse = dense::solve_positive(gram, &Matrix::identity(self.lags, self.lags))?;
        Some(move |wanted: &[f64]| {
            let mut filter = vec![0.0; self.lags];
            dense::add_applied(&mut filter, &inverse, &self.correlations(series, wanted));
            filter
        })
    }

    /// The curve of the input, on every row, and each channel's filter. It starts from the `guess` at that curve.
    fn encoder(
        &self,
        input: &[f64],
        guess: &[f64],
        channels: &[Vec<f64>],
    ) -> Option<(Vec<f64>, Vec<Vec<f64>>)> {
        let mut coded = guess.to_vec();
        for round in 0..=ROUNDS {
            let mean = stats::mean(&self.picked(&coded));
            coded.iter_mut().for_each(|x| *x -= mean);
            let filters: Vec<_> =
                channels.iter().map(Vec::as_slice).map(self.solver(&coded)?).collect();
            if round == ROUNDS {
                return Some((coded, filters));
            }
            // Under an independent input, what each value lacks is the residual filtered backwards.
            let (mut lack, energy) = (
                vec![0.0; input.len()],
                filters.iter().map(|filter| dot(filter, filter)).sum::<f64>(),
            );
            for (channel, filter) in channels.iter().zip(&filters) {
                let residual =
                    centred(&each(channel, &self.filtered(&coded, filter), |x, fit| x - fit));
                self.shifted(|lag, rows, places| {
                    add_scaled(&mut lack[rows], filter[lag] / energy, &residual[places])
                });
            }
            coded = Curve::fit(
                &self.picked(input),
                &self.picked(&each(&coded, &lack, |x, lack| x + lack)),
            )?
            .of(input);
        }
        None
    }

    /// One channel's filter and curve, from a guess at that filter.
    fn detector(
        &self,
        input: &[f64],
        solve: &dyn Fn(&[f64]) -> Vec<f64>,
        channel: &[f64],
        mut filter: Vec<f64>,
    ) -> Option<(Vec<f64>, Curve, f64)> {
        for round in 0..=ROUNDS {
            let inner = self.filtered(input, &filter);
            let curve = Curve::fit(&inner, channel)?;
            let residual = each(channel, &curve.of(&inner), |x, fit| x - fit);
            if round == ROUNDS {
                return Some((filter, curve, dot(&residual, &residual)));
            }
            let slopes: Vec<f64> = inner.iter().map(|&x| curve.rise(x) / curve.width).collect();
            let direction = solve(&each(&slopes, &residual, |slope, left| slope * left));
            let change = each(&slopes, &self.filtered(input, &direction), |slope, x| slope * x);
            add_scaled(
                &mut filter,
                dot(&change, &residual) / dot(&change, &change).max(1e-300),
                &direction,
            );
        }
        None
    }
}

/// The filter whose square a channel follows most, for a detector that leaves no linear response.
fn squared_filter(taught: &Stretches, input: &[f64], channel: &[f64]) -> Vec<f64> {
    (0..10).fold(
        (0..taught.lags).map(|lag| 1.0 / (1 + lag) as f64).collect(),
        |filter: Vec<f64>, _| {
            let next = taught.correlations(
                input,
                &each(channel, &taught.filtered(input, &filter), |x, y| x * y),
            );
            let length = dot(&next, &next).sqrt().max(1e-300);
            next.into_iter().map(|x| x / length).collect()
        },
    )
}

/// All series are given on every row. `guess` is the polynomial of the input that an encoder most likely resembles,
/// and `terms` are the strongest nonlinear ones. `None` if a fit fails.
pub fn gains(
    all: &Stretches,
    [input, guess]: [&[f64]; 2],
    channels: &[Vec<f64>],
    terms: &[Vec<f64>],
) -> Option<Gains> {
    let [taught, tested] = all.parts();
    let mean = stats::mean(&taught.picked(input));
    let input: &[f64] = &input.iter().map(|x| x - mean).collect::<Vec<_>>();
    let known: Vec<_> = channels.iter().map(|channel| centred(&taught.picked(channel))).collect();
    let (solve, (coded, coded_filters)) =
        (taught.solver(input)?, taught.encoder(input, guess, &known)?);
    // A filter has no value on the first rows, where it would reach before the record.
    let everywhere =
        Stretches { samples: std::iter::once(all.lags - 1..input.len()).collect(), lags: all.lags };
    let mut shared = Basis::default();
    terms.iter().for_each(|term| _ = shared.add(&standardised(&tested.picked(term))));

    let (mut sums, count) = ([0.0; 4], channels.len() as f64);
    for ((channel, known), coded_filter) in channels.iter().zip(&known).zip(&coded_filters) {
        let linear = solve(known);
        let own = taught.filtered(input, &linear);
        let is_weak = dot(&own, &own) < 0.5 * dot(known, known);
        let guesses = [linear.clone()]
            .into_iter()
            .chain(is_weak.then(|| squared_filter(&taught, input, known)));
        let detectors = guesses.filter_map(|guess| taught.detector(input, &solve, known, guess));
        let (filter, curve, _) = detectors.min_by(|a, b| a.2.total_cmp(&b.2))?;

        let response =
            standardised(&[vec![0.0; all.lags - 1], everywhere.filtered(input, &linear)].concat());
        let fits = [
            tested.filtered(input, &linear),
            tested.filtered(&coded, coded_filter),
            curve.of(&tested.filtered(input, &filter)),
        ];
        let late = [&[0.0], &response[..response.len() - 1]].concat();
        let products = [
            each(&response, &response, |x, _| x * x),
            each(&response, &response, |x, _| x * x * x),
            each(&late, input, |x, u| x * u),
            each(&late, input, |x, u| x * x * u),
            each(&late, input, |x, u| x * u * u),
        ];
        let wanted = standardised(&tested.picked(channel));
        let samples = wanted.len() as f64;
        let left = |basis: &Basis| {
            let rest = basis.rest(&wanted);
            dot(&rest, &rest) / (samples - 1.0 - basis.series.len() as f64)
        };
        let basis = |mut basis: Basis, series: &mut dyn Iterator<Item = &Vec<f64>>| {
            series.for_each(|series| _ = basis.add(&standardised(series)));
            basis
        };
        let [plain, encoded, detected] = [0, 1, 2]
            .map(|model| left(&basis(Basis::default(), &mut [&fits[0], &fits[model]].into_iter())));
        let fed_back = products.map(|product| tested.filtered(&product, &linear));
        let wider =
            basis(Basis { series: shared.series.clone() }, &mut fits.iter().chain(&fed_back));
        let (least, features) = (left(&wider), wider.series.len() as f64);
        // Models with filters of their own also gain a little by being averaged.
        let chance = least * ((2.0 * features / count).sqrt() + 0.15 * all.lags as f64) / samples;
        let parts = [plain - least, encoded - least, detected - least, chance];
        sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += part / plain.max(1e-14) / count);
    }
    let [nonlinear, encoder, detector, chance] = sums;
    sums.iter().all(|sum| sum.is_finite()).then_some(Gains {
        nonlinear,
        beyond: [encoder, detector],
        chance,
    })
}
