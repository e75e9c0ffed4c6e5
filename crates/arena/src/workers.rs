//! The threads that long work runs on, and how it reports and is stopped.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::Error;

/// Is told, from any thread, of rounds just played. It can stop the work.
pub type Progress<'a> = &'a (dyn Fn(u64) -> ControlFlow<()> + Sync);

/// How work is carried out. Nothing here changes a result.
#[derive(Clone, Copy)]
pub struct Workers<'a> {
    /// The most threads to use. `None` is one for each core.
    pub threads: Option<NonZeroUsize>,
    /// Hears of the rounds played.
    pub progress: Progress<'a>,
}

impl Default for Workers<'_> {
    fn default() -> Self {
        Self { threads: None, progress: &|_| ControlFlow::Continue(()) }
    }
}

impl Workers<'_> {
    /// More threads than this would only cost memory.
    const MOST_THREADS: usize = 1024;

    /// How many threads `jobs` independent jobs get.
    pub fn threads_for(&self, jobs: u64) -> usize {
        let threads = self
            .threads
            .or_else(|| thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get);
        (threads.min(Self::MOST_THREADS) as u64).min(jobs).max(1) as usize
    }

    /// Does jobs `0..count` on these threads, and returns their results in order.
    pub fn map<T: Send>(
        &self,
        count: usize,
        job: impl Fn(usize) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let next = AtomicUsize::new(0);
        let parts = on_threads(self.threads_for(count as u64), || {
            let mut results = Vec::new();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                if index >= count {
                    return Ok(results);
                }
                results.push((index, job(index)?));
            }
        })?;
        let mut numbered: Vec<_> = parts.into_iter().flatten().collect();
        numbered.sort_by_key(|&(index, _)| index);
        Ok(numbered.into_iter().map(|(_, result)| result).collect())
    }

    /// Tells of rounds just played. It fails if the work is to stop.
    pub fn report(&self, rounds: u64) -> Result<(), Error> {
        (self.progress)(rounds).continue_value().ok_or(Error::Stopped)
    }
}

/// Runs `work` on this thread and on up to `threads - 1` others: as many as the system grants.
pub(crate) fn on_threads<T: Send>(
    threads: usize,
    work: impl Fn() -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    thread::scope(|scope| {
        let others: Vec<_> = (1..threads)
            .map_while(|_| thread::Builder::new().spawn_scoped(scope, &work).ok())
            .collect();
        let joined = others
            .into_iter()
            .map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        std::iter::once(work()).chain(joined).collect()
    })
}
