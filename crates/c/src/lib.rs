//! The C library. `include/tercet.h` is its interface, and `examples/c/evolve.c` a whole user.
//!
//! It knows only the facade, `tercet_corewar`, and turns its values into C's and back.
//!
//! The exported functions are safe code: `pointers` has a type for each kind of pointer that C
//! passes, and is the only module that follows one. `status` keeps panics from crossing into C.

#[cfg(panic = "abort")]
compile_error!("the C library turns panics into errors, so it needs `panic = \"unwind\"`");

#[allow(unsafe_code, reason = "it exports names")]
mod battles;
#[allow(unsafe_code, reason = "it follows C's pointers")]
mod pointers;
#[allow(unsafe_code, reason = "it exports names")]
mod settings;
#[allow(unsafe_code, reason = "it exports names")]
mod status;
#[allow(unsafe_code, reason = "it exports names")]
mod warriors;
