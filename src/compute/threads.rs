//! The native workers: a thread for each.

use super::job::Job;
use super::worker::Worker;
use super::workers::Workers;
use crate::basis::design::BLOCKS;
use crate::error::Result;
use std::cell::RefCell;

pub struct Threads(RefCell<Vec<Worker>>);

impl Threads {
    pub fn new(count: usize) -> Self {
        Self(RefCell::new((0..count.min(BLOCKS)).map(|_| Worker::default()).collect()))
    }

    pub fn one_for_each_core() -> Self {
        Self::new(std::thread::available_parallelism().map_or(1, usize::from))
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

impl Workers for Threads {
    const LEAST_STRETCH: usize = 20_000;

    fn size(&self) -> usize {
        self.0.borrow().len()
    }

    async fn run(&self, jobs: Vec<Job>) -> Result<Vec<Vec<f64>>> {
        let mut workers = self.0.borrow_mut();
        Ok(together(workers.iter_mut().zip(jobs).collect(), |(worker, job)| worker.run(job)))
    }

    fn chores(&self, count: usize, chore: &(dyn Fn(usize) -> Vec<f64> + Sync)) -> Vec<Vec<f64>> {
        let threads = self.size().min(count);
        let shares = (0..threads).map(|i| count * i / threads..count * (i + 1) / threads);
        let done = together(shares.collect(), |share| share.map(chore).collect::<Vec<_>>());
        done.into_iter().flatten().collect()
    }
}
