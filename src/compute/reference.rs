//! A slow, plain `f64` twin of the fast path, and the tests in which it is the judge.

use super::progress::Progress;
use super::team::Team;
use super::threads::Threads;
use crate::basis::design::tests::{broken_record, plain_sum};
use crate::basis::design::{Design, Run};
use crate::basis::polynomials::Polynomials;
use crate::basis::search::Search;
use crate::basis::target::Target;
use crate::basis::{target, wave::Wave};
use crate::estimate::Record;
use crate::estimate::fit::gram::Gram;
use crate::estimate::fit::joint::Joint;
use crate::estimate::fit::residual::Held;
use crate::estimate::search::Explorer;
use crate::estimate::states::{Against, States};
use crate::estimate::{fit, screen};
use crate::numeric::Matrix;
use crate::numeric::random::{Purpose, stream};
use crate::numeric::whiten::{IN_TURN, default_cut, whiten};
use nalgebra::DVector;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

const WASHOUT: usize = 40;

fn unseen() -> &'static Progress<'static> {
    Box::leak(Box::new(Progress::new(&|_, _| ())))
}

struct Case {
    input: Vec<f64>,
    /// Centred, on the rows after the washout.
    states: Matrix,
}

impl Case {
    /// Noisy nonlinear states, mixed so that their condition number is 10⁶.
    fn new(seed: u32) -> Self {
        let mut random = stream(seed, Purpose::Input);
        let (rows, rank) = (random.random_range(1500..9000), random.random_range(2..14));
        let input: Vec<f64> = (0..rows).map(|_| random.random_range(-1.0..1.0)).collect();
        let mut states = Matrix::from_fn(rows - WASHOUT, rank, |t, j| {
            let u = |delay: usize| input[t + WASHOUT - delay];
            (u(j % 7) + u(j % 3) * u(j % 5 + 3)).tanh() + 0.2 * random.random_range(-1.0..1.0)
        });
        for mut column in states.column_iter_mut() {
            column.add_scalar_mut(-column.mean());
        }
        states = states.qr().q();
        for (j, mut column) in states.column_iter_mut().enumerate() {
            column *= 1e-6f64.powf(j as f64 / (rank - 1) as f64);
        }
        let rotation = Matrix::from_fn(rank, rank, |_, _| random.random_range(-1.0..1.0)).qr().q();
        Self { input, states: states * rotation }
    }

    /// Standardised, from polynomials made by QR of the powers.
    fn targets(&self, targets: &[Target]) -> Matrix {
        let powers = Matrix::from_fn(self.input.len(), 5, |t, n| self.input[t].powi(n as i32));
        let polynomials = powers.qr().q();
        let mut z = Matrix::from_fn(self.states.nrows(), targets.len(), |t, i| {
            let factors = targets[i].factors.iter();
            factors.map(|f| polynomials[(t + WASHOUT - f.delay as usize, f.degree)]).product()
        });
        for mut column in z.column_iter_mut() {
            column.add_scalar_mut(-column.mean());
            column /= column.variance().sqrt();
        }
        z
    }

    async fn team<'a>(&self, workers: &'a Threads) -> Team<'a, Threads> {
        let run = Run::whole(WASHOUT..self.input.len());
        let design = Design::new(vec![Polynomials::from_sample(&self.input, 4).values], vec![run]);
        let block =
            |rows: std::ops::Range<usize>| self.states.rows(rows.start, rows.len()).into_owned();
        let white = whiten(
            self.states.shape(),
            &block,
            (default_cut(self.states.ncols()), IN_TURN),
            |_| (),
        )
        .unwrap();
        assert!((white.singular_values()[self.states.ncols() - 1] / 1e-6 - 1.0).abs() < 1e-3);
        let mut team = Team::new(workers, unseen());
        team.load(design, white.series(0..self.states.nrows(), &block, IN_TURN)).await.unwrap();
        team
    }
}

fn search() -> Vec<Target> {
    "1:40,2:24,3:7,4:2".parse::<Search>().unwrap().targets(&[4]).unwrap()
}

#[test]
fn screening_matches_the_twin_with_any_number_of_workers() {
    for seed in 0..10 {
        let (case, workers) = (Case::new(seed), Threads::new(1 + seed as usize % 5));
        let fast = pollster::block_on(async {
            screen::plain(&mut case.team(&workers).await, &search()).await
        });
        let overlaps = case.states.clone().qr().q().transpose() * case.targets(&search());
        for (fast, slow) in fast.unwrap().into_iter().zip(overlaps.column_iter()) {
            let slow = slow.norm_squared() / case.states.nrows() as f64;
            assert!((fast - slow).abs() < 1e-6, "seed {seed}: {fast} against {slow}");
        }
    }
}

#[test]
fn the_joint_fit_matches_the_twin_on_the_terms_that_it_keeps() {
    for seed in 0..10 {
        let (case, workers) = (Case::new(seed), Threads::new(1 + seed as usize % 3));
        let estimate = |targets: Vec<Target>| {
            let mut explorer = Explorer::fixed(targets, 1.0);
            let estimate = async {
                let mut team = case.team(&workers).await;
                let (mut gram, length) = (Gram::new(team.design(), &[]), team.samples());
                fit::estimate(
                    &mut team,
                    (&mut explorer, &mut gram),
                    1e-3,
                    Record {
                        estimated: &[false],
                        noise: None,
                        regime: crate::settings::Regime::Joint,
                        samples: length,
                    },
                    &|_, _| (),
                )
                .await
            };
            pollster::block_on(estimate).unwrap()
        };
        // Searching only the clear terms leaves none in the fit that is not reported.
        let first = estimate(search());
        let clear = first.terms.into_iter().zip(first.capacities).filter(|pair| pair.1 > 0.004);
        let fast = estimate(clear.map(|pair| pair.0.target).collect());
        assert!(fast.terms.len() >= 2);

        let z =
            case.targets(&fast.terms.iter().map(|term| term.target.clone()).collect::<Vec<_>>());
        let x = case.states.clone().qr().q();
        let inverse = (z.transpose() * &z).try_inverse().unwrap();
        let a = &inverse * z.transpose() * &x;
        let e = x - &z * &a;
        let r = e.transpose() * e / (z.nrows() - 1 - z.ncols()) as f64;
        let precision = (a.transpose() * &a + (1.0 - inverse.trace()) * &r).try_inverse().unwrap();
        let unexplained = (&precision * r).trace();
        let chance = inverse.diagonal() * unexplained;
        let slow = ((&a * &precision * a.transpose()).diagonal() - &chance)
            .component_div(&chance.map(|chance| 1.0 - chance));
        assert!((DVector::from_vec(fast.capacities) - &slow).amax() < 1e-5, "seed {seed}");
        assert!((fast.total - slow.sum()).abs() < 1e-5, "seed {seed}");
    }
}

/// The search comes in instalments, so that later ones only take their own terms out.
#[test]
fn the_held_residual_stays_within_its_bound_of_the_twin() {
    let mut lagging = 0;
    for seed in 0..6 {
        let (case, workers) = (Case::new(seed), Threads::new(1 + seed as usize % 3));
        let (targets, x) = (search(), case.states.clone().qr().q());
        let run = async {
            let mut team = case.team(&workers).await;
            let (mut joint, mut held) = (
                Joint::new(team.rank(), team.samples(), crate::estimate::thresholds::JOINT),
                Held::default(),
            );
            let mut gram = Gram::new(team.design(), &[]);
            for end in [20, 300, 301, 304, 310, 400] {
                let offers: Vec<_> = (joint.terms.len()..end).map(|index| (index, 0.0)).collect();
                joint.admit(&mut team, &mut gram, &targets, &offers).await.unwrap();
                assert_eq!(joint.terms.len(), end);
                let solution = joint.solve(&mut team).await.unwrap();
                held.whiten(&mut team, &joint.terms, &solution).await.unwrap();

                let series = team.fetch(&Against::Residual, 0..team.rank()).await.unwrap();
                let fast = Matrix::from_fn(x.nrows(), team.rank(), |t, j| series[j][t].into());
                let basis = case.targets(&targets[..end]).qr().q();
                let exact = (&x - &basis * (basis.transpose() * &x)).qr().q();
                let size = (x.nrows() * team.rank()) as f64;
                assert!(((exact.transpose() * &fast).norm_squared() / size - 1.0).abs() < 1e-4);
                let excess = fast.norm_squared() / size - 1.0;
                assert!((-1e-4..0.011).contains(&excess), "seed {seed}: {excess}");
                lagging += usize::from(excess > 1e-4);
            }
        };
        pollster::block_on(run);
    }
    assert!(lagging >= 6, "{lagging}");
}

fn check(gram: &Gram, design: &Design, targets: &[&Target]) {
    let values: Vec<_> = targets.iter().map(|z| design.values(z, 0..design.samples())).collect();
    let plain = |i: usize, j: usize| plain_sum(&values[i], &values[j]);
    let plain = Matrix::from_fn(targets.len(), targets.len(), plain);
    let error = (gram.sums(targets, targets) - plain) / design.samples() as f64;
    assert!(error.amax() < 5e-7, "{}", error.amax());
}

#[test]
fn chains_give_plain_sums_whatever_is_enrolled_and_pruned() {
    for seed in 0..4 {
        let (mut random, workers) = (stream(seed, Purpose::Input), Threads::new(1 + seed as usize));
        let design = broken_record(4000, &mut random);
        let mut all = target::products(&target::slots(2, 4), 2, &[2, 2]);
        all.extend(target::products(&target::slots(1, 40), 1, &[2]));
        let wave = Some(Wave { frequency: 0.1, sine: false });
        all.extend_from_within(..9);
        all[..9].iter_mut().for_each(|target| target.wave = wave);

        let mut team = Team::new(&workers, unseen());
        let states = vec![vec![0.0; design.samples()]; 4];
        pollster::block_on(team.load(design.clone(), states)).unwrap();
        let (mut gram, mut kept) = (Gram::new(&design, &[100, 5000]), Vec::new());
        let mut pruned = 0;
        for count in [30, 100, 60] {
            let mut offers: Vec<_> = all.sample(&mut random, count).collect();
            offers.retain(|offer| !kept.contains(offer));
            offers.shuffle(&mut random);
            let first = gram.len();
            pollster::block_on(gram.enrol(&mut team, &offers, 300 * seed as usize)).unwrap();
            kept.extend(offers.iter().step_by(2));
            let enrolled = gram.len();
            gram.prune(first, offers.iter().step_by(2).copied());
            pruned += enrolled - gram.len();
            check(&gram, &design, &kept);
        }
        assert!(pruned > 0 && gram.len() < kept.len());
        let start = design.on(design.runs(0..5000));
        check(&gram.part(&start), &start, &kept);
    }
}
