//! Removes a half-written file when a signal ends the program.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

fn unfinished() -> MutexGuard<'static, Option<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For whoever hears of the signal: `listen` on Unix, and the console's handler on Windows.
pub fn remove_unfinished() {
    if let Some(path) = unfinished().take() {
        let _ = std::fs::remove_file(path);
    }
}

/// While it lives, Ctrl-C and its kin remove this file before they end the program.
pub struct RemoveOnSignal(());

impl RemoveOnSignal {
    pub fn new(path: &Path) -> Self {
        *unfinished() = Some(path.to_owned());
        #[cfg(unix)]
        {
            static LISTENING: std::sync::Once = std::sync::Once::new();
            // Without the listener, all that is lost is the tidying.
            LISTENING.call_once(|| drop(listen()));
        }
        Self(())
    }
}

impl Drop for RemoveOnSignal {
    fn drop(&mut self) {
        *unfinished() = None;
    }
}

/// SIGHUP is left alone, since `nohup` may have asked for it to be ignored. Catching SIGXFSZ turns a
/// file-size limit into an ordinary error.
#[cfg(unix)]
fn listen() -> std::io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])?;
    let listener = move || {
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            remove_unfinished();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(listener).map(drop)
}
