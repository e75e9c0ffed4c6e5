//! The Core War machine. Knows nothing of source text or files.

mod instruction;
mod settings;
mod warrior;

pub use instruction::{Instruction, Mode, Modifier, Opcode, signed};
pub use settings::{
    Dialect, MAX_CORE_SIZE, MAX_COUNT, MAX_LENGTH, MAX_WARRIORS, Settings, SettingsError,
};
pub use warrior::Warrior;
