//! What a language's runner tells the command line.

use std::time::Duration;

use tercet_source::{Diagnostic, Place, Places};
use tercet_wasm_backend::Site;

/// How a run went, in the user's terms.
pub struct Exit {
    /// The exit status.
    pub status: u8,
    /// Why it did not start, or the fault that ended it, with the chain of calls.
    pub errors: Vec<Diagnostic>,
    /// Whether all its output was written.
    pub output: std::io::Result<()>,
}

/// A program was stopped because its time was up.
pub struct TimedOut {
    /// The time that it had.
    pub limit: Duration,
    /// The site of each unfinished call, the innermost first.
    pub trace: Vec<Site>,
}

impl TimedOut {
    /// The status that the `timeout` command of Unix gives.
    const STATUS: u8 = 124;

    /// The report. `place` leaves out the sites that stand for nothing in the source.
    pub fn exit(&self, places: &Places, place: impl FnMut(Site) -> Option<Place>) -> Exit {
        let seconds = self.limit.as_secs_f64();
        let plural = if seconds == 1.0 { "" } else { "s" };
        let message = format!("timed out: the program was stopped after {seconds} second{plural}");
        let error = places.fault("timeout", &message, self.trace.iter().copied().filter_map(place));
        let error = error.with_note("the limit is set by `--timeout`");
        Exit { status: Self::STATUS, errors: vec![error], output: Ok(()) }
    }
}
