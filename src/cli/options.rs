//! The flags that `analyze` and `sweep` share, and one analysis under them.

use super::flags::SettingFlags;
use super::terminal::ProgressLine;
use crate::compute::threads::Threads;
use crate::data::Data;
use crate::error::Result;
use crate::pipeline::outcome::{Observer, Outcome};
use crate::pipeline::{self, checked::Checked};
use crate::settings::Settings;
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    settings: SettingFlags,
    /// Also write the charts (SVG) and the tables (CSV) into this folder
    #[arg(long, value_name = "FOLDER")]
    pub export: Option<PathBuf>,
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
        let mut settings = self.settings()?;
        // A name that itself holds a comma is taken whole.
        let split = |list: String| match data.table.find(&list) {
            Ok(_) => vec![list],
            Err(_) => list.split(',').map(str::to_owned).collect(),
        };
        for lists in [&mut settings.input, &mut settings.states] {
            *lists = lists.take().map(|lists| lists.into_iter().flat_map(split).collect());
        }
        let threads =
            self.threads.map_or_else(Threads::one_for_each_core, |count| Threads::new(count.get()));
        pollster::block_on(pipeline::run(&threads, data, &settings, &ProgressLine::new()))
    }
}
