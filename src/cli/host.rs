//! The program that runs a command within itself, if one does. On the command's thread it takes the
//! place of the terminal, and its arrays stand in for files.

use crate::data::files::{self, Watch};
use crate::data::{Data, Source};
use crate::error::{Result, refuse};
use crate::read::arrays::{self, Run};
use crate::read::reading::Reading;
use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A recording that is in memory.
pub enum Given {
    /// As it was read or simulated before.
    Data(Arc<Data>),
    /// Still to be joined.
    Runs(Vec<Run>),
}

/// Is told the stage and the share of it that is done. It may unwind, which ends the command.
pub type Progress = Box<dyn Fn(&str, f64) + Send>;

pub struct Host {
    /// By the names that the command is given in place of paths.
    pub given: HashMap<PathBuf, Given>,
    pub progress: Progress,
    /// How many analyses have begun.
    pub analyses: usize,
    /// Standard output.
    pub printed: Vec<u8>,
    /// The lines of standard error.
    pub said: Vec<String>,
    /// What the charts are drawn from, as JSON, if that is not what was printed.
    pub drawn: Option<String>,
}

thread_local!(static HOST: RefCell<Option<Host>> = const { RefCell::new(None) });

impl Host {
    pub fn new(given: HashMap<PathBuf, Given>, progress: Progress) -> Self {
        Self { given, progress, analyses: 0, printed: Vec::new(), said: Vec::new(), drawn: None }
    }

    /// Hosts a `command`, and comes back with what that left.
    pub fn run<T>(self, command: impl FnOnce() -> T) -> (T, Self) {
        HOST.set(Some(self));
        (command(), HOST.take().expect("the host stays"))
    }

    pub fn show(&self, stage: &str, share: f64) {
        match self.analyses {
            0 | 1 => (self.progress)(stage, share),
            run => (self.progress)(&format!("{stage} (run {run})"), share),
        }
    }
}

/// `None` if the command is a program of its own.
pub fn with<T>(act: impl FnOnce(&mut Host) -> T) -> Option<T> {
    HOST.with_borrow_mut(|host| host.as_mut().map(act))
}

/// Lets a host draw the charts later.
pub fn keep(drawn: &impl serde::Serialize) {
    with(|host| host.drawn = serde_json::to_string(drawn).ok());
}

/// The recording in these files, or in what the host has given under their names.
pub fn recording(paths: &[impl AsRef<Path>], reading: &Reading, watch: Watch) -> Result<Arc<Data>> {
    let take = |path: &Path| with(|host| host.given.remove(path)).flatten();
    let given: Vec<Given> = paths.iter().filter_map(|path| take(path.as_ref())).collect();
    match &given[..] {
        [] => return files::recording(paths, reading, watch).map(Arc::new),
        [Given::Data(data)] if paths.len() == 1 && reading.settled().is_none() => {
            return Ok(data.clone());
        }
        some if some.len() < paths.len() => {
            refuse!("Files and arrays cannot make one recording."; "give only one kind")
        }
        _ => {}
    }
    let mut runs = Vec::new();
    for one in given {
        let Given::Runs(more) = one else {
            refuse!(
                "Data that have been read or simulated cannot be cut or joined again.";
                "give their files or their arrays instead"
            );
        };
        runs.extend(more);
    }
    let source = Source::Files { files: Vec::new(), spikes: None, reading: reading.settled() };
    Ok(Arc::new(Data { table: arrays::table(runs, reading)?, source }))
}
