//! Chlore text to a WebAssembly module. It runs nothing, does no I/O and knows no other language.
//!
//! ```
//! use std::collections::HashMap;
//!
//! use tercet_chlore::{Limits, analyze};
//! use tercet_source::{Source, Sources};
//!
//! let mut sources = Sources::default();
//! let file = sources.add(Source::new("answer.chlore", ":main pushc 6 pushc 7 mull hltr"));
//! let analysis = analyze(&mut sources, &[file], &HashMap::new());
//! let executable = analysis.program.unwrap().compile(Limits::default());
//! assert!(executable.wasm().starts_with(b"\0asm"));
//! ```
//!
//! The folders are the pipeline: `front` reads text into a control-flow graph, `middle` improves
//! and analyses it, and `emit` writes the module. [`layout`] and [`library`] are what the module
//! and its host agree on.

mod emit;
mod executable;
mod fault;
mod front;
mod graph;
pub mod layout;
pub mod library;
mod middle;
mod types;

use tercet_source::{Diagnostic, FileId, Loader, Sources, Span};

pub use executable::{Executable, Import};
pub use fault::Fault;
use front::Extent;
pub use front::{index, is_name};
pub use layout::Limits;
pub use types::Type;

/// The extensions of a program's file and of a header's, in lower case.
pub const EXTENSIONS: &[&str] = &["chlore", HEADER_EXTENSION];
const HEADER_EXTENSION: &str = "chloreh";

/// What the front end made of some source files.
pub struct Analysis {
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// The program, unless there is an error.
    pub program: Option<Program>,
}

/// A program without errors.
pub struct Program(graph::Graph);

/// Reads and links `units`, of which there must be at least one. Imports are added to `sources`.
pub fn analyze(sources: &mut Sources, units: &[FileId], loader: &dyn Loader) -> Analysis {
    let (diagnostics, graph) = front::read(sources, units, Extent::Program, loader);
    Analysis { diagnostics, program: graph.map(Program) }
}

/// The errors and warnings of some files, which need not be a whole program.
///
/// A file that another of them imports is checked there. The rest are one program, unless they are
/// all headers: then each is checked by itself, needs no `main`, and may use standard headers that
/// its importer brings.
pub fn check(sources: &mut Sources, files: &[FileId], loader: &dyn Loader) -> Vec<Diagnostic> {
    let units = front::outermost(sources, files, loader);
    let is_header = |&file: &FileId| {
        let extension = sources[file].path().extension().unwrap_or_default();
        extension.eq_ignore_ascii_case(HEADER_EXTENSION)
    };
    if !units.iter().all(is_header) {
        return analyze(sources, &units, loader).diagnostics;
    }
    let mut diagnostics = Vec::new();
    for header in units {
        diagnostics.extend(front::read(sources, &[header], Extent::Header, loader).0);
    }
    diagnostics
}

impl Program {
    /// Translates to WebAssembly. The limits are constants in the code.
    pub fn compile(self, limits: Limits) -> Executable {
        self.translate(limits, Vec::new())
    }

    /// The same, but the module tells its host of each statement that it runs.
    pub fn compile_traced(mut self, limits: Limits) -> Executable {
        let statements = middle::trace::instrument(&mut self.0);
        self.translate(limits, statements)
    }

    fn translate(self, limits: Limits, statements: Vec<Span>) -> Executable {
        let mut graph = self.0;
        let facts = middle::prepare(&mut graph, limits.stack_cells);
        emit::module(graph, &facts, limits, statements)
    }
}
