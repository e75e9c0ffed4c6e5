//! Chlore text to a WebAssembly module, and the standard library that the module calls.
//!
//! The folders are the pipeline: `front` reads text into a control-flow graph, `middle` improves
//! and analyses it, and `emit` writes the module.

mod emit;
mod fault;
mod front;
mod graph;
mod host;
mod layout;
mod library;
mod machine;
mod middle;

use tercet_source::{Diagnostic, Diagnostics, FileId, Loader, Sources};

pub use front::{index, is_name};
pub use host::Executable;
pub use layout::Limits;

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
    let mut diagnostics = Diagnostics::default();
    let graph = front::read(sources, units, loader, &mut diagnostics);
    let program = graph.filter(|_| !diagnostics.has_errors()).map(Program);
    Analysis { diagnostics: diagnostics.into_vec(), program }
}

impl Program {
    /// Translates to WebAssembly. The limits are constants in the code.
    pub fn compile(self, limits: Limits) -> Executable {
        let mut graph = self.0;
        let facts = middle::prepare(&mut graph);
        emit::module(graph, &facts, limits)
    }
}
