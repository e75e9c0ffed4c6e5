//! Scores, and how far chance may have moved them.

use crate::{Battle, Duel};
use tercet_mars::Placer;

/// A normal variable lies within this many standard deviations 95% of the time.
const Z: f64 = 1.96;

/// A score, or a difference of two, with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// In points per 100 rounds.
    pub value: f64,
    /// Half the width of the interval.
    pub margin: f64,
}

impl Estimate {
    /// The mean score of duels that were played as `battle`. Playing every start leaves no chance.
    pub fn of(duels: &[Duel], battle: &Battle) -> Self {
        let is_exact =
            battle.permute && battle.rounds.is_multiple_of(Placer::permutations(&battle.settings));
        let (count, variance) =
            (duels.len().max(1) as f64, duels.iter().map(variance).sum::<f64>());
        let margin = if is_exact { 0.0 } else { Z * variance.sqrt() / count };
        Self { value: duels.iter().map(Duel::score).sum::<f64>() / count, margin }
    }

    /// The interval of a score, which is from 0 to 300.
    pub fn interval(&self) -> [f64; 2] {
        [self.value - self.margin, self.value + self.margin].map(|end| end.clamp(0.0, 300.0))
    }

    /// How much better this is than `other`, taking the two as independent.
    pub fn gain_over(&self, other: &Self) -> Self {
        Self { value: self.value - other.value, margin: self.margin.hypot(other.margin) }
    }
}

/// The variance of a duel's score. As in Agresti and Coull's interval, about two wins and two losses
/// are added, so that a clean sweep does not pass for a certainty.
fn variance(duel: &Duel) -> f64 {
    let (wins, ties, rounds) =
        (duel.wins as f64 + Z * Z / 2.0, duel.ties as f64, duel.rounds() as f64 + Z * Z);
    let mean = (3.0 * wins + ties) / rounds;
    ((9.0 * wins + ties) / rounds - mean * mean) * 100.0 * 100.0 / rounds
}
