//! Why a hill cannot do what was asked.

use tercet_mars::SettingsError;

/// Why a hill cannot do what was asked. The messages call the hill "it".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error(transparent)]
    Play(#[from] tercet_arena::Error),
    #[error("{0}")]
    BadRules(String),
    #[error("there is no such file; `tercet hill new` makes a hill")]
    Missing,
    #[error("a file of that name exists")]
    Exists,
    #[error("it is not a Tercet hill")]
    NotAHill,
    #[error("it is the text of a hill's dump; `sqlite3 NEW.hill < FILE` makes a hill of it")]
    Dump,
    #[error("it was written by a later version of Tercet")]
    UnknownVersion,
    #[error("it is damaged ({0})")]
    Damaged(String),
    /// The disk is full, the file is read-only, and the like.
    #[error("{0}")]
    Storage(String),
    #[error("another program keeps it locked")]
    Locked,
    /// An [`OnWait`](crate::OnWait) callback said to stop.
    #[error("the wait for it was interrupted")]
    Interrupted,
    #[error("it would have more than the limit of {most} members")]
    TooManyMembers { most: usize },
    #[error("it has no members to play")]
    NoMembers,
    #[error("it has no member `{0}`")]
    NoSuchMember(String),
    #[error("`{name}` fits several members; choose from {choices}")]
    SeveralMembers { name: String, choices: String },
    #[error(
        "`{0}` was imported without its source, so it cannot play; remove it, or import anew with \
        the warriors"
    )]
    NoSource(String),
    #[error("scores are imported only into a hill that has no members")]
    NotEmpty,
    #[error("it is a melee hill, which has no scores of pairs")]
    Melee,
    /// `hill32.dat` or `hill32.scores` is not what it should be.
    #[error("{0}")]
    BadPublished(String),
}

impl From<SettingsError> for Error {
    fn from(error: SettingsError) -> Self {
        Self::Play(error.into())
    }
}

impl Error {
    /// Whether the caller asked for something impossible, rather than the work going wrong.
    pub fn is_bad_request(&self) -> bool {
        match self {
            Self::Play(error) => error.is_bad_request(),
            _ => matches!(self, Self::BadRules(_)),
        }
    }
}
