//! Work on threads that never touch Python, while the caller's own thread answers Ctrl-C and shows progress.

use capacity_lab::hosted::{Progress, Refusal};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

const GLANCE: Duration = Duration::from_millis(50);
/// Bytes, as the command's main thread has.
const STACK: usize = 8 << 20;

/// If the caller stops waiting, the `work` unwinds when it next reports progress.
pub fn wait<T: Send + 'static>(
    py: Python<'_>,
    show: Option<&Bound<PyAny>>,
    work: impl FnOnce(Progress) -> Result<T, Refusal> + Send + 'static,
) -> PyResult<T> {
    let latest = Arc::new(Mutex::new(("Preparing".to_owned(), 0.0)));
    let watched = Arc::downgrade(&latest);
    let progress = Box::new(move |stage: &str, share: f64| match watched.upgrade() {
        Some(latest) => {
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = (stage.to_owned(), share);
        }
        None => panic::resume_unwind(Box::new(())),
    });
    // Each call has a pool of its own. The global one would have no threads in a forked process.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK).build();
    let pool =
        pool.map_err(|why| PyRuntimeError::new_err(format!("Cannot start a thread: {why}.")))?;
    let (done, mut outcome) = mpsc::channel();
    pool.spawn(move || drop(done.send(panic::catch_unwind(AssertUnwindSafe(|| work(progress))))));
    loop {
        // A receiver may be lent to another thread only mutably.
        let outcome = &mut outcome;
        match py.detach(move || outcome.recv_timeout(GLANCE)) {
            Ok(Ok(result)) => return result.map_err(|refusal| refused(py, refusal)),
            Ok(Err(panic)) => return Err(defect(&*panic)),
            Err(RecvTimeoutError::Disconnected) => return Err(defect(&())),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
        }
        if let Some(show) = show {
            let now = latest.lock().unwrap_or_else(PoisonError::into_inner).clone();
            show.call1(now)?;
        }
    }
}

/// The package's `InputError`.
pub fn refused(py: Python<'_>, Refusal(message): Refusal) -> PyErr {
    let error = py.import("capacity_lab._findings");
    let error = error.and_then(|module| module.call_method1("refusal", (message,)));
    error.map_or_else(|failure| failure, PyErr::from_value)
}

fn defect(panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    PyRuntimeError::new_err(format!(
        "Capacity Lab met a defect of its own ({text}). Please report it."
    ))
}
