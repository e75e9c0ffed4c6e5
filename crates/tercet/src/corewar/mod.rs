//! The Core War commands, and what they share.

pub mod battle;
pub mod entrants;
pub mod rules;
