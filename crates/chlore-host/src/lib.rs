//! Runs compiled Chlore programs, with their standard library.
//!
//! ```
//! use std::collections::HashMap;
//!
//! use tercet_chlore::{Limits, analyze};
//! use tercet_chlore_host::{Options, run};
//! use tercet_source::{Source, Sources};
//!
//! let mut sources = Sources::default();
//! let file = sources.add(Source::new("answer.chlore", ":main pushc 6 pushc 7 mull hltr"));
//! let program = analyze(&mut sources, &[file], &HashMap::new()).program.unwrap();
//! let exit = run(&program.compile(Limits::default()), &sources, Options::default())?;
//! assert_eq!(exit.status, 42);
//! # Ok::<(), tercet_runtime::Error>(())
//! ```
//!
//! It knows nothing of Chlore's syntax, of how the module was made, or of the command line. What
//! differs between operating systems is in `system`.

mod library;
mod machine;
mod report;
mod session;
mod stop;
mod system;

use std::time::Duration;

use tercet_chlore::Executable;
use tercet_runtime::{Error, Exit, Outcome, Permissions};
use tercet_source::Sources;

use library::Library;
use session::Session;

/// What a run is given, and what it may do.
#[derive(Default)]
pub struct Options {
    /// The program's arguments, without its own name.
    pub arguments: Vec<Vec<u8>>,
    /// Its access to files and the network.
    pub permissions: Permissions,
    /// Whether `open` may load shared libraries. A sandbox forbids that even so.
    pub allow_native: bool,
    /// How long it may take.
    pub timeout: Option<Duration>,
}

/// Runs a program on this process's standard streams. `sources` are those that it came from.
pub fn run(executable: &Executable, sources: &Sources, options: Options) -> Result<Exit, Error> {
    let library = Library::new(options.arguments, options.permissions, options.allow_native);
    let session = Session::new(library, executable, sources);
    Ok(match tercet_runtime::execute(executable.module(), session, options.timeout)? {
        Outcome::Ended(ending) => report::exit(executable, ending),
        Outcome::TimedOut(timed_out) => {
            timed_out.exit(executable.places(), |site| Some(executable.place(site)))
        }
    })
}
