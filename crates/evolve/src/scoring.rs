//! Scores the winners of a search in ordinary battles, with as many rounds as there is time for.
//!
//! What a round costs depends on the warriors and on the machine, so it is measured. A tiny scoring
//! serves as a probe, then larger ones, and the last is as large as the time left allows. Each is a
//! true result, so if one runs out of time the one before it stands. With 895 opponents, and half a
//! second for rounds of 0.1 ms:
//!
//! ```text
//! opponents   warriors   rounds each   in all   time left afterwards pays for
//!         1          1             2        2   4,998 rounds
//!         8          1             2       16   4,982
//!        64          1             2      128   4,854, which is near enough to trust the probe
//!       895          1             4    3,580   1,274, which would be a step back
//! ```

use rand::SeedableRng;
use rand::seq::SliceRandom;
use tercet_arena::{Battle, Error, Schedule, Workers};
use tercet_mars::Warrior;

use crate::Random;
use crate::clock::Deadlines;
use crate::measured::{Measured, Positions};

/// A probe is trusted to predict the time of a scoring that is this many times its size.
const FARTHEST_PREDICTION: u64 = 40;
/// Rounds against fewer opponents than this say little about the cost of the others.
const REPRESENTATIVE_OPPONENTS: usize = 16;
/// Fewer rounds than this give no useful interval, so warriors are left out first.
const ROUNDS_FOR_AN_INTERVAL: u64 = 4;

/// The rounds that a search should leave time for, if its scores are to have a useful interval. Half
/// of them go to the play-off, the held-out rounds and the probes.
pub(crate) fn rounds_to_reserve(warriors: usize, opponents: usize) -> u32 {
    let rounds = 2 * ROUNDS_FOR_AN_INTERVAL * (warriors * opponents) as u64;
    rounds.try_into().unwrap_or(u32::MAX)
}

/// What is to be played, if there is time for all of it.
pub(crate) struct Scoring<'a> {
    pub battle: Battle,
    /// The most important come first.
    pub warriors: Vec<&'a Warrior>,
    /// How many of the warriors are scored however short the time is.
    pub required_warriors: usize,
    pub opponents: &'a [Warrior],
    pub weights: &'a [f64],
    pub positions: Positions,
    /// It chooses the opponents, if there is no time for all.
    pub seed: u64,
}

/// What was played.
pub(crate) struct Scores {
    pub battle: Battle,
    /// By their places in the list, in order.
    pub opponents: Vec<usize>,
    /// How many of the warriors, from the first on, have played those opponents.
    pub warriors: usize,
    pub measured: Measured,
    pub shortened: Option<Shortened>,
}

/// Says that a time limit left the final scores fewer rounds, warriors or opponents than usual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortened {
    /// How many opponents the scores are against. If that is not all, they are a random sample.
    pub opponents_scored: usize,
    /// How many there are.
    pub opponents: usize,
}

impl Shortened {
    /// Whether some opponents were left out.
    pub fn is_sample(&self) -> bool {
        self.opponents_scored < self.opponents
    }

    /// In words.
    pub fn sentence(&self) -> String {
        let Self { opponents_scored, opponents } = self;
        if !self.is_sample() {
            return "Time was short, so the scores come from fewer rounds than usual.".to_owned();
        }
        format!(
            "Time was short, so the scores are against a sample of {opponents_scored} of the \
             {opponents} opponents."
        )
    }

    /// A result has the key `opponents_scored` only if some opponents were left out.
    pub(crate) fn add_to_json(&self, result: &mut serde_json::Value) {
        if self.is_sample() {
            result["opponents_scored"] = self.opponents_scored.into();
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Size {
    opponents: usize,
    warriors: usize,
    rounds: u64,
}

impl Size {
    fn total(self) -> u64 {
        self.rounds.saturating_mul((self.opponents * self.warriors) as u64)
    }
}

impl Scoring<'_> {
    pub fn run(&self, deadlines: Deadlines, workers: Workers) -> Result<Scores, Error> {
        let planned_end = deadlines.planned_measurement;
        let is_timed = planned_end.time_left().is_some();
        let mut size = if is_timed { self.largest_within(0) } else { self.full_size() };
        let mut started = planned_end.now();
        let mut scores = self.play(size, workers)?;

        while let Some(time_left) = planned_end.time_left() {
            let time_taken = planned_end.now().saturating_sub(started);
            let repeats = time_left.as_secs_f64() / time_taken.as_secs_f64().max(1e-9);
            let affordable_rounds = (repeats * size.total() as f64) as u64;
            let Some(larger) = self.next_size(size, affordable_rounds) else { break };

            started = planned_end.now();
            let played = deadlines.measurement.limit(workers, |workers| self.play(larger, workers));
            let Some(better_scores) = played? else { break };
            size = larger;
            scores = better_scores;
        }
        Ok(scores)
    }

    fn full_size(&self) -> Size {
        Size {
            opponents: self.opponents.len(),
            warriors: self.warriors.len(),
            rounds: self.battle.rounds,
        }
    }

    /// What to play after `last`, if anything is worth it, when the time left pays for so many rounds.
    fn next_size(&self, last: Size, affordable_rounds: u64) -> Option<Size> {
        let full = self.full_size();
        let is_representative = last.opponents >= full.opponents.min(REPRESENTATIVE_OPPONENTS);
        let has_ample_time = is_representative && affordable_rounds / 4 >= full.total();
        let is_near_enough = affordable_rounds / FARTHEST_PREDICTION <= last.total();
        let rounds = match has_ample_time || is_near_enough {
            true => affordable_rounds,
            false => last.total().saturating_mul(8).min(affordable_rounds / 10),
        };
        let next = self.largest_within(rounds);
        let is_much_larger = next.total() / 3 >= last.total().div_ceil(2);
        let is_worth_playing = is_much_larger || next == full || next.opponents > last.opponents;
        (is_worth_playing && next != last).then_some(next)
    }

    /// With too few rounds for everything, it gives up rounds, then warriors, and lastly opponents.
    fn largest_within(&self, total_rounds: u64) -> Size {
        let full = self.full_size();
        if total_rounds >= full.total() {
            return full;
        }
        let for_each_opponent = total_rounds / full.opponents as u64;
        let warriors = (for_each_opponent / ROUNDS_FOR_AN_INTERVAL)
            .clamp(self.required_warriors as u64, full.warriors as u64);
        // With an even number, each side moves first equally often.
        let rounds = (for_each_opponent / warriors / 2 * 2).max(2).min(full.rounds);
        let opponents = (total_rounds / (warriors * rounds)).clamp(1, full.opponents as u64);
        Size { opponents: opponents as usize, warriors: warriors as usize, rounds }
    }

    fn play(&self, size: Size, workers: Workers) -> Result<Scores, Error> {
        let shorter = Schedule { rounds: Some(size.rounds), ..Schedule::default() };
        let battle = match size.rounds == self.battle.rounds {
            true => self.battle.clone(),
            false => shorter.battle(self.battle.settings),
        };
        let mut chosen = Vec::from_iter(0..self.opponents.len());
        chosen.shuffle(&mut Random::seed_from_u64(self.seed));
        chosen.truncate(size.opponents);
        chosen.sort_unstable();

        let opponents = Vec::from_iter(chosen.iter().map(|&index| &self.opponents[index]));
        let weights = Vec::from_iter(chosen.iter().map(|&index| self.weights[index]));
        let warriors = &self.warriors[..size.warriors];
        let measured =
            Measured::play(&battle, self.positions, warriors, (&opponents, &weights), workers)?;
        let shortened = (size != self.full_size()).then_some(Shortened {
            opponents_scored: chosen.len(),
            opponents: self.opponents.len(),
        });
        Ok(Scores { battle, opponents: chosen, warriors: size.warriors, measured, shortened })
    }
}
