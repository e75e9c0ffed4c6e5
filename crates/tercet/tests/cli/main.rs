//! The `tercet` command, as users run it.

mod battle;
mod check;
#[cfg(feature = "chlore")]
mod chlore;
#[cfg(feature = "chlore")]
mod chlore_library;
mod pmars;
#[path = "../support/mod.rs"]
mod support;
