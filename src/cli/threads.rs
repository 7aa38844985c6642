//! The native crew: one thread for each stretch, and a progress line on a terminal.

use crate::capacity::design::BLOCKS;
use crate::capacity::stretch::{Stretch, Task};
use crate::capacity::team::Crew;
use crate::error::Result;
use rayon::prelude::*;
use std::cell::{Cell, RefCell};
use std::io::{IsTerminal, stderr};
use std::time::{Duration, Instant};

pub struct Threads {
    stretches: RefCell<Vec<Stretch>>,
    /// When the progress line is next due, if it is shown at all.
    next_line: Cell<Option<Instant>>,
}

impl Threads {
    pub fn silent(count: usize) -> Self {
        let stretches = (0..count.min(BLOCKS)).map(|_| Stretch::default()).collect();
        Self { stretches: RefCell::new(stretches), next_line: Cell::new(None) }
    }

    pub fn showing_progress(count: usize) -> Self {
        let crew = Self::silent(count);
        crew.next_line
            .set(stderr().is_terminal().then(|| Instant::now() + Duration::from_millis(500)));
        crew
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        if self.next_line.get().is_some() {
            eprint!("\r\x1b[K");
        }
    }
}

impl Crew for Threads {
    fn size(&self) -> usize {
        self.stretches.borrow().len()
    }

    async fn run(&self, mut tasks: Vec<Task>) -> Result<Vec<Vec<f64>>> {
        let mut stretches = self.stretches.borrow_mut();
        if tasks.len() == 1 {
            return Ok(vec![stretches[0].run(tasks.remove(0))]);
        }
        Ok(stretches.par_iter_mut().zip(tasks).map(|(stretch, task)| stretch.run(task)).collect())
    }

    fn progress(&self, stage: &str, share: f64) {
        if self.next_line.get().is_some_and(|due| due <= Instant::now()) {
            eprint!("\r\x1b[K{:3.0}%  {stage}", 100.0 * share);
            self.next_line.set(Some(Instant::now() + Duration::from_millis(100)));
        }
    }
}
