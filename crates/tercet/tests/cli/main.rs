//! The `tercet` command, as users run it.

mod battle;
mod check;
mod pmars;
#[path = "../support/mod.rs"]
mod support;
