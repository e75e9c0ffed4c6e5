//! Stops a program when its time is up, and knows where it was.
//!
//! The program has a thread of its own, and the thread that started it is the [`Watchdog`]. When
//! the time is up, the program is in one of three states:
//!
//! - In its own code. Wasmtime's epoch check stops it at the next loop or call.
//! - In a call of the host that returns soon. It is stopped when that does.
//! - In a call that waits, for input say. No portable means can interrupt that, so the thread is
//!   abandoned. Only a thread itself can look at its calls, so it does that [`before_waiting`].
//!
//! The way to those calls is lent to a thread-local variable, which is `unsafe`. In return, code
//! that waits needs no access to the program.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tercet_wasm_backend::Site;
use wasmtime::Engine;

use crate::TimedOut;

/// How long past its time a call that may wait has to return.
const WAITING_GRACE: Duration = Duration::from_millis(200);
/// How long anything else has, such as the writing of the last output.
const LONGEST_GRACE: Duration = Duration::from_secs(3);

/// The program's end of a timeout. Dropping it tells the watchdog that the run is over.
pub(crate) struct Limit {
    duration: Duration,
    started: Sender<Arc<Clock>>,
}

pub(crate) struct Watchdog(Receiver<Arc<Clock>>);

pub(crate) fn channel(duration: Duration) -> (Limit, Watchdog) {
    let (started, receiver) = mpsc::channel();
    (Limit { duration, started }, Watchdog(receiver))
}

/// What the two threads share.
pub(crate) struct Clock {
    limit: Duration,
    start: Instant,
    engine: Engine,
    has_expired: AtomicBool,
    is_waiting: AtomicBool,
    /// Where the program waits, or has stopped.
    trace: Mutex<Vec<Site>>,
}

impl Limit {
    pub(crate) fn start(&self, engine: &Engine) -> Arc<Clock> {
        let clock = Arc::new(Clock {
            limit: self.duration,
            start: Instant::now(),
            engine: engine.clone(),
            has_expired: AtomicBool::new(false),
            is_waiting: AtomicBool::new(false),
            trace: Mutex::default(),
        });
        self.started.send(clock.clone()).expect("the watchdog waits for the start");
        clock
    }
}

impl Watchdog {
    /// Returns `None` once the program's thread is done, or else abandons it.
    pub(crate) fn guard(self) -> Option<TimedOut> {
        let clock = self.0.recv().ok()?;
        if self.ends_within(clock.time_left()) {
            return None;
        }
        clock.expire();
        let expiry = Instant::now();
        while !self.ends_within(WAITING_GRACE) {
            if clock.is_waiting.load(Ordering::Acquire) || expiry.elapsed() > LONGEST_GRACE {
                return Some(clock.timed_out());
            }
        }
        None
    }

    fn ends_within(&self, duration: Duration) -> bool {
        matches!(self.0.recv_timeout(duration), Err(RecvTimeoutError::Disconnected))
    }
}

/// A call of the host, under a timeout.
#[derive(Clone, Copy)]
struct Call<'a> {
    clock: &'a Clock,
    trace: &'a dyn Fn() -> Vec<Site>,
}

thread_local! {
    /// The call that this thread is in. It is valid for as long as it is here, and no longer.
    static CURRENT: Cell<Option<Call<'static>>> = const { Cell::new(None) };
}

impl Clock {
    fn time_left(&self) -> Duration {
        self.limit.saturating_sub(self.start.elapsed())
    }

    fn expire(&self) {
        self.has_expired.store(true, Ordering::Relaxed);
        self.engine.increment_epoch();
    }

    pub(crate) fn has_expired(&self) -> bool {
        self.has_expired.load(Ordering::Relaxed)
    }

    fn trace(&self) -> MutexGuard<'_, Vec<Site>> {
        self.trace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn stopped_at(&self, trace: Vec<Site>) {
        *self.trace() = trace;
    }

    pub(crate) fn timed_out(&self) -> TimedOut {
        TimedOut { limit: self.limit, trace: self.trace().clone() }
    }

    /// Makes a call of the host. `trace` gives the program's unfinished calls.
    pub(crate) fn during<T>(&self, trace: &dyn Fn() -> Vec<Site>, call: impl FnOnce() -> T) -> T {
        struct Leave<'a>(&'a Clock);

        impl Drop for Leave<'_> {
            fn drop(&mut self) {
                CURRENT.set(None);
                self.0.is_waiting.store(false, Ordering::Release);
            }
        }

        let _leave = Leave(self);
        // SAFETY: only the lifetime changes. `_leave` takes the references back before this function
        // returns or unwinds, and the two functions that read them keep no copy.
        let current = unsafe { std::mem::transmute::<Call, Call>(Call { clock: self, trace }) };
        CURRENT.set(Some(current));
        call()
    }
}

/// A host calls this before anything that may block, so that a timeout can name the source line.
/// Flushing the [`Output`](crate::streams::Output) does so too. Without a timeout it does nothing.
pub fn before_waiting() {
    if let Some(Call { clock, trace }) = CURRENT.get()
        && !clock.is_waiting.load(Ordering::Relaxed)
    {
        clock.stopped_at(trace());
        clock.is_waiting.store(true, Ordering::Release);
    }
}

/// Sleeps, but not past the timeout.
pub fn sleep(duration: Duration) {
    match CURRENT.get() {
        Some(Call { clock, .. }) if duration >= clock.time_left() => {
            std::thread::sleep(clock.time_left());
            clock.expire();
        }
        _ => std::thread::sleep(duration),
    }
}
