//! The parts that `tercet pmars` and its debugger, cdb, are built from.
//!
//! They copy pMARS down to its messages, limits and oddities, so they cannot go through the
//! requests that the other front ends share. No other front end should use this module.

pub use tercet_arena::{Battle, Error as PlayError, Points, Schedule, Series, Tally, trace};
pub use tercet_debugger::{Game, Marks, Pause};
pub use tercet_mars::{
    Dialect, Instruction, MAX_COUNT, MAX_WARRIORS, PSpace, Seed, Settings, SettingsError, Warrior,
};
pub use tercet_redcode::{
    Assembly, DebugMode, EvalError, Options, Reading, Registers, assemble, assemble_with,
    cell_text, listing, load_file, overflowing_evaluate, pmars_messages, split_warriors, version,
};
