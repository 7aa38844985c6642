//! The flags that `analyze` and `sweep` share, and one analysis under them.

use super::threads::Threads;
use crate::analysis::report::Source;
use crate::analysis::run::Outcome;
use crate::analysis::settings::Settings;
use crate::analysis::task::analyze;
use crate::error::Result;
use crate::table::Table;
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    pub settings: Settings,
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

impl Options {
    pub fn analyze(&self, table: &Table, source: &Source) -> Result<Outcome> {
        let mut settings = self.settings.clone();
        // A name that itself holds a comma is taken whole.
        let split = |list: String| match table.find(&list) {
            Ok(_) => vec![list],
            Err(_) => list.split(',').map(str::to_owned).collect(),
        };
        for lists in [&mut settings.input, &mut settings.states] {
            *lists = lists.take().map(|lists| lists.into_iter().flat_map(split).collect());
        }

        let threads = self.threads.or(std::thread::available_parallelism().ok());
        let crew = Threads::showing_progress(threads.map_or(1, NonZeroUsize::get));
        pollster::block_on(analyze(&crew, (table, source), &settings, &|_, _| ()))
    }
}
