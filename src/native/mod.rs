//! What the command and the Python package both do: recordings in, results and files out. It is private to them
//! and changes with them.

mod culture;
mod export;
mod output;
mod saved;
mod scan;
mod shown;

pub use crate::arrange::arrays::{Run, Series, room_for};
pub use crate::error::Pointer;
pub use culture::LabFiles;
pub use export::{Export, Picture, Size};
pub(crate) use export::{is_picture, printed};
pub(crate) use output::Outputs;
pub use output::save;
pub(crate) use saved::{Opened, open};
pub use scan::Subject;
pub use shown::{Shown, json};

use crate::arrange::{Told, arrays};
use crate::compute::threads::Threads;
use crate::data::{Data, Source, files};
use crate::error::{Result, refuse};
use crate::finding::Warning;
use crate::memory::Memory;
use crate::pipeline::outcome::{Observer, Outcome};
use crate::pipeline::{self, checked::Checked};
use crate::read::reading::Reading;
use crate::report::tables;
use crate::settings::{Scoring, Settings};
use crate::study::sweep::{Sweep, SweepPoint};
use crate::study::{measure::Measure, ranking, search};
use crate::systems::Simulation;
use crate::table::Columns;
use export::Folder;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

/// Whoever waits for a job.
pub trait Audience {
    /// It may unwind, which ends the job.
    fn progress(&self, stage: &str, share: f64);
    fn point(&self, _finished: &SweepPoint) {}
}

pub enum Recording {
    /// `-` is standard input.
    Files(Vec<PathBuf>),
    Arrays(Vec<Run>),
    /// As it was read or simulated before.
    Data(Arc<Data>),
}

/// All that is asked for, apart from the recording.
#[derive(Default)]
pub struct Job {
    pub settings: Settings,
    pub reading: Reading,
    pub export: Export,
    pub threads: Option<NonZeroUsize>,
}

/// A result whose files are still to be written.
pub struct Done {
    pub shown: Shown,
    /// Of a sweep's list of files.
    pub notes: Vec<Warning>,
    sweep: Option<Sweep>,
    outputs: Outputs,
    folder: Option<Folder>,
    rebuilt: Option<(PathBuf, Columns)>,
}

/// Shows the progress of a job's analysis of this number.
struct Watching<'a>(&'a dyn Audience, usize);

impl Observer for Watching<'_> {
    fn progress(&self, stage: &str, share: f64) {
        match self.1 {
            1 => self.0.progress(stage, share),
            run => self.0.progress(&format!("{stage} (run {run})"), share),
        }
    }
}

impl Recording {
    fn paths(&self) -> &[PathBuf] {
        if let Self::Files(paths) = self { paths } else { &[] }
    }
}

impl Job {
    pub fn read(&self, recording: Recording, audience: &dyn Audience) -> Result<Arc<Data>> {
        self.load(recording, false, audience)
    }

    fn load(
        &self,
        recording: Recording,
        is_pooled: bool,
        audience: &dyn Audience,
    ) -> Result<Arc<Data>> {
        let (reading, inputs) = (&self.reading, self.settings.input.as_deref().unwrap_or_default());
        Ok(Arc::new(match recording {
            Recording::Files(paths) => {
                let watch = |share| audience.progress("Reading", share);
                files::recording(&paths, Told { reading, inputs, is_pooled }, &watch)?
            }
            Recording::Arrays(runs) => {
                let source =
                    Source::Files { files: Vec::new(), spikes: None, reading: reading.settled() };
                Data { table: arrays::table(runs, reading)?, source }
            }
            Recording::Data(data) if reading.settled().is_none() => return Ok(data),
            Recording::Data(_) => return Err(scan::already_read()),
        }))
    }

    /// `rebuild` is a file for the states, as rebuilt from their expansion.
    pub fn analyze(
        &self,
        recording: Recording,
        rebuild: Option<PathBuf>,
        audience: &dyn Audience,
    ) -> Result<Done> {
        Checked::new(&self.settings)?;
        let mut outputs = Outputs::sparing(recording.paths())?;
        let folder = Folder::claim(&mut outputs, &self.export, shown::of_reports())?;
        let data = self.read(recording, audience)?;
        if let Some(path) = &rebuild {
            outputs.claim(path, &|start| output::was_rebuilt(start, &data.table))?;
        }
        let outcome = self.outcome(&data, Watching(audience, 1))?;
        let rebuilt = rebuild.map(|path| (path, output::rebuilt(&outcome)));
        let shown = Shown::Report(Box::new(outcome.report), outcome.excerpt);
        Ok(Done { rebuilt, ..Done::new(shown, outputs, folder) })
    }

    /// What a simulator would have recorded in a device's place, under its input and with its noise.
    pub fn stand_in(
        &self,
        recording: Recording,
        simulation: &Simulation,
        audience: &dyn Audience,
    ) -> Result<Data> {
        let data = self.read(recording, audience)?;
        let (threads, settings) = (self.threads(), self.settings_for(&data));
        Ok(pollster::block_on(pipeline::stand_in::stand_in(
            &threads,
            (&data, &settings),
            Some(simulation),
            &Watching(audience, 1),
        ))?
        .0)
    }

    /// The tasks are those of the `scoring`. A `similar` recording gives the generalisation rank.
    pub fn score(
        &self,
        recording: Recording,
        similar: Option<Recording>,
        scoring: &Scoring,
        audience: &dyn Audience,
    ) -> Result<Done> {
        crate::score::check(scoring)?;
        let mut outputs = Outputs::sparing(
            &[recording.paths(), similar.as_ref().map_or(&[], Recording::paths)].concat(),
        )?;
        let folder = Folder::claim(&mut outputs, &self.export, shown::of_scores())?;
        let data = self.read(recording, audience)?;
        let similar = similar.map(|similar| self.read(similar, audience)).transpose()?;
        let (settings, threads) =
            (Settings { task: None, ..self.settings_for(&data) }, self.threads());
        let (recordings, observer) = ((&*data, similar.as_deref()), Watching(audience, 1));
        let scores = pollster::block_on(pipeline::scores::run(
            &threads,
            recordings,
            (&settings, scoring),
            &observer,
            &|_| (),
        ))?;
        Ok(Done::new(Shown::Scores(Box::new(scores)), outputs, folder))
    }

    /// Saved studies and reports as one study. Nothing is analysed again.
    pub fn study(&self, paths: &[PathBuf]) -> Result<Done> {
        let mut outputs = Outputs::sparing(paths)?;
        let folder = Folder::claim(&mut outputs, &self.export, shown::of_sweeps())?;
        let sweep = open(paths)?.sweep;
        if sweep.points.iter().all(|point| point.reports.is_empty()) {
            refuse!("No point of this study has a result."; "open it in the page, and add its recordings");
        }
        Ok(Done::of_sweep(sweep, outputs, folder))
    }

    fn outcome(&self, data: &Data, observer: Watching) -> Result<Outcome> {
        pollster::block_on(pipeline::run(
            &self.threads(),
            data,
            &self.settings_for(data),
            &observer,
        ))
    }

    /// Lists of columns are split at commas, but a name that itself holds one is taken whole.
    fn settings_for(&self, data: &Data) -> Settings {
        let split = |list: String| match data.table.find(&list) {
            Ok(_) => vec![list],
            Err(_) => list.split(',').map(str::to_owned).collect(),
        };
        let mut settings = self.settings.clone();
        for lists in [&mut settings.input, &mut settings.states] {
            *lists = lists.take().map(|lists| lists.into_iter().flat_map(split).collect());
        }
        settings
    }

    fn threads(&self) -> Threads {
        self.threads.map_or_else(Threads::one_for_each_core, |count| Threads::new(count.get()))
    }
}

/// Runs a simulator, and writes the lab's `files` if it has any.
pub fn simulate(simulation: &Simulation, files: LabFiles) -> Result<Data> {
    let data = Data::simulated(simulation, Memory::default())?;
    culture::write(simulation, files).map(|()| data)
}

impl Done {
    fn new(shown: Shown, outputs: Outputs, folder: Option<Folder>) -> Self {
        Self { shown, notes: Vec::new(), sweep: None, outputs, folder, rebuilt: None }
    }

    fn of_sweep(sweep: Sweep, outputs: Outputs, folder: Option<Folder>) -> Self {
        let shown = Shown::Sweep(sweep.bars());
        Self { sweep: Some(sweep), ..Self::new(shown, outputs, folder) }
    }

    /// For a sweep: its best point, what to try next, and how a search was confirmed.
    pub(crate) fn conclusions(&self) -> Vec<String> {
        let Shown::Sweep(bars) = &self.shown else { return Vec::new() };
        let Some(&measure) = Measure::available(bars).first() else { return Vec::new() };
        let confirmation = self.sweep.as_ref().and_then(|sweep| sweep.confirmation.clone());
        let next = confirmation.or_else(|| search::advice(bars, measure));
        [Some(String::new()), ranking::verdict(bars, measure), next].into_iter().flatten().collect()
    }

    /// What `--json` prints.
    pub fn json(&self, out: &mut dyn Write, pointer: Pointer) -> std::io::Result<()> {
        match &self.sweep {
            Some(sweep) => json(out, &sweep.file(pointer)),
            None => self.shown.json(out),
        }
    }

    /// Writes the files that were asked for: all of them, or none.
    pub fn save(self) -> Result<()> {
        let Self { shown, mut outputs, folder, rebuilt, .. } = self;
        folder.map_or(Ok(()), |folder| folder.write(&mut outputs, &shown))?;
        if let Some((path, states)) = rebuilt {
            outputs.write(&path, |out| tables::series(out, &states))?;
        }
        outputs.finish()
    }
}
