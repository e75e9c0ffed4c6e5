//! What an operation is given besides its request: threads to use, and someone to report to.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use tercet_arena::Workers;

use super::Notice;

/// Hears what an operation has to say while it runs. Calls may come from any thread.
pub trait Listener: Sync {
    /// Something that the user should know, but that does not stop the operation.
    fn notice(&self, _notice: Notice) {}

    /// This many rounds are about to be played.
    fn begin(&self, _rounds: u64) {}

    /// This many more rounds have been played. `Break` stops the operation, with
    /// [`Error::Stopped`](super::Error::Stopped).
    fn played(&self, _rounds: u64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// The rounds that `begin` announced are over, or were stopped.
    fn end(&self) {}
}

struct Nobody;

impl Listener for Nobody {}

/// How an operation is carried out. Nothing here changes a result.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The most threads to use. `None` is one for each core.
    pub threads: Option<NonZeroUsize>,
    /// Hears of notices and progress.
    pub listener: &'a dyn Listener,
}

/// A thread for each core, and nobody who listens.
impl Default for Context<'_> {
    fn default() -> Self {
        Self { threads: None, listener: &Nobody }
    }
}

impl Context<'_> {
    pub(crate) fn notify(&self, notice: Notice) {
        self.listener.notice(notice);
    }

    /// Runs `work`, which plays about this many rounds, and tells the listener of its progress.
    pub fn playing<T>(&self, rounds: u64, work: impl FnOnce(Workers) -> T) -> T {
        self.listener.begin(rounds);
        let progress = |rounds| self.listener.played(rounds);
        let result = work(Workers { threads: self.threads, progress: &progress });
        self.listener.end();
        result
    }
}
