//! A duel, with enough of its rounds kept apart to tell how much they vary.

use tercet_mars::Outcome;

use crate::tally::Record;
use crate::{Duel, Tally};

/// Round r is counted in bin `r % BINS`, so memory does not grow with the rounds. The number is even,
/// so all the rounds of a bin have the same first mover, unless the battle is exhaustive.
pub(crate) const BINS: u64 = 256;

/// A duel's result, and the first warrior's points in each bin of rounds.
#[derive(Clone, Debug)]
pub struct Sample {
    tally: Tally,
    pub(crate) bins: Vec<u64>,
}

impl Sample {
    /// The result.
    pub fn duel(&self) -> Duel {
        Duel::from(&self.tally)
    }
}

impl Default for Sample {
    fn default() -> Self {
        Self { tally: Tally::new(2), bins: vec![0; BINS as usize] }
    }
}

impl Record for Sample {
    fn new(_: usize) -> Self {
        Self::default()
    }

    fn count(&mut self, round: u64, outcome: &Outcome) {
        self.tally.record(outcome);
        if outcome.survived(0) {
            let points = if outcome.survivors() == 1 { Duel::WIN } else { Duel::TIE };
            self.bins[(round % BINS) as usize] += points;
        }
    }

    fn merge(&mut self, other: &Self) {
        self.tally.merge(&other.tally);
        for (sum, points) in self.bins.iter_mut().zip(&other.bins) {
            *sum += points;
        }
    }
}
