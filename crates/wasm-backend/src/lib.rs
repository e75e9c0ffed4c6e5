//! Builds WebAssembly modules from control-flow graphs.
//!
//! ```
//! use tercet_wasm_backend::{Body, Builder, structure};
//!
//! // Node 0 goes to node 1, which returns.
//! let mut body = Body::new(0);
//! structure(&mut body, &[vec![1], vec![]], |body, jumps, node| match node {
//!     0 => jumps.go(body, 1),
//!     _ => _ = body.op().return_(),
//! });
//!
//! let mut builder = Builder::new([]);
//! let main = builder.declare("main", &[], &[]);
//! builder.define(main, body);
//! assert!(builder.finish(1, main).bytes().starts_with(b"\0asm"));
//! ```
//!
//! It knows no language, runs nothing and does no I/O.

mod body;
mod module;
mod structure;

pub use body::{Body, at};
pub use module::{Builder, ENTRY, MEMORY, Module, PAGE, Site};
pub use structure::{Jumps, structure};
