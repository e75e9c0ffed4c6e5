//! The results of a few warriors that have played the same rounds, as scores and as gains.

use tercet_arena::sampling::{self, Job, Player, Quantity, Sampler, Trials};
use tercet_arena::{Battle, Duel, Error, Estimate, Sample, Workers};
use tercet_mars::Warrior;

/// Where the opponents stand.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Positions {
    /// All at those of the battle's seed, so that `tercet score` can repeat the result.
    Shared,
    /// Each at its own, spread evenly. With P-space, the rounds form series of at most this many.
    Spread { longest_series: u64 },
}

/// Warriors are counted from 0, in the order in which they were given.
pub(crate) enum Measured {
    Shared { battle: Battle, samples: Vec<Vec<Sample>>, weights: Vec<f64> },
    Spread { sampler: Sampler, everyone: Vec<usize> },
}

impl Measured {
    /// Plays each warrior against each opponent for about the rounds of `battle`.
    pub fn play(
        battle: &Battle,
        positions: Positions,
        warriors: &[&Warrior],
        (opponents, weights): (&[&Warrior], &[f64]),
        workers: Workers,
    ) -> Result<Self, Error> {
        let Positions::Spread { longest_series } = positions else {
            let samples =
                warriors.iter().map(|warrior| battle.samples(warrior, opponents, workers));
            let samples = samples.collect::<Result<_, _>>()?;
            return Ok(Self::Shared { battle: battle.clone(), samples, weights: weights.to_vec() });
        };
        // It takes two series to tell how much they vary.
        let rounds_of_series = longest_series.min(battle.rounds.div_ceil(2));
        let series = Battle { rounds: rounds_of_series, ..battle.clone() };
        let mut sampler = Sampler::new(&series, warriors, opponents, weights);
        sampler.play_evenly(
            battle.rounds,
            &mut Engines { series: &series, warriors, opponents, workers },
        )?;
        Ok(Self::Spread { sampler, everyone: (0..opponents.len()).collect() })
    }

    pub fn score(&self, warrior: usize) -> Estimate {
        match self {
            Self::Shared { battle, samples, weights } => {
                Estimate::weighted(&weighted(&samples[warrior], weights), battle)
            }
            Self::Spread { sampler, everyone } => {
                sampler.estimator(Quantity::Score(warrior))(everyone)
            }
        }
    }

    /// How much more one warrior scores than another.
    pub fn gain(&self, before: usize, after: usize) -> Estimate {
        match self {
            Self::Shared { battle, samples, weights } => {
                let [before, after] = [before, after].map(|each| weighted(&samples[each], weights));
                Estimate::weighted_gain(&before, &after, battle)
            }
            Self::Spread { sampler, everyone } => {
                sampler.estimator(Quantity::Difference { earlier: before, later: after })(everyone)
            }
        }
    }

    pub fn duel(&self, warrior: usize, opponent: usize) -> Duel {
        match self {
            Self::Shared { samples, .. } => samples[warrior][opponent].duel(),
            Self::Spread { sampler, .. } => sampler.duel(warrior, opponent),
        }
    }
}

fn weighted<'s>(samples: &'s [Sample], weights: &[f64]) -> Vec<(&'s Sample, f64)> {
    samples.iter().zip(weights.iter().copied()).collect()
}

struct Engines<'a> {
    series: &'a Battle,
    warriors: &'a [&'a Warrior],
    opponents: &'a [&'a Warrior],
    workers: Workers<'a>,
}

impl Player for Engines<'_> {
    fn play(&mut self, jobs: &[Job], _: u64) -> Result<Vec<Trials>, Error> {
        sampling::play_jobs(self.series, self.warriors, self.opponents, jobs, self.workers)
    }
}
