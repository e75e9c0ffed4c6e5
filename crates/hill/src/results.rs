//! What battles have given.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use tercet_arena::{Duel, Tally};

use crate::member::CodeId;

/// Koenigstuhl's files hold scores times this, rounded down.
pub(crate) const PUBLISHED_SCALE: u32 = 10_000;

/// How one warrior fared against another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pairing {
    /// It was played here.
    Played(Duel),
    /// It was imported, so only the two warriors' scores are known, times 10,000.
    Published([u32; 2]),
}

impl Pairing {
    /// In points per 100 rounds.
    pub fn score(self) -> f64 {
        match self {
            Self::Played(duel) => duel.score(),
            Self::Published([own, _]) => f64::from(own) / f64::from(PUBLISHED_SCALE),
        }
    }

    /// The wins, losses and ties, if they are known.
    pub fn duel(self) -> Option<Duel> {
        match self {
            Self::Played(duel) => Some(duel),
            Self::Published(_) => None,
        }
    }

    /// As the other warrior sees it.
    pub fn reversed(self) -> Self {
        match self {
            Self::Played(duel) => Self::Played(duel.reversed()),
            Self::Published([own, other]) => Self::Published([other, own]),
        }
    }
}

/// For each warrior of a melee, the rounds that it survived alone, with one other, and so on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Melee(pub Vec<Vec<u64>>);

impl From<&Tally> for Melee {
    fn from(tally: &Tally) -> Self {
        Self((0..tally.warriors()).map(|warrior| tally.survivals(warrior).to_vec()).collect())
    }
}

/// A battle that has just ended, and who played it, in order.
#[derive(Clone, Debug)]
pub(crate) enum Finished {
    Duel([CodeId; 2], Duel),
    Melee(Vec<CodeId>, Melee),
}

/// Results, by who played, in order.
#[derive(Debug, Default)]
pub(crate) struct Results {
    pub pairings: HashMap<[CodeId; 2], Pairing>,
    pub melees: HashMap<Vec<CodeId>, Melee>,
}
