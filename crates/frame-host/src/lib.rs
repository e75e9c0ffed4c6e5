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

mod environment;
mod error;
mod format;
mod heap;
mod kernel32;
mod memory;
mod msvcrt;
mod services;
mod system;
mod text;
mod user32;

use std::time::Duration;

use tercet_frame::ir::Import;
use tercet_frame::wasm::{BASE, Runnable};
use tercet_runtime::{Cause, Exit, Outcome, Permissions, Trap};
use tercet_source::{Diagnostic, Place, excerpt};
use tercet_wasm_backend::Site;

use self::error::Stop;
use self::system::{Call, Image, Linked, MINUS_ONE, Process, Routine, System, TRUE, routine};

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
    let image = Image {
        imports: runnable.imports.iter().filter_map(Linked::new).collect(),
        callbacks: runnable.callbacks.clone(),
        traced: runnable.traced.clone(),
    };
    let timeout = launch.timeout;
    let system = System::new(image, runnable.layout, launch);
    let place = |site: Site| Some(runnable.sites[site.0 as usize]).filter(|&at| at != Place::START);
    let ending = match tercet_runtime::execute(&runnable.module, system, timeout)? {
        Outcome::Ended(ending) => ending,
        Outcome::TimedOut(timed_out) => return Ok(timed_out.exit(&runnable.places, place)),
    };
    let output = ending.host.output();
    let (code, message) = match &ending.cause {
        Cause::Returned => return Ok(Exit { status: 0, errors: Vec::new(), output }),
        Cause::Stopped(Stop::Exit(status)) => {
            return Ok(Exit { status: *status as u8, errors: Vec::new(), output });
        }
        Cause::Stopped(Stop::Fault(code, message)) => (*code, message.as_str()),
        Cause::Trapped(Trap::DivisionByZero) => ("division-by-zero", "division by zero"),
        Cause::Trapped(Trap::OutOfBounds) => {
            ("access-violation", "access violation: this pointer is null or wild")
        }
        Cause::Trapped(_) => ("stack-overflow", "stack overflow: calls are nested too deeply"),
    };
    let error = runnable.places.fault(code, message, ending.trace.into_iter().filter_map(place));
    Ok(Exit { status: 1, errors: vec![error], output })
}

/// The one error for a program with imports that exist only on Windows, at the first use of any.
pub fn unsupported(runnable: &Runnable) -> Option<Diagnostic> {
    const MOST_LISTED: usize = 8;
    let mut missing: Vec<&Import> =
        runnable.imports.iter().filter(|import| Linked::new(import).is_none()).collect();
    missing.sort_by_key(|import| runnable.places.spans([import.place])[0]);
    let (first, others) = missing.split_first()?;
    let message = format!(
        "`tercet run` does not supply `{}` of `{}`",
        excerpt(&first.name),
        excerpt(&first.library)
    );
    let span = runnable.places.spans([first.place])[0];
    let mut error = Diagnostic::error("unsupported-import", span, message);
    if !others.is_empty() {
        let listed = others.iter().take(MOST_LISTED);
        let mut names: Vec<_> =
            listed.map(|import| format!("`{}`", excerpt(&import.name))).collect();
        if others.len() > MOST_LISTED {
            names.push(format!("and {} more", others.len() - MOST_LISTED));
        }
        error = error.with_note(format!("it also lacks {}", names.join(", ")));
    }
    Some(error.with_help("make an executable with `tercet build`, and run that on Windows or Wine"))
}
