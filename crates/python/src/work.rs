//! Long work without the GIL, which still answers Ctrl-C and shows its progress.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use tercet_corewar::operations::{Context, Error, Listener, Notice};

use crate::errors::{raise, warn};

/// Work of so few steps is over before a thread would be worth starting to watch it.
const BRIEF: u64 = 2_000_000;
pub(crate) const BETWEEN_CHECKS: Duration = Duration::from_millis(50);
/// That of a main thread on Linux, which the assembler's limits on nesting are chosen for.
pub(crate) const STACK_BYTES: usize = 8 << 20;

/// The most threads, and a function that is given the rounds just played and those just announced.
pub(crate) type Control = (Option<NonZeroUsize>, Option<Py<PyAny>>);

/// What the operation's threads leave for the thread that called it, and the other way round.
#[derive(Default)]
struct Mailbox {
    played: AtomicU64,
    announced: AtomicU64,
    notices: Mutex<Vec<Notice>>,
    stop: AtomicBool,
}

impl Listener for Mailbox {
    fn notice(&self, notice: Notice) {
        self.notices.lock().unwrap_or_else(PoisonError::into_inner).push(notice);
    }

    fn begin(&self, rounds: u64) {
        self.announced.fetch_add(rounds, Relaxed);
    }

    fn played(&self, rounds: u64) -> ControlFlow<()> {
        self.played.fetch_add(rounds, Relaxed);
        if self.stop.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Mailbox {
    /// Looks for Ctrl-C, issues the warnings, and reports the progress.
    fn deliver(&self, py: Python, progress: Option<&Py<PyAny>>) -> PyResult<()> {
        py.check_signals()?;
        let notices =
            std::mem::take(&mut *self.notices.lock().unwrap_or_else(PoisonError::into_inner));
        notices.iter().try_for_each(|notice| warn(py, notice))?;
        if let Some(progress) = progress {
            // In this order, no round is played before it was announced.
            let played = self.played.swap(0, Relaxed);
            progress.call1(py, (played, self.announced.swap(0, Relaxed)))?;
        }
        Ok(())
    }
}

/// Runs an operation, which takes `steps` at most, on another thread, while this one attends to
/// Python. On an exception it is not waited for: it stops by itself, after the round that it is in.
pub(crate) fn operation<T: Send + 'static>(
    py: Python,
    (threads, progress): Control,
    steps: u64,
    work: impl FnOnce(Context) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let mailbox = Arc::new(Mailbox::default());
    let listener = Arc::clone(&mailbox);
    let work = move || work(Context { threads, listener: &*listener });
    let attend = || {
        mailbox.deliver(py, progress.as_ref()).inspect_err(|_| mailbox.stop.store(true, Relaxed))
    };
    let result = if steps <= BRIEF {
        py.detach(work)
    } else {
        let (sender, mut receiver) = mpsc::channel();
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn(move || sender.send(work()).is_ok())?;
        loop {
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(BETWEEN_CHECKS)) {
                Ok(result) => break result,
                Err(RecvTimeoutError::Timeout) => attend()?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("the engine failed"));
                }
            }
        }
    };
    attend()?;
    result.map_err(raise)
}
