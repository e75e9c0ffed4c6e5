//! A duel, with enough of its rounds kept apart to tell how much they vary.

use serde::{Deserialize, Serialize};
use tercet_mars::Outcome;

use crate::tally::Record;
use crate::{Duel, Tally};

/// Round r is counted in bin `r % BINS`, so memory does not grow with the rounds. The number is even,
/// so all the rounds of a bin have the same first mover, unless the battle is exhaustive.
pub(crate) const BINS: u64 = 256;

/// A duel's result, and one warrior's points in each bin of rounds.
///
/// It is serialised to pass between the workers of one program, and is no stored format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sample {
    tally: Tally,
    /// Whether that warrior is the second.
    is_reversed: bool,
    pub(crate) bins: Vec<u64>,
    opponent_bins: Vec<u64>,
}

impl Sample {
    /// The result.
    pub fn duel(&self) -> Duel {
        let duel = Duel::from(&self.tally);
        if self.is_reversed { duel.reversed() } else { duel }
    }

    /// As the other warrior sees it.
    pub fn reversed(self) -> Self {
        Self {
            tally: self.tally,
            is_reversed: !self.is_reversed,
            bins: self.opponent_bins,
            opponent_bins: self.bins,
        }
    }
}

impl Default for Sample {
    fn default() -> Self {
        let bins = vec![0; BINS as usize];
        Self { tally: Tally::new(2), is_reversed: false, opponent_bins: bins.clone(), bins }
    }
}

impl Record for Sample {
    fn new(_: usize) -> Self {
        Self::default()
    }

    fn count(&mut self, round: u64, outcome: &Outcome) {
        self.tally.record(outcome);
        let points = if outcome.survivors() == 1 { Duel::WIN } else { Duel::TIE };
        for (warrior, bins) in [&mut self.bins, &mut self.opponent_bins].into_iter().enumerate() {
            if outcome.survived(warrior) {
                bins[(round % BINS) as usize] += points;
            }
        }
    }

    fn merge(&mut self, other: &Self) {
        self.tally.merge(&other.tally);
        for bin in 0..BINS as usize {
            self.bins[bin] += other.bins[bin];
            self.opponent_bins[bin] += other.opponent_bins[bin];
        }
    }
}
