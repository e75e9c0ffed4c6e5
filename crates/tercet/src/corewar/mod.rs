//! The Core War commands, and what they share.

pub mod battle;
mod budget;
pub mod build;
#[cfg(not(corewar_only))]
pub mod debug;
mod entrants;
pub mod evolve;
pub mod explain;
mod field;
#[cfg(not(corewar_only))]
pub mod hill;
pub mod optimize;
pub mod replay;
pub mod rules;
pub mod schedule;
pub mod score;
pub mod tournament;
