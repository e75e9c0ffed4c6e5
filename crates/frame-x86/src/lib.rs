//! A Frame program as 32-bit x86 code, and as a Windows executable.
//!
//! ```
//! use std::collections::HashMap;
//! use tercet_source::{Source, Sources};
//!
//! let mut sources = Sources::default();
//! let file = sources.add(Source::new("empty.frame", "application CUI; begin end."));
//! let program = tercet_frame::analyze(&mut sources, file, &HashMap::new()).program.unwrap();
//! assert!(tercet_frame_x86::executable(program, &sources).starts_with(b"MZ"));
//! ```
//!
//! `x86` turns the IR into an `object`, and `pe` links that. They know nothing of Frame's syntax or
//! of WebAssembly, and do no I/O.

mod object;
mod pe;
mod x86;

use tercet_frame::Program;
use tercet_source::Sources;

/// A 32-bit Windows executable. The same program gives the same bytes.
pub fn executable(program: Program, sources: &Sources) -> Vec<u8> {
    let program = program.optimized();
    pe::link(&x86::compile(&program, sources), &program)
}

/// The code of the [`executable`], in Intel syntax.
pub fn assembly(program: Program, sources: &Sources) -> String {
    x86::assembly(&program.optimized(), sources)
}
