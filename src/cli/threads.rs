//! The native crew: one thread for each stretch, and a progress line on a terminal.

use super::terminal::ProgressLine;
use crate::capacity::design::BLOCKS;
use crate::capacity::stretch::Stretch;
use crate::capacity::task::Task;
use crate::capacity::team::Crew;
use crate::error::Result;
use std::cell::RefCell;

pub struct Threads {
    stretches: RefCell<Vec<Stretch>>,
    line: Option<ProgressLine>,
}

impl Threads {
    pub fn silent(count: usize) -> Self {
        let stretches = (0..count.min(BLOCKS)).map(|_| Stretch::default()).collect();
        Self { stretches: RefCell::new(stretches), line: None }
    }

    pub fn showing_progress(count: usize) -> Self {
        Self { line: Some(ProgressLine::new()), ..Self::silent(count) }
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
        self.line.iter().for_each(|line| line.show(stage, share));
    }
}
