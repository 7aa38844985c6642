//! A simulator under inputs that come from elsewhere.

use super::input::InputLaw;
use super::noise::{self, Jitter};
use super::parameter::OTHER_START;
use super::{Model, Simulation, System, esn};
use crate::error::{Result, refuse};
use crate::memory::Memory;
use crate::numeric::random::{Purpose, Random, stream};
use crate::numeric::stats::Spread;
use crate::table::Columns;
use crate::text::counted;

/// How far a recorded input's mean and deviation may be from a law's own, for its values to be played as they are.
const ALIKE: f64 = 0.08;

/// Takes inputs one by one, in standard deviations of the simulator's own law.
pub struct Player {
    system: &'static System,
    model: Model,
    readout: Jitter,
    random: Random,
    /// The last value that was drawn, and how many have been asked for.
    drawn: (f64, usize),
}

impl Player {
    /// The next value of an input of its own.
    pub fn draw(&mut self) -> f64 {
        let (law, (last, count)): (InputLaw, _) = (self.model.law, self.drawn);
        let (mean, deviation) = law.spread();
        let value = if count % self.model.hold == 0 {
            (law.sample(&mut self.random).unwrap_or(mean) - mean) / deviation
        } else {
            last
        };
        self.drawn = (value, count + 1);
        value
    }

    /// The states after the input.
    pub fn step(&mut self, input: f64) -> Result<Vec<f64>> {
        let Model { step, initial: state, law, escape, .. } = &mut self.model;
        let (mean, deviation) = law.spread();
        step(state, mean + deviation * input)?;
        if !state.iter().all(|x| x.abs() <= *escape) {
            refuse!("The {} diverged.", self.system.title; "{}", self.system.remedy);
        }
        Ok(state.iter().map(|&x| self.readout.shake(x)).collect())
    }
}

impl Simulation {
    /// It starts `elsewhere` if asked to. A system whose steps would take more `work` than is given is refused.
    pub(crate) fn player(&self, elsewhere: bool, work: Option<f64>) -> Result<Player> {
        let (system, mut values) = self.checked()?;
        if elsewhere && system.parameters.iter().any(|own| own.name == OTHER_START.name) {
            values = self.with(OTHER_START.name, !values.starts_elsewhere()).checked()?.1;
        }
        values.allowance = work;
        let is_too_large = |states: f64| work.is_some_and(|work| 2.0 * states * states > work);
        let model = (system.name != esn::SYSTEM.name || !is_too_large(values.number("nodes")))
            .then(|| (system.start)(&values, self.seed))
            .transpose()?;
        let Some(model) = model.filter(|model| !is_too_large(model.names.len() as f64)) else {
            refuse!("This system is too large to be shown at work."; "use up to 220 states");
        };
        Ok(Player {
            system,
            model,
            readout: Jitter::new(&noise::READOUT, &values, self.seed),
            random: stream(self.seed, Purpose::Input),
            drawn: (0.0, 0),
        })
    }

    /// The states before each value of a recorded `input` and after the last, without readout noise, in one `run` of
    /// so many. The input is given the mean and the deviation of the simulator's own law.
    pub(crate) fn under(
        &self,
        input: &[f64],
        recorded: Spread,
        (run, runs): (u32, usize),
        memory: Memory,
    ) -> Result<Columns> {
        let own = self
            .with("steps", input.len() as f64 + 1.0)
            .with(noise::READOUT.name, 0)
            .with(noise::REPEATS.name, runs.min(1000) as f64);
        let (system, mut values) = own.checked()?;
        values.run = run;
        let mut model = (system.start)(&values, self.seed)?;
        let (names, (mean, deviation)) = (std::mem::take(&mut model.names), model.law.spread());
        let what = || {
            format!("{} of {}", counted(runs * input.len(), "row"), counted(names.len(), "state"))
        };
        memory.check(
            20.0 * (runs * names.len()) as f64 * input.len() as f64,
            &what,
            "use fewer rows or fewer nodes",
        )?;
        let is_alike = (recorded.mean - mean).abs().max((recorded.deviation - deviation).abs())
            < ALIKE * deviation;
        let played = |&value: &f64| match value.is_finite() {
            true if is_alike => value,
            true => mean + deviation * recorded.standard(value),
            false => mean,
        };
        let input: Vec<f64> = input.iter().map(played).chain([mean]).collect();
        Ok(names.into_iter().zip(own.play(model, (system, &values), &input)?).collect())
    }

    /// The largest Lyapunov exponent for each step, of a system whose states are all that it remembers.
    pub(crate) fn exponent(&self, steps: usize) -> Result<f64> {
        const GAP: f64 = 1e-8;
        let ([mut one, mut other], mut sum) =
            ([self.player(false, None)?, self.player(false, None)?], 0.0);
        other.model.initial[0] += GAP;
        for step in 0..steps + steps / 5 {
            let input = one.draw();
            let (a, b) = (one.step(input)?, other.step(input)?);
            let gap =
                a.iter().zip(&b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt().max(1e-300);
            other.model.initial = a.iter().zip(&b).map(|(a, b)| a + (b - a) * GAP / gap).collect();
            sum += if step < steps / 5 { 0.0 } else { libm::log(gap / GAP) };
        }
        Ok(sum / steps as f64)
    }
}
