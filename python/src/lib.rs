//! `capacity_lab._engine`: the engine's hosted command, for the Python files beside this crate.
//! `_engine.pyi` describes it.

mod arrays;
mod waiting;

use pyo3::prelude::*;

#[pymodule]
mod _engine {
    use crate::arrays::{self, Runs};
    use crate::waiting::wait;
    use capacity_lab::hosted::{self, Call, Given, Keyword};
    use numpy::PyArray1;
    use pyo3::prelude::*;
    use std::collections::HashMap;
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
    struct Shown(Arc<hosted::Shown>);

    #[pymethods]
    impl Shown {
        #[new]
        fn new(py: Python<'_>, verb: String, json: String) -> PyResult<Self> {
            wait(py, None, move |_| Ok(Self(Arc::new(hosted::Shown::new(&verb, &json)?))))
        }

        fn charts(&self, py: Python<'_>) -> PyResult<Vec<String>> {
            let shown = self.0.clone();
            wait(py, None, move |_| Ok(shown.charts()))
        }

        fn chart(&self, py: Python<'_>, name: String) -> PyResult<String> {
            let shown = self.0.clone();
            wait(py, None, move |_| Ok(shown.chart(&name)?))
        }

        fn table(&self, py: Python<'_>, name: String) -> PyResult<Option<String>> {
            let shown = self.0.clone();
            wait(py, None, move |_| Ok(shown.table(&name)?))
        }
    }

    #[derive(FromPyObject)]
    struct Request<'py> {
        verbs: Vec<String>,
        files: Vec<PathBuf>,
        given: HashMap<PathBuf, Bound<'py, PyAny>>,
        keywords: Vec<(String, Bound<'py, PyAny>)>,
    }

    impl Request<'_> {
        fn copied(self) -> PyResult<Call> {
            let mut given = HashMap::new();
            for (name, recording) in self.given {
                let recording = match recording.cast::<Table>() {
                    Ok(table) => Given::Data(table.get().0.clone()),
                    Err(_) => Given::Runs(arrays::copy(recording.extract::<Runs>()?)?),
                };
                given.insert(name, recording);
            }
            let keywords = self.keywords.into_iter().map(|(name, value)| {
                let switch = value.extract().map(Keyword::Switch);
                Ok((name, switch.or_else(|_| value.extract().map(Keyword::Words))?))
            });
            let keywords = keywords.collect::<PyResult<_>>()?;
            Ok(Call { verbs: self.verbs, files: self.files, given, keywords })
        }
    }

    #[pyfunction]
    fn result(request: Request, show: Bound<PyAny>) -> PyResult<(String, Option<String>)> {
        let call = request.copied()?;
        wait(show.py(), Some(&show), move |progress| hosted::result(call, progress))
    }

    #[pyfunction]
    fn data(request: Request, show: Bound<PyAny>) -> PyResult<Table> {
        let call = request.copied()?;
        wait(show.py(), Some(&show), move |progress| hosted::data(call, progress).map(Table))
    }

    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        // As a program of its own, it prints a panic and ends with Rust's status for one.
        drop(std::panic::take_hook());
        py.detach(|| std::panic::catch_unwind(|| hosted::command(arguments)).unwrap_or(101))
    }
}
