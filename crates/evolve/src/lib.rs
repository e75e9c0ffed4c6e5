//! Searches for strong warriors: among all code, or among the choices of a template. It does no I/O.
//!
//! A [`Search`] says what is sought. A [`Driver`] runs it, with the [`Clock`], the [`Store`] and the
//! [`Executor`] that it is given. The work is cut into tasks, which may run anywhere, and whose results
//! are taken in order. So nothing but a time limit makes a result depend on threads or machines.
//!
//! ```
//! use tercet_arena::Workers;
//! use tercet_evolve::{Budget, Code, Driver, Search, Stopwatch};
//! use tercet_mars::{Instruction, Opcode, Settings, Warrior};
//!
//! let settings = Settings::preset("nano").unwrap();
//! let idler = Warrior::new(vec![Instruction { opcode: Opcode::Jmp, ..Instruction::EMPTY }]);
//! let search = Search::new(settings, Code::new(settings, &[])?, vec![idler], 1)?;
//! let driver = Driver {
//!     clock: &Stopwatch::start(),
//!     store: None,
//!     executor: None,
//!     workers: Workers::default(),
//!     observer: &|_| {},
//! };
//! let budget = Budget { time: None, rounds: Some(20_000), islands: 16 };
//! let evolved = driver.evolve(&search, budget, &|_| Vec::new())?;
//! assert!(evolved.warriors[0].score.value > 200.0);
//! # Ok::<(), tercet_evolve::Error>(())
//! ```
//!
//! | To change | Read |
//! | --- | --- |
//! | what a genome is, and how it mutates | `space`, and its two kinds, `code` and `template` |
//! | which populations get work | `scheduler` |
//! | what a population does with its work | `algorithm`, then `task` and `breed` |
//! | the rounds that a warrior is judged by | `panel` |
//! | how the winners are chosen and scored | `conclusion` and `scoring` |
//! | what is stored | `state` and `report` |
//! | when a search saves and stops | `driver` and `clock` |

mod algorithm;
mod breed;
mod clock;
mod code;
mod conclusion;
mod driver;
mod equs;
mod executor;
mod halving;
mod markers;
mod measured;
mod mutate;
mod panel;
mod phrases;
mod report;
mod scheduler;
mod scoring;
mod search;
mod space;
mod state;
mod store;
mod task;
mod template;
mod tuning;

pub use clock::{Clock, Stopwatch};
pub use code::Code;
pub use conclusion::HeldOut;
pub use driver::{Budget, Driver, SearchEvent, SearchProgress};
pub use equs::Variation;
pub use executor::{Executor, Worker};
pub use halving::Halving;
pub use report::{
    BEST_FILE, Evolved, EvolvedWarrior, REPORT_FILE, RenderReport, ReportOpponent, ReportPage,
    ReportReplay, ReportWarrior, Start,
};
pub use scoring::Shortened;
pub use search::Search;
pub use space::{Genome, Space};
pub use state::Milestone;
pub use store::{Store, StoreError};
pub use template::Template;
pub use tuning::{Change, RunnerUp, Tuned, Tuning};

use state::SearchState;

/// The generator of every choice. Its algorithm is fixed, so a seed means the same everywhere.
type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// Why a search cannot go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error(transparent)]
    Arena(#[from] tercet_arena::Error),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("the executor passed on a task or a result that this version of Tercet cannot read")]
    BadMessage,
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
    /// The search was interrupted.
    pub const STOPPED: Self = Self::Arena(tercet_arena::Error::Stopped);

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
