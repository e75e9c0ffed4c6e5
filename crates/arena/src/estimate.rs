//! Scores, and how far chance may have moved them.
//!
//! Every opponent meets the same position in round r, so a position that is bad for a warrior is bad
//! against all of them at once. What is independent is the rounds. So the opponents are averaged
//! first, and the interval is Student's, of those averages:
//!
//! ```text
//!               round 1   2    3    4
//! opponent A          3   0    3    1
//! opponent B          3   0    1    1
//! average           3.0  0.0  2.0  1.0     mean 1.5, standard error 0.65
//! ```
//!
//! Three things refine it. The first mover takes turns, so a difference between odd and even rounds
//! is no chance, and each is measured from its own mean. An exhaustive battle that stops early draws
//! without replacement. And a clean sweep does not pass for a certainty: see [`unseen`].

use std::collections::HashMap;

use tercet_mars::{Placer, Seed};

use crate::sample::BINS;
use crate::{Battle, Duel, Sample};

/// A normal variable lies within this many standard deviations 95% of the time.
pub(crate) const Z: f64 = 1.959_964;
/// The score of winning every round.
pub(crate) const BEST: f64 = 100.0 * Duel::WIN as f64;

/// A score, or a difference of two, with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// In points per 100 rounds.
    pub value: f64,
    /// Half the width of the interval. It is 0 if the score is exact.
    pub margin: f64,
}

impl Estimate {
    /// The mean score of duels that were played as `battle`.
    pub fn of(samples: &[Sample], battle: &Battle) -> Self {
        Self::weighted(&equally(samples), battle)
    }

    /// The same, with each duel counted as many times as its weight says.
    pub fn weighted(samples: &[(&Sample, f64)], battle: &Battle) -> Self {
        let value = mean_score(samples);
        let margin = margin(&averages(samples), unseen(samples), battle);
        Self { value, margin: margin.min(value.max(BEST - value)) }
    }

    /// How much better `after` is than `before`. Both played `battle`, so they met the same
    /// positions, and the luck that they share cancels.
    pub fn gain(before: &[Sample], after: &[Sample], battle: &Battle) -> Self {
        Self::weighted_gain(&equally(before), &equally(after), battle)
    }

    /// The same, with each duel counted as many times as its weight says.
    pub fn weighted_gain(
        before: &[(&Sample, f64)],
        after: &[(&Sample, f64)],
        battle: &Battle,
    ) -> Self {
        let value = mean_score(after) - mean_score(before);
        let mut differences = averages(after);
        for (difference, earlier) in differences.iter_mut().zip(averages(before)) {
            *difference -= earlier;
        }
        let margin = margin(&differences, unseen(before) + unseen(after), battle);
        Self { value, margin: margin.min(BEST + value.abs()) }
    }

    /// The interval of a score, which is from 0 to 300.
    pub fn interval(&self) -> [f64; 2] {
        [self.value - self.margin, self.value + self.margin].map(|end| end.clamp(0.0, BEST))
    }

    /// The interval of a difference of two scores, which is from -300 to 300.
    pub fn interval_of_difference(&self) -> [f64; 2] {
        [self.value - self.margin, self.value + self.margin].map(|end| end.clamp(-BEST, BEST))
    }
}

fn equally(samples: &[Sample]) -> Vec<(&Sample, f64)> {
    samples.iter().map(|sample| (sample, 1.0)).collect()
}

/// It is 1 if there are no samples, so that their mean is 0.
fn total_weight(samples: &[(&Sample, f64)]) -> f64 {
    if samples.is_empty() { 1.0 } else { samples.iter().map(|(_, weight)| weight).sum() }
}

fn mean_score(samples: &[(&Sample, f64)]) -> f64 {
    let sum: f64 = samples.iter().map(|(sample, weight)| weight * sample.duel().score()).sum();
    sum / total_weight(samples)
}

/// The points of each bin, averaged over the opponents.
fn averages(samples: &[(&Sample, f64)]) -> Vec<f64> {
    let mut averages = vec![0.0; BINS as usize];
    let total_weight = total_weight(samples);
    for (sample, weight) in samples {
        for (average, &points) in averages.iter_mut().zip(&sample.bins) {
            *average += weight * points as f64 / total_weight;
        }
    }
    averages
}

/// What results that were not seen may add to the sum of squares. As in Agresti and Coull's
/// interval, each opponent is allowed about two more wins and two more losses.
fn unseen(samples: &[(&Sample, f64)]) -> f64 {
    let mut squares = 0.0;
    for (sample, weight) in samples {
        let mean = sample.duel().score() / 100.0;
        let of_opponent = Z * Z / 2.0 * ((Duel::WIN as f64 - mean).powi(2) + mean.powi(2));
        squares += weight.powi(2) * of_opponent;
    }
    squares / total_weight(samples).powi(2)
}

/// The margin of the mean of a battle's rounds, in points per 100 rounds, given each bin's sum. It is
/// infinite if the rounds say nothing of how much positions differ.
fn margin(bins: &[f64], unseen: f64, battle: &Battle) -> f64 {
    if battle.is_exact() {
        return 0.0;
    }
    let takes_turns = !battle.exhaustive && battle.chosen.is_empty();
    // In a very short battle, a second mean would cost more than it tells.
    let is_balanced = takes_turns && battle.rounds.is_multiple_of(2) && battle.rounds >= 10;
    let groups = if is_balanced { 2 } else { 1 };
    let used = battle.rounds.min(BINS);
    if used < 3 || battle.is_frozen(2) {
        return f64::INFINITY;
    }

    let rounds = battle.rounds as f64;
    let rounds_in = |bin: u64| (battle.rounds - bin).div_ceil(BINS) as f64;
    let mut squares = 0.0;
    for group in 0..groups {
        let members = (group..used).step_by(groups as usize);
        let sum: f64 = members.clone().map(|bin| bins[bin as usize]).sum();
        let mean = sum / (rounds / groups as f64);
        for bin in members {
            squares += (bins[bin as usize] - rounds_in(bin) * mean).powi(2) / rounds_in(bin);
        }
    }
    let freedom = used - groups;
    let seen_part = student(freedom).powi(2) * squares / freedom as f64;
    let unseen_part = Z * Z * unseen / (rounds + Z * Z);
    100.0 * ((seen_part + unseen_part) * chance_rounds(battle)).sqrt() / rounds
}

/// The variance of a battle's sum, in units of one round's. Whole passes over all starts add none.
fn chance_rounds(battle: &Battle) -> f64 {
    let starts = Placer::permutations(&battle.settings);
    if battle.exhaustive {
        let drawn = (battle.rounds % starts) as f64;
        drawn * (1.0 - drawn / starts as f64)
    } else if matches!(battle.seed, Seed::Text(_)) {
        unevenness(battle, starts).max(battle.rounds as f64)
    } else {
        battle.rounds as f64
    }
}

/// The sum of the squares of how far each start's count is from an equal share. Fair draws make it
/// about the number of rounds, but pMARS's generator for words favours some starts.
fn unevenness(battle: &Battle, starts: u64) -> f64 {
    let Ok(mut dealer) = battle.dealer_for_any(2) else { return 0.0 };
    let mut counts = HashMap::new();
    for _ in 0..battle.rounds {
        let placement = dealer.deal();
        *counts.entry((placement.position(1), placement.first())).or_insert(0u128) += 1;
    }
    let squares: u128 = counts.values().map(|count| count * count).sum();
    squares as f64 - (battle.rounds as f64).powi(2) / starts as f64
}

/// Student's t with this many degrees of freedom lies within this 95% of the time.
pub(crate) fn student(freedom: u64) -> f64 {
    match freedom {
        ..=1 => 12.706,
        2 => 4.303,
        3 => 3.182,
        // Fisher's expansion about the normal distribution.
        _ => {
            let n = freedom as f64;
            Z + (Z.powi(3) + Z) / (4.0 * n)
                + (5.0 * Z.powi(5) + 16.0 * Z.powi(3) + 3.0 * Z) / (96.0 * n.powi(2))
                + (3.0 * Z.powi(7) + 19.0 * Z.powi(5) + 17.0 * Z.powi(3) - 15.0 * Z)
                    / (384.0 * n.powi(3))
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quantiles_are_those_of_the_tables() {
        for (freedom, exact) in [(4, 2.776), (5, 2.571), (10, 2.228), (30, 2.042), (98, 1.984)] {
            assert!((super::student(freedom) - exact).abs() < 0.01, "{freedom}");
        }
    }
}
