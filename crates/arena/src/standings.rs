//! The results of a round robin.

use crate::{Duel, Scores};

/// One duel for each two of a number of warriors, in which the earlier of the two came first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Standings {
    warriors: usize,
    duels: Vec<Duel>,
    /// Of each warrior against itself, if those were played.
    self_fights: Vec<Duel>,
}

impl Standings {
    /// How many duels a round robin has.
    pub fn count(warriors: usize) -> usize {
        warriors * warriors.saturating_sub(1) / 2
    }

    /// The warriors of each duel: 0 and 1, 0 and 2, 1 and 2, 0 and 3, and so on.
    pub fn pair(index: usize) -> [usize; 2] {
        let second = (8 * index + 1).isqrt().div_ceil(2);
        [index - Self::count(second), second]
    }

    /// `duels` are in the order of [`Standings::pair`]. Each warrior's self-fight may follow them.
    pub fn new(warriors: usize, mut duels: Vec<Duel>) -> Self {
        let self_fights = duels.split_off(Self::count(warriors));
        assert!(self_fights.is_empty() || self_fights.len() == warriors);
        Self { warriors, duels, self_fights }
    }

    /// Each warrior's duel with itself, or none if they were not played.
    pub fn self_fights(&self) -> &[Duel] {
        &self.self_fights
    }

    /// The duels, in the order of [`Standings::pair`].
    pub fn duels(&self) -> &[Duel] {
        &self.duels
    }

    /// How one warrior fared against another, which is not itself.
    pub fn duel(&self, warrior: usize, opponent: usize) -> Option<Duel> {
        let duel = (warrior != opponent)
            .then(|| self.duels[Self::count(warrior.max(opponent)) + warrior.min(opponent)])?;
        Some(if warrior < opponent { duel } else { duel.reversed() })
    }

    /// A warrior's duels, added up.
    pub fn total(&self, warrior: usize) -> Duel {
        (0..self.warriors).filter_map(|opponent| self.duel(warrior, opponent)).sum()
    }

    /// What a [`Ranking`](crate::Ranking) reads. A self-fight that was not played scores 0.
    pub fn scores(&self) -> Scores {
        Scores::new(self.warriors, |warrior, opponent| {
            let self_fight = || self.self_fights.get(warrior).copied();
            self.duel(warrior, opponent).or_else(self_fight).map_or(0.0, |duel| duel.score())
        })
    }
}
