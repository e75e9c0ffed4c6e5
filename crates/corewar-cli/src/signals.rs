//! Removes a half-written file when a signal ends the program.

/// From now on, Ctrl-C and its kin remove half-written files before they end the program. On
/// Windows, the console's handler does that from the start.
pub fn remove_unfinished_files_on_signal() {
    #[cfg(unix)]
    {
        static LISTENING: std::sync::Once = std::sync::Once::new();
        // Without the listener, all that is lost is the tidying.
        LISTENING.call_once(|| drop(listen()));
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
            tercet_corewar::operations::disk::remove_unfinished();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(listener).map(drop)
}
