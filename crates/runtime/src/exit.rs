//! What a language's runner tells the command line.

use tercet_source::Diagnostic;

/// How a run went, in the user's terms.
pub struct Exit {
    /// The exit status.
    pub status: u8,
    /// Why it did not start, or the fault that ended it, with the chain of calls.
    pub errors: Vec<Diagnostic>,
    /// Whether all its output was written.
    pub output: std::io::Result<()>,
}
