//! A system that runs step by step in view, beside a readout that is trained out of sight.

use crate::error::Result;
use crate::numeric::dense::{self, Matrix, Part};
use crate::numeric::stats::{self, Spread};
use crate::systems::{Simulation, player::Player};
use std::collections::VecDeque;

/// The steps on which a readout is trained, after so many for the system to settle. The last third tests it.
const TRAINING: usize = 900;
const SETTLING: usize = 60;
/// The inputs that are remembered for the targets.
const PAST: usize = 60;
/// A poke, in standard deviations of the input.
const POKE: f64 = 3.0;
/// The operations of a step that can keep up with the screen.
const WORK: f64 = 1e5;
const RIDGE: f64 = 1e-10;

/// A product of past inputs, each by its delay. The inputs have a mean of 0 and a variance of 1.
pub type Target = Vec<usize>;

fn wanted(target: &Target, back: impl Fn(usize) -> f64) -> f64 {
    target.iter().map(|&delay| back(delay)).product()
}

/// Inputs, each with the states after it.
#[derive(Default)]
struct Rows {
    inputs: Vec<f64>,
    states: Vec<Vec<f64>>,
}

struct Readout {
    weights: Vec<f64>,
    mean: f64,
    /// The share of the target that it recovers on samples that it has not seen.
    share: f64,
}

enum Source {
    Simulated { copies: Box<[Player; 2]>, trainer: Box<Player>, simulation: Simulation },
    Recorded,
}

pub struct Live {
    source: Source,
    /// Those on which the readout is trained, which for a recording are also played.
    rows: Rows,
    /// Of each state on those rows, once there are enough.
    pub spreads: Vec<Spread>,
    /// The newest first.
    past: VecDeque<f64>,
    /// Whether the second copy was started elsewhere.
    is_apart: bool,
    steps: usize,
    target: Target,
    readout: Option<Readout>,
}

/// One step. All but the states are in standard deviations.
pub struct Frame {
    pub input: f64,
    pub target: f64,
    /// NaN while the readout is being trained.
    pub readout: f64,
    /// Between the two copies.
    pub distance: f64,
    pub states: Vec<f64>,
}

fn simulated(simulation: Simulation, is_apart: bool) -> Result<Source> {
    let player = |elsewhere: bool| simulation.player(elsewhere, Some(WORK));
    Ok(Source::Simulated {
        copies: Box::new([player(false)?, player(is_apart)?]),
        trainer: Box::new(player(false)?),
        simulation,
    })
}

impl Live {
    fn new(source: Source, rows: Rows) -> Self {
        Self {
            source,
            rows,
            spreads: Vec::new(),
            past: VecDeque::new(),
            is_apart: false,
            steps: 0,
            target: Vec::new(),
            readout: None,
        }
    }

    pub fn of(simulation: Simulation) -> Result<Self> {
        Ok(Self::new(simulated(simulation, false)?, Rows::default()))
    }

    /// A gap keeps the value before it. States that answer a row late are moved up to their input.
    pub fn of_recording(input: &[f64], states: &[Vec<f64>]) -> Self {
        let filled = |series: &[f64]| {
            let first = series.iter().copied().find(|x| x.is_finite()).unwrap_or(0.0);
            let held = |last: &mut f64, &x: &f64| {
                *last = if x.is_finite() { x } else { *last };
                Some(*last)
            };
            series.iter().scan(first, held).collect::<Vec<_>>()
        };
        let series: Vec<_> = states.iter().map(|state| filled(state)).collect();
        let mut inputs = stats::standardised(&filled(input));
        let answer = |lag: usize| {
            let each =
                series.iter().filter(|state| state.len() == inputs.len() && lag < state.len());
            each.map(|state| stats::correlation(&inputs, &stats::standardised(state), lag).powi(2))
                .sum::<f64>()
        };
        let lag = usize::from(answer(1) > 4.0 * answer(0));
        inputs.truncate(inputs.len().saturating_sub(lag));
        let row = |row: usize| {
            series.iter().map(|state| state.get(row + lag).copied().unwrap_or(0.0)).collect()
        };
        Self::new(Source::Recorded, Rows { states: (0..inputs.len()).map(row).collect(), inputs })
    }

    /// Starts another system, with the same target.
    pub fn change(&mut self, simulation: Simulation) -> Result<()> {
        self.source = simulated(simulation, self.is_apart)?;
        (self.rows, self.readout, self.past) = (Rows::default(), None, VecDeque::new());
        Ok(())
    }

    /// Starts both copies afresh, together or apart.
    pub fn restart(&mut self, is_apart: bool) -> Result<()> {
        (self.is_apart, self.past, self.steps) = (is_apart, VecDeque::new(), 0);
        if let Source::Simulated { simulation, copies, .. } = &mut self.source {
            **copies =
                [simulation.player(false, Some(WORK))?, simulation.player(is_apart, Some(WORK))?];
        }
        Ok(())
    }

    pub fn aim(&mut self, target: Target) {
        (self.target, self.readout) =
            (target.into_iter().map(|delay| delay.min(PAST - 1)).collect(), None);
    }

    /// Does a little of the training, and gives the readout's share once that is finished.
    pub fn train(&mut self, steps: usize) -> Result<Option<f64>> {
        let Rows { inputs, states } = &mut self.rows;
        if let Source::Simulated { trainer, .. } = &mut self.source
            && inputs.len() < SETTLING + TRAINING
        {
            for _ in 0..steps {
                inputs.push(trainer.draw());
                states.push(trainer.step(inputs[inputs.len() - 1])?);
            }
            self.measure();
            return Ok(None);
        }
        if self.readout.is_none() {
            self.measure();
            self.readout = Some(self.fitted().unwrap_or(Readout {
                weights: Vec::new(),
                mean: 0.0,
                share: 0.0,
            }));
        }
        Ok(self.readout.as_ref().map(|readout| readout.share))
    }

    fn measure(&mut self) {
        let rows = &self.rows.states[SETTLING.min(self.rows.states.len() / 4)..];
        let spread = |state: usize| {
            let values: Vec<f64> = rows.iter().map(|row| row[state]).collect();
            Spread::of_slice(&values).unwrap_or(Spread { mean: values[0], deviation: 1.0 })
        };
        self.spreads = (0..rows.first().map_or(0, Vec::len)).map(spread).collect();
    }

    fn fitted(&self) -> Option<Readout> {
        let (Rows { inputs, states }, width) = (&self.rows, self.spreads.len());
        let count = inputs.len().checked_sub(PAST).filter(|&count| count >= 30)?;
        let (taught, features) = (
            2 * count / 3,
            Matrix::from_fn(count, width + 1, |row, state| {
                self.spreads
                    .get(state)
                    .map_or(1.0, |spread| spread.standard(states[PAST + row][state]))
            }),
        );
        let goal: Vec<f64> = (PAST..inputs.len())
            .map(|row| wanted(&self.target, |delay| inputs[row - delay]))
            .collect();
        let known = features.rows(0, taught).into_owned();
        let gram = dense::gram(Part::of(&known))
            + Matrix::identity(width + 1, width + 1) * RIDGE * taught as f64;
        let weights = dense::solve_positive(
            gram,
            &dense::inner(&known, &Matrix::from_column_slice(taught, 1, &goal[..taught])),
        )?;
        let error = stats::nrmse(
            &goal[taught..],
            &dense::product(&features, &weights).as_slice()[taught..],
        )?;
        Some(Readout {
            mean: weights[width],
            weights: weights.as_slice()[..width].into(),
            share: (1.0 - error * error).max(0.0),
        })
    }

    /// Under a given `input`, or else the system's own. A `poke` reaches only the first copy.
    pub fn step(&mut self, input: Option<f64>, poke: bool) -> Result<Frame> {
        let kick = if poke { POKE } else { 0.0 };
        let (input, states, other) = match &mut self.source {
            Source::Simulated { copies, .. } => {
                let input = input.unwrap_or_else(|| copies[0].draw());
                (input + kick, copies[0].step(input + kick)?, Some(copies[1].step(input)?))
            }
            Source::Recorded => {
                let row = self.steps % self.rows.inputs.len().max(1);
                (
                    self.rows.inputs.get(row).copied().unwrap_or(0.0),
                    self.rows.states.get(row).cloned().unwrap_or_default(),
                    None,
                )
            }
        };
        self.steps += 1;
        self.past.push_front(input);
        self.past.truncate(PAST);
        let standard = |states: &[f64]| {
            states
                .iter()
                .zip(&self.spreads)
                .map(|(&x, spread)| spread.standard(x))
                .collect::<Vec<_>>()
        };
        let own = standard(&states);
        let apart = other.map_or(0.0, |other| {
            own.iter().zip(standard(&other)).map(|(a, b)| (a - b).powi(2)).sum::<f64>()
        });
        let readout = self.readout.as_ref().map(|readout| {
            readout.mean
                + readout.weights.iter().zip(&own).map(|(weight, x)| weight * x).sum::<f64>()
        });
        Ok(Frame {
            input,
            target: wanted(&self.target, |delay| self.past.get(delay).copied().unwrap_or(0.0)),
            readout: readout.unwrap_or(f64::NAN),
            distance: (apart / own.len().max(1) as f64).sqrt(),
            states,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trained(live: &mut Live, target: &[usize]) -> f64 {
        live.aim(target.into());
        std::iter::repeat_with(|| live.train(200).unwrap()).flatten().next().unwrap()
    }

    #[test]
    fn a_poke_fades_at_the_systems_rate_and_a_readout_has_what_the_states_hold() {
        let model = Simulation::new("equations")
            .with("model", "param a = 0.5; next x = a*x + u; next y = x");
        let mut live = Live::of(model.clone()).unwrap();
        assert!(trained(&mut live, &[0]) > 0.9999 && trained(&mut live, &[0, 1]) < 0.05);
        for rate in [0.5, 0.9] {
            live.change(model.with("a", rate)).unwrap();
            trained(&mut live, &[0]);
            let frames: Vec<_> = (0..6).map(|step| live.step(None, step == 0).unwrap()).collect();
            assert!((frames[5].distance / frames[4].distance - rate).abs() < 1e-9);
            assert!((frames[5].readout - frames[5].input).abs() < 1e-4);
        }
    }
}
