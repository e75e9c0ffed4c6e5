//! The Core War machine. Knows nothing of source text or files.
//!
//! A [`Placer`] says where the warriors stand in each round. The [`Stepper`] plays a round one
//! instruction at a time: it defines the rules, and reports all that happens. The [`Engine`] gives
//! the same results, fast.
//!
//! ```
//! use tercet_mars::{Engine, Instruction, Opcode, Placer, Seed, Settings, Warrior};
//!
//! let waits = Warrior::new(vec![Instruction { opcode: Opcode::Jmp, ..Instruction::EMPTY }]);
//! let dies = Warrior::new(vec![Instruction::EMPTY]);
//! let warriors = [&waits, &dies];
//! let settings = Settings::default();
//!
//! let mut placer = Placer::new(&settings, &warriors, &Seed::Position(4000), false)?;
//! let outcome = Engine::new(&settings, &warriors)?.play(&placer.deal());
//! assert!(outcome.survived(0) && !outcome.survived(1));
//! # Ok::<(), tercet_mars::SettingsError>(())
//! ```

mod fast;
mod instruction;
mod outcome;
mod overrides;
mod placement;
mod preset;
mod pspace;
mod random;
mod settings;
mod stepper;
mod warrior;

pub use fast::Engine;
pub use instruction::{Instruction, Mode, Modifier, Opcode, signed};
pub use outcome::{Measurement, Outcome};
pub use overrides::Overrides;
pub use placement::{Placement, Placer, Seed};
pub use preset::Preset;
pub use pspace::PSpace;
pub use settings::{
    Dialect, MAX_CORE_SIZE, MAX_COUNT, MAX_LENGTH, MAX_WARRIORS, Settings, SettingsError,
};
pub use stepper::{Change, Event, Observer, Stepper};
pub use warrior::Warrior;
