//! Many rounds and many battles, on many threads. Knows nothing of files or the terminal.
//!
//! No result depends on the number of threads.
//!
//! ```
//! use tercet_arena::{Battle, Workers};
//! use tercet_mars::{Instruction, Opcode, Seed, Settings, Warrior};
//!
//! let waits = Warrior::new(vec![Instruction { opcode: Opcode::Jmp, ..Instruction::EMPTY }]);
//! let dies = Warrior::new(vec![Instruction::EMPTY]);
//! let battle = Battle::new(Settings::default(), 10, Seed::Position(4000));
//! let tally = battle.play(&[&waits, &dies], Workers::default())?;
//! assert_eq!(tally.wins(0), 10);
//! # Ok::<(), tercet_arena::Error>(())
//! ```

mod battle;
mod dealer;
mod duel;
mod engines;
mod entrant;
mod error;
mod estimate;
mod journal;
mod play;
mod points;
mod ranking;
mod replay;
mod sample;
pub mod sampling;
mod series;
mod sheet;
mod standings;
mod tally;
mod tournament;
pub mod trace;
mod workers;

pub use battle::{Battle, Schedule};
pub use dealer::{ChosenStarts, Dealer};
pub use duel::Duel;
pub use entrant::{AUTO_PRESET, Contender, Entrant, with_hill_of};
pub use error::Error;
pub use estimate::Estimate;
pub use journal::{Journal, JournalError, Key};
pub use points::Points;
pub use ranking::{Group, Place, Ranked, Ranking, Scores, UnknownRanking};
pub use replay::{ReplayData, replay};
pub use sample::Sample;
pub use sampling::SpreadStarts;
pub use series::{Series, Start};
pub use standings::Standings;
pub use tally::Tally;
pub use tournament::Tournament;
pub use workers::{Progress, Workers};
