//! The two searches: `evolve` breeds warriors, and `optimize` tunes one.
//!
//! A front end starts a [`Stopwatch`] before it reads any file, fills in a request, and runs it with a
//! [`SearchContext`]. Every default and bound of a search stands here.

#[cfg(feature = "disk")]
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "files are its job")]
mod disk;
mod evolve;
mod optimize;

use std::ops::RangeInclusive;
use std::time::Duration;

use tercet_evolve::{Budget, Driver};

use super::{Context, Error, Workers};

#[cfg(feature = "disk")]
pub use disk::DiskStore;
pub use evolve::{EvolveRequest, EvolveResult};
pub use optimize::{CheckedOptimize, OptimizeRequest, OptimizeResult};
pub use tercet_evolve::{
    Change, Clock, Error as EvolveError, Evolved, EvolvedWarrior, Executor, HeldOut, Milestone,
    REPORT_FILE, RenderReport, ReportOpponent, ReportPage, ReportReplay, ReportWarrior, RunnerUp,
    SearchEvent, SearchProgress, Shortened, Stopwatch, Store, StoreError, Tuned, Variation, Worker,
};

/// The seed of a search's choices.
pub const DEFAULT_SEED: u64 = 4000;
/// The time of an evolution that is given neither time nor rounds.
pub const DEFAULT_TIME: Duration = Duration::from_secs(60);
/// How many tasks breed side by side. A search that only time limits has more on many cores.
pub const DEFAULT_ISLANDS: u64 = 16;
/// The rounds that a full search would give each candidate of a tuning against each opponent.
pub const DEFAULT_TUNING_ROUNDS: u64 = 100;
/// With more combinations than this, a tuning tries a sample.
pub const DEFAULT_CANDIDATES: u64 = 8000;

/// The islands that a request may ask for.
pub const ISLANDS: RangeInclusive<u64> = 1..=4096;
/// The rounds that an evolution may be limited to.
pub const EVOLVING_ROUNDS: RangeInclusive<u64> = 1..=u64::MAX;
/// The rounds that a tuning may ask for.
pub const TUNING_ROUNDS: RangeInclusive<u64> = 1..=1_000_000;
/// The candidates that a tuning may ask for.
pub const CANDIDATES: RangeInclusive<u64> = 2..=1_000_000;

/// What a search is given besides its request.
#[derive(Clone, Copy)]
pub struct SearchContext<'a> {
    /// The local threads, and the listener. If that says to stop, the search saves its state first.
    pub context: Context<'a>,
    /// A time limit counts from this clock's start.
    pub clock: &'a dyn Clock,
    /// Where the state is kept and resumed from. Without one, nothing is written.
    pub store: Option<&'a dyn Store>,
    /// Runs the islands in place of the local threads.
    pub executor: Option<&'a dyn Executor>,
    /// Hears how the search goes, on the thread that runs it.
    pub observer: &'a dyn Fn(SearchEvent),
}

/// Why a search has no result.
#[derive(Clone, Debug, thiserror::Error)]
pub enum SearchError {
    /// What can go wrong in any operation.
    #[error(transparent)]
    Operation(#[from] Error),
    /// Its files cannot be used, as when another search has them.
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl From<EvolveError> for SearchError {
    fn from(error: EvolveError) -> Self {
        match error {
            EvolveError::Store(error) => Self::Store(error),
            EvolveError::Arena(error) => Self::Operation(error.into()),
            _ if error.is_bad_request() => Error::invalid(error).into(),
            _ => Error::failed(error).into(),
        }
    }
}

impl SearchContext<'_> {
    /// Runs `work` with a driver. The listener hears of rounds, but of no total, since a search that
    /// runs in epochs reports to the observer.
    fn drive<T>(&self, work: impl FnOnce(Driver) -> T) -> T {
        let listener = self.context.listener;
        let progress = |rounds| listener.played(rounds);
        work(self.driver(Workers { threads: self.context.threads, progress: &progress }))
    }

    fn driver<'a>(&'a self, workers: Workers<'a>) -> Driver<'a> {
        let Self { clock, store, executor, observer, .. } = *self;
        Driver { clock, store, executor, workers, observer }
    }

    /// The number of islands is part of what decides a result. So by default it follows the threads
    /// only if there is no limit of rounds, when the result depends on the machine in any case.
    fn budget(&self, time: Option<Duration>, rounds: Option<u64>, islands: Option<u64>) -> Budget {
        let workers = Workers { threads: self.context.threads, ..Workers::default() };
        let default_islands = match rounds {
            Some(_) => DEFAULT_ISLANDS,
            None => DEFAULT_ISLANDS.max(2 * workers.threads_for(u64::MAX) as u64),
        };
        Budget { time, rounds, islands: islands.unwrap_or(default_islands) as usize }
    }
}

/// A time limit, from a number of seconds. Too many to count, such as infinity, is a limit that is
/// never reached.
pub fn time_limit(seconds: f64) -> Result<Duration, Error> {
    let time = match Duration::try_from_secs_f64(seconds) {
        Ok(time) => time,
        Err(_) if seconds > 0.0 => Duration::MAX,
        Err(_) => Duration::ZERO,
    };
    check_time(Some(time)).map(|()| time)
}

fn check_time(time: Option<Duration>) -> Result<(), Error> {
    match time {
        Some(Duration::ZERO) => Err(Error::invalid("time must be a number of seconds above 0")),
        _ => Ok(()),
    }
}

fn check_bounds(name: &str, value: Option<u64>, bounds: RangeInclusive<u64>) -> Result<(), Error> {
    if value.is_none_or(|value| bounds.contains(&value)) {
        return Ok(());
    }
    let (least, most) = bounds.into_inner();
    Err(Error::Invalid(format!("{name} must be from {least} to {most}")))
}
