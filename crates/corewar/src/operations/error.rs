//! Why an operation has no result.

use std::fmt;

use tercet_mars::SettingsError;

use super::Messages;

/// Why an operation has no result.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// The request asks for something impossible, such as 0 rounds.
    #[error("{0}")]
    Invalid(String),
    /// The request is sound, but the work could not be done.
    #[error("{0}")]
    Failed(String),
    /// These warriors cannot play, and the operation needs them. There is at least one.
    #[error("{}", one_to_a_line(.0))]
    Rejected(Vec<Rejection>),
    /// The measurements that were asked for do not fit in memory.
    #[error("there is no room for the measurements of so many rounds")]
    TooManyMeasurements,
    /// A file is a hill, and the crate was built without its `hills` feature.
    #[error("`{0}` is a hill, and this build of Tercet cannot read hills")]
    HillsNotBuilt(String),
    /// The [listener](super::Listener::played) said to stop.
    #[error("the work was stopped")]
    Stopped,
}

impl Error {
    pub(crate) fn invalid(reason: impl fmt::Display) -> Self {
        Self::Invalid(reason.to_string())
    }

    pub(crate) fn failed(reason: impl fmt::Display) -> Self {
        Self::Failed(reason.to_string())
    }
}

fn one_to_a_line(rejections: &[Rejection]) -> String {
    let lines: Vec<_> = rejections.iter().map(Rejection::to_string).collect();
    lines.join("\n")
}

impl From<SettingsError> for Error {
    fn from(error: SettingsError) -> Self {
        Self::invalid(error)
    }
}

impl From<tercet_arena::Error> for Error {
    fn from(error: tercet_arena::Error) -> Self {
        match error {
            tercet_arena::Error::Stopped => Self::Stopped,
            tercet_arena::Error::TooManyMeasurements => Self::TooManyMeasurements,
            _ if error.is_bad_request() => Self::invalid(error),
            _ => Self::failed(error),
        }
    }
}

/// Which of a request's lists a warrior is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The request's only warrior, or its only list of them.
    Warrior,
    /// Those that are scored.
    Candidate,
    /// Those that they are scored against.
    Opponent,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Warrior => "warrior",
            Self::Candidate => "candidate",
            Self::Opponent => "opponent",
        })
    }
}

/// A warrior that cannot play. It displays as one sentence, without the assembler's messages.
#[derive(Clone, Debug)]
pub struct Rejection {
    /// The list that it is in.
    pub role: Role,
    /// Its place in that list, counted from 0.
    pub index: usize,
    /// Its [file](super::WarriorInput::file).
    pub file: String,
    /// What is wrong with it.
    pub reason: Reason,
}

/// Why a warrior cannot play.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum Reason {
    /// There is no text to assemble. The string says why, as in "it is a hill".
    Unreadable(String),
    /// The text has errors.
    NotAssembled(Messages),
    /// The text has no instructions, so every opponent would beat it.
    NoInstructions,
    /// The code was assembled for a core of `own` cells, and the battle's has `wanted`.
    OtherCoreSize { own: u32, wanted: u32 },
    /// The code has `length` instructions, and the battle allows `limit`.
    TooLong { length: usize, limit: u32 },
}

impl Rejection {
    /// The sentence, for a front end that has its own name for the warrior, such as `opponent 2`.
    pub fn about(&self, warrior: &str) -> String {
        match &self.reason {
            Reason::Unreadable(why) => format!("cannot read {warrior}: {why}"),
            Reason::NotAssembled(_) => format!("{warrior} does not assemble"),
            Reason::NoInstructions => format!("{warrior} has no instructions"),
            Reason::OtherCoreSize { own, wanted } => {
                format!("{warrior} is for a core of {own} cells, and this one has {wanted}")
            }
            Reason::TooLong { length, limit } => {
                format!("{warrior} has {length} instructions, and the limit is {limit}")
            }
        }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let warrior = match self.file.as_str() {
            super::NO_FILE => format!("{} {}", self.role, self.index + 1),
            file => format!("`{file}`"),
        };
        f.write_str(&self.about(&warrior))
    }
}
