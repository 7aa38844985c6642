//! What does this dynamical system compute? Given a random input series and the states that it drove,
//! this crate splits the states into orthogonal polynomials of past inputs. That is their information
//! processing capacity, after Kubota, Takahashi and Nakajima (2021).
//!
//! ```
//! use capacity_lab::{Data, Settings, Simulation};
//!
//! // Any independent random values will do. These are borrowed from a simulator.
//! let run = capacity_lab::simulate(&Simulation::new("esn1d"))?;
//! let (_, u) = run.columns().next().unwrap();
//! // One state remembers the last input, and one squares the present one.
//! let memory: Vec<f64> = u[..u.len() - 1].to_vec();
//! let square: Vec<f64> = u[1..].iter().map(|x| x * x).collect();
//!
//! let data = Data::from_series(&u[1..], &[memory, square])?;
//! let report = capacity_lab::analyze(&data, &Settings::default())?;
//! assert_eq!(report.rank, 2);
//! assert!((report.total - 2.0).abs() < 1e-3);
//! # Ok::<(), capacity_lab::Error>(())
//! ```
//!
//! [`read`], [`simulate`] and [`Data::from_series`] give the [`Data`]. [`analyze`] turns them into a
//! [`Report`], and [`sweep`] does that across a simulator's parameter. [`score()`] trains readouts on
//! tasks. Bad input gives an [`Error`].
//!
//! Later releases may add fields, so make settings from their defaults and then assign to them. The
//! default feature `cli` builds the `caplab` command; turn it off to get the engine alone.

#![deny(missing_docs)]
// The command and the page each use a part of the engine, so only a build of both can judge dead code.
#![cfg_attr(not(all(feature = "cli", feature = "web")), allow(dead_code))]

mod arrange;
mod basis;
#[cfg(feature = "benchmark")]
#[doc(hidden)]
pub mod benchmark;
#[cfg(feature = "cli")]
mod cli;
mod compute;
mod data;
mod diagnostics;
mod error;
mod estimate;
#[cfg(any(feature = "cli", feature = "web"))]
mod figures;
mod finding;
mod input;
#[cfg(feature = "web")]
mod lessons;
#[cfg(any(feature = "web", test))]
mod live;
mod memory;
mod naming;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod native;
mod numeric;
mod pipeline;
mod read;
mod readout;
mod recording;
pub mod report;
mod score;
mod settings;
mod spikes;
mod study;
mod systems;
mod table;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod text;
mod trace;
#[cfg(feature = "web")]
mod wasm;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as caplab;
pub use data::Data;
pub use error::{Error, Place, Remedy, Result, Setting};
pub use read::reading::{Complex, Decimal, Join, Layout, Reading};
pub use report::{Report, Scores};
pub use settings::{Convention, Method, Scoring, Settings};
pub use study::sweep::{Sweep, SweepPoint};
pub use study::variation::Variation;
pub use systems::{Simulation, parameter::Value};

use std::path::Path;

/// Reads the files of one recording: text, Excel, NumPy, MATLAB or HDF5, perhaps compressed.
///
/// Several files are trials, or an input beside its states. A folder stands for the tables in it, and the
/// path `-` for standard input.
///
/// ```no_run
/// let mut reading = capacity_lab::Reading::default();
/// reading.encoding = Some("shift_jis".into());
/// let data = capacity_lab::read(&["run.csv"], &reading)?;
/// # Ok::<(), capacity_lab::Error>(())
/// ```
pub fn read(paths: &[impl AsRef<Path>], reading: &Reading) -> Result<Data> {
    data::files::recording(paths, reading.into(), &|_| ())
}

/// Runs a simulator. The columns are `input` and then the states.
pub fn simulate(simulation: &Simulation) -> Result<Data> {
    Data::simulated(simulation, memory::Memory::default())
}

/// Measures the capacities, with their intervals and the check-up, on all cores.
pub fn analyze(data: &Data, settings: &Settings) -> Result<Report> {
    let threads = compute::threads::Threads::one_for_each_core();
    Ok(pollster::block_on(pipeline::run(&threads, data, settings, &()))?.report)
}

/// Trains readouts on tasks, beside a linear filter of the input. The drive need not be random.
///
/// `similar` is a second recording under inputs that are nearly alike, for the generalisation rank. The task of
/// the `settings` is not used.
pub fn score(
    data: &Data,
    settings: &Settings,
    scoring: &Scoring,
    similar: Option<&Data>,
) -> Result<Scores> {
    let threads = compute::threads::Threads::one_for_each_core();
    pollster::block_on(pipeline::scores::run(
        &threads,
        (data, similar),
        (settings, scoring),
        &(),
        &|_| (),
    ))
}

/// Analyses a simulator at each value of one parameter. A run that has no result does not end it.
///
/// ```
/// use capacity_lab::{Settings, Simulation, Variation};
///
/// let network = Simulation::new("esn").with("activation", "linear").with("spectral-radius", 0.5);
/// let mut variation = Variation::new("nodes");
/// variation.values = Some("2,4".into());
/// let sweep = capacity_lab::sweep(&network, &variation, &Settings::default())?;
/// assert!((sweep.points[1].reports[0].total - 4.0).abs() < 0.01);
/// # Ok::<(), capacity_lab::Error>(())
/// ```
pub fn sweep(simulation: &Simulation, variation: &Variation, settings: &Settings) -> Result<Sweep> {
    pipeline::checked::Checked::new(settings)?;
    Ok(Sweep::simulate(
        variation.plan(simulation)?,
        &|data| analyze(data, settings),
        &|_| (),
        Vec::new(),
    ))
}

/// Runs the manual's program as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
