//! Times one of the benchmark's jobs, with the workers and the clock of either platform.

use crate::basis::target::Target;
use crate::compute::progress::Progress;
use crate::compute::team::Team;
use crate::compute::threads::Threads;
use crate::compute::workers::Workers;
use crate::data::Data;
use crate::error::Result;
use crate::estimate::states::{Against, States};
use crate::estimate::{scan, screen};
use crate::memory::Memory;
use crate::numeric::spectrum::Spectrum;
use crate::pipeline::{self, checked::Checked, footprint::Footprint, setup};
use crate::recording::prepare::prepare;
use crate::score::score;
use crate::settings::{Scoring, Settings};
use crate::systems::Simulation;
use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
pub(crate) struct Job {
    work: Work,
    simulation: Simulation,
    settings: Settings,
    #[serde(default)]
    scoring: Scoring,
    /// The time is the best of so many.
    repeats: usize,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Work {
    /// The plain capacity of every target. Whitening is not timed.
    Pass,
    /// One scan of every frequency for every target.
    Scan,
    /// The FFTs of one scan and nothing else, at two real series for each.
    Transforms,
    /// From the table to the report.
    Analysis,
    /// From the table to the scores, without what the capacities foretell.
    Scores,
}

#[derive(Default, Serialize)]
pub(crate) struct Timing {
    seconds: f64,
    samples: usize,
    rank: usize,
    targets: usize,
    /// Of a pass: each target's degrees and delays, and its capacity.
    capacities: Vec<(Vec<usize>, Vec<i32>, f64)>,
    /// Of an analysis.
    terms: usize,
    total: f64,
    estimated_bytes: f64,
}

/// `now` gives seconds.
pub(crate) async fn time(
    workers: &impl Workers,
    job: &Job,
    now: &dyn Fn() -> f64,
) -> Result<Timing> {
    let data = Data::simulated(&job.simulation, workers.memory())?;
    let (prepared, checked) = (prepare(&data.table, &job.settings)?, Checked::new(&job.settings)?);
    let mut timing = Timing { seconds: f64::INFINITY, ..Timing::default() };
    if job.work == Work::Analysis {
        timing.estimated_bytes = Footprint::of(&prepared, &checked).alone;
        for _ in 0..job.repeats {
            let start = now();
            let report = pipeline::run(workers, &data, &job.settings, &()).await?.report;
            timing.seconds = timing.seconds.min(now() - start);
            (timing.samples, timing.rank) = (report.samples, report.rank);
            (timing.targets, timing.terms) = (report.targets_searched, report.terms.len());
            timing.total = report.total;
        }
        return Ok(timing);
    }

    if job.work == Work::Scores {
        for _ in 0..job.repeats {
            let start = now();
            let scores = score(
                (&data.table, Some(&job.simulation)),
                &job.settings,
                &job.scoring,
                None,
                &|_| (),
            )?
            .scores;
            timing.seconds = timing.seconds.min(now() - start);
            (timing.samples, timing.targets) = (scores.samples, scores.tasks.len());
        }
        return Ok(timing);
    }

    let progress = Progress::new(&|_, _| ());
    let mut team = Team::new(workers, &progress);
    let plan = setup::load(&mut team, &prepared, &checked).await?;
    let targets = checked.search.unwrap_or_default().targets(&plan.design.tops())?;
    (timing.samples, timing.rank, timing.targets) = (team.samples(), team.rank(), targets.len());
    for _ in 0..job.repeats {
        let start = now();
        let capacities = step(&mut team, &job.work, &targets).await?;
        timing.seconds = timing.seconds.min(now() - start);
        let describe = |(target, capacity): (&Target, f64)| {
            let (degrees, delays) = target.factors.iter().map(|f| (f.degree, f.delay)).unzip();
            (degrees, delays, capacity)
        };
        timing.capacities = targets.iter().zip(capacities).map(describe).collect();
    }
    Ok(timing)
}

async fn step(team: &mut impl States, work: &Work, targets: &[Target]) -> Result<Vec<f64>> {
    match work {
        Work::Scan => team.scan(targets, &Against::States, |_, _| ()).await?,
        Work::Transforms => {
            let mut spectrum = Spectrum::new(scan::size(team.design(), team.rank()));
            (0..targets.len() * team.rank().div_ceil(2)).for_each(|_| spectrum.repeat());
            std::hint::black_box(spectrum);
        }
        _ => return screen::plain(team, targets).await,
    }
    Ok(Vec::new())
}

/// Takes and returns JSON.
pub fn on_threads(job: &str, threads: usize, now: &dyn Fn() -> f64) -> String {
    let (workers, job) = (Threads::new(threads), parsed(job));
    let timing = pollster::block_on(time(&workers, &job, now)).expect("a sound job");
    serde_json::to_string(&timing).expect("plain numbers")
}

/// The job's input and then its states, one after another.
pub fn series(job: &str) -> Vec<f64> {
    let columns = parsed(job).simulation.run(Memory::default()).expect("a stable system");
    columns.into_iter().flat_map(|column| column.1).collect()
}

fn parsed(job: &str) -> Job {
    serde_json::from_str(job).expect("a job in JSON")
}
