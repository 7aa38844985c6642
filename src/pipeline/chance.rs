//! What the paper's estimator sees before it applies its threshold.

use super::checked::Checked;
use super::setup;
use crate::basis::target::{Slot, Target};
use crate::compute::progress::Progress;
use crate::compute::team::Team;
use crate::compute::workers::Workers;
use crate::error::Result;
use crate::estimate::states::States;
use crate::estimate::{paper, screen};
use crate::recording::prepare::prepare;
use crate::settings::Settings;
use crate::table::Table;

pub struct Chance {
    /// The plain capacity of the first input at each delay from 0.
    pub memory: Vec<f64>,
    /// The plain capacities of that input shuffled in time, largest first.
    pub surrogates: Vec<f64>,
    pub threshold: f64,
    /// The rank over the samples: the mean capacity of an unrelated target.
    pub expected: f64,
    pub samples: usize,
}

pub async fn chance(workers: &impl Workers, table: &Table, settings: &Settings) -> Result<Chance> {
    let (checked, prepared) = (Checked::new(settings)?, prepare(table, settings)?);
    let progress = Progress::new(&|_, _| ());
    let mut team = Team::new(workers, &progress);
    let plan = setup::load(&mut team, &prepared, &checked).await?;
    let delays = 0..=plan.horizon as i32;
    let targets: Vec<_> = delays.map(|delay| Target::power(Slot { delay, input: 0 }, 1)).collect();
    let memory = screen::plain(&mut team, &targets).await?;
    let surrogates = paper::surrogates(&mut team, &targets[..1], checked.rule).await?.remove(0);
    let expected = team.rank() as f64 / team.samples() as f64;
    Ok(Chance {
        memory,
        threshold: checked.rule.threshold(&surrogates),
        surrogates,
        expected,
        samples: team.samples(),
    })
}
