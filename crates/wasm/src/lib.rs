//! Builds WebAssembly modules from control-flow graphs. Knows no language and runs nothing.

mod body;
mod module;
mod structure;

pub use body::{Body, at};
pub use module::{Builder, ENTRY, MEMORY, Module, PAGE, Site};
pub use structure::{Jumps, structure};
