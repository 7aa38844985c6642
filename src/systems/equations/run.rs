//! Advances a compiled model through time: a map step by step, and a differential equation with error control.

use super::compile::{Compiled, Tap};
use crate::error::{Error, Result, error, refuse};
use crate::numeric::machine::{self, Arc, Trial, Variable};
use crate::numeric::random::Random;
use crate::text::{grouped, shortened, significant};
use rand::RngExt;
use rand_distr::StandardNormal;
use std::collections::VecDeque;

/// The error of one step, as a share of the largest value that its variable has had.
pub const TOLERANCE: f64 = 1e-7;
/// The least scale of an array's element, as a share of the largest one's.
const KINSHIP: f64 = 1e-3;
/// Steps for one input value and node, beyond which a system is too stiff.
const MAX_STEPS: usize = 20_000;
/// Pieces of the past that are held for delayed values.
const MAX_HISTORY: usize = 2_000_000;
/// The operations after which the pace of a run is known.
const TRIAL_WORK: f64 = 2e7;
/// The growth that counts as divergence, and the pieces of time over which the usual size is taken.
const ESCAPE: (f64, usize) = (1e10, 8);

/// What a delayed value's source did from a moment on, for some time.
struct Piece {
    start: f64,
    length: f64,
    arc: Arc,
}

pub struct Run {
    pub model: Compiled,
    is_map: bool,
    variables: Vec<Variable>,
    /// For each tap.
    histories: Vec<VecDeque<Piece>>,
    time: f64,
    /// The length of the next step, and the longest that the delays allow.
    step: f64,
    longest: f64,
    random: Random,
    usual_size: f64,
    /// Calls of `advance`, and tried steps.
    pub pieces: usize,
    pub steps: usize,
    /// The operations that each piece of time may take on average.
    pub allowance: f64,
}

impl Run {
    pub fn new(model: Compiled, is_map: bool, random: Random, allowance: f64) -> Self {
        let count = model.variables.len();
        let before = |tap: &Tap| {
            let start = -tap.delay - 1.0;
            VecDeque::from([Piece {
                start,
                length: -start,
                arc: Arc::level(model.registers[tap.source as usize]),
            }])
        };
        let delays =
            model.taps.iter().filter(|tap| (tap.source as usize) < count).map(|tap| tap.delay);
        let usual_size =
            model.registers[..count].iter().fold(1.0, |most, start| start.abs().max(most));
        Self {
            variables: model.registers[..count].iter().copied().map(Variable::at).collect(),
            histories: model.taps.iter().map(before).collect(),
            longest: delays.fold(f64::MAX, f64::min),
            model,
            is_map,
            time: 0.0,
            step: f64::MAX,
            random,
            usual_size,
            pieces: 0,
            steps: 0,
            allowance,
        }
    }

    /// Sets the registers of the time and the delayed values. The input jumps, so `side` says which side of a jump counts.
    fn look_back(taps: (&[Tap], &[VecDeque<Piece>]), time: f64, side: f64, registers: &mut [f64]) {
        for (tap, history) in taps.0.iter().zip(taps.1) {
            let then = time - tap.delay;
            let piece = history.iter().find(|piece| then + side < piece.start + piece.length);
            // A short delay of the input ends within the present step.
            registers[tap.to as usize] = piece.map_or(registers[tap.source as usize], |piece| {
                piece.arc.at((then - piece.start) / piece.length)
            });
        }
    }

    /// Notes the step of this `length` that ends in the registers, and moves on.
    fn pass(&mut self, length: f64) -> Result<()> {
        let (Compiled { taps, registers, .. }, start) = (&self.model, self.time);
        for (tap, history) in taps.iter().zip(&mut self.histories) {
            let end = registers[tap.source as usize];
            let arc = match self.variables.get(tap.source as usize) {
                Some(variable) if self.is_map => Arc::level(variable.value),
                Some(variable) => variable.arc(length, end),
                None => Arc::level(end),
            };
            history.push_back(Piece { start, length, arc });
            while history.get(2).is_some_and(|third| third.start <= start + length - tap.delay) {
                history.pop_front();
            }
            if history.len() * taps.len() > MAX_HISTORY {
                refuse!("The delay of {} is too long beside the system's own pace.", tap.delay; "shorten it");
            }
        }
        machine::accept(&mut self.variables, registers);
        self.time += length;
        Ok(())
    }

    fn draw(&mut self, program: usize, deviation: f64) {
        for &slot in &self.model.noises[program] {
            self.model.registers[slot as usize] =
                deviation * self.random.sample::<f64, _>(StandardNormal);
        }
    }

    /// Counts a step, and refuses a run whose pace would take it past its allowance.
    fn count(&mut self) -> Result<()> {
        self.steps += 1;
        let Compiled { rates, taps, readout, .. } = &self.model;
        let each = (rates.ops.len() + 4 * (taps.len() + self.variables.len()) + 8)
            * if self.is_map { 1 } else { 6 };
        let work = self.steps as f64 * each as f64 + self.pieces as f64 * readout.ops.len() as f64;
        let excess = work / ((self.pieces + 1) as f64 * self.allowance);
        if work > TRIAL_WORK && excess > 1.0 {
            refuse!(
                "This model needs {} times the work that a run may take.", significant(excess.max(1.1), 2);
                "use fewer steps, a shorter interval or smaller arrays";
                "slow down its fastest variable"
            );
        }
        Ok(())
    }

    fn trouble(&self, variable: usize, is_undefined: bool) -> Error {
        let (name, time) = (shortened(&self.model.variables[variable]), significant(self.time, 4));
        if is_undefined {
            return error!(
                "The model has no value for “{name}” at t = {time}.";
                "avoid dividing by 0, and roots, logarithms and fractional powers of what is negative";
                "give its variables other first values, as in start x = 1"
            );
        }
        error!("The model diverged: “{name}” grows without bound by t = {time}."; "weaken the input or the feedback"; "add damping")
    }

    fn iterate(&mut self) -> Result<()> {
        let (count, time) = (self.variables.len(), self.time);
        self.count()?;
        self.draw(0, 1.0);
        let Compiled { registers, rates, taps, .. } = &mut self.model;
        registers[count + 1] = time;
        Self::look_back((taps, &self.histories), time, 0.5, registers);
        rates.run(registers);
        let next: Vec<f64> = rates.answers.iter().map(|&slot| registers[slot as usize]).collect();
        registers[..count].copy_from_slice(&next);
        match next.iter().position(|value| !value.is_finite()) {
            Some(lost) => {
                Err(self.trouble(lost, self.variables[lost].scale < 1e3 * self.usual_size))
            }
            None => self.pass(1.0),
        }
    }

    /// Noise is held for the whole `duration`, at the size that white noise has on average over it.
    fn integrate(&mut self, duration: f64) -> Result<()> {
        let (count, sizes) = (self.variables.len(), self.size());
        self.draw(0, duration.sqrt().recip());
        for family in self.model.families.iter().filter(|family| family.len() > 1) {
            let family = &mut self.variables[family.clone()];
            let least =
                KINSHIP * family.iter().fold(0.0, |most, variable| variable.scale.max(most));
            family.iter_mut().for_each(|variable| variable.scale = variable.scale.max(least));
        }
        let (mut left, mut goes_on, first) = (duration, false, self.steps);
        while left > 0.0 {
            self.count()?;
            let (length, time) =
                (left / (left / self.step.min(self.longest)).ceil().max(1.0), self.time);
            let Compiled { registers, rates, taps, .. } = &mut self.model;
            let prepare = &mut |share: f64, registers: &mut [f64]| {
                registers[count + 1] = time + share * length;
                Self::look_back(
                    (taps, &self.histories),
                    time + share * length,
                    1e-4 * (0.5 - share) * length,
                    registers,
                );
            };
            let trial = Trial { length, goes_on, is_lenient: length < 1e-7 * duration };
            let (error, worst) =
                machine::attempt((rates, registers), &mut self.variables, trial, prepare);
            // The error goes with about the fifth power of the length.
            let root = (error / TOLERANCE).sqrt().sqrt().max(1e-4);
            self.step = length
                * if error.is_nan() {
                    0.1
                } else {
                    (0.9 * root.sqrt().sqrt() / root).clamp(0.1, 5.0)
                };
            if error <= TOLERANCE {
                self.pass(length)?;
                left = if length < left { left - length } else { 0.0 };
            }
            goes_on = error <= TOLERANCE || !error.is_nan();
            if self.step < 1e-13 * duration || self.steps - first > MAX_STEPS {
                let has_grown = self.size().0 > 1e3 * sizes.0.max(self.usual_size);
                if has_grown || error.is_nan() {
                    return Err(
                        self.trouble(if has_grown { self.size().1 } else { worst }, !has_grown)
                    );
                }
                refuse!(
                    "The model is too stiff: “{}” needs over {} steps in a time of {}.",
                    shortened(&self.model.variables[worst]), grouped(MAX_STEPS as u64), significant(duration, 3);
                    "set an interval near the system's own times";
                    "replace its fastest variable by that one's steady value";
                    "smooth a sudden switch, as with tanh"
                );
            }
        }
        Ok(())
    }

    /// The largest size that a variable has had, and which.
    fn size(&self) -> (f64, usize) {
        self.variables.iter().zip(0..).fold((0.0, 0), |most, (own, at)| {
            if own.scale > most.0 { (own.scale, at) } else { most }
        })
    }

    /// Holds the `input` for a time, which for a map is a number of steps.
    pub fn advance(&mut self, input: f64, duration: f64) -> Result<()> {
        self.model.registers[self.variables.len()] = input;
        match self.is_map {
            true => (0..duration as usize).try_for_each(|_| self.iterate())?,
            false => self.integrate(duration)?,
        }
        self.pieces += 1;
        let (size, largest) = self.size();
        if self.pieces <= ESCAPE.1 && !self.is_map {
            self.usual_size = self.usual_size.max(size.min(1e30));
        }
        if size > ESCAPE.0 * self.usual_size { Err(self.trouble(largest, false)) } else { Ok(()) }
    }

    /// Gives each observed value to `take`, with its place.
    pub fn observe(&mut self, take: &mut dyn FnMut(usize, f64)) -> Result<()> {
        self.draw(1, 1.0);
        let Compiled { registers, readout, taps, observed, .. } = &mut self.model;
        registers[self.variables.len() + 1] = self.time;
        Self::look_back(
            (taps, &self.histories),
            self.time,
            if self.is_map { 0.5 } else { 0.0 },
            registers,
        );
        readout.run(registers);
        for (place, &slot) in readout.answers.iter().enumerate() {
            if !registers[slot as usize].is_finite() {
                refuse!(
                    "The observed “{}” has no value at t = {}.", shortened(&observed[place]), significant(self.time, 4);
                    "avoid dividing by 0, and roots and logarithms of what is negative"
                );
            }
            take(place, registers[slot as usize]);
        }
        Ok(())
    }
}
