//! Searches for strong warriors: among all code, or among the choices of a template. Knows nothing of
//! files or clocks; a front end stores the [`State`], and stops the work when time is up.
//!
//! A [`Search`] says what is sought. Its state hands out [`Task`]s, which may run anywhere, and takes
//! their results back in order. So nothing but a stop depends on threads or machines.
//!
//! ```
//! use tercet_arena::Workers;
//! use tercet_evolve::{Code, Search};
//! use tercet_mars::{Instruction, Opcode, Settings, Warrior};
//!
//! let settings = Settings::preset("nano").unwrap();
//! let idler = Warrior::new(vec![Instruction { opcode: Opcode::Jmp, ..Instruction::EMPTY }]);
//! let search = Search::new(settings, Code::new(settings, &[])?, vec![idler], 1)?;
//! let mut state = search.begin();
//! while state.rounds() < 20_000 {
//!     search.advance(&mut state, 16, Workers::default())?;
//! }
//! let found = search.conclude(&state, Workers::default())?;
//! assert!(found.finalists[0].score.value > 200.0);
//! # Ok::<(), tercet_evolve::Error>(())
//! ```

mod algorithm;
mod breed;
mod code;
mod conclusion;
mod equs;
mod halving;
mod markers;
mod mutate;
mod panel;
mod phrases;
mod report;
mod scheduler;
mod search;
mod space;
mod state;
mod task;
mod template;
mod tuning;

pub use algorithm::Epoch;
pub use code::Code;
pub use conclusion::{Conclusion, Finalist, HeldOut};
pub use equs::Variation;
pub use halving::Halving;
pub use report::{Report, ReportOpponent, ReportPage, ReportReplay, ReportWarrior, STATE_FILE};
pub use search::{SEARCH_SHARE_OF_TIME, Search, USUAL_SECONDS, usual_islands};
pub use space::{Genome, Space};
pub use state::{Milestone, SearchState as State};
pub use task::{Task, TaskResult};
pub use template::Template;
pub use tuning::{Change, Tuned, Tuning};

/// The generator of every choice. Its algorithm is fixed, so a seed means the same everywhere.
type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// Why a search cannot go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error(transparent)]
    Arena(#[from] tercet_arena::Error),
    #[error("there is no opponent to play")]
    NoOpponent,
    #[error("a warrior to start from has no instructions, or starts outside them")]
    UselessStart,
    #[error("it is not the state of a search, or it is damaged")]
    NotAState,
    #[error("it was written by a later version of Tercet")]
    UnknownVersion,
    #[error("it belongs to a search with other settings, opponents, starting code or seed")]
    OtherSearch,
    #[error(
        "there is nothing to tune: name an EQU to vary, or put markers such as `!` in the source"
    )]
    NothingToVary,
    #[error("cannot vary `{name}`: {reason}")]
    CannotVary { name: String, reason: String },
    #[error("the warrior assembles with none of the values that were tried")]
    NoCandidate,
    #[error("the values cannot be written into the source")]
    CannotRewrite,
}

impl Error {
    /// Whether the caller asked for something impossible, rather than the work going wrong.
    pub fn is_bad_request(&self) -> bool {
        match self {
            Self::Arena(error) => error.is_bad_request(),
            other => matches!(other, Self::NothingToVary | Self::CannotVary { .. }),
        }
    }
}

impl From<tercet_mars::SettingsError> for Error {
    fn from(error: tercet_mars::SettingsError) -> Self {
        Self::Arena(error.into())
    }
}
