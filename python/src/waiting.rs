//! Work on threads that never touch Python, while the caller's own thread answers Ctrl-C and shows progress.

use crate::errors::{defect, raised};
use capacity_lab::native::Audience;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

const GLANCE: Duration = Duration::from_millis(50);
/// Bytes, as the command's main thread has.
const STACK: usize = 8 << 20;

/// Where the latest stage and its share go, for as long as the caller waits.
struct Caller(Weak<Mutex<(String, f64)>>);

impl Audience for Caller {
    fn progress(&self, stage: &str, share: f64) {
        let Some(latest) = self.0.upgrade() else { panic::resume_unwind(Box::new(())) };
        *latest.lock().unwrap_or_else(PoisonError::into_inner) = (stage.to_owned(), share);
    }
}

/// If the caller stops waiting, the `work` unwinds when it next reports progress.
pub fn wait<T: Send + 'static>(
    py: Python<'_>,
    show: Option<&Bound<PyAny>>,
    work: impl FnOnce(&dyn Audience) -> capacity_lab::Result<T> + Send + 'static,
) -> PyResult<T> {
    let latest = Arc::new(Mutex::new(("Preparing".to_owned(), 0.0)));
    let caller = Caller(Arc::downgrade(&latest));
    // Each call has a pool of its own. The global one would have no threads in a forked process.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK).build();
    let pool =
        pool.map_err(|why| PyRuntimeError::new_err(format!("Cannot start a thread: {why}.")))?;
    let (done, mut outcome) = mpsc::channel();
    pool.spawn(move || drop(done.send(panic::catch_unwind(AssertUnwindSafe(|| work(&caller))))));
    loop {
        // A receiver may be lent to another thread only mutably.
        let outcome = &mut outcome;
        match py.detach(move || outcome.recv_timeout(GLANCE)) {
            Ok(Ok(result)) => return result.map_err(raised),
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
