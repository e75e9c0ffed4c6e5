//! Frame text to a checked IR, and from that a Windows executable or a WebAssembly module.
//!
//! The folders are the pipeline: `front` reads and checks, `middle` improves the IR, and then
//! either `x86` and `pe` write an executable, or `wasm` writes a module that runs on `host`.

mod builder;
mod front;
mod host;
mod ir;
mod middle;
mod object;
mod pe;
mod print;
mod wasm;
mod x86;

use tercet_source::{Diagnostic, Diagnostics, FileId, Loader, Sources};

pub use front::{check, index, is_name};
pub use wasm::Runnable;

/// What the front end made of a source file.
pub struct Analysis {
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// The program, unless there is an error.
    pub program: Option<Program>,
}

/// A program without errors.
pub struct Program(front::Checked);

/// Reads and checks a program. Its includes and libraries are added to `sources`.
pub fn analyze(sources: &mut Sources, file: FileId, loader: &dyn Loader) -> Analysis {
    let mut diagnostics = Diagnostics::default();
    let checked = front::read(sources, file, loader, &mut diagnostics);
    let program = checked.filter(|_| !diagnostics.has_errors()).map(Program);
    Analysis { diagnostics: diagnostics.into_vec(), program }
}

impl Program {
    /// The optimised IR, as text.
    pub fn ir(self) -> String {
        print::program(&middle::optimize(self.0.program))
    }

    /// The x86 code, as text.
    pub fn assembly(self, sources: &Sources) -> String {
        x86::assembly(&middle::optimize(self.0.program), sources)
    }

    /// A 32-bit Windows executable.
    pub fn executable(self, sources: &Sources) -> Vec<u8> {
        let program = middle::optimize(self.0.program);
        pe::link(&x86::compile(&program, sources), &program)
    }

    /// A WebAssembly module.
    pub fn runnable(self) -> Runnable {
        wasm::compile(middle::optimize(self.0.with_substitutes()))
    }
}
