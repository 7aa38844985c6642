//! A least-squares fit that grows by whole groups of targets, each of which must earn its place.

use super::bands::{Bands, Use, summed};
use super::filters::Feature;
use crate::estimate::fit::joint::widening;
use crate::estimate::thresholds::SPREADING;
use crate::numeric::dense::{self, Matrix, column, column_mut};
use crate::numeric::stats::{chi_squared_tail, median};
use crate::numeric::symmetric::Axes;
use crate::numeric::tall::{Tall, normalise};
use crate::numeric::vector::{add_scaled, dot};
use std::ops::Range;

/// Beyond this rank, turning the states to the residual's axes costs more than it gives.
const TURNED: usize = 256;
/// The bands that tell whether the residual is slow.
const SLOWEST: usize = 3;
/// The most of a sample that the fit is taken to have used up.
const FULLEST: f64 = 0.9;

/// The members that the [probes](super::structure) may add for each channel, beyond the room.
pub const PROBES: usize = 16;

/// A target in the fit. It brought the column of the basis that has its index.
pub struct Member {
    pub feature: Feature,
    /// The target, less its mean, in the basis up to that column.
    pub coordinates: Vec<f64>,
    /// That column's power in each band.
    pub bands: Vec<f64>,
}

/// What a basis leaves of the states.
#[derive(Clone)]
pub struct Left {
    pub series: Tall,
    /// For each direction and band, the variance that no longer record would explain by these targets.
    pub powers: Vec<Vec<f64>>,
    used: Use,
    /// The degrees of freedom that the basis takes from each sample.
    leverages: Vec<f32>,
}

impl Left {
    pub fn variances(&self) -> Vec<f64> {
        self.powers.iter().map(|bands| bands.iter().sum()).collect()
    }

    pub fn total(&self) -> f64 {
        self.variances().iter().sum()
    }
}

/// What a group of targets added, beyond chance.
#[derive(Clone, Copy, Default)]
pub struct Gain {
    pub amount: f64,
    pub is_kept: bool,
}

pub struct Span {
    /// Scaled so that a sum of squares is a variance.
    pub states: Tall,
    /// Rank × channels: the standardised channels in terms of the states.
    pub loadings: Matrix,
    /// Orthonormal.
    pub basis: Tall,
    pub members: Vec<Member>,
    /// Members × rank: the states in the basis.
    pub in_basis: Matrix,
    pub left: Left,
    pub bands: Bands,
    /// The most members.
    pub room: usize,
}

impl Span {
    pub fn new(states: Tall, loadings: Matrix, room: usize) -> Self {
        let (samples, mut bands) = (states.rows(), Bands::new(states.rows()));
        let left = Left {
            series: states.clone(),
            powers: bands.restored(&states, &bands.unused()),
            used: bands.unused(),
            leverages: vec![0.0; samples],
        };
        let mut basis = Tall::zeros(samples, 0);
        basis.reserve((room + PROBES * SPREADING.channels).min(samples));
        let in_basis = Matrix::zeros(0, states.width());
        Self { states, loadings, basis, in_basis, members: Vec::new(), left, bands, room }
    }

    /// Turns the states so that what is left of them is uncorrelated, as the test of a group assumes.
    pub fn turn(&mut self) {
        let (left, rank) = (&self.left.series, self.states.width());
        let axes = (rank <= TURNED).then(|| Axes::of_any(&left.gram()).ok());
        let Some(axes) = axes.flatten().map(|axes| axes.scaled(|_| Some(1.0))) else { return };
        (self.states, self.left.series) = (self.states.mixtures(&axes), left.mixtures(&axes));
        self.in_basis = dense::product(&self.in_basis, &axes);
        self.loadings = dense::inner(&axes, &self.loadings);
        self.left.powers = corrected(&self.left, &mut self.bands);
    }

    /// The [`widening`] of what the members explain.
    pub fn widening(&self) -> f64 {
        widening(self.left.total(), self.states.rows() - self.members.len()).min(10.0)
    }

    /// Offers groups of targets in turn. The `series` are theirs, in the same order. A group joins if it is
    /// `forced`, or if it explains more than chance would.
    pub fn offer(&mut self, groups: &[Vec<Feature>], mut series: Tall, forced: bool) -> Vec<Gain> {
        if series.width() == 0 {
            return vec![Gain::default(); groups.len()];
        }
        let lengths: Vec<f64> =
            (0..series.width()).map(|index| normalise(series.column_mut(index))).collect();
        let old = self.members.len();
        let on_old = self.basis.inner(0..old, &series);
        let mut end = 0;
        let gains = groups.iter().map(|features| {
            let columns = end..end + features.len();
            end = columns.end;
            let on_new = self.basis.inner_of(old..self.members.len(), &series, columns.clone());
            let on_basis =
                dense::stacked(&on_old.columns(columns.start, columns.len()).into_owned(), &on_new);
            let hopeless = (!forced).then(|| self.hopeless(&series, columns.clone(), &on_basis));
            if let Some(gain) = hopeless.flatten() {
                return gain;
            }
            let mut own = series.take(columns.clone());
            own.add_mixtures(-1.0, &self.basis, 0, &on_basis);
            let Some(novel) = Novel::of(&own.gram(), self.room - self.members.len()) else {
                return Gain::default();
            };
            let basis = own.mixtures(&novel.weights);
            drop(own);
            let taken = basis.inner(0..basis.width(), &self.left.series);
            let (left, bands) = self.without(&basis, &taken);
            let gain = self.judge(&left, forced);
            if gain.is_kept {
                (self.left, self.in_basis) = (left, dense::stacked(&self.in_basis, &taken));
                for (place, (&index, bands)) in novel.chosen.iter().zip(bands).enumerate() {
                    let parts =
                        [column(&on_basis, index), &column(&novel.triangle, place)[..=place]];
                    let length = lengths[columns.start + index];
                    let coordinates = parts.concat().into_iter().map(|x| x * length).collect();
                    self.members.push(Member {
                        feature: features[index].clone(),
                        coordinates,
                        bands,
                    });
                    self.basis.push(basis.column(place));
                }
            }
            gain
        });
        gains.collect()
    }

    /// The gain of some `columns`, if that is within what white noise at the residual's usual level would give.
    /// Most groups end here, before anything is worked out sample by sample.
    fn hopeless(&self, series: &Tall, columns: Range<usize>, on_basis: &Matrix) -> Option<Gain> {
        let gram = series.gram_of(columns.clone()) - dense::inner(on_basis, on_basis);
        let Some(novel) = Novel::of(&gram, self.room - self.members.len()) else {
            return Some(Gain::default());
        };
        let gains = dense::inner(&novel.weights, &series.inner(columns, &self.left.series));
        let (count, [mut amount, mut weighted, mut variance]) =
            (novel.chosen.len() as f64, [0.0; 3]);
        for (direction, (left, level)) in
            self.left.variances().into_iter().zip(self.levels()).enumerate()
        {
            let gain = dot(column(&gains, direction), column(&gains, direction)) - count * level;
            let weight = (left + SPREADING.quietest).recip();
            amount += gain;
            weighted += weight * gain;
            variance += 2.0 * count * (weight * level).powi(2);
        }
        let is_hopeless =
            weighted < 0.75 * SPREADING.certain * variance.sqrt() || amount < SPREADING.least;
        is_hopeless.then_some(Gain { amount, is_kept: false })
    }

    /// For each direction, the residual's usual power in one degree of freedom.
    fn levels(&self) -> Vec<f64> {
        let level = |powers: &Vec<f64>| {
            let levels = powers.iter().zip(&self.bands.sizes).map(|(power, size)| power / size);
            let mean = powers.iter().sum::<f64>() / self.states.rows() as f64;
            // In a white residual the mean is the steadier of the two.
            mean.min(1.15 * median(levels.collect()).unwrap_or(mean))
        };
        self.left.powers.iter().map(level).collect()
    }

    /// Whether the residual has far more power in the slowest bands than usual, in some direction or in all.
    pub fn is_slow(&self) -> bool {
        let (size, levels) = (self.bands.sizes.iter().take(SLOWEST).sum::<f64>(), self.levels());
        let slow = self.left.powers.iter().map(|powers| powers.iter().take(SLOWEST).sum::<f64>());
        let ratios: Vec<f64> =
            slow.zip(levels).map(|(slow, level)| slow / level.max(1e-300)).collect();
        let is_high = |sum: f64, count: usize| chi_squared_tail(sum, count * size as usize) < 1e-3;
        ratios.iter().any(|&ratio| is_high(ratio, 1)) || is_high(ratios.iter().sum(), ratios.len())
    }

    /// For each of some mixtures of the states, the residual's power in the slowest bands.
    pub fn slow_powers(&mut self, mixtures: &Matrix) -> Vec<f64> {
        let powers = self.bands.restored(&self.left.series.mixtures(mixtures), &self.left.used);
        powers.iter().map(|powers| powers.iter().take(SLOWEST).sum()).collect()
    }

    /// What would be left if the basis had these columns too, which take so much, and their powers in the bands.
    fn without(&mut self, columns: &Tall, taken: &Matrix) -> (Left, Vec<Vec<f64>>) {
        let mut left = self.left.clone();
        left.series.add_mixtures(-1.0, columns, 0, taken);
        let bands = self.bands.take(&mut left.used, columns);
        columns.add_row_products(columns, &mut left.leverages);
        left.powers = corrected(&left, &mut self.bands);
        (left, bands)
    }

    /// Quiet directions count for more in the test, since chance can add less to them.
    fn judge(&self, after: &Left, forced: bool) -> Gain {
        let (mut gain, mut variance) = (0.0, 0.0);
        let (before, leaves) = (self.left.variances(), self.bands.leaves(&after.used));
        for ((before, after_all), powers) in before.iter().zip(after.variances()).zip(&after.powers)
        {
            let weight = (before + SPREADING.quietest).recip();
            gain += weight * (before - after_all);
            for (band, (power, size)) in powers.iter().zip(&self.bands.sizes).enumerate() {
                let added = after.used.taken[band] - self.left.used.taken[band];
                variance += 2.0 * added * (weight * power / size).powi(2) / leaves[band][1];
            }
        }
        let amount = self.left.total() - after.total();
        let stands_out = gain > SPREADING.certain * variance.sqrt() && amount > SPREADING.least;
        Gain { amount, is_kept: forced || stands_out }
    }

    /// Members × rank: what each member's own series is multiplied by in the states.
    pub fn solution(&self) -> Matrix {
        let mut coefficients = self.in_basis.clone();
        for direction in 0..coefficients.ncols() {
            let values = column_mut(&mut coefficients, direction);
            for (index, Member { coordinates, .. }) in self.members.iter().enumerate().rev() {
                values[index] /= coordinates[index];
                let weight = -values[index];
                add_scaled(&mut values[..index], weight, coordinates);
            }
        }
        coefficients
    }

    /// What chance adds to the fit through each member.
    pub fn chances(&self) -> Vec<f64> {
        let mut levels = summed(&self.left.powers, self.bands.sizes.len());
        levels.iter_mut().zip(&self.bands.sizes).for_each(|(level, size)| *level /= size);
        self.members.iter().map(|member| dot(&member.bands, &levels)).collect()
    }
}

/// A fit also takes up chance: more where its targets have their power, in frequency and in time. This
/// restores that to the residual's powers.
fn corrected(left: &Left, bands: &mut Bands) -> Vec<Vec<f64>> {
    let mut squares = vec![0.0; left.leverages.len()];
    left.series.add_row_products(&left.series, &mut squares);
    let free = |share: f64| 1.0 - share.min(FULLEST);
    let (mut plain, mut restored) = (1e-300, 1e-300);
    for (&square, &leverage) in squares.iter().zip(&left.leverages) {
        plain += f64::from(square);
        restored += f64::from(square) / free(leverage.into());
    }
    let in_time =
        restored / plain * free(left.used.taken.iter().sum::<f64>() / squares.len() as f64);
    let mut powers = bands.restored(&left.series, &left.used);
    powers.iter_mut().for_each(|powers| crate::numeric::vector::scale(powers, in_time));
    powers
}

/// What is new in some series: the `chosen` ones are an orthonormal basis times the `triangle`, and that
/// basis is all of them times the `weights`.
struct Novel {
    chosen: Vec<usize>,
    triangle: Matrix,
    weights: Matrix,
}

impl Novel {
    /// Cholesky's method on their products, with the newest series first. `None` if nothing is new, or there is no `room`.
    fn of(gram: &Matrix, room: usize) -> Option<Self> {
        let width = gram.nrows();
        let mut novelties: Vec<f64> = (0..width).map(|index| gram[(index, index)]).collect();
        let (mut chosen, mut rows) = (Vec::new(), Vec::<Vec<f64>>::new());
        while chosen.len() < room {
            let next = (0..width).max_by(|&a, &b| novelties[a].total_cmp(&novelties[b]));
            let Some(next) = next.filter(|&next| novelties[next] > SPREADING.novelty) else {
                break;
            };
            let mut row = column(gram, next).to_vec();
            rows.iter().for_each(|earlier| add_scaled(&mut row, -earlier[next], earlier));
            crate::numeric::vector::scale(&mut row, novelties[next].sqrt().recip());
            novelties.iter_mut().zip(&row).for_each(|(novelty, x)| *novelty -= x * x);
            chosen.push(next);
            rows.push(row);
        }
        let count = Some(chosen.len()).filter(|&count| count > 0)?;
        let triangle =
            Matrix::from_fn(count, count, |i, j| if i <= j { rows[i][chosen[j]] } else { 0.0 });
        let (inverse, mut weights) =
            (dense::inverse_triangle(&triangle)?, Matrix::zeros(width, count));
        for (place, &index) in chosen.iter().enumerate() {
            (place..count).for_each(|j| weights[(index, j)] = inverse[(place, j)]);
        }
        Some(Self { chosen, triangle, weights })
    }
}
