//! What the command says on a terminal. A user's text may hold escape sequences, and standard error
//! may be closed; neither may do any harm.

use super::host;
use crate::data::files::Watch;
use crate::error::{Result, error};
use crate::text::printable;
use std::cell::Cell;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::time::{Duration, Instant};
use std::{panic, path::Path, sync::Arc};

/// Writes one line to standard error. If nobody listens, the result still counts.
pub fn say(line: impl std::fmt::Display) {
    let line = printable(&line.to_string());
    if host::with(|host| host.said.push(line.clone())).is_none() {
        let _ = writeln!(io::stderr(), "{line}");
    }
}

/// Writes to standard output. A reader that stops early, such as `head`, is no failure.
pub fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    // A host that has given up gets to end the command here, before any file is written.
    let outcome = if host::with(|host| host.show("Finishing", 1.0)).is_some() {
        let mut printed = Vec::new();
        content(&mut printed).map(|()| host::with(|host| host.printed = printed).unwrap_or(()))
    } else {
        let mut out = BufWriter::new(io::stdout().lock());
        content(&mut out).and_then(|()| out.flush())
    };
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error!("Cannot write the output: {error}."; "send it somewhere else"))
        }
        _ => Ok(()),
    }
}

/// Reads files under a progress line. A format's library may panic on a damaged file, which the reader
/// reports as bad input, so only our own panics are printed meanwhile.
pub fn reading<T>(read: impl FnOnce(Watch) -> T) -> T {
    // The panic hook is the whole process's, and so a host's to set.
    if host::with(|_| ()).is_some() {
        return read(&|share| host::with(|host| host.show("Reading", share)).unwrap_or(()));
    }
    let (usual, line) = (Arc::new(panic::take_hook()), ProgressLine::new());
    let for_ours = usual.clone();
    panic::set_hook(Box::new(move |panic| {
        if panic.location().is_some_and(|place| Path::new(place.file()).is_relative()) {
            for_ours(panic);
        }
    }));
    let outcome = read(&|share| line.show("Reading", share));
    panic::set_hook(Box::new(move |panic| usual(panic)));
    outcome
}

/// A line that shows how far long work has come. It is wiped when it is dropped.
pub struct ProgressLine {
    /// When it is next due, if standard error is a terminal.
    due: Cell<Option<Instant>>,
}

impl ProgressLine {
    const WIPE: &str = "\r\x1b[K";

    pub fn new() -> Self {
        let due = Instant::now() + Duration::from_millis(500);
        let is_ours = host::with(|host| host.analyses += 1).is_none();
        Self { due: Cell::new((is_ours && io::stderr().is_terminal()).then_some(due)) }
    }

    pub fn show(&self, stage: &str, share: f64) {
        host::with(|host| host.show(stage, share));
        if self.due.get().is_some_and(|due| due <= Instant::now()) {
            let _ = write!(io::stderr(), "{}{:3.0}%  {stage}", Self::WIPE, 100.0 * share);
            self.due.set(Some(Instant::now() + Duration::from_millis(100)));
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.due.get().is_some() {
            let _ = write!(io::stderr(), "{}", Self::WIPE);
        }
    }
}
