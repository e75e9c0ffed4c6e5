//! The end of a search: a play-off among its leaders, and their scores in ordinary battles.

use rand::SeedableRng;
use tercet_arena::{Battle, Duel, Estimate, Key, Sample, Schedule, Workers};
use tercet_mars::{Placer, Warrior};

use crate::panel::{Judge, mixed};
use crate::{Error, Genome, Random, Search, Space, State, algorithm};

/// How many lineages' leaders are kept.
pub(crate) const FINALISTS: usize = 5;
/// Each finalist's play-off, and its battles, may take one in this many of the search's rounds.
const SHARE: u64 = 200;
/// More rounds against each opponent would hardly change a score.
const MOST_SCORING_ROUNDS: u64 = 2000;

/// A warrior that a search found.
#[derive(Clone, Debug)]
pub struct Finalist {
    /// Its numbers.
    pub genome: Genome,
    /// Its code.
    pub warrior: Warrior,
    /// Its mean against all the opponents, in the [battle](Conclusion::battle).
    pub score: Estimate,
    /// Its result against each of them.
    pub samples: Vec<Sample>,
}

/// The best warrior's result in rounds that the search never saw.
#[derive(Clone, Copy, Debug)]
pub struct HeldOut {
    /// All those rounds, added up.
    pub duel: Duel,
    /// How many opponents were held out. It is 0 if there were too few to spare any.
    pub opponents: usize,
    /// Likewise, of the positions.
    pub positions: usize,
}

impl HeldOut {
    /// In words.
    pub fn sentence(&self) -> String {
        let Self { duel, opponents, positions } = self;
        if opponents + positions == 0 {
            return "There were too few opponents and positions to hold any out.".to_owned();
        }
        format!(
            "It scores {:.1} in {} rounds that the search never saw, with {opponents} of the \
             opponents and {positions} of the positions held out.",
            duel.score(),
            duel.rounds(),
        )
    }

    /// For programs.
    pub fn json(&self) -> serde_json::Value {
        serde_json::json!({
            "score": self.duel.score(),
            "rounds": self.duel.rounds(),
            "opponents": self.opponents,
            "positions": self.positions,
        })
    }
}

/// What a search has found.
#[derive(Clone, Debug)]
pub struct Conclusion {
    /// The winner of the play-off, and then others whose results differ from it.
    pub finalists: Vec<Finalist>,
    /// The battle that gave their scores, as `tercet score` plays it.
    pub battle: Battle,
    /// Of the winner.
    pub held_out: HeldOut,
}

impl<S: Space> Search<S> {
    /// The best so far, by their exams alone: one for each of a few lineages.
    pub fn leaders(&self, state: &State) -> Vec<Warrior> {
        let genomes = algorithm::leaders(state).into_iter().chain(algorithm::candidates(state));
        self.distinct(genomes).into_iter().take(FINALISTS).map(|(_, warrior)| warrior).collect()
    }

    /// Chooses the winners and scores them. It takes about a twentieth of the search's rounds.
    pub fn conclude(&self, state: &State, workers: Workers) -> Result<Conclusion, Error> {
        self.conclude_at_least(state, 10, workers)
    }

    /// The same, with at least this many rounds against each opponent, unless that is every start.
    pub(crate) fn conclude_at_least(
        &self,
        state: &State,
        rounds: u64,
        workers: Workers,
    ) -> Result<Conclusion, Error> {
        let allowance = state.rounds() / SHARE;
        let battle = self.scoring_battle(
            (allowance / self.opponents.len() as u64).min(MOST_SCORING_ROUNDS).max(rounds),
        );
        let opponents = Vec::from_iter(&self.opponents);
        let mut finalists = Vec::new();
        for (genome, warrior) in self.play_off(state, allowance, workers)? {
            let samples = battle.samples(&warrior, &opponents, workers)?;
            finalists.push(Finalist {
                genome,
                warrior,
                score: Estimate::of(&samples, &battle),
                samples,
            });
        }
        let winner = &finalists.first().ok_or(Error::NoCandidate)?.warrior;

        let panel = self.held_out.panel(allowance.max(400), mixed(&[self.seed, 1]));
        let duel =
            Judge::new(&self.settings, &self.opponents, workers)?.play(winner, &panel.blocks)?;
        let spares_opponents = self.held_out.opponents.len() < self.opponents.len();
        let spares_positions = self.held_out.positions() < self.searched.positions();
        let held_out = HeldOut {
            duel,
            opponents: if spares_opponents { self.held_out.opponents.len() } else { 0 },
            positions: if spares_positions { self.held_out.positions() } else { 0 },
        };
        Ok(Conclusion { finalists, battle, held_out })
    }

    /// Whether an opponent, by its place in the list, is one that the search never meets.
    pub fn is_held_out(&self, opponent: usize) -> bool {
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

    /// The leaders, best first by one new panel, without any whose result there repeats another's.
    fn play_off(
        &self,
        state: &State,
        rounds: u64,
        workers: Workers,
    ) -> Result<Vec<(Genome, Warrior)>, Error> {
        // A search that was stopped at once has nothing else.
        let founder = self
            .space
            .founder(0)
            .or_else(|| Some(self.space.random(0, &mut Random::seed_from_u64(self.seed))));
        let leaders = algorithm::leaders(state).into_iter().take(FINALISTS);
        let field = self.distinct(leaders.chain(algorithm::candidates(state)).chain(&founder));
        // Where rounds are short, even a brief search can afford a fair one.
        let fewest = (16_000_000 / u64::from(self.settings.cycles)).clamp(200, 2000);
        let panel = self.searched.panel(rounds.max(fewest), mixed(&[self.seed, 2]));
        let duels = workers.map(field.len(), |index| {
            Judge::new(&self.settings, &self.opponents, workers)?
                .play(&field[index].1, &panel.blocks)
        })?;
        let mut ranked = Vec::from_iter(duels.into_iter().zip(field));
        ranked.sort_by_key(|(duel, _)| (std::cmp::Reverse(duel.points()), duel.steps));
        ranked.dedup_by_key(|(duel, _)| *duel);
        Ok(ranked.into_iter().take(FINALISTS).map(|(_, entry)| entry).collect())
    }

    fn distinct<'a>(&self, genomes: impl Iterator<Item = &'a Genome>) -> Vec<(Genome, Warrior)> {
        let mut keys = Vec::new();
        let mut found = Vec::new();
        for genome in genomes {
            let Some(warrior) = self.space.warrior(genome) else { continue };
            let key = Key::of_warrior(&warrior);
            if !keys.contains(&key) {
                keys.push(key);
                found.push((genome.clone(), warrior));
            }
        }
        found
    }
}
