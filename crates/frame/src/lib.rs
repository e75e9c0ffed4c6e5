//! Frame text to a checked and optimised IR, and from that to a WebAssembly module.
//!
//! ```
//! use std::collections::HashMap;
//! use tercet_source::{Source, Sources};
//!
//! let text = "application CUI; library console; begin print_int(2 + (3 * 4)); end.";
//! let mut sources = Sources::default();
//! let file = sources.add(Source::new("sum.frame", text));
//! let program = tercet_frame::analyze(&mut sources, file, &HashMap::new()).program.unwrap();
//! assert!(program.ir().contains("= 14"));
//! ```
//!
//! The folders are the pipeline: `front` reads and checks, `middle` improves the [`ir`], and
//! [`wasm`] writes the module. The crate knows neither x86 nor Wasmtime, and does no I/O.

mod builder;
mod front;
pub mod ir;
mod middle;
mod print;
pub mod res;
pub mod trace;
pub mod wasm;

use tercet_source::{Diagnostic, Diagnostics, FileId, Loader, Sources};

pub use front::{check, index, is_name};

/// The extensions of source files, in lower case.
pub const EXTENSIONS: &[&str] = &["frame"];

/// What the front end made of a source file.
pub struct Analysis {
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// The program, unless there is an error.
    pub program: Option<Program>,
}

/// A program without errors.
pub struct Program(ir::Program);

/// What to build into a program, for finding its bugs.
#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Checks each index of an array, and has an executable name the line of a crash.
    pub checked: bool,
    /// Prints each statement. Only [`Program::runnable`] can do that.
    pub trace: bool,
}

/// Reads and checks a program. Its includes and libraries are added to `sources`.
pub fn analyze(sources: &mut Sources, file: FileId, loader: &dyn Loader) -> Analysis {
    analyze_with(sources, file, loader, Options::default())
}

/// As [`analyze`], with options.
pub fn analyze_with(
    sources: &mut Sources,
    file: FileId,
    loader: &dyn Loader,
    options: Options,
) -> Analysis {
    let mut diagnostics = Diagnostics::default();
    let checked = front::read(sources, file, loader, options, &mut diagnostics);
    let program = checked.filter(|_| !diagnostics.has_errors()).map(Program);
    Analysis { diagnostics: diagnostics.into_vec(), program }
}

impl Program {
    /// Whether its header says `GUI`.
    pub fn is_gui(&self) -> bool {
        self.0.header.is_gui
    }

    /// The optimised IR, for a back end.
    pub fn optimized(self) -> ir::Program {
        middle::optimize(self.0)
    }

    /// The optimised IR, as text.
    pub fn ir(self) -> String {
        print::program(&self.optimized())
    }

    /// A WebAssembly module.
    pub fn runnable(self) -> wasm::Runnable {
        wasm::compile(self.optimized())
    }
}
