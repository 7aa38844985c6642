//! NARMA10 as a dynamical system: the paper's appendix on its classification.

use super::{ALPHA, BETA, DELTA, Drive, GAMMA, History, Narma, ORDER};
use crate::numeric::Matrix;
use crate::numeric::random::{Purpose, stream};
use crate::systems::esn::spectral_radius;
use rand::RngExt;

/// Steps that a run gets to settle before it is measured.
const SETTLING: usize = 200;
/// The paper's M: Jacobians in one product.
pub const WINDOW: usize = 40;

/// The states that follow a history, up to the first that has diverged. Earlier inputs are drawn
/// like the later ones.
pub fn run(y: History, drive: Drive, seed: u32) -> impl Iterator<Item = History> {
    let mut random = stream(seed, Purpose::Input);
    let mut input = move || drive.input(random.random_range(-1.0..1.0));
    let mut narma = Narma { y, u: std::array::from_fn(|_| input()) };
    std::iter::from_fn(move || {
        narma.step(input());
        (!narma.has_diverged()).then_some(narma.y)
    })
}

/// The step at which a run diverges, if it does so within `steps`.
pub fn lifetime(y: History, drive: Drive, seed: u32, steps: usize) -> Option<usize> {
    Some(run(y, drive, seed).take(steps).count() + 1).filter(|&step| step <= steps)
}

/// The constant history, between 0 and one `outside`, at which runs begin to diverge at once.
pub fn limit(drive: Drive, seed: u32, outside: f64) -> f64 {
    let bisect = |[inside, outside]: [f64; 2], _| {
        let psi = inside.midpoint(outside);
        if lifetime([psi; ORDER], drive, seed, 1000).is_some() {
            [inside, psi]
        } else {
            [psi, outside]
        }
    };
    (0..30).fold([0.0, outside], bisect)[0]
}

/// So many states after settling, unless the run diverges.
pub fn settled(drive: Drive, seed: u32, steps: usize) -> Option<Vec<History>> {
    let states: Vec<_> = run([0.0; ORDER], drive, seed).skip(SETTLING).take(steps).collect();
    (states.len() == steps).then_some(states)
}

/// The next y, if the last ten are all `y` and the input stays at `u`.
pub fn response(y: f64, u: f64) -> f64 {
    Narma { y: [y; ORDER], u: [u; ORDER] }.step(u)
}

/// Where [`response`] returns its own `y`, the lower first. They vanish under a strong input.
pub fn fixed_points(u: f64) -> Option<[f64; 2]> {
    let middle = (1.0 - ALPHA) / (20.0 * BETA);
    let square = middle * middle - (GAMMA * u * u + DELTA) / (10.0 * BETA);
    (square >= 0.0).then(|| [middle - square.sqrt(), middle + square.sqrt()])
}

/// The factor by which a small push away from a fixed point grows in each step, in the long run.
pub fn growth(fixed_point: f64) -> f64 {
    spectral_radius(&jacobian(&[fixed_point; ORDER])).unwrap_or(0.0)
}

fn jacobian(y: &History) -> Matrix {
    Matrix::from_fn(ORDER, ORDER, |row, column| match (row, column) {
        (0, 0) => ALPHA + BETA * (y[0] + y.iter().sum::<f64>()),
        (0, _) => BETA * y[0],
        _ => f64::from(row == column + 1),
    })
}

/// The history with this newest value w⁽¹⁾ and this sum w⁽²⁾, whose other nine values are equal.
/// The paper puts w⁽¹⁾ in the oldest place instead.
pub fn history([newest, sum]: [f64; 2], as_printed: bool) -> History {
    let mut y = [(sum - newest) / 9.0; ORDER];
    y[if as_printed { ORDER - 1 } else { 0 }] = newest;
    y
}

/// The changes of w⁽¹⁾ and w⁽²⁾ in a step without input, in which `oldest` leaves the sum.
pub fn changes([newest, sum]: [f64; 2], oldest: f64) -> [f64; 2] {
    let next = Narma { y: history([newest, sum], false), ..Narma::default() }.step(0.0);
    [next - newest, next - oldest]
}

/// The w⁽²⁾ at which each of the [`changes`] is zero.
pub fn nullclines(newest: f64, oldest: f64) -> [f64; 2] {
    [newest, oldest].map(|next| (next - ALPHA * newest - DELTA) / (BETA * newest))
}

/// The `count` largest Lyapunov exponents along a run, by QR iteration.
pub fn lyapunov(states: &[History], count: usize) -> Vec<f64> {
    let (mut frame, mut sums) = (Matrix::identity(ORDER, count), vec![0.0; count]);
    for y in states {
        let (turned, stretch) = (jacobian(y) * frame).qr().unpack();
        sums.iter_mut().enumerate().for_each(|(i, sum)| *sum += libm::log(stretch[(i, i)].abs()));
        frame = turned;
    }
    sums.into_iter().map(|sum| sum / states.len() as f64).collect()
}

/// The paper's estimate of the three largest, from the singular values of products of Jacobians,
/// with the division by [`WINDOW`] that its formula lacks. The windows here do not overlap.
pub fn windowed_lyapunov(states: &[History]) -> [f64; 3] {
    let (windows, _) = states.as_chunks::<WINDOW>();
    let mut means = [0.0; 3];
    for window in windows {
        let product =
            window.iter().fold(Matrix::identity(ORDER, ORDER), |so_far, y| jacobian(y) * so_far);
        let svd = product.try_svd(false, false, f64::EPSILON, 4000);
        for (mean, value) in means.iter_mut().zip(svd.iter().flat_map(|svd| &svd.singular_values)) {
            *mean += libm::log(*value) / (WINDOW * windows.len()) as f64;
        }
    }
    means
}

/// The figures are those of the reading notes that `docs/paper.md` quotes.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::stats;

    const fn from_zero(sigma: f64) -> Drive {
        Drive { sigma, symmetric: false }
    }

    #[track_caller]
    fn near(value: f64, expected: f64, tolerance: f64) {
        assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
    }

    #[test]
    fn the_lower_fixed_point_is_stable_and_the_upper_one_is_not() {
        let points = fixed_points(0.0).unwrap();
        for (y, (place, radius)) in
            points.into_iter().zip([(0.161484, 0.75831), (1.238516, 1.21748)])
        {
            near(y, place, 1e-6);
            near(response(y, 0.0), y, 1e-14);
            near(growth(y), radius, 1e-5);
        }
    }

    #[test]
    fn a_constant_input_diverges_once_the_fixed_points_have_met() {
        for (u, diverges) in [(0.3109, false), (0.311, true)] {
            let mut narma = Narma::default();
            (0..100_000).for_each(|_| _ = narma.step(u));
            assert_eq!([narma.has_diverged(), fixed_points(u).is_none()], [diverges; 2]);
        }
    }

    #[test]
    fn nothing_changes_on_a_nullcline() {
        for (newest, oldest) in [(0.3, 0.2), (-2.0, 0.1), (4.0, -1.0)] {
            for (which, sum) in nullclines(newest, oldest).into_iter().enumerate() {
                near(changes([newest, sum], oldest)[which], 0.0, 1e-12);
            }
        }
        // They cross at (z, (1 − α)/β − δ/(βz)).
        nullclines(0.5, 0.5).into_iter().for_each(|sum| near(sum, 14.0 - 4.0, 1e-12));
    }

    #[test]
    fn constant_histories_survive_between_two_limits() {
        near(limit(from_zero(0.0), 1, -8.0), -5.14484, 1e-5);
        near(limit(from_zero(0.0), 1, 2.0), 1.238516, 1e-6);
        for (outside, expected) in [(-8.0, -4.98), (2.0, 1.105)] {
            let limits: Vec<_> = (0..60).map(|seed| limit(from_zero(0.4), seed, outside)).collect();
            near(stats::mean(&limits), expected, 0.02);
        }
    }

    #[test]
    fn the_place_of_the_newest_value_decides_the_fate_of_many_starts() {
        let grid = |index: usize| index as f64 / 40.0 - 1.0;
        let flips = (0..81 * 81).filter(|cell| {
            let start = [10.0 * grid(cell / 81), 60.0 * grid(cell % 81)];
            let [ours, theirs] = [false, true]
                .map(|printed| lifetime(history(start, printed), from_zero(0.0), 1, 500));
            ours.is_some() != theirs.is_some()
        });
        near(flips.count() as f64 / (81.0 * 81.0), 0.29, 0.01);
    }

    #[test]
    fn escape_is_a_rare_event_with_a_mean_lifetime() {
        for (sigma, symmetric, runs, expected) in [
            (1.0, false, 2000, 36.0),
            (0.55, false, 2000, 1720.0),
            (0.5, false, 300, 2.0e5),
            (1.0, true, 2000, 540.0),
            (0.8, true, 1000, 9700.0),
        ] {
            let life = |seed| lifetime([0.0; ORDER], Drive { sigma, symmetric }, seed, usize::MAX);
            // The reference starts with no earlier inputs, so its first nine products are zero.
            let lives: Vec<f64> = (0..runs).map(|seed| (life(seed).unwrap() + 9) as f64).collect();
            // Three standard errors of both estimates together.
            let error = (1.0 / f64::from(runs) + 0.02 * 0.02).sqrt();
            near(stats::mean(&lives) / expected, 1.0, 3.0 * error);
        }
    }

    #[test]
    fn survival_over_a_million_steps() {
        for (sigma, symmetric, runs, expected, tolerance) in [
            (0.45, false, 20, 1.0, 0.0),
            (0.49, false, 100, 0.32, 0.14),
            (0.65, true, 60, 0.79, 0.16),
            (0.55, false, 100, 0.0, 0.0),
        ] {
            let lasts = |&seed: &u32| {
                lifetime([0.0; ORDER], Drive { sigma, symmetric }, seed, 1_000_000).is_none()
            };
            near((0..runs).filter(lasts).count() as f64 / f64::from(runs), expected, tolerance);
        }
    }

    #[test]
    fn the_attractor_is_one_widening_band() {
        for (sigma, [low, high], tolerance) in
            [(0.2, [0.165, 0.25], 0.01), (0.45, [0.18, 0.69], 0.08)]
        {
            let band =
                stats::extent(settled(from_zero(sigma), 1, 7000).unwrap().iter().map(|y| y[0]));
            near(band[0], low, 0.01);
            near(band[1], high, tolerance);
        }
    }

    #[test]
    #[expect(clippy::approx_constant, reason = "0.318 is an exponent here, not 1/π")]
    fn lyapunov_exponents_by_both_methods() {
        for (sigma, windowed, exact) in [
            (0.0, [-0.237, -0.348, -0.380], [-0.2767, -0.3914, -0.3914]),
            (0.2, [-0.217, -0.333, -0.364], [-0.253, -0.375, -0.375]),
            (0.45, [-0.140, -0.282, -0.309], [-0.164, -0.318, -0.318]),
        ] {
            let states = settled(from_zero(sigma), 1, 6000).unwrap();
            let all = lyapunov(&states, ORDER);
            all.iter().zip(exact).for_each(|(&ours, theirs)| near(ours, theirs, 0.005));
            windowed_lyapunov(&states)
                .into_iter()
                .zip(windowed)
                .for_each(|(ours, theirs)| near(ours, theirs, 0.005));
            // The Jacobian's determinant is ±βy.
            let volumes: Vec<f64> = states.iter().map(|y| (0.05 * y[0]).ln()).collect();
            near(all.iter().sum(), stats::mean(&volumes), 1e-9);
        }
    }
}
