//! The rounds that candidates are judged by.
//!
//! If all opponents shared a few positions, a search would learn the positions. So each opponent of a
//! panel gets its own, and a lineage changes its panel from time to time. A tenth of the opponents
//! and of the positions is held out: no choice of the search depends on them.

use rand::seq::SliceRandom;
use rand::{Rng, RngCore, SeedableRng};
use tercet_arena::{Duel, Error, Tally, Workers};
use tercet_mars::{Engine, Placement, Placer, Settings, Warrior};

use crate::Random;

/// One in this many is held out.
const HELD_OUT_ONE_IN: usize = 10;
/// Positions are listed up to this many. Of more, this many are drawn.
const MOST_POSITIONS: u32 = 1 << 16;
/// The rounds against one opponent at a time, since loading it costs about as much as a short round.
const BLOCK: usize = 4;
/// In shorter rounds, making machine code for each candidate costs more than it saves.
const CYCLES_WORTH_COMPILING: u32 = 4000;
/// In longer rounds, a request to stop is looked for after every round, and not only every block.
const LONG_ROUND_CYCLES: u32 = 200_000;

/// Some opponents, and the starts at which they may be met. A start is twice the opponent's address,
/// plus the warrior that moves first.
pub(crate) struct Pool {
    pub opponents: Vec<usize>,
    starts: Vec<u32>,
    /// One for each of the `opponents`, or none if they all count alike.
    weights: Vec<f64>,
}

/// The search's pool, and the held-out one. With too few opponents or positions to spare any, both
/// have all of them.
pub(crate) fn pools(settings: &Settings, opponents: usize, seed: u64) -> [Pool; 2] {
    let mut random = Random::seed_from_u64(seed);
    let choices = (Placer::permutations(settings) / 2) as u32;
    let drawn = choices.min(MOST_POSITIONS) as usize;
    let offsets = rand::seq::index::sample(&mut random, choices as usize, drawn).into_vec();
    let mut order = Vec::from_iter(0..opponents);
    order.shuffle(&mut random);

    let starts = |offsets: &[usize]| {
        let addresses = offsets.iter().map(|&offset| settings.distance + offset as u32);
        addresses.flat_map(|address| [2 * address, 2 * address + 1]).collect()
    };
    let [searched, held] = split(&order);
    let [searched_offsets, held_offsets] = split(&offsets);
    [
        Pool {
            opponents: searched.to_vec(),
            starts: starts(searched_offsets),
            weights: Vec::new(),
        },
        Pool { opponents: held.to_vec(), starts: starts(held_offsets), weights: Vec::new() },
    ]
}

fn split(all: &[usize]) -> [&[usize]; 2] {
    match all.split_at(all.len() / HELD_OUT_ONE_IN) {
        ([], all) => [all, all],
        (held, searched) => [searched, held],
    }
}

impl Pool {
    /// How many different rounds it has.
    pub fn size(&self) -> u64 {
        self.opponents.len() as u64 * self.starts.len() as u64
    }

    /// How many positions it has.
    pub fn positions(&self) -> usize {
        self.starts.len() / 2
    }

    /// About this many different rounds, or all that there are. Opponents take turns.
    pub fn panel(&self, rounds: u64, seed: u64) -> Panel {
        let mut random = Random::seed_from_u64(seed);
        if !self.weights.is_empty() {
            return self.weighted_panel(rounds, &mut random);
        }
        let mut opponents = self.opponents.clone();
        opponents.shuffle(&mut random);
        let wanted = rounds.min(self.size()) as usize;
        let blocks_each = wanted.div_ceil(BLOCK).div_ceil(opponents.len());
        let starts_each = (blocks_each * BLOCK).min(self.starts.len());

        let mut starts = self.starts.clone();
        let mut hands = Vec::new();
        for _ in 0..opponents.len().min(wanted.div_ceil(BLOCK)) {
            hands.push(starts.partial_shuffle(&mut random, starts_each).0.to_vec());
        }
        let mut panel = Panel { blocks: Vec::new(), rounds: 0 };
        for turn in 0..blocks_each {
            for (&opponent, hand) in opponents.iter().zip(&hands) {
                let Some(starts) = hand.chunks(BLOCK).nth(turn) else { break };
                if panel.rounds < wanted as u64 {
                    panel.rounds += starts.len() as u64;
                    panel.blocks.push(Block { opponent, starts: starts.to_vec() });
                }
            }
        }
        panel
    }

    /// Takes its opponents' weights from those of all the search's.
    pub fn weigh(&mut self, weights: &[f64]) {
        self.weights = self.opponents.iter().map(|&opponent| weights[opponent]).collect();
    }

    /// Each opponent has blocks in proportion to its weight, so a plain sum of points is a weighted score.
    ///
    /// An opponent of weight w gets a turn at the times (k + a random fraction) / w, for k = 0, 1, and
    /// so on. The blocks are in the order of those times, so any first part is in proportion too.
    fn weighted_panel(&self, rounds: u64, random: &mut Random) -> Panel {
        let wanted_blocks = (rounds.min(self.size()) as usize).div_ceil(BLOCK);
        let total_weight: f64 = self.weights.iter().sum();
        let mut starts = self.starts.clone();
        let mut timed_blocks = Vec::new();
        for (&opponent, weight) in self.opponents.iter().zip(&self.weights) {
            // One more than its share, so that rounding leaves the panel no block short.
            let turns = (wanted_blocks as f64 * weight / total_weight) as usize + 2;
            let fraction: f64 = random.random();
            let hand = starts.partial_shuffle(random, (turns * BLOCK).min(self.starts.len())).0;
            // A heavy opponent may have more rounds than there are starts.
            let mut hand = hand.iter().copied().cycle();
            for turn in 0..turns {
                let block = Block { opponent, starts: hand.by_ref().take(BLOCK).collect() };
                timed_blocks.push(((turn as f64 + fraction) / weight, block));
            }
        }
        timed_blocks.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        let blocks =
            Vec::from_iter(timed_blocks.into_iter().take(wanted_blocks).map(|(_, block)| block));
        Panel { rounds: (blocks.len() * BLOCK) as u64, blocks }
    }
}

/// A few rounds against one opponent.
pub(crate) struct Block {
    opponent: usize,
    starts: Vec<u32>,
}

/// A list of rounds.
pub(crate) struct Panel {
    pub blocks: Vec<Block>,
    pub rounds: u64,
}

/// Plays blocks, and counts the rounds.
pub(crate) struct Judge<'a> {
    settings: &'a Settings,
    opponents: &'a [Warrior],
    workers: Workers<'a>,
    engine: Engine,
    pub rounds: u64,
}

impl<'a> Judge<'a> {
    pub fn new(
        settings: &'a Settings,
        opponents: &'a [Warrior],
        workers: Workers<'a>,
    ) -> Result<Self, Error> {
        let anyone = [&opponents[0]; 2];
        let engine = match settings.cycles < CYCLES_WORTH_COMPILING {
            true => Engine::portable(settings, &anyone)?,
            false => Engine::new(settings, &anyone)?,
        };
        Ok(Self { settings, opponents, workers, engine, rounds: 0 })
    }

    /// Counts work as rounds, and fails if the work is to stop.
    pub fn charge(&mut self, rounds: u64) -> Result<(), Error> {
        self.rounds += rounds;
        self.workers.report(rounds)
    }

    /// The warrior's result in some blocks.
    pub fn play(&mut self, warrior: &Warrior, blocks: &[Block]) -> Result<Duel, Error> {
        let mut tally = Tally::new(2);
        for block in blocks {
            self.engine.load(&[warrior, &self.opponents[block.opponent]])?;
            for &start in &block.starts {
                let placement =
                    Placement::new(self.settings, 2, &[0, start / 2], start as usize % 2)?;
                tally.record(&self.engine.play(&placement));
                if self.settings.cycles > LONG_ROUND_CYCLES {
                    self.workers.report(0)?;
                }
            }
            self.charge(block.starts.len() as u64)?;
        }
        Ok(Duel::from(&tally))
    }
}

/// A seed that depends on each of some numbers.
pub(crate) fn mixed(numbers: &[u64]) -> u64 {
    let mut seed = 0;
    for &number in numbers {
        seed = Random::seed_from_u64(seed ^ number).next_u64();
    }
    seed
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    fn rounds(panel: &Panel) -> HashSet<(usize, u32)> {
        let of = |block: &Block| {
            Vec::from_iter(block.starts.iter().map(|&start| (block.opponent, start)))
        };
        panel.blocks.iter().flat_map(of).collect()
    }

    #[test]
    fn the_pools_share_no_opponent_and_no_position() {
        let [searched, held] = pools(&Settings::preset("nano").unwrap(), 30, 1);
        assert_eq!([searched.size(), held.size()], [27 * 128, 3 * 14]);
        assert!(held.opponents.iter().all(|opponent| !searched.opponents.contains(opponent)));
        assert!(held.starts.iter().all(|start| !searched.starts.contains(start)));
        assert_eq!(rounds(&searched.panel(u64::MAX, 2)).len(), 27 * 128);
        assert_eq!(rounds(&held.panel(u64::MAX, 2)).len(), 3 * 14);
    }

    #[test]
    fn opponents_have_rounds_in_proportion_to_their_weights() {
        let [mut searched, _] = pools(&Settings::default(), 3, 1);
        searched.weigh(&[1.0, 0.5, 6.5]);
        let panel = searched.panel(640, 2);
        let against = |opponent| rounds(&panel).iter().filter(|round| round.0 == opponent).count();
        for (opponent, wanted) in [(0, 80), (1, 40), (2, 520)] {
            assert!(against(opponent).abs_diff(wanted) <= BLOCK, "{opponent}");
        }
    }

    #[test]
    fn positions_differ_by_opponent_and_by_panel() {
        let [searched, _] = pools(&Settings::default(), 30, 1);
        let [one, other] = [2, 3].map(|seed| rounds(&searched.panel(108, seed)));
        assert!(one.iter().map(|round| round.1).collect::<HashSet<_>>().len() > 100);
        assert_eq!(one.iter().map(|round| round.0).collect::<HashSet<_>>().len(), 27);
        assert!(one.intersection(&other).count() < 3);
    }
}
