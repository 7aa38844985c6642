//! The analytic model of NARMA10.

use super::Picture;
use crate::error::{Result, refuse};
use crate::figures::palette;
use crate::figures::series::overlay;
use crate::figures::sweep::SweepChart;
use crate::memory::Memory;
use crate::numeric::stats::nrmse;
use crate::report::Breakdown;
use crate::study::bars::{Bar, Bars, Digest, Subject};
use crate::systems::Simulation;
use crate::systems::narma10::approximate::Approximation;
use crate::systems::narma10::{Drive, SYSTEM};
use crate::systems::parameter::Value;
use crate::text::counted;

const WASHOUT: usize = 300;
const SHOWN: usize = 100;

pub fn series(drive: Drive, nine: bool) -> Result<Picture> {
    let simulation =
        Simulation { system: SYSTEM.name.into(), seed: 1, parameters: Default::default() };
    let columns = simulation
        .with("sigma", Value::Number(drive.sigma))
        .with("symmetric", Value::Switch(drive.symmetric))
        .run(Memory::default())?;
    let Some(model) = Approximation::new(drive, nine) else {
        refuse!("The model has no steady mean at this σ."; "lower it")
    };
    let (real, model) = (&columns[1].1[WASHOUT..], &model.series(&columns[0].1)[WASHOUT..]);
    let error = nrmse(real, model).map_or(String::new(), |error| {
        format!("Over {}, the formula’s NRMSE is {error:.3}.", counted(real.len(), "step"))
    });
    let series = vec![
        ("NARMA10", real[..SHOWN].to_vec(), None),
        ("Formula", model[..SHOWN].to_vec(), Some(palette::line(1))),
    ];
    Ok((overlay(WASHOUT + 1, series), error))
}

pub fn capacities(symmetric: bool, nine: bool, as_printed: bool) -> Picture {
    let bar = |step: u8| {
        let sigma = f64::from(step) / 20.0;
        let model = Approximation::new(Drive { sigma, symmetric }, nine);
        let run = model.map(|model| Digest::bare(Breakdown::exact(model.capacities(as_printed))));
        Bar { label: sigma.to_string(), runs: run.into_iter().collect(), ..Bar::default() }
    };
    let sweep = Bars {
        axis: "Input range σ".into(),
        named: false,
        bars: (1..=9).map(bar).collect(),
        ..Bars::default()
    };
    (SweepChart::Stacks { of: Subject::States, terms: true }.figure(&sweep), String::new())
}
