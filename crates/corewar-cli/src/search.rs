//! What `evolve` and `optimize` share: `--time`, the lines of progress, and stopping on Ctrl-C.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::Relaxed};
use std::time::Duration;

use tercet_corewar::operations::search::{
    SearchContext, SearchError, SearchEvent, SearchProgress, Stopwatch, Store, time_limit,
};
use tercet_corewar::operations::{Context, Error, Listener, Notice};

use crate::cli::Global;
use crate::failure::Failure;
use crate::terminal;

/// Lines of progress come further apart as a search goes on, within these bounds.
const LEAST_BETWEEN_LINES: Duration = Duration::from_secs(2);
const MOST_BETWEEN_LINES: Duration = Duration::from_secs(60);

/// The signal that has asked the program to end, or 0.
static SIGNAL: AtomicI32 = AtomicI32::new(0);

/// Reads `90`, `90s`, `10m`, `1.5h` or `1h30m`.
pub fn parse_duration(text: &str) -> Result<Duration, &'static str> {
    const FORM: &str = "expected a time like 90s, 10m or 1h30m";
    let mut seconds = 0.0;
    for part in text.split_inclusive(['s', 'm', 'h', 'd']) {
        let number = part.trim_end_matches(['s', 'm', 'h', 'd']);
        let unit = match &part[number.len()..] {
            "d" => 86_400.0,
            "h" => 3600.0,
            "m" => 60.0,
            _ => 1.0,
        };
        seconds += unit * number.parse::<f64>().ok().filter(|number| *number >= 0.0).ok_or(FORM)?;
    }
    time_limit(seconds).map_err(|_| FORM)
}

/// Runs a search that reports to standard error. On Ctrl-C it saves its state, and the program ends.
pub fn run<T>(
    clock: &Stopwatch,
    store: Option<&dyn Store>,
    global: Global,
    search: impl FnOnce(SearchContext) -> Result<T, SearchError>,
) -> Result<T, Failure> {
    // Without the listener, Ctrl-C only loses the work since the last save.
    #[cfg(unix)]
    drop(listen_for_signals());

    let listener = Interruptible { inner: global.context().listener, has_bar: false.into() };
    let next_line = Cell::new(LEAST_BETWEEN_LINES);
    let result = search(SearchContext {
        context: Context { listener: &listener, ..global.context() },
        clock,
        store,
        executor: None,
        observer: &|event| show(event, &next_line),
    });
    match result {
        Ok(found) => Ok(found),
        Err(SearchError::Operation(Error::Stopped)) => {
            let _ = signal_hook::low_level::emulate_default_handler(SIGNAL.load(Relaxed));
            Err(Error::Stopped.into())
        }
        Err(SearchError::Operation(error)) => Err(error.into()),
        Err(SearchError::Store(error)) => Err(Failure::new(error)),
    }
}

/// A signal asks the search to stop. If that takes long, as in a very long round, the program ends
/// without it. Catching SIGXFSZ turns a file-size limit into an ordinary error.
#[cfg(unix)]
fn listen_for_signals() -> std::io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
    const TIME_TO_SAVE: Duration = Duration::from_secs(1);

    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])?;
    let listen = move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            SIGNAL.store(signal, Relaxed);
            std::thread::sleep(TIME_TO_SAVE);
            tercet_corewar::operations::disk::remove_unfinished();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(listen).map(drop)
}

/// The usual listener, which also stops the work after a signal.
struct Interruptible {
    inner: &'static dyn Listener,
    /// A search in epochs has no bar. Its threads report every few rounds, and would only slow each
    /// other down at the bar's lock.
    has_bar: AtomicBool,
}

impl Listener for Interruptible {
    fn notice(&self, notice: Notice) {
        self.inner.notice(notice);
    }

    fn begin(&self, rounds: u64) {
        self.has_bar.store(true, Relaxed);
        self.inner.begin(rounds);
    }

    fn played(&self, rounds: u64) -> ControlFlow<()> {
        if SIGNAL.load(Relaxed) != 0 {
            return ControlFlow::Break(());
        }
        if self.has_bar.load(Relaxed) {
            self.inner.played(rounds)
        } else {
            ControlFlow::Continue(())
        }
    }

    fn end(&self) {
        self.inner.end();
    }
}

fn show(event: SearchEvent, next_line: &Cell<Duration>) {
    match event {
        SearchEvent::Resumed { rounds } => {
            terminal::note(&format!("resuming after {rounds} rounds"));
        }
        SearchEvent::StartedAnew => terminal::note(
            "note: the template or the options have changed, so the search starts anew",
        ),
        SearchEvent::Advanced(progress) if progress.elapsed >= next_line.get() => {
            terminal::note(&progress_line(&progress));
            let pause = (progress.elapsed / 5).clamp(LEAST_BETWEEN_LINES, MOST_BETWEEN_LINES);
            next_line.set(progress.elapsed + pause);
        }
        SearchEvent::Advanced(_) => {}
    }
}

fn progress_line(progress: &SearchProgress) -> String {
    let seconds = progress.elapsed.as_secs();
    let rounds = indicatif::HumanCount(progress.rounds);
    let starts = progress.lineages;
    let mut line =
        format!("{:3}:{:02}  {rounds} rounds, {starts} starts", seconds / 60, seconds % 60);
    if let Some(score) = progress.best_score {
        line += &format!(", best about {score:.0}");
    }
    line
}
