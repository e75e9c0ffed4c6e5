//! The Core War commands that `cargo corewar` leaves out, as they take long to build.

pub mod build;
pub mod debug;
pub mod hill;
