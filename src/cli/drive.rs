//! `caplab drive`: a random input to play to a device.

use super::terminal;
use crate::error::{Result, refuse};
use crate::report::tables;
use crate::systems::drive;
use crate::systems::input::InputLaw;
use clap::{Args, value_parser};

#[derive(Args)]
pub struct Arguments {
    /// The length of each trial
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1_000_000))]
    steps: u32,
    /// Five trials under related inputs, which measure odd and even capacity and bound each degree
    #[arg(long)]
    paired: bool,
    /// How often the first input is played; twice measures the noise
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=32))]
    repeats: u32,
    /// The distribution of the values; bernoulli takes only the lowest and the highest
    #[arg(long, default_value = "uniform", value_parser = ["uniform", "bernoulli", "gaussian"])]
    law: String,
    /// The lowest value, or for gaussian the mean less one standard deviation
    #[arg(long, value_name = "X", default_value_t = -1.0, allow_hyphen_values = true)]
    low: f64,
    /// The highest value, or for gaussian the mean plus one standard deviation
    #[arg(long, value_name = "X", default_value_t = 1.0, allow_hyphen_values = true)]
    high: f64,
    /// Seed of the values
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u32,
}

pub fn run(Arguments { steps, paired, repeats, law, low, high, seed }: Arguments) -> Result<()> {
    if !(low < high && (high - low).is_finite()) {
        refuse!("The drive would go from {low} to {high}."; "set --low to a number below --high");
    }
    let is_binary = law == "bernoulli";
    let law = InputLaw::named(&law).expect("one of the options");
    let trials =
        drive::trials(law, law.draw(steps as usize, seed), repeats as usize, paired, seed)?;
    let numbers =
        (1..).zip(&trials).flat_map(|(number, trial)| vec![f64::from(number); trial.len()]);
    let scaled = |&drawn: &f64| match is_binary {
        true => [low, high][drawn as usize],
        false => low / 2.0 + high / 2.0 + drawn * (high - low) / 2.0,
    };
    let values = trials.iter().flatten().map(scaled);
    let rows =
        numbers.zip(values).map(|(trial, value)| vec![trial.to_string(), format!("{value:?}")]);
    let head = ["trial", "input"].map(String::from).into();
    terminal::print(|out| tables::rows(out, [head].into_iter().chain(rows.clone())))
}
