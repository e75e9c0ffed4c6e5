//! Waiting for other programs, in a way that the caller can announce and interrupt.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::Error;

/// How long SQLite tries to get a lock, and then how long we pause before the next try.
pub(super) const PAUSE: Duration = Duration::from_millis(25);
/// Shorter waits are usual, and not worth a message.
const BEFORE_ANNOUNCING: Duration = Duration::from_secs(1);
/// How long another program may keep the file locked. Tercet locks it only while it writes.
const MOST_FOR_LOCK: Duration = Duration::from_secs(300);

/// One moment of a wait for another program.
#[derive(Clone, Copy, Debug)]
pub struct Wait {
    /// What to tell the user, such as "waiting for another challenge to end". It is given once,
    /// when the wait has lasted a second.
    pub announcement: Option<&'static str>,
}

/// Is called many times a second during a wait, from any thread. It can end the wait, and the work
/// then fails with [`Error::Interrupted`].
pub type OnWait<'a> = Arc<dyn Fn(Wait) -> ControlFlow<()> + Send + Sync + 'a>;

#[derive(Clone)]
pub(super) struct Waiter<'a>(pub OnWait<'a>);

impl Waiter<'_> {
    /// Repeats `attempt` while it fails because the file is locked.
    pub fn for_lock<T>(&self, attempt: impl FnMut() -> Result<T, Error>) -> Result<T, Error> {
        self.repeat("waiting for another program that has locked the hill", MOST_FOR_LOCK, attempt)
    }

    /// The same for another's challenge, which may take any time.
    pub fn for_turn<T>(&self, attempt: impl FnMut() -> Result<T, Error>) -> Result<T, Error> {
        self.repeat("waiting for another challenge to end", Duration::MAX, attempt)
    }

    fn repeat<T>(
        &self,
        reason: &'static str,
        limit: Duration,
        mut attempt: impl FnMut() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let start = Instant::now();
        let mut unannounced = Some(reason);
        loop {
            match attempt() {
                Err(Error::Locked) if start.elapsed() < limit => {}
                result => return result,
            }
            let announcement = unannounced.take_if(|_| start.elapsed() >= BEFORE_ANNOUNCING);
            if (self.0)(Wait { announcement }).is_break() {
                return Err(Error::Interrupted);
            }
            std::thread::sleep(PAUSE);
        }
    }
}

impl std::fmt::Debug for Waiter<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Waiter")
    }
}
