//! Rows for results that were computed elsewhere: saved reports, and the points of saved sweeps.

use super::intake::Offer;
use super::roster::{Roster, Row, check_size};
use crate::data::Source;
use crate::error::Result;
use crate::input;
use crate::naming::{base, stem};
use crate::systems::{Simulation, equations};
use crate::table::names;
use crate::text::shortened;
use serde::{Deserialize, Serialize};

/// A saved report, or one point of a saved sweep.
#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Foundling {
    /// The point's label, or the name of the report's file.
    pub label: String,
    /// Its parameters with their values, if its sweep gave them.
    pub pairs: Vec<(String, String)>,
    /// That of a saved report.
    #[cfg_attr(feature = "web", tsify(optional))]
    pub source: Option<Source>,
}

impl Foundling {
    fn simulation(&self) -> Option<&Simulation> {
        match self.source.as_ref()? {
            Source::Simulation { simulation } => Some(simulation),
            Source::Files { .. } => None,
        }
    }

    /// The name of the recording behind a report.
    fn recording(&self) -> Option<String> {
        let Source::Files { files, .. } = self.source.as_ref()? else { return None };
        let mut own = files.iter().filter(|file| !input::is_called(stem(base(file))));
        let first = own.next().or(files.first())?;
        Some(own.next().and_then(|_| names::without_repeat(first)).unwrap_or(first.clone()))
    }
}

/// The simulator's options, each under its label.
fn options(simulation: &Simulation) -> Vec<(String, String)> {
    let parameters = simulation.checked().map_or(&[][..], |checked| checked.0.parameters);
    let brief = |value: String| shortened(&equations::in_a_line(&value));
    let label = |name: &str| {
        parameters.iter().find(|p| p.name == name).map_or(name.into(), |p| p.label.to_owned())
    };
    let options =
        simulation.parameters.iter().map(|(name, value)| (label(name), brief(value.to_string())));
    options.chain([("Simulator".into(), simulation.system.clone())]).collect()
}

impl Roster {
    /// Adds a row for each, in their order.
    pub fn adopt(&mut self, found: &[Foundling]) -> Result<()> {
        check_size(self.rows.len() + found.len())?;
        // A report is known by its recording, unless the user has put its parameters into its own name.
        let offer = |one: &Foundling| Offer { name: base(&one.label).into(), text: None };
        let are_telling =
            Self::default().extend(&found.iter().map(offer).collect::<Vec<_>>()).is_scan;
        let recordings: Vec<_> = found.iter().map(Foundling::recording).collect();
        let name = |(one, recording): (&Foundling, &Option<String>)| {
            let is_unique = recordings.iter().filter(|other| *other == recording).count() == 1;
            recording.clone().filter(|_| is_unique && !are_telling).unwrap_or(one.label.clone())
        };
        let names = self
            .names()
            .into_iter()
            .map(String::from)
            .chain(found.iter().zip(&recordings).map(name));
        let names = names::made_unique(names.collect(), "point").split_off(self.rows.len());
        let simulations: Vec<_> = found.iter().map(|one| one.simulation().map(options)).collect();
        for ((one, name), simulation) in found.iter().zip(names).zip(&simulations) {
            let differs = |pair: &&(String, String)| {
                simulations.iter().flatten().any(|other| !other.contains(pair))
            };
            let pairs: Vec<_> =
                simulation.iter().flatten().filter(differs).chain(&one.pairs).cloned().collect();
            self.rows.push(Row { name, typed: !pairs.is_empty(), ..Row::default() });
            pairs
                .into_iter()
                .for_each(|(name, value)| self.set(self.rows.len() - 1, &name, value, 0));
        }
        self.fill();
        Ok(())
    }
}
