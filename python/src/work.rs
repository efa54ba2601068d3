//! Slow work on other threads, while this one hears Ctrl-C and shows progress.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::import_exception;
use pyo3::prelude::*;
use ratiofront::{ErrorKind, Monitor};

import_exception!(ratiofront._errors, InputError);
import_exception!(ratiofront._errors, NotApplicableError);
import_exception!(ratiofront._errors, UnboundedError);
import_exception!(ratiofront._errors, InfeasibleError);
import_exception!(ratiofront._errors, StoppedError);
import_exception!(ratiofront._errors, SystemFailure);

const TICK: Duration = Duration::from_millis(50);

/// As much as the command has, since reading an expression recurses.
const STACK: usize = 8 << 20;

pub fn raised(error: ratiofront::Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Input => InputError::new_err(message),
        ErrorKind::NotApplicable => NotApplicableError::new_err(message),
        ErrorKind::Infeasible => InfeasibleError::new_err(message),
        ErrorKind::Stopped => StoppedError::new_err(message),
        ErrorKind::Unbounded => UnboundedError::new_err(message),
        _ => SystemFailure::new_err(message),
    }
}

/// A job's monitor, and the function that hears of its progress.
pub struct Watch<'a, 'py> {
    pub monitor: &'a Monitor,
    pub report: &'a Bound<'py, PyAny>,
}

impl Watch<'_, '_> {
    fn report(&self) -> PyResult<()> {
        let progress = self.monitor.progress();
        let counts = (progress.rows, progress.finished, progress.points);
        self.report.call1((progress.phase, counts, progress.gap, progress.resolution)).map(drop)
    }
}

/// Does `work` without the GIL, and turns its errors and panics into exceptions.
///
/// The first Ctrl-C cancels watched work, which then returns what it has. Any other exception, a second Ctrl-C
/// included, leaves the work to end by itself. Each call has its own threads, since none survives a `fork`.
pub fn supervised<T: Send + 'static>(
    py: Python,
    watch: Option<Watch>,
    work: impl FnOnce() -> ratiofront::Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK).build();
    let pool = pool.map_err(|cause| SystemFailure::new_err(format!("cannot start threads: {cause}")))?;
    let (sender, mut receiver) = mpsc::sync_channel(1);
    pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(work)))));

    let mut is_cancelled = false;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(TICK)) {
            Ok(Ok(result)) => return watch.as_ref().map_or(Ok(()), Watch::report).and(result.map_err(raised)),
            Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => {
                return Err(SystemFailure::new_err("a fault in ratiofront itself stopped the work"));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Err(error) = py.check_signals().and_then(|()| watch.as_ref().map_or(Ok(()), Watch::report)) {
            watch.iter().for_each(|watch| watch.monitor.cancel());
            if watch.is_none() || is_cancelled || !error.is_instance_of::<PyKeyboardInterrupt>(py) {
                return Err(error);
            }
            is_cancelled = true;
        }
    }
}
