//! The flags that `analyze`, `score` and `sweep` share, and one analysis under them.

use super::export::ExportFlags;
use super::flags::SettingFlags;
use super::terminal::ProgressLine;
use crate::compute::threads::Threads;
use crate::data::Data;
use crate::error::Result;
use crate::pipeline::outcome::{Observer, Outcome};
use crate::pipeline::{self, checked::Checked};
use crate::report::Scores;
use crate::settings::{Scoring, Settings};
use std::num::NonZeroUsize;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    pub export: ExportFlags,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print the report as JSON
    #[arg(long)]
    pub json: bool,
}

impl Observer for ProgressLine {
    fn progress(&self, stage: &str, share: f64) {
        self.show(stage, share);
    }
}

impl Options {
    /// Refuses what is wrong whatever the data are.
    pub fn settings(&self) -> Result<Settings> {
        let settings = self.settings.clone().into();
        Checked::new(&settings).map(|_| settings)
    }

    pub fn analyze(&self, data: &Data) -> Result<Outcome> {
        let settings = Self::for_data(self.settings()?, data);
        pollster::block_on(pipeline::run(&self.threads(), data, &settings, &ProgressLine::new()))
    }

    /// The tasks are those of the `scoring`.
    pub fn score(&self, recordings: (&Data, Option<&Data>), scoring: &Scoring) -> Result<Scores> {
        let settings =
            Self::for_data(Settings { task: None, ..self.settings.clone().into() }, recordings.0);
        let (threads, progress) = (self.threads(), ProgressLine::new());
        pollster::block_on(pipeline::scores::run(
            &threads,
            recordings,
            (&settings, scoring),
            &progress,
            &|_| (),
        ))
    }

    fn for_data(mut settings: Settings, data: &Data) -> Settings {
        // A name that itself holds a comma is taken whole.
        let split = |list: String| match data.table.find(&list) {
            Ok(_) => vec![list],
            Err(_) => list.split(',').map(str::to_owned).collect(),
        };
        for lists in [&mut settings.input, &mut settings.states] {
            *lists = lists.take().map(|lists| lists.into_iter().flat_map(split).collect());
        }
        settings
    }

    fn threads(&self) -> Threads {
        self.threads.map_or_else(Threads::one_for_each_core, |count| Threads::new(count.get()))
    }
}
