//! The Core War commands, and what they share.

pub mod battle;
pub mod debug;
pub mod entrants;
mod field;
pub mod optimize;
pub mod replay;
pub mod rules;
pub mod score;
pub mod tournament;
mod trace;
