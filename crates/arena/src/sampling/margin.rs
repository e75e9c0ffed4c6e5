//! Playing until a score's margin is narrow enough.

use super::figures::UNSEEN_ROUNDS;
use super::{Player, Quantity, Sampler};
use crate::estimate::Z;
use crate::{Duel, Error};

impl Sampler {
    /// Plays until the 95% margin of the first version's score is at most `wanted`, which is positive.
    ///
    /// The stop depends on how much the results vary, and not on how high they are, so the usual
    /// interval still holds the truth about 95 times in 100.
    pub fn play_to_margin(&mut self, wanted: f64, player: &mut dyn Player) -> Result<(), Error> {
        let score = Quantity::Score(0);
        loop {
            self.play_step(player)?;
            let margin = self.measure(score).margin;
            if margin <= wanted {
                return Ok(());
            }
            // With random starts, half the margin would take four times the rounds. Evenly spread
            // ones do better, so a step stays short of that guess, and another follows if need be.
            let factor_to_go = (margin / wanted).powi(2);
            let factor = factor_to_go.powf(0.8).clamp(1.04, 4.0);
            self.plan_step(factor, factor_to_go, &[score]);
        }
    }

    /// About the margin that it would reach in `rounds` for each opponent, judged by these results
    /// against them. It counts on no gain from an even spread or from unequal shares.
    pub fn expected_margin(duels: &[Duel], weights: &[f64], rounds: u64) -> f64 {
        let total_weight: f64 = weights.iter().sum();
        let rounds = rounds as f64;
        let mut variance = 0.0;
        for (duel, weight) in duels.iter().zip(weights) {
            let played = duel.rounds() as f64;
            let squares = (Duel::WIN.pow(2) * duel.wins + Duel::TIE.pow(2) * duel.ties) as f64;
            let of_round = squares / played - (duel.points() as f64 / played).powi(2);
            variance += (weight / total_weight).powi(2) * of_round / rounds;
        }
        let heaviest_round = weights.iter().copied().fold(0.0, f64::max) / total_weight / rounds;
        variance += UNSEEN_ROUNDS * (Duel::WIN as f64 * heaviest_round).powi(2);
        100.0 * Z * variance.sqrt()
    }
}
