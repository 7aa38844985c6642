//! The native crew: one thread for each stretch, and a progress line on a terminal.

use crate::capacity::design::BLOCKS;
use crate::capacity::stretch::Stretch;
use crate::capacity::task::Task;
use crate::capacity::team::Crew;
use crate::error::Result;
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

/// Each job has a thread. The first is the caller's own, which spares waking one and keeps its cache.
fn together<J: Send, T: Send + Default>(jobs: Vec<J>, work: impl Fn(J) -> T + Sync) -> Vec<T> {
    let mut results: Vec<T> = jobs.iter().map(|_| T::default()).collect();
    rayon::in_place_scope(|scope| {
        let (mut jobs, work) = (jobs.into_iter().zip(&mut results), &work);
        let own = jobs.next();
        jobs.for_each(|(job, result)| scope.spawn(move |_| *result = work(job)));
        own.into_iter().for_each(|(job, result)| *result = work(job));
    });
    results
}

impl Crew for Threads {
    const LEAST_STRETCH: usize = 20_000;

    fn size(&self) -> usize {
        self.stretches.borrow().len()
    }

    async fn run(&self, tasks: Vec<Task>) -> Result<Vec<Vec<f64>>> {
        let mut stretches = self.stretches.borrow_mut();
        Ok(together(stretches.iter_mut().zip(tasks).collect(), |(stretch, task)| stretch.run(task)))
    }

    fn chores(&self, count: usize, chore: &(dyn Fn(usize) -> Vec<f64> + Sync)) -> Vec<Vec<f64>> {
        let threads = self.size().min(count);
        let shares = (0..threads).map(|i| count * i / threads..count * (i + 1) / threads);
        let done = together(shares.collect(), |share| share.map(chore).collect::<Vec<_>>());
        done.into_iter().flatten().collect()
    }

    fn progress(&self, stage: &str, share: f64) {
        if self.next_line.get().is_some_and(|due| due <= Instant::now()) {
            eprint!("\r\x1b[K{:3.0}%  {stage}", 100.0 * share);
            self.next_line.set(Some(Instant::now() + Duration::from_millis(100)));
        }
    }
}
