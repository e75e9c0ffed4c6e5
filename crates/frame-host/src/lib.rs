//! Runs a Frame program without Windows, by supplying the console side of Win32.
//!
//! ```
//! use std::collections::HashMap;
//! use tercet_source::{Source, Sources};
//!
//! let text = "application CUI; library console; begin exit(3); end.";
//! let mut sources = Sources::default();
//! let file = sources.add(Source::new("three.frame", text));
//! let program = tercet_frame::analyze(&mut sources, file, &HashMap::new()).program.unwrap();
//! let exit = tercet_frame_host::run(&program.runnable(), Default::default())?;
//! assert_eq!(exit.status, 3);
//! # Ok::<(), tercet_runtime::Error>(())
//! ```
//!
//! There is a module for each DLL. A routine that has an A and a W form is generic over `N`, the
//! bytes in a unit of text. The crate knows nothing of Frame's syntax, or of the command line.

mod error;
mod format;
mod heap;
mod kernel32;
mod memory;
mod msvcrt;
mod system;
mod text;
mod user32;

use std::time::Duration;

use tercet_frame::ir::Import;
use tercet_frame::wasm::{BASE, Meaning, Runnable};
use tercet_runtime::{Cause, Exit, Outcome, Permissions, Trap};
use tercet_source::{Diagnostic, excerpt};
use tercet_wasm::Site;

use self::system::{Call, MINUS_ONE, Process, Routine, Stop, System, TRUE, routine};

/// How to start a program.
#[derive(Default)]
pub struct Launch {
    /// The first word of its command line.
    pub name: String,
    /// The other words.
    pub arguments: Vec<String>,
    /// What it may reach.
    pub permissions: Permissions,
    /// How long it may take.
    pub timeout: Option<Duration>,
}

/// Runs on this process's standard streams, unless an import exists only on Windows.
pub fn run(runnable: &Runnable, launch: Launch) -> Result<Exit, tercet_runtime::Error> {
    if let Some(error) = unsupported(runnable) {
        return Ok(Exit { status: 1, errors: vec![error], output: Ok(()) });
    }
    let routines =
        runnable.imports.iter().filter_map(|import| system::find(&import.library, &import.name));
    let system = System::new(routines.collect(), runnable.layout, &launch.name, &launch.arguments);
    // A frame that finds no room for its locals is blamed on its call.
    let place = |site: Site| match runnable.sites[site.0 as usize] {
        (_, Meaning::StackOverflow) => None,
        (place, _) => Some(place),
    };
    let ending = match tercet_runtime::execute(&runnable.module, system, launch.timeout)? {
        Outcome::Ended(ending) => ending,
        Outcome::TimedOut(timed_out) => return Ok(timed_out.exit(&runnable.places, place)),
    };
    let output = ending.host.output();
    let meaning = ending.trace.first().map(|site| runnable.sites[site.0 as usize].1);
    let (code, message) = match &ending.cause {
        Cause::Returned => return Ok(Exit { status: 0, errors: Vec::new(), output }),
        Cause::Stopped(Stop::Exit(status)) => {
            return Ok(Exit { status: *status as u8, errors: Vec::new(), output });
        }
        Cause::Stopped(Stop::Fault(message)) => ("fault", message.as_str()),
        Cause::Trapped(Trap::DivisionByZero) => ("division-by-zero", "division by zero"),
        Cause::Trapped(Trap::OutOfBounds) => {
            ("access-violation", "access violation: this pointer is null or wild")
        }
        Cause::Trapped(Trap::Unreachable) if meaning == Some(Meaning::BadCallback) => {
            ("bad-callback", "the comparison is not the address of a frame with two parameters")
        }
        Cause::Trapped(_) => ("stack-overflow", "stack overflow: calls are nested too deeply"),
    };
    let error = runnable.places.fault(code, message, ending.trace.into_iter().filter_map(place));
    Ok(Exit { status: 1, errors: vec![error], output })
}

/// The error for a program with an import that exists only on Windows.
pub fn unsupported(runnable: &Runnable) -> Option<Diagnostic> {
    let is_missing = |import: &&Import| system::find(&import.library, &import.name).is_none();
    let import = runnable.imports.iter().find(is_missing)?;
    let message = format!(
        "`tercet run` does not supply `{}` of `{}`",
        excerpt(&import.name),
        excerpt(&import.library)
    );
    let error = runnable.places.fault("unsupported-import", &message, [import.place]);
    Some(error.with_help("make an executable with `tercet build`, and run that on Windows or Wine"))
}
