//! The time that a search has, and work that stops when it is up.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use tercet_arena::{Error, Workers};

/// Tells the time. A test gives a search a clock that counts rounds.
pub trait Clock: Sync {
    /// The time since the operation began, which is before its opponents were read.
    fn elapsed(&self) -> Duration;
}

/// The real clock.
pub struct Stopwatch(Instant);

impl Stopwatch {
    /// One that counts from now.
    pub fn start() -> Self {
        Self(Instant::now())
    }
}

impl Clock for Stopwatch {
    fn elapsed(&self) -> Duration {
        self.0.elapsed()
    }
}

/// A moment on a clock, or never.
#[derive(Clone, Copy)]
pub(crate) struct Deadline<'a>(Option<(&'a dyn Clock, Duration)>);

impl<'a> Deadline<'a> {
    pub const NEVER: Self = Self(None);

    pub fn new(clock: &'a dyn Clock, moment: Option<Duration>) -> Self {
        Self(moment.map(|moment| (clock, moment)))
    }

    /// It is `None` if there is no deadline.
    pub fn time_left(&self) -> Option<Duration> {
        self.0.map(|(clock, moment)| moment.saturating_sub(clock.elapsed()))
    }

    pub fn has_passed(&self) -> bool {
        self.time_left().is_some_and(|left| left.is_zero())
    }

    /// The moment at which one part in `parts` of the time now left will have passed.
    pub fn first_part_of(&self, parts: u32) -> Self {
        Self(self.0.map(|(clock, moment)| {
            let now = clock.elapsed();
            (clock, now + moment.saturating_sub(now) / parts)
        }))
    }

    /// The clock's reading. Without a deadline no clock is asked, and it is 0.
    pub fn now(&self) -> Duration {
        self.0.map_or(Duration::ZERO, |(clock, _)| clock.elapsed())
    }

    /// Runs `work` with workers that also stop it at the deadline, and gives `None` if it ends for
    /// that reason. If `workers` themselves stop it, that is an error, whatever the work returns.
    pub fn limit<T>(
        &self,
        workers: Workers,
        work: impl FnOnce(Workers) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let is_interrupted = AtomicBool::new(false);
        let progress = |rounds| {
            if workers.report(rounds).is_err() {
                is_interrupted.store(true, Relaxed);
            }
            match is_interrupted.load(Relaxed) || self.has_passed() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        match work(Workers { progress: &progress, ..workers }) {
            _ if is_interrupted.load(Relaxed) => Err(Error::Stopped),
            Err(Error::Stopped) => Ok(None),
            result => result.map(Some),
        }
    }
}

/// When each part of a run ends. A run may pass its time by a tenth, or by a second if that is more,
/// and its last steps use most of that *grace*. In seconds:
///
/// ```text
/// time   grace         search   measurement, planned   and at the latest   replays
///    1       1   0.67 to 0.94                    1.4                 1.7       1.8
///   60       6   40.0 to 56.4                   62.4                64.2      64.8
/// ```
#[derive(Clone, Copy)]
pub(crate) struct Deadlines<'a> {
    time: Option<Duration>,
    /// The final measurement is given a size that should end by then.
    pub planned_measurement: Deadline<'a>,
    /// If it has not ended by then, it is abandoned for a smaller one that has.
    pub measurement: Deadline<'a>,
    pub replays: Deadline<'a>,
}

impl<'a> Deadlines<'a> {
    /// For a run that no time limits.
    pub const NONE: Self = Self {
        time: None,
        planned_measurement: Deadline::NEVER,
        measurement: Deadline::NEVER,
        replays: Deadline::NEVER,
    };

    pub fn new(clock: &'a dyn Clock, time: Option<Duration>) -> Self {
        let Some(time) = time else { return Self::NONE };
        let grace = (time / 10).max(Duration::from_secs(1));
        let with_tenths_of_grace =
            |tenths: u32| Deadline::new(clock, Some(time.saturating_add(grace / 10 * tenths)));
        Self {
            time: Some(time),
            planned_measurement: with_tenths_of_grace(4),
            measurement: with_tenths_of_grace(7),
            replays: with_tenths_of_grace(8),
        }
    }

    /// The end of the search. It is at 94% of the time, unless that leaves the measurement less than it
    /// needs, and never before two thirds.
    pub fn search(&self, measurement_needs: Duration) -> Deadline<'a> {
        let Some((time, (clock, planned_end))) = self.time.zip(self.planned_measurement.0) else {
            return Deadline::NEVER;
        };
        let wanted = planned_end.saturating_sub(measurement_needs);
        Deadline::new(clock, Some(wanted.min(time / 100 * 94).max(time / 3 * 2)))
    }
}
