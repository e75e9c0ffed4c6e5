//! Saves results while battles go on, so that no battle waits for the disk.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use tercet_arena::Workers;

use super::database::Writer;
use super::write;
use crate::Error;
use crate::challenge::Referee;
use crate::results::Finished;

/// A commit costs more than a short battle, so the results of this long share one. It is also about
/// the most work that a crash loses.
const BETWEEN_SAVES: Duration = Duration::from_millis(100);

/// Runs `play`, and saves every battle that it finishes, also if it fails. If saving fails, `play`
/// is stopped.
pub(super) fn while_playing<T>(
    writer: &mut Writer,
    workers: Workers,
    play: impl FnOnce(Referee) -> Result<T, Error>,
) -> Result<T, Error> {
    let unsaved = Mutex::new(Vec::new());
    let unsaved = || unsaved.lock().unwrap_or_else(PoisonError::into_inner);
    let has_failed = &AtomicBool::new(false);
    let progress = |rounds| match has_failed.load(Relaxed) {
        true => ControlFlow::Break(()),
        false => (workers.progress)(rounds),
    };
    let keep = |battle| unsaved().push(battle);

    thread::scope(|scope| {
        // Nothing is sent: dropping `playing` tells the saver that the end has come.
        let (playing, end) = mpsc::channel::<()>();
        let saver = thread::Builder::new().spawn_scoped(scope, move || {
            loop {
                let is_over = end.recv_timeout(BETWEEN_SAVES) != Err(RecvTimeoutError::Timeout);
                let battles = std::mem::take(&mut *unsaved());
                let saved = save(writer, &battles);
                has_failed.store(saved.is_err(), Relaxed);
                if is_over || saved.is_err() {
                    return saved;
                }
            }
        });
        let saver =
            saver.map_err(|error| Error::Storage(format!("cannot start a thread: {error}")))?;
        let workers = Workers { progress: &progress, ..workers };
        let played = play(Referee { workers, keep: &keep });
        drop(playing);
        saver.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        played
    })
}

fn save(writer: &mut Writer, battles: &[Finished]) -> Result<(), Error> {
    if battles.is_empty() {
        return Ok(());
    }
    writer.write(|connection| write::battles(connection, battles))
}
