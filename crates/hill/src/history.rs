//! What has happened on a hill.

use serde::{Deserialize, Serialize};
use tercet_source::excerpt;

use crate::Member;

/// What happened to a warrior. The names are part of the stored format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum EventKind {
    /// Its challenge succeeded.
    Entered,
    /// It challenged a full hill, and came last.
    Failed,
    /// It came last in another's challenge.
    PushedOff,
    /// It reached the retirement age.
    Retired,
    /// The hill's keeper took it off.
    Removed,
    /// It came with published scores.
    Imported,
}

impl EventKind {
    /// Whether a member left the hill.
    pub fn is_leaving(self) -> bool {
        matches!(self, Self::PushedOff | Self::Retired | Self::Removed)
    }
}

/// One line of a hill's history.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Event {
    /// In UTC, as `2026-12-31 23:59:59`.
    pub time: String,
    /// What happened.
    pub kind: EventKind,
    /// The [id](Member::id) of the warrior that it happened to.
    pub id: u64,
    /// That warrior's name.
    pub name: String,
    /// Its author.
    pub author: String,
    /// Its age then.
    pub age: u32,
    /// Its rank then, if a challenge decided the event.
    pub rank: Option<usize>,
    /// Its score then, likewise.
    pub score: Option<f64>,
    /// The name of the challenger that made it leave.
    pub by: Option<String>,
}

impl Event {
    /// What happened, as words to follow the warrior's name.
    pub fn description(&self) -> String {
        let age = self.age;
        let rank = self.rank.unwrap_or_default();
        let score = self.score.unwrap_or_default();
        let by = excerpt(self.by.as_deref().unwrap_or_default());
        match self.kind {
            EventKind::Entered => format!("entered at rank {rank}, with {score:.1}"),
            EventKind::Failed => format!("did not get on, with {score:.1}"),
            EventKind::PushedOff => format!("was pushed off at age {age} by {by}"),
            EventKind::Retired => format!("retired at age {age}"),
            EventKind::Removed => format!("was removed at age {age}"),
            EventKind::Imported => "was imported".to_owned(),
        }
    }
}

/// An event that is yet to be stored.
pub(crate) struct Happening<'a> {
    pub kind: EventKind,
    pub member: &'a Member,
    pub rank: Option<usize>,
    pub score: Option<f64>,
    pub by: Option<&'a Member>,
}

impl<'a> Happening<'a> {
    /// One in which no challenge has a part.
    pub fn plain(kind: EventKind, member: &'a Member) -> Self {
        Self { kind, member, rank: None, score: None, by: None }
    }
}
