//! From the trials to a score or a difference, and its margin.

use super::Sampler;
use super::record::{Quantity, Summary};
use crate::estimate::{BEST, student};
use crate::{Duel, Estimate};

/// A result that no trial has shown yet may still be there. So the variance allows for this many
/// unseen rounds that each differ by a whole win. After n wins in n rounds, the margin is then
/// 930/n points, which covers a rate of losses that gives no loss less than 1 time in 20.
pub(super) const UNSEEN_ROUNDS: f64 = 2.5;

/// A quantity over some opponents, in points per 100 rounds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Measured {
    pub value: f64,
    /// Half the width of an interval that holds the truth 95 times in 100, if it is looked at once.
    pub margin: f64,
}

/// One independent part of a weighted mean: a stage's trials against an opponent.
struct Part {
    weight: f64,
    summary: Summary,
    rounds_in_trial: f64,
}

impl Sampler {
    /// What gives a quantity over any of the opponents, by their weights, with its 95% interval.
    pub fn estimator(&self, quantity: Quantity) -> impl Fn(&[usize]) -> Estimate {
        let share_of_first = self.share_of_first_stage(quantity);
        move |opponents| {
            let Measured { value, margin } = self.measure_with(quantity, opponents, share_of_first);
            let widest = match quantity {
                Quantity::Score(_) => value.max(BEST - value),
                Quantity::Difference { .. } => BEST + value.abs(),
            };
            Estimate { value, margin: margin.min(widest) }
        }
    }

    /// A quantity over all opponents.
    pub(super) fn measure(&self, quantity: Quantity) -> Measured {
        self.measure_with(quantity, &self.everyone(), self.share_of_first_stage(quantity))
    }

    fn measure_with(
        &self,
        quantity: Quantity,
        opponents: &[usize],
        share_of_first: f64,
    ) -> Measured {
        let total_weight: f64 = opponents.iter().map(|&opponent| self.weights[opponent]).sum();
        let mut value = 0.0;
        let mut variance = 0.0;
        let mut variance_of_variance = 0.0;
        let mut heaviest_round = 0.0f64;
        for part in opponents.iter().flat_map(|&each| self.parts(quantity, each, share_of_first)) {
            let Part { weight, summary, rounds_in_trial } = part;
            let weight = weight / total_weight;
            value += weight * summary.mean;
            let of_part = weight.powi(2) * summary.variance();
            variance += of_part;
            variance_of_variance += of_part.powi(2) / (summary.trials - 1.0);
            let of_round = weight / (summary.trials * rounds_in_trial) * summary.unplayed.sqrt();
            heaviest_round = heaviest_round.max(of_round);
        }
        variance += UNSEEN_ROUNDS * (Duel::WIN as f64 * heaviest_round).powi(2);
        if variance == 0.0 {
            return Measured { value: 100.0 * value, margin: 0.0 };
        }
        // Welch and Satterthwaite's degrees of freedom, for a sum of estimated variances.
        let freedom = (variance.powi(2) / variance_of_variance).min(1e6);
        Measured { value: 100.0 * value, margin: 100.0 * student(freedom as u64) * variance.sqrt() }
    }

    /// An opponent's stages, each with its weight in the total.
    fn parts(&self, quantity: Quantity, opponent: usize, share_of_first: f64) -> Vec<Part> {
        let summary = |stage: usize| self.stages.get(stage)?.records[opponent].summary(quantity);
        let part = |summary, share: f64| Part {
            weight: self.weights[opponent] * share,
            summary,
            rounds_in_trial: self.stages[0].records[opponent].kind.rounds() as f64,
        };
        match (summary(0), summary(1)) {
            (_, Some(second)) if second.unplayed == 0.0 => vec![part(second, 1.0)],
            (Some(first), Some(second)) => {
                vec![part(first, share_of_first), part(second, 1.0 - share_of_first)]
            }
            (first, _) => Vec::from_iter(first.map(|first| part(first, 1.0))),
        }
    }

    /// How much the first stage counts in the mix: each stage counts in inverse proportion to its
    /// variance. The share is the same for all opponents, so that none's luck chooses its own weight.
    fn share_of_first_stage(&self, quantity: Quantity) -> f64 {
        let [first, second] = &self.stages[..] else { return 1.0 };
        let trial_variances = self.steadied_variances(&[quantity]);
        let [of_first, of_second] = [first, second].map(|stage| {
            let mut variance = 0.0;
            for (opponent, record) in stage.records.iter().enumerate() {
                let Some(summary) = record.summary(quantity) else { continue };
                // The small addition keeps the shares defined where no trial has varied.
                let steadied =
                    Summary { trial_variance: trial_variances[opponent] + 1e-9, ..summary };
                variance += self.weights[opponent].powi(2) * steadied.variance();
            }
            variance
        });
        of_second / (of_first + of_second)
    }
}
