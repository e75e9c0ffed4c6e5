//! The Core War commands of `tercet` that are quick to build, and what all its commands share.
//!
//! Two programs are built on it: `tercet` itself, and the small one behind `cargo corewar`. Each
//! command turns its arguments into a request of [`tercet_corewar::operations`], and prints the
//! result.
#![allow(missing_docs, reason = "clap would show the doc comment of a struct as help")]

pub mod battle;
pub mod cli;
pub mod compare;
pub mod evolve;
pub mod explain;
pub mod failure;
pub mod files;
pub mod listener;
pub mod optimize;
pub mod pmars;
pub mod program;
pub mod replay;
pub mod rules;
pub mod schedule;
pub mod score;
mod search;
pub mod signals;
pub mod table;
pub mod terminal;
pub mod tournament;
pub mod warriors;
#[cfg(windows)]
#[allow(unsafe_code, reason = "it calls the console's functions")]
mod windows;
