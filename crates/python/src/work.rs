//! Long work without the GIL, which still answers Ctrl-C and shows its progress.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;
use tercet_arena::{Error, Workers};

use crate::convert::value_error;

/// Work of so few steps is over before a thread would be worth starting to watch it.
const BRIEF: u64 = 2_000_000;
const BETWEEN_CHECKS: Duration = Duration::from_millis(50);

/// The most threads, and a function that is given the number of rounds just played.
pub(crate) type Control = (Option<NonZeroUsize>, Option<Py<PyAny>>);

#[derive(Default)]
struct Shared {
    played: AtomicU64,
    stop: AtomicBool,
}

/// Runs `work`, which takes `steps` at most, on another thread, while this one attends to Python.
/// On an exception it is not waited for: it stops by itself, after the round that it is in.
pub(crate) fn interruptibly<T: Send + 'static>(
    py: Python,
    (threads, progress): Control,
    steps: u64,
    work: impl FnOnce(Workers) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let shared = Arc::new(Shared::default());
    let own = Arc::clone(&shared);
    let work = move || {
        let progress = |rounds| {
            own.played.fetch_add(rounds, Relaxed);
            if own.stop.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        work(Workers { threads, progress: &progress })
    };
    let attend = || {
        let told = py.check_signals().and_then(|()| {
            progress
                .as_ref()
                .map(|progress| progress.call1(py, (shared.played.swap(0, Relaxed),)))
                .transpose()
        });
        told.inspect_err(|_| shared.stop.store(true, Relaxed))
    };
    let result = if steps <= BRIEF {
        py.detach(work)
    } else {
        let (sender, mut receiver) = mpsc::channel();
        std::thread::Builder::new().spawn(move || sender.send(work()).is_ok())?;
        loop {
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(BETWEEN_CHECKS)) {
                Ok(result) => break result,
                Err(RecvTimeoutError::Timeout) => drop(attend()?),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("the engine failed"));
                }
            }
        }
    };
    attend()?;
    result.map_err(|error| {
        if error == Error::TooManyMeasurements {
            PyMemoryError::new_err(error.to_string())
        } else {
            value_error(error)
        }
    })
}
