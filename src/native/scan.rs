//! One analysis for each value of a simulator's parameter, or for each recording of a scan.

use super::export::Folder;
use super::{Audience, Done, Job, Outputs, Recording, Watching, shown};
use crate::data::{Data, files};
use crate::error::{Error, Result, error};
use crate::finding::Warning;
use crate::pipeline::checked::Checked;
use crate::report::Report;
use crate::study::file::FILES;
use crate::study::intake::Offer;
use crate::study::points::{FilePoint, points};
use crate::study::roster::{MAX_FILES, Roster, Use};
use crate::study::sweep::{Sweep, SweepPoint};
use crate::study::variation::Variation;
use crate::systems::Simulation;
use crate::systems::parameter::Value;
use crate::table::names;
use std::cell::Cell;
use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

/// What a sweep goes through. With `group`, recordings that agree in every parameter are analysed together.
pub enum Subject {
    /// With whether to search on for the best point.
    Simulator(Simulation, Variation, bool),
    /// Recordings or folders. Among them may be a shared input, or a list of them.
    Files { paths: Vec<PathBuf>, group: bool },
    /// Recordings that each have their input, under labels that stand for the names of files.
    Labelled { recordings: Vec<(String, Recording)>, group: bool },
}

/// The recordings of a scan, with one for each row of its roster.
struct Scan {
    roster: Roster,
    recordings: Vec<Option<Recording>>,
    notes: Vec<Warning>,
    group: bool,
    is_folder: bool,
}

impl Job {
    pub fn sweep(&self, subject: Subject, audience: &dyn Audience) -> Result<Done> {
        Checked::new(&self.settings)?;
        let runs = Cell::new(0);
        let analyze = |data: &Data| {
            Ok(self.outcome(data, Watching(audience, runs.replace(runs.get() + 1) + 1))?.report)
        };
        let claim = |read: &[PathBuf]| {
            let mut outputs = Outputs::sparing(read)?;
            Folder::claim(&mut outputs, &self.export, shown::of_sweeps())
                .map(|folder| (outputs, folder))
        };
        let of_scan = |scan: Scan| -> Result<_> {
            let read: Vec<PathBuf> =
                scan.recordings.iter().flatten().flat_map(Recording::paths).cloned().collect();
            let (claimed, notes) = (claim(&read)?, scan.notes.clone());
            Ok((claimed, scan.run(self, &analyze, audience), notes))
        };
        let ((outputs, folder), sweep, notes) = match subject {
            Subject::Simulator(simulation, variation, searches) => {
                let (claimed, plan) = (claim(&[])?, variation.plan(&simulation)?);
                let done = &|point: &SweepPoint| audience.point(point);
                let sweep = Sweep::simulate(plan, &analyze, done, Vec::new());
                let sweep = if searches {
                    sweep.searched((&simulation, variation), &analyze, done)?
                } else {
                    sweep
                };
                Ok((claimed, sweep, Vec::new()))
            }
            Subject::Files { paths, group } => {
                of_scan(Scan::of_files(&paths, group, self.reading.encoding.as_deref())?)
            }
            Subject::Labelled { recordings, group } => of_scan(Scan::of_labels(recordings, group)),
        }?;
        if sweep.points.iter().all(|point| point.reports.is_empty()) {
            let first = sweep
                .points
                .iter()
                .find_map(|point| Some((point.label(), point.errors.first()?.clone())));
            return Err(match first {
                Some((label, error)) => {
                    error.after(&format!("No run of this sweep has a result. {label}: "))
                }
                None => {
                    error!("None of these files is a recording."; "give the recordings of a scan")
                }
            });
        }
        Ok(Done { notes, ..Done::of_sweep(sweep, outputs, folder) })
    }
}

impl Scan {
    fn of_files(paths: &[PathBuf], group: bool, encoding: Option<&str>) -> Result<Self> {
        let (found, mut roster) = (listed(paths, encoding)?, Roster::default());
        let intake = roster.extend(&offers(&found, encoding));
        let is_folder = found.iter().any(|file| !paths.contains(&file.0));
        let rows = found.into_iter().zip(intake.rows).filter(|(_, row)| row.is_some());
        let recordings = rows.map(|(file, _)| Some(Recording::Files(vec![file.0]))).collect();
        Ok(Self { roster, recordings, notes: intake.notes, group, is_folder })
    }

    fn of_labels(recordings: Vec<(String, Recording)>, group: bool) -> Self {
        // A file's name holds no slash.
        let offer =
            |label: String| Offer { name: label.replace(['/', '\\'], "\u{2215}"), text: None };
        let (offers, recordings): (Vec<_>, _) =
            recordings.into_iter().map(|(label, one)| (offer(label), Some(one))).unzip();
        let mut roster = Roster::default();
        roster.extend(&offers);
        roster.rows.iter_mut().for_each(|row| row.role = Use::Recording);
        Self { roster, recordings, notes: Vec::new(), group, is_folder: false }
    }

    fn run(
        mut self,
        job: &Job,
        analyze: &dyn Fn(&Data) -> Result<Report>,
        audience: &dyn Audience,
    ) -> Sweep {
        let point = |FilePoint { label, values, recordings, inputs }: FilePoint| {
            let path = self.recordings[recordings[0]].iter().flat_map(Recording::paths).next();
            let name =
                path.map_or(self.roster.rows[recordings[0]].name.clone(), |path| files::name(path));
            let label = if self.is_folder {
                label
            } else {
                names::without_repeat(&name).filter(|_| self.group).unwrap_or(name)
            };
            let own = inputs.into_iter().chain(recordings).filter_map(|row| {
                match &self.recordings[row] {
                    // An input may serve several points.
                    Some(Recording::Files(paths)) => Some(Recording::Files(paths.clone())),
                    _ => self.recordings[row].take(),
                }
            });
            let data = own.map(Ok).reduce(|a, b| joined(a?, b?)).expect("a point has a recording");
            let run = data
                .and_then(|data| job.load(data, true, audience))
                .and_then(|data| analyze(&data));
            SweepPoint::new(Value::Choice(label), values, [run].into_iter())
        };
        let points = points(&self.roster, self.group, self.is_folder).into_iter().map(point);
        let points = points.inspect(|point| audience.point(point)).collect();
        Sweep {
            confirmation: None,
            axis: FILES.into(),
            named: true,
            parameters: self.roster.titles(),
            points,
        }
    }
}

fn joined(first: Recording, second: Recording) -> Result<Recording> {
    match (first, second) {
        (Recording::Files(first), Recording::Files(second)) => {
            Ok(Recording::Files([first, second].concat()))
        }
        (Recording::Arrays(first), Recording::Arrays(second)) => {
            Ok(Recording::Arrays(first.into_iter().chain(second).collect()))
        }
        _ => Err(already_read()),
    }
}

pub fn already_read() -> Error {
    error!(
        "Data that have been read or simulated cannot be cut or joined again.";
        "give their files or their arrays instead"
    )
}

/// A file with its name in the study.
type Found = (PathBuf, String);

fn offers(found: &[Found], encoding: Option<&str>) -> Vec<Offer> {
    // Looking at a pipe would use it up.
    let text = |path: &Path| {
        let size = path.metadata().ok().filter(|about| about.is_file())?.len();
        let mut start = Vec::new();
        File::open(path).ok()?.take(Offer::wanted(size)).read_to_end(&mut start).ok()?;
        formats::first_text(&start, encoding)
    };
    found.iter().map(|(path, name)| Offer { name: name.clone(), text: text(path) }).collect()
}

/// A folder stands for its files if they are a scan, or may be one and there is nothing else to sweep. It is
/// otherwise one recording. Files of one name are told apart by their folders.
fn listed(paths: &[PathBuf], encoding: Option<&str>) -> Result<Vec<Found>> {
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    let has_namesakes = !paths.iter().all(|path| seen.insert(path.file_name()));
    let is_common = |depth: &usize| {
        paths.iter().all(|path| {
            path.iter().count() > depth + 1
                && path.iter().nth(*depth) == paths[0].iter().nth(*depth)
        })
    };
    let common = (0..).take_while(|depth| !paths.is_empty() && is_common(depth)).count();
    for path in paths {
        let within = if path.is_dir() { files::within(path)? } else { Vec::new() };
        let intake = (within.len() <= MAX_FILES)
            .then(|| Roster::default().extend(&offers(&within, encoding)));
        let parts: Vec<_> = path.iter().skip(common).map(|part| part.to_string_lossy()).collect();
        let name = if has_namesakes { parts.join(" ") } else { files::name(path) };
        match intake.is_some_and(|intake| intake.is_scan || intake.may_be_scan && paths.len() == 1)
        {
            true => found.extend(within),
            false => found.push((path.clone(), name)),
        }
    }
    Ok(found)
}
