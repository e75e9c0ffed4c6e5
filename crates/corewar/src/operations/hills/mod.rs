//! Hills: making one, challenging it, and looking at it.
//!
//! Each request names the hill's file, and opens it for just that operation. If another program has
//! it locked, the listener hears of the wait and can end it.
//!
//! ```
//! use tercet_corewar::operations::hills::{AddRequest, NewRequest, ShowRequest};
//! use tercet_corewar::operations::{Context, WarriorInput};
//!
//! let folder = tempfile::tempdir()?;
//! let hill = folder.path().join("club.hill");
//! let context = Context::default();
//! NewRequest { hill: hill.clone(), ..NewRequest::default() }.run(context)?;
//! let challengers = vec![
//!     WarriorInput::from_bytes("dies.red", b"dat 0"),
//!     WarriorInput::from_bytes("waits.red", b"jmp 0"),
//! ];
//! AddRequest { hill: hill.clone(), challengers }.run(context)?;
//! let shown = ShowRequest { hill, ranking: None }.run(context)?;
//! assert_eq!(shown.rows[0].member.name, "waits");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod challenge;
mod exchange;
mod keeping;
mod reading;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use challenge::{AddRequest, Added, Tried, TryRequest};
pub use exchange::{ExportRequest, Exported, ImportRequest, Imported};
pub use keeping::{NewRequest, RemoveRequest};
pub use reading::{History, ShowRequest, Shown, history, members, rules, scores, snapshot};
// The plain data that requests and results are made of.
pub use tercet_hill::{
    Alike, Challenge, Challenger, Choices, Error as Cause, Event, EventKind, Figure, FormerMember,
    Hill, Member, Opponent, Outcome, Pairing, Report, Row, Rules, ScoredBattle, Secret, Snapshot,
    Trial,
};
use tercet_hill::{HillFile, Wait};

use super::{Context, Error, Notice};

/// Why an operation on a hill has no result. It converts to the [`Error`] of all operations, and
/// tells more to a front end that has its own kinds of error for files.
#[derive(Clone, Debug, thiserror::Error)]
pub enum HillError {
    /// The trouble is with the hill.
    #[error("cannot {action} `{}`: {cause}", path.display())]
    Hill {
        /// What could not be done, such as "add to".
        action: &'static str,
        /// The hill's file.
        path: PathBuf,
        /// Why not.
        cause: Cause,
    },
    /// It is with the request or its warriors, or the work was stopped.
    #[error(transparent)]
    Other(#[from] Error),
}

impl From<HillError> for Error {
    fn from(error: HillError) -> Self {
        match error {
            HillError::Hill { .. } => Self::failed(error),
            HillError::Other(error) => error,
        }
    }
}

/// Turns the hill's own error into one that says what could not be done.
pub(super) fn cannot(action: &'static str, path: &Path) -> impl Fn(Cause) -> HillError {
    move |cause| match cause {
        Cause::Interrupted | Cause::Play(tercet_arena::Error::Stopped) => Error::Stopped.into(),
        _ if cause.is_bad_request() => Error::invalid(cause).into(),
        _ => HillError::Hill { action, path: path.to_owned(), cause },
    }
}

/// Opens a hill, whose waits go to the listener.
pub(super) fn open<'a>(path: &Path, context: Context<'a>) -> Result<HillFile<'a>, HillError> {
    let on_wait = move |wait: Wait| {
        if let Some(announcement) = wait.announcement {
            context.notify(Notice::Waiting(announcement));
        }
        context.listener.played(0)
    };
    HillFile::open_with(path, Arc::new(on_wait)).map_err(cannot("open", path))
}
