//! The Core War machine. Knows nothing of source text or files.
//!
//! A [`Placer`] says where the warriors stand in each round. Two engines play a round: the
//! [`Stepper`] defines the rules and reports all that happens, and the [`Engine`] is fast.

mod fast;
mod instruction;
mod outcome;
mod placement;
mod pspace;
mod random;
mod settings;
mod stepper;
mod warrior;

pub use fast::Engine;
pub use instruction::{Instruction, Mode, Modifier, Opcode, signed};
pub use outcome::{Measurement, Outcome};
pub use placement::{Placement, Placer, Seed};
pub use pspace::PSpace;
pub use settings::{
    Dialect, MAX_CORE_SIZE, MAX_COUNT, MAX_LENGTH, MAX_WARRIORS, Overrides, Settings, SettingsError,
};
pub use stepper::{Event, Observer, Stepper};
pub use warrior::Warrior;
