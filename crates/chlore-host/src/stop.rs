//! Why the host ends a program.

use tercet_chlore::Fault;
use tercet_runtime::streams::Closed;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Stop {
    #[error("the program halted with status {0}")]
    Exit(u8),
    #[error(transparent)]
    Fault(#[from] Fault),
    #[error("standard output is closed")]
    ClosedOutput,
}

impl From<Closed> for Stop {
    fn from(_: Closed) -> Self {
        Self::ClosedOutput
    }
}
