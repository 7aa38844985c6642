//! `capacity_lab._engine`: the library's functions, for the Python files beside this crate.
//! `_engine.pyi` describes it.

mod arrays;
mod errors;
mod keywords;
mod waiting;

use pyo3::prelude::*;

#[pymodule]
mod _engine {
    use crate::arrays::{self, Runs};
    use crate::errors::{pointer, raised};
    use crate::keywords::Keywords;
    use crate::waiting::wait;
    use capacity_lab::native::{self, Audience, Done, Job, LabFiles, Recording, Subject};
    use capacity_lab::{Report, Scores, Scoring, Variation};
    use numpy::PyArray1;
    use pyo3::prelude::*;
    use schemars::JsonSchema;
    use schemars::generate::SchemaSettings;
    use serde::Deserialize;
    use std::ffi::OsString;
    use std::path::PathBuf;
    use std::sync::Arc;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn start() {
        // A panic's message travels in the exception. This hook is the module's own, not the process's.
        std::panic::set_hook(Box::new(|_| ()));
    }

    #[pyclass(frozen, module = "capacity_lab._engine")]
    struct Table(Arc<capacity_lab::Data>);

    #[pymethods]
    impl Table {
        fn lengths(&self) -> Vec<(&str, usize)> {
            self.0.columns().map(|(name, values)| (name, values.len())).collect()
        }

        fn column<'py>(&self, py: Python<'py>, name: &str) -> Option<Bound<'py, PyArray1<f64>>> {
            let (_, values) = self.0.columns().find(|column| column.0 == name)?;
            Some(PyArray1::from_slice(py, values))
        }
    }

    #[pyclass(frozen, module = "capacity_lab._engine")]
    struct Shown(Arc<native::Shown>);

    #[pymethods]
    impl Shown {
        #[new]
        fn new(py: Python<'_>, verb: String, json: String) -> PyResult<Self> {
            wait(py, None, move |_| Ok(Self(Arc::new(native::Shown::parse(&verb, &json)?))))
        }

        fn charts(&self, py: Python<'_>) -> PyResult<Vec<String>> {
            let shown = self.0.clone();
            wait(py, None, move |_| Ok(shown.charts()))
        }

        fn chart(&self, py: Python<'_>, name: String) -> PyResult<String> {
            let shown = self.0.clone();
            wait(py, None, move |_| shown.chart(&name))
        }

        fn table(&self, py: Python<'_>, name: String) -> PyResult<Option<String>> {
            let shown = self.0.clone();
            wait(py, None, move |_| shown.table(&name))
        }
    }

    /// A recording as Python has it.
    #[derive(FromPyObject)]
    enum Given<'py> {
        Table(Bound<'py, Table>),
        Paths(Vec<PathBuf>),
        Runs(Runs<'py>),
    }

    impl Given<'_> {
        fn copied(self) -> PyResult<Recording> {
            Ok(match self {
                Self::Table(table) => Recording::Data(table.get().0.clone()),
                Self::Paths(paths) => Recording::Files(paths),
                Self::Runs(runs) => Recording::Arrays(arrays::copy(runs)?),
            })
        }
    }

    /// What the command prints with `--json`, what a sweep's charts are drawn from, and its notes by their codes.
    type Printed = (String, Option<String>, Vec<(String, String)>);

    fn run(
        keywords: Keywords,
        show: &Bound<PyAny>,
        work: impl FnOnce(&dyn Audience) -> capacity_lab::Result<Done> + Send + 'static,
    ) -> PyResult<Printed> {
        keywords.finish()?;
        wait(show.py(), Some(show), move |audience| {
            let done = work(audience)?;
            let text = |write: &dyn Fn(&mut Vec<u8>) -> std::io::Result<()>| {
                let mut bytes = Vec::new();
                write(&mut bytes).ok().and(String::from_utf8(bytes).ok()).expect("JSON in memory")
            };
            let drawn = matches!(done.shown, native::Shown::Sweep(_))
                .then(|| text(&|out| done.shown.json(out)));
            let notes =
                done.notes.iter().map(|note| (note.code.clone(), note.message.clone())).collect();
            let printed = text(&|out| done.json(out, &pointer));
            // A caller who has given up ends it here, before any file is written.
            audience.progress("Finishing", 1.0);
            done.save().map(|()| (printed, drawn, notes))
        })
    }

    #[pyfunction]
    fn analyze(recording: Given, mut keywords: Keywords, show: Bound<PyAny>) -> PyResult<Printed> {
        #[derive(Deserialize, JsonSchema)]
        struct Own {
            rebuild: Option<PathBuf>,
        }
        let (job, Own { rebuild }, recording) =
            (keywords.job(false)?, keywords.take()?, recording.copied()?);
        run(keywords, &show, move |audience| job.analyze(recording, rebuild, audience))
    }

    #[pyfunction]
    fn score(
        recording: Given,
        similar: Option<Given>,
        mut keywords: Keywords,
        show: Bound<PyAny>,
    ) -> PyResult<Printed> {
        let tasks = keywords.given.remove("task");
        keywords.given.extend(tasks.map(|tasks| ("tasks".into(), tasks)));
        let (scoring, job): (Scoring, _) = (keywords.take()?, keywords.job(false)?);
        let (recording, similar) = (recording.copied()?, similar.map(Given::copied).transpose()?);
        run(keywords, &show, move |audience| job.score(recording, similar, &scoring, audience))
    }

    #[pyfunction]
    fn sweep_simulator(
        system: &str,
        mut keywords: Keywords,
        show: Bound<PyAny>,
    ) -> PyResult<Printed> {
        let seed = keywords.given.get("seed").cloned();
        let simulation = keywords.simulation(system)?;
        // The settings share the seed. Where a simulator has a `hold` of its own, theirs is called `fold`.
        let fold = keywords.given.remove("fold");
        keywords.given.extend(
            seed.map(|seed| ("seed".into(), seed))
                .into_iter()
                .chain(fold.map(|fold| ("hold".into(), fold))),
        );
        #[derive(Deserialize, JsonSchema)]
        struct Own {
            #[serde(default)]
            best: bool,
        }
        let (job, variation): (_, Variation) = (keywords.job(true)?, keywords.take()?);
        let Own { best } = keywords.take()?;
        run(keywords, &show, move |audience| {
            job.sweep(Subject::Simulator(simulation, variation, best), audience)
        })
    }

    /// Of `paths`, or else of `labelled` recordings.
    #[pyfunction]
    fn sweep_recordings(
        paths: Vec<PathBuf>,
        labelled: Vec<(String, Given)>,
        mut keywords: Keywords,
        show: Bound<PyAny>,
    ) -> PyResult<Printed> {
        #[derive(Deserialize, JsonSchema)]
        struct Own {
            #[serde(default)]
            group: bool,
        }
        let (job, Own { group }) = (keywords.job(false)?, keywords.take()?);
        let recordings = labelled
            .into_iter()
            .map(|(label, given)| Ok((label, given.copied()?)))
            .collect::<PyResult<_>>()?;
        let subject = if paths.is_empty() {
            Subject::Labelled { recordings, group }
        } else {
            Subject::Files { paths, group }
        };
        run(keywords, &show, move |audience| job.sweep(subject, audience))
    }

    #[pyfunction]
    fn read(recording: Given, mut keywords: Keywords, show: Bound<PyAny>) -> PyResult<Table> {
        let (job, recording) =
            (Job { reading: keywords.take()?, ..Job::default() }, recording.copied()?);
        keywords.finish()?;
        wait(show.py(), Some(&show), move |audience| job.read(recording, audience).map(Table))
    }

    #[pyfunction]
    fn simulate(system: &str, mut keywords: Keywords, show: Bound<PyAny>) -> PyResult<Table> {
        let simulation = keywords.simulation(system)?;
        let files = if system == "culture" { keywords.take()? } else { LabFiles::default() };
        keywords.finish()?;
        wait(show.py(), Some(&show), move |_| {
            native::simulate(&simulation, files).map(|data| Table(data.into()))
        })
    }

    #[pyfunction]
    fn save(path: PathBuf, text: &str) -> PyResult<()> {
        native::save(&path, text).map_err(raised)
    }

    /// The JSON Schemas of the results and of all their parts, by name.
    #[pyfunction]
    fn schemas() -> String {
        let mut generator = SchemaSettings::draft2020_12().for_serialize().into_generator();
        generator.subschema_for::<(Report, Scores)>();
        serde_json::Value::from(generator.take_definitions(true)).to_string()
    }

    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| capacity_lab::caplab(arguments))
    }
}
