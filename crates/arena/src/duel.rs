//! The result of a battle of two.

use crate::Tally;

/// The result of a battle of two, as the first warrior sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Duel {
    pub wins: u64,
    pub losses: u64,
    pub ties: u64,
    /// The instructions executed.
    pub steps: u64,
}

impl Duel {
    /// The points for a win.
    pub const WIN: u64 = 3;
    /// The points for a tie.
    pub const TIE: u64 = 1;

    /// As the second warrior sees it.
    pub fn reversed(self) -> Self {
        Self { wins: self.losses, losses: self.wins, ..self }
    }

    /// The rounds played.
    pub fn rounds(&self) -> u64 {
        self.wins + self.losses + self.ties
    }

    /// 3 for each win and 1 for each tie.
    pub fn points(&self) -> u64 {
        Self::WIN * self.wins + Self::TIE * self.ties
    }

    /// The usual benchmark score: the points of 100 rounds.
    pub fn score(&self) -> f64 {
        100.0 * self.points() as f64 / self.rounds().max(1) as f64
    }
}

impl From<&Tally> for Duel {
    fn from(tally: &Tally) -> Self {
        Self {
            wins: tally.wins(0),
            losses: tally.losses(0),
            ties: tally.ties(0),
            steps: tally.steps(),
        }
    }
}

impl std::iter::Sum for Duel {
    fn sum<I: Iterator<Item = Self>>(duels: I) -> Self {
        duels.fold(Self::default(), |sum, duel| Self {
            wins: sum.wins + duel.wins,
            losses: sum.losses + duel.losses,
            ties: sum.ties + duel.ties,
            steps: sum.steps + duel.steps,
        })
    }
}
