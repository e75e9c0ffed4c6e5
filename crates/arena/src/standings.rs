//! The results of a round robin.

use crate::Duel;

/// One duel for each two of a number of warriors, in which the earlier of the two came first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Standings {
    warriors: usize,
    duels: Vec<Duel>,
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

    /// `duels` are in the order of [`Standings::pair`].
    pub fn new(warriors: usize, duels: Vec<Duel>) -> Self {
        assert_eq!(duels.len(), Self::count(warriors));
        Self { warriors, duels }
    }

    /// The duels, in the order of [`Standings::pair`].
    pub fn duels(&self) -> &[Duel] {
        &self.duels
    }

    /// How one warrior fared against another. None plays itself.
    pub fn duel(&self, warrior: usize, opponent: usize) -> Option<Duel> {
        let duel = (warrior != opponent)
            .then(|| self.duels[Self::count(warrior.max(opponent)) + warrior.min(opponent)])?;
        Some(if warrior < opponent { duel } else { duel.reversed() })
    }

    /// A warrior's duels, added up.
    pub fn total(&self, warrior: usize) -> Duel {
        (0..self.warriors).filter_map(|opponent| self.duel(warrior, opponent)).sum()
    }

    /// The warriors, best first. Equals keep their order.
    pub fn ranking(&self) -> Vec<usize> {
        let mut ranking: Vec<_> = (0..self.warriors).collect();
        ranking.sort_by_cached_key(|&warrior| std::cmp::Reverse(self.total(warrior).points()));
        ranking
    }
}
