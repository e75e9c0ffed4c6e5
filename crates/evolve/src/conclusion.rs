//! The end of a search: a play-off among its leaders, and their scores in ordinary battles.
//!
//! It takes about a twentieth of the search's rounds. Under a time limit, each of its three steps
//! plays what there is time for: the play-off, the held-out rounds, and the [scoring](crate::scoring).

use std::cmp::Reverse;

use rand::SeedableRng;
use tercet_arena::{Battle, Duel, Key, Schedule, Workers};
use tercet_mars::{Placer, Warrior};

use crate::clock::{Deadline, Deadlines};
use crate::measured::Positions;
use crate::panel::{Block, Judge, mixed};
use crate::scoring::{Scores, Scoring};
use crate::{Error, Genome, Random, Search, SearchState, Space, algorithm};

/// How many lineages' leaders are kept.
pub(crate) const FINALISTS: usize = 5;
/// Each finalist's play-off, and its battles, may take one in this many of the search's rounds.
const SHARE: u64 = 200;
/// More rounds against each opponent would hardly change a score.
const MOST_SCORING_ROUNDS: u64 = 2000;

/// A warrior that a search found.
pub(crate) struct Finalist {
    pub genome: Genome,
    pub warrior: Warrior,
}

/// The best warrior's result in rounds that the search never saw.
#[derive(Clone, Copy, Debug)]
pub struct HeldOut {
    /// All those rounds, added up.
    pub duel: Duel,
    /// The same rounds for the warrior that the search started from, if there was one.
    pub start: Option<Duel>,
    /// How many opponents were held out. It is 0 if there were too few to spare any.
    pub opponents: usize,
    /// Likewise, of the positions.
    pub positions: usize,
}

impl HeldOut {
    /// In words.
    pub fn sentence(&self) -> String {
        let Self { duel, start, opponents, positions } = self;
        if opponents + positions == 0 {
            return "There were too few opponents and positions to hold any out.".to_owned();
        }
        let of_start = start.map(|start| format!(", and the start {:.1},", start.score()));
        format!(
            "It scores {:.1}{} in {} rounds that the search never saw, with {opponents} of the \
             opponents and {positions} of the positions held out.",
            duel.score(),
            of_start.unwrap_or_default(),
            duel.rounds(),
        )
    }

    /// For programs.
    pub fn json(&self) -> serde_json::Value {
        let mut result = serde_json::json!({
            "score": self.duel.score(),
            "rounds": self.duel.rounds(),
            "opponents": self.opponents,
            "positions": self.positions,
        });
        if let Some(start) = self.start {
            result["start_score"] = start.score().into();
        }
        result
    }
}

impl<S: Space> Search<S> {
    /// The best so far, by their exams alone: one for each of a few lineages.
    pub(crate) fn leaders(&self, state: &SearchState) -> Vec<Finalist> {
        let genomes = algorithm::leaders(state).into_iter().chain(algorithm::candidates(state));
        self.distinct(genomes).into_iter().take(FINALISTS).collect()
    }

    /// The leaders, best first by one new panel, without any whose result there repeats another's.
    /// There is at least one.
    pub(crate) fn play_off(
        &self,
        state: &SearchState,
        deadlines: Deadlines,
        workers: Workers,
    ) -> Result<Vec<Finalist>, Error> {
        // A search that was stopped at once has nothing else.
        let random_genome = || self.space.random(0, &mut Random::seed_from_u64(self.seed));
        let founder = self.space.founder(0).unwrap_or_else(random_genome);
        let leaders = algorithm::leaders(state).into_iter().take(FINALISTS);
        let entrants = self.distinct(leaders.chain(algorithm::candidates(state)).chain([&founder]));
        if entrants.is_empty() {
            return Err(Error::NoCandidate);
        }

        // Where rounds are short, even a brief search can afford a fair play-off.
        let fewest = (16_000_000 / u64::from(self.settings.cycles)).clamp(200, 2000);
        let rounds = (state.rounds() / SHARE).max(fewest);
        let panel = self.searched.panel(rounds, mixed(&[self.seed, 2]));
        let warriors = Vec::from_iter(entrants.iter().map(|entrant| &entrant.warrior));
        let deadline = deadlines.planned_measurement.first_part_of(4);
        let duels = self.play_until(deadline, &warriors, &panel.blocks, workers)?;

        // The entrants are in the order of their exams, which a shorter test should not overrule.
        let exam_rounds = state.champion.as_ref().map_or(1, |champion| champion.rounds);
        if duels[0].rounds() < exam_rounds.min(panel.rounds) {
            return Ok(entrants.into_iter().take(FINALISTS).collect());
        }
        let mut ranked = Vec::from_iter(duels.into_iter().zip(entrants));
        ranked.sort_by_key(|(duel, _)| (Reverse(duel.points()), duel.steps));
        ranked.dedup_by_key(|(duel, _)| *duel);
        Ok(ranked.into_iter().take(FINALISTS).map(|(_, finalist)| finalist).collect())
    }

    /// Plays the winner, and any warrior that it started from, in rounds that the search never saw.
    pub(crate) fn play_held_out(
        &self,
        state: &SearchState,
        (winner, start): (&Warrior, Option<&Warrior>),
        deadlines: Deadlines,
        workers: Workers,
    ) -> Result<HeldOut, Error> {
        let rounds = (state.rounds() / SHARE).max(400);
        let panel = self.held_out.panel(rounds, mixed(&[self.seed, 1]));
        let deadline = deadlines.planned_measurement.first_part_of(6);
        // The first block is played however late it is, so that there is a score.
        let (first, rest) = panel.blocks.split_at(1);
        let warriors = Vec::from_iter([winner].into_iter().chain(start));
        let in_first = self.play_until(Deadline::NEVER, &warriors, first, workers)?;
        let in_rest = self.play_until(deadline, &warriors, rest, workers)?;
        let total = |warrior: usize| [in_first[warrior], in_rest[warrior]].into_iter().sum();

        let spares_opponents = self.held_out.opponents.len() < self.opponents.len();
        let spares_positions = self.held_out.positions() < self.searched.positions();
        Ok(HeldOut {
            duel: total(0),
            start: start.map(|_| total(1)),
            opponents: if spares_opponents { self.held_out.opponents.len() } else { 0 },
            positions: if spares_positions { self.held_out.positions() } else { 0 },
        })
    }

    /// Scores warriors. Time allowing, each plays every opponent at least
    /// `least_rounds` times, unless that is more than every start.
    pub(crate) fn score(
        &self,
        state: &SearchState,
        (required, optional): (&[&Warrior], &[&Warrior]),
        (least_rounds, positions): (u64, Positions),
        deadlines: Deadlines,
        workers: Workers,
    ) -> Result<Scores, Error> {
        let share_each = state.rounds() / SHARE / self.opponents.len() as u64;
        let scoring = Scoring {
            battle: self.scoring_battle(share_each.min(MOST_SCORING_ROUNDS).max(least_rounds)),
            warriors: [required, optional].concat(),
            required_warriors: required.len(),
            opponents: &self.opponents,
            weights: &self.weights,
            positions,
            seed: mixed(&[self.seed, 3]),
        };
        Ok(scoring.run(deadlines, workers)?)
    }

    /// Whether an opponent, by its place in the list, is one that the search never meets.
    pub(crate) fn is_held_out(&self, opponent: usize) -> bool {
        !self.searched.opponents.contains(&opponent)
    }

    /// Every start if `each` runs to that, or if that is a matter of milliseconds.
    fn scoring_battle(&self, each: u64) -> Battle {
        let starts = Placer::permutations(&self.settings);
        let is_brief = starts * u64::from(self.settings.cycles) <= 200_000;
        let schedule = match is_brief || starts <= each {
            true => Schedule { exhaustive: true, ..Schedule::default() },
            false => Schedule { rounds: Some(each.next_multiple_of(2)), ..Schedule::default() },
        };
        schedule.battle(self.settings)
    }

    /// Each warrior's result in the same blocks: in all of them, or in as many of the first as every
    /// warrior has played by the deadline.
    fn play_until(
        &self,
        deadline: Deadline,
        warriors: &[&Warrior],
        blocks: &[Block],
        workers: Workers,
    ) -> Result<Vec<Duel>, Error> {
        // Each part is a quarter of all before it, so little is lost with an unfinished one.
        let mut parts = Vec::new();
        let mut start = 0;
        while start < blocks.len() {
            let end = (start + 1 + start / 4).min(blocks.len());
            parts.push(&blocks[start..end]);
            start = end;
        }
        let duels = workers.map(parts.len() * warriors.len(), |job| {
            let part = parts[job / warriors.len()];
            let warrior = warriors[job % warriors.len()];
            deadline.limit(workers, |workers| {
                workers.report(0)?;
                Judge::new(&self.settings, &self.opponents, workers)?.play(warrior, part)
            })
        })?;

        let is_finished = |part: &&[Option<Duel>]| part.iter().all(Option::is_some);
        let finished = Vec::from_iter(duels.chunks(warriors.len()).take_while(is_finished));
        let total = |warrior: usize| finished.iter().filter_map(|part| part[warrior]).sum();
        Ok((0..warriors.len()).map(total).collect())
    }

    fn distinct<'a>(&self, genomes: impl Iterator<Item = &'a Genome>) -> Vec<Finalist> {
        let mut keys = Vec::new();
        let mut found = Vec::new();
        for genome in genomes {
            let Some(warrior) = self.space.warrior(genome) else { continue };
            let key = Key::of_warrior(&warrior);
            if !keys.contains(&key) {
                keys.push(key);
                found.push(Finalist { genome: genome.clone(), warrior });
            }
        }
        found
    }
}
