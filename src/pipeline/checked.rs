//! The settings, parsed and with their defaults.

use crate::basis::family::Family;
use crate::basis::search::Search;
use crate::error::{Result, refuse};
use crate::estimate::paper::Rule;
use crate::score::task::Task;
use crate::settings::{Method, Settings};

pub struct Checked {
    pub search: Option<Search>,
    pub method: Method,
    pub rule: Rule,
    pub family: Family,
    pub task: Option<Task>,
}

impl Checked {
    pub fn new(settings: &Settings) -> Result<Self> {
        let (alpha, factor) = (settings.alpha.unwrap_or(0.01), settings.factor.unwrap_or(1.2));
        if !(1e-9..=0.5).contains(&alpha) {
            refuse!(
                "The significance level alpha is {alpha}.";
                "give a share from 1e-9 to 0.5, such as 0.01"
            );
        }
        if !(1.0..=100.0).contains(&factor) {
            refuse!(
                "The threshold factor is {factor}.";
                "give a number from 1 to 100; the paper uses 1.2 to 3"
            );
        }
        if let Some(cut) = settings.rank_cut.filter(|cut| !(1e-12..1.0).contains(cut)) {
            refuse!(
                "The rank cut is {cut}.";
                RankCut: "give a share from 1e-12 to just below 1, such as 1e-6"
            );
        }
        if settings.hold == Some(0) {
            refuse!(
                "The hold is 0 rows.";
                "give the rows for which each input value lasts, or 1 for no folding"
            );
        }
        settings.rows.as_deref().map(|rows| crate::settings::span(rows, 1, "rows")).transpose()?;
        let mut search: Option<Search> = settings.search.as_deref().map(str::parse).transpose()?;
        if let Some(search) = search.as_mut().filter(|_| settings.memoryless == Some(true)) {
            search.0.values_mut().for_each(|reach| *reach = 0);
        }
        Ok(Self {
            search,
            method: settings.method.unwrap_or_default(),
            rule: Rule { alpha, factor, seed: settings.seed.unwrap_or(1) },
            family: settings.family.as_deref().map_or(Ok(Family::Sample), str::parse)?,
            task: settings.task.as_deref().map(str::parse).transpose()?,
        })
    }
}
