//! Everything that Tercet's front ends do with Core War, as requests and results.
//!
//! **This module is not part of the crate's stable interface.** The command line, Python and the
//! browser are built on it, and it changes when they need it to.
//!
//! A front end turns its user's words into a request, and the result into its user's terms. The
//! defaults, the bounds and the loops are all here, so no two front ends can disagree.
//!
//! ```
//! use tercet_corewar::operations::{BattleOptions, BattleRequest, Context, WarriorInput};
//!
//! let request = BattleRequest {
//!     warriors: vec![
//!         WarriorInput::from_bytes("waits.red", b"jmp 0"),
//!         WarriorInput::from_bytes("dies.red", b"dat 0"),
//!     ],
//!     options: BattleOptions { rounds: Some(10), ..BattleOptions::default() },
//!     measure: false,
//! };
//! let result = request.run(Context::default())?;
//! assert_eq!(result.warriors[0].wins, 10);
//! # Ok::<(), tercet_corewar::operations::Error>(())
//! ```

mod assemble;
mod batch;
mod battle;
mod benchmark;
mod compare;
mod context;
#[cfg(feature = "disk")]
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "files are its job")]
pub mod disk;
pub mod editing;
mod entering;
mod error;
mod explain;
mod explain_field;
mod field;
pub mod files;
mod groups;
#[cfg(feature = "hills")]
pub mod hills;
mod input;
pub mod language;
mod notice;
mod plan;
pub mod pmars;
mod replay;
mod score;
#[cfg(feature = "search")]
pub mod search;
pub mod stepping;
mod tournament;

pub use assemble::{AssembleRequest, Assembled, Messages};
pub use batch::{Batch, BatchResult, Lineups, MatrixRequest, round_robin_scores};
pub use battle::{BattleRequest, BattleResult, CheckedBattle, WarriorResult};
pub use compare::{Change, CompareRequest, Compared, GroupChange, OpponentChange, VersionScore};
pub use context::{Context, Listener};
pub use error::{Error, Reason, Rejection, Role};
pub use explain::{ExplainRequest, Explained};
pub use explain_field::{ExplainFieldRequest, ExplainedField};
pub use field::{Field, FieldMember};
pub use groups::{Group, Groups};
pub use input::{Content, NO_FILE, PlainInstruction, PlainWarrior, WarriorInput};
pub use notice::Notice;
pub use plan::{BattleOptions, Formula, Plan, Rules, SeedChoice, overrides_for};
pub use replay::{Replay, ReplayRequest};
pub use score::{Figures, GroupScore, OpponentScore, ScoreRequest, Scored};
pub use tournament::{JournalStore, TournamentRequest, TournamentResult, TournamentRow};

// The plain data that requests and results are made of.
pub use tercet_arena::sampling::{Comparison, Verdict};
pub use tercet_arena::{
    AUTO_PRESET, Battle, Duel, Entrant, Estimate, Ranking, ReplayData, Sample, Schedule, Scores,
    Standings, Tally, Workers,
};
pub use tercet_debugger::{Cause, Explanation, Kind};
pub use tercet_mars::{
    Dialect, Instruction, MAX_LENGTH, MAX_WARRIORS, Measurement, Mode, Modifier, Opcode, Overrides,
    Placement, Preset, Seed, Settings, SettingsError, Warrior, signed,
};
pub use tercet_redcode::EXTENSIONS;
/// Source texts, and diagnostics about them. All three of Tercet's languages share these.
pub use tercet_source as source;
