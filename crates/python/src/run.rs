//! Runs a computation without the GIL, and ends it on Ctrl-C.
//!
//! Python runs signal handlers only when its main thread asks for them. So the work goes to
//! another thread, while the calling one wakes now and then to ask.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use amc_solver::{Budget, Limits};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::SelfCheckError;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 8 << 20;

/// A budget of `timeout` seconds and `memory` MiB.
pub fn budget(timeout: Option<f64>, memory: Option<u64>) -> PyResult<Budget> {
    let mut limits = Limits::default();
    if let Some(seconds) = timeout {
        if seconds.is_nan() || seconds < 0.0 {
            return Err(PyValueError::new_err("timeout must be a number of seconds, 0 or more"));
        }
        limits.time = Duration::try_from_secs_f64(seconds).ok();
    }
    Ok(Budget::new(memory.map_or(limits, |mib| limits.with_memory_mib(mib))))
}

/// If a signal handler raises, `budget` is cancelled and the work winds down in the background.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    budget: &Budget,
    work: impl FnOnce(&Budget) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let ((sender, receiver), shared) = (mpsc::channel(), budget.clone());
    let thread = std::thread::Builder::new().name("amc".into()).stack_size(STACK_BYTES);
    thread.spawn(move || _ = sender.send(work(&shared)))?;
    let receiver = Mutex::new(receiver);
    let wait =
        || receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(SIGNAL_INTERVAL);
    loop {
        match py.detach(wait) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| budget.cancel())?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(SelfCheckError::new_err("amc panicked; see standard error"));
            }
        }
    }
}
