//! Why there is no result.

use tercet_mars::SettingsError;
use tercet_redcode::EvalError;

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error(transparent)]
    Settings(#[from] SettingsError),
    #[error("bad score formula: {0}")]
    Formula(EvalError),
    #[error("the round must be from 1 to {rounds}, not {round}")]
    NoSuchRound { round: u64, rounds: u64 },
    #[error("{what} shows a core of at most {most} cells, not {size}")]
    CoreTooLarge { what: &'static str, size: u32, most: u32 },
    #[error(
        "a replay shows at most {most} instructions, and this round has more; lower the cycle limit"
    )]
    ReplayTooLong { most: u64 },
    #[error("a tournament takes from 2 to {most} warriors, not {count}")]
    TournamentSize { count: usize, most: usize },
    #[error("there is no room for the measurements of so many rounds")]
    TooManyMeasurements,
    /// A [`Progress`](crate::Progress) callback said to stop.
    #[error("the work was stopped")]
    Stopped,
}

impl Error {
    /// Whether the caller asked for something impossible, rather than the work going wrong.
    pub fn is_bad_request(&self) -> bool {
        matches!(
            self,
            Self::Settings(_)
                | Self::Formula(_)
                | Self::NoSuchRound { .. }
                | Self::CoreTooLarge { .. }
                | Self::ReplayTooLong { .. }
        )
    }
}
