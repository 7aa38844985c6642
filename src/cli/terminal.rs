//! What the command says on a terminal. A user's text may hold escape sequences, and standard error
//! may be closed; neither may do any harm.

use crate::error::{Result, error};
use crate::text::printable;
use std::cell::Cell;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::time::{Duration, Instant};

const WIPE: &str = "\r\x1b[K";

/// Writes one line to standard error. If nobody listens, the result still counts.
pub fn say(line: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{}", printable(&line.to_string()));
}

/// Writes to standard output. A reader that stops early, such as `head`, is no failure.
pub fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match content(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error!("Cannot write the output: {error}."; "send it somewhere else"))
        }
        _ => Ok(()),
    }
}

/// It has a line that shows how far long work has come, which is wiped when it is dropped.
pub struct Terminal {
    /// When that is next due, if standard error is a terminal.
    due: Cell<Option<Instant>>,
}

impl Terminal {
    pub fn new() -> Self {
        let due = Instant::now() + Duration::from_millis(500);
        Self { due: Cell::new(io::stderr().is_terminal().then_some(due)) }
    }

    pub fn show(&self, stage: &str, share: f64) {
        if self.due.get().is_some_and(|due| due <= Instant::now()) {
            let _ = write!(io::stderr(), "{WIPE}{:3.0}%  {stage}", 100.0 * share);
            self.due.set(Some(Instant::now() + Duration::from_millis(100)));
        }
    }

    pub fn wipe(&self) {
        if self.due.get().is_some() {
            let _ = write!(io::stderr(), "{WIPE}");
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.wipe();
    }
}
