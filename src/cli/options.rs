//! The flags that `analyze`, `score` and `sweep` share, and how each of them ends.

use super::flags::SettingFlags;
use super::{print, tables, terminal};
use crate::error::Result;
use crate::finding::Warning;
use crate::native::{Done, Export, Job, Shown};
use crate::read::reading::Reading;
use std::num::NonZeroUsize;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    export: Export,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    /// With whether to print JSON.
    pub fn job(self, reading: Reading) -> (Job, bool) {
        (
            Job {
                settings: self.settings.into(),
                reading,
                export: self.export,
                threads: self.threads,
            },
            self.json,
        )
    }
}

/// Says the warnings, prints the result and an `epilogue`, and then writes the files.
pub fn finish(done: Done, json: bool, epilogue: &[String]) -> Result<()> {
    let warnings = match &done.shown {
        Shown::Report(report, _) => report.warnings.clone(),
        Shown::Scores(scores) => {
            let failed = scores
                .failures
                .iter()
                .map(|task| format!("{} has no result. {}", task.name, task.error));
            scores
                .warnings
                .iter()
                .cloned()
                .chain(failed.map(|message| Warning::new("task-failed", message)))
                .collect()
        }
        Shown::Sweep(_) => done.notes.clone(),
    };
    warnings.iter().for_each(|warning| print::warning("", warning));
    terminal::print(|out| match &done.shown {
        _ if json => done.json(out, &print::pointer),
        Shown::Report(report, _) => print::report(out, report),
        Shown::Scores(scores) => tables::scores(out, scores),
        Shown::Sweep(bars) => tables::sweep(out, bars, epilogue),
    })?;
    done.save()
}
