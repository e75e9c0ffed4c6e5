//! Assembles Core War warriors and plays their battles, with the results of pMARS.
//!
//! ```
//! use tercet_corewar::{Battle, Settings, Warrior};
//! let settings = Settings::preset("94nop")?;
//! let imp = Warrior::assemble("mov 0, 1", &settings)?;
//! let dud = Warrior::assemble("dat 0, 0", &settings)?;
//! assert_eq!(Battle::new(&settings).rounds(250).play(&[&imp, &dud])?[0].wins, 250);
//! # Ok::<(), tercet_corewar::Error>(())
//! ```
//!
//! [`Settings`] and [`Warrior`]s are checked when they are made, and cannot be changed. A position
//! is only ever given [with its warrior](Battle::play_at), so there is no placement that could
//! reach the wrong battle. Bad input is an [`Error`], never a panic.
//!
//! The items at the root of this crate are stable, and do no I/O. They are a small face of
//! [`operations`], on which all of Tercet's front ends are built, and which may change.

mod battle;
mod error;
pub mod operations;
mod settings;
mod warrior;

pub use battle::{Battle, Score};
pub use error::{Diagnostic, Error};
pub use settings::{Settings, SettingsBuilder};
pub use tercet_mars::{Dialect, Mode, Modifier, Opcode};
pub use warrior::{Instruction, Warrior};
