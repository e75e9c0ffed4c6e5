//! Runs a search on a thread of its own, while the thread that called it does all that needs Python.
//!
//! Only the main thread hears Ctrl-C, and users expect their callbacks on their own thread. So the
//! search sends each [`Call`] to the caller, and waits for the answer:
//!
//! ```text
//! the search                        the caller
//! RunTasks ------------------------> submits them to the executor, and waits
//!          <------------------------ their results
//! Progress ------------------------> calls `progress`, which raises an exception
//!          <------------------------ sets the flag that stops the search
//! saves its state, and ends --------> raises that exception
//! ```

use std::io::{self, ErrorKind};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use tercet_corewar::operations::search::{
    Clock, DiskStore, EvolveError, Executor, SearchContext, SearchError, SearchEvent,
    SearchProgress, Stopwatch, Store,
};
use tercet_corewar::operations::{Context, Listener, Notice};

use crate::convert::value_error;
use crate::errors::{raise, warn};
use crate::work::{BETWEEN_CHECKS, STACK_BYTES};

/// The attributes of `tercet._search.Runner`.
#[derive(FromPyObject)]
pub(crate) struct Runner {
    /// How long the call had run when it came here.
    seconds_spent: f64,
    threads: Option<NonZeroUsize>,
    folder: Option<PathBuf>,
    opponent_paths: Vec<PathBuf>,
    /// It takes the rounds, the best score, and whether this is a checkpoint.
    on_progress: Option<Py<PyAny>>,
    /// It takes the recipe, the tasks and the seconds left, and returns the results.
    run_tasks: Option<Py<PyAny>>,
}

/// Something that the search needs Python for.
enum Call {
    Warn(Notice),
    Progress(SearchProgress),
    RunTasks { recipe: String, tasks: Vec<String>, time_left: Option<Duration> },
}

/// The results of `RunTasks`. For the other calls it is empty.
type Answer = Vec<Option<String>>;

/// The calling thread, as the search sees it.
struct Caller {
    calls: Sender<(Call, Sender<Answer>)>,
    must_stop: Arc<AtomicBool>,
}

impl Caller {
    /// There is no answer once Python has raised an exception.
    fn call(&self, call: Call) -> Option<Answer> {
        let (sender, receiver) = mpsc::channel();
        self.calls.send((call, sender)).ok()?;
        receiver.recv().ok()
    }
}

impl Listener for Caller {
    fn notice(&self, notice: Notice) {
        self.call(Call::Warn(notice));
    }

    fn played(&self, _: u64) -> ControlFlow<()> {
        if self.must_stop.load(Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl Executor for Caller {
    fn run(
        &self,
        recipe: &str,
        tasks: Vec<String>,
        time_left: Option<Duration>,
    ) -> Result<Answer, EvolveError> {
        let call = Call::RunTasks { recipe: recipe.to_owned(), tasks, time_left };
        self.call(call).ok_or(EvolveError::STOPPED)
    }
}

/// Counts from the start of the call in Python, which has read the opponents by now.
struct CallClock {
    spent_in_python: Duration,
    stopwatch: Stopwatch,
}

impl Clock for CallClock {
    fn elapsed(&self) -> Duration {
        self.spent_in_python + self.stopwatch.elapsed()
    }
}

impl Runner {
    /// After an exception it waits until the search has saved its state and given up its lock, unless
    /// there is a second Ctrl-C.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python,
        search: impl FnOnce(SearchContext) -> Result<T, SearchError> + Send + 'static,
    ) -> PyResult<T> {
        let (calls, mut incoming) = mpsc::channel();
        let must_stop = Arc::new(AtomicBool::new(false));
        let work = self.in_context(Caller { calls, must_stop: Arc::clone(&must_stop) }, search);
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;

        let mut exception = None;
        loop {
            let waiting = &mut incoming;
            let received = py.detach(move || waiting.recv_timeout(BETWEEN_CHECKS));
            if matches!(received, Err(RecvTimeoutError::Disconnected)) {
                break;
            }
            if exception.is_some() {
                py.check_signals()?;
                continue;
            }
            let answered = py.check_signals().and_then(|()| match &received {
                Ok((call, reply)) => self.answer(py, call).map(|answer| drop(reply.send(answer))),
                Err(_) => Ok(()),
            });
            // A call without an answer lets the search go on when it is dropped, after this.
            must_stop.store(answered.is_err(), Relaxed);
            exception = answered.err();
        }
        let result = py.detach(|| thread.join());
        let result = result.map_err(|_| PyRuntimeError::new_err("the engine failed"))?;
        exception.map_or_else(|| result.map_err(to_exception), Err)
    }

    /// The work of the search's thread.
    fn in_context<T, S>(
        &self,
        caller: Caller,
        search: S,
    ) -> impl FnOnce() -> Result<T, SearchError> + Send + use<T, S>
    where
        S: FnOnce(SearchContext) -> Result<T, SearchError> + Send,
    {
        let spent_in_python = Duration::try_from_secs_f64(self.seconds_spent).unwrap_or_default();
        let clock = CallClock { spent_in_python, stopwatch: Stopwatch::start() };
        let store =
            self.folder.as_ref().map(|folder| DiskStore::in_folder(folder, &self.opponent_paths));
        let threads = self.threads;
        let has_executor = self.run_tasks.is_some();
        let wants_progress = self.on_progress.is_some();
        move || {
            let observer = |event| match event {
                SearchEvent::Advanced(progress) if wants_progress => {
                    caller.call(Call::Progress(progress));
                }
                _ => {}
            };
            search(SearchContext {
                context: Context { threads, listener: &caller },
                clock: &clock,
                store: store.as_ref().map(|store| store as &dyn Store),
                executor: has_executor.then_some(&caller as &dyn Executor),
                observer: &observer,
            })
        }
    }

    fn answer(&self, py: Python, call: &Call) -> PyResult<Answer> {
        match (call, &self.on_progress, &self.run_tasks) {
            (Call::Warn(notice), ..) => warn(py, notice)?,
            (Call::Progress(progress), Some(on_progress), _) => {
                let SearchProgress { rounds, best_score, is_checkpoint, .. } = *progress;
                on_progress.call1(py, (rounds, best_score, is_checkpoint))?;
            }
            (Call::RunTasks { recipe, tasks, time_left }, _, Some(run_tasks)) => {
                let seconds = time_left.map_or(f64::INFINITY, |time| time.as_secs_f64());
                return run_tasks.call1(py, (recipe, tasks, seconds))?.extract(py);
            }
            _ => {}
        }
        Ok(Answer::new())
    }
}

fn to_exception(error: SearchError) -> PyErr {
    match error {
        SearchError::Operation(error) => raise(error),
        SearchError::Store(error) => match error.kind {
            ErrorKind::InvalidData | ErrorKind::InvalidInput => value_error(error),
            // PyO3 chooses the subclass of `OSError`, such as `BlockingIOError` for a lock.
            kind => io::Error::new(kind, error.message).into(),
        },
    }
}
