//! Playing warriors against each other.

use std::num::NonZeroUsize;

use tercet_arena::{Duel, Points, Schedule, Workers};
use tercet_mars::Seed;

use crate::{Error, Settings, Warrior};

/// How one warrior fared in a battle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Score {
    /// The rounds that it alone survived.
    pub wins: u64,
    /// The rounds that it survived with others.
    pub ties: u64,
    /// The rounds that it died in.
    pub losses: u64,
    /// pMARS's score: `(W*W-1)/S` for each round that it was one of S survivors of W warriors.
    /// For two warriors, that is 3 a win and 1 a tie.
    pub points: u64,
}

/// How battles are played: the settings, the rounds and the series of positions.
///
/// The same battle of the same warriors gives the same result, on every machine.
#[derive(Clone, Debug)]
#[must_use]
pub struct Battle {
    settings: Settings,
    schedule: Schedule,
    threads: Option<NonZeroUsize>,
}

impl Battle {
    /// 100 rounds, with a fixed seed, on a thread for each core.
    pub fn new(settings: &Settings) -> Self {
        Self { settings: *settings, schedule: Schedule::default(), threads: None }
    }

    /// The number of rounds, from 1.
    pub fn rounds(mut self, rounds: u64) -> Self {
        self.schedule.rounds = Some(rounds);
        self
    }

    /// Starts the series of positions as pMARS's `-F` does, with the second warrior here.
    ///
    /// It is below 2^31, and should be above the distance: a series that starts at the distance
    /// stays there, and a lower seed is an error.
    pub fn seed(mut self, seed: u32) -> Self {
        self.schedule.seed = Some(Seed::Position(seed));
        self
    }

    /// Plays every position of two warriors in both orders, as pMARS's `-P` does. Giving the
    /// [rounds](Self::rounds) too stops it early.
    pub fn exhaustive(mut self) -> Self {
        self.schedule.exhaustive = true;
        self
    }

    /// The most threads to use; 0 is one for each core. No result depends on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = NonZeroUsize::new(threads);
        self
    }

    /// Plays from 1 to 36 warriors in one core, and gives the score of each.
    pub fn play(&self, warriors: &[&Warrior]) -> Result<Vec<Score>, Error> {
        let battle = self.checked()?;
        let warriors = self.loadable(warriors, "warrior")?;
        let tally = battle.play(&warriors, self.workers()).map_err(Error::invalid)?;
        let points = Points::usual(warriors.len());
        let score = |index: usize| Score {
            wins: tally.wins(index),
            ties: tally.ties(index),
            losses: tally.losses(index),
            points: points.score(tally.survivals(index)) as u64,
        };
        Ok((0..warriors.len()).map(score).collect())
    }

    /// As [`Battle::play`], with each warrior at its own address in every round.
    ///
    /// The warriors take turns to move first, starting with the first. The distance does not
    /// apply: where two overlap, the later is loaded over the earlier.
    ///
    /// ```
    /// use tercet_corewar::{Battle, Settings, Warrior};
    ///
    /// let settings = Settings::default();
    /// let sniper = Warrior::assemble("mov 2, 500 \n jmp 0", &settings)?;
    /// let duck = Warrior::assemble("jmp 0", &settings)?;
    /// let round = Battle::new(&settings).rounds(1);
    /// assert_eq!(round.play_at(&[(&sniper, 0), (&duck, 500)])?[0].wins, 1);
    /// assert_eq!(round.play_at(&[(&sniper, 0), (&duck, 501)])?[0].ties, 1);
    /// # Ok::<(), tercet_corewar::Error>(())
    /// ```
    pub fn play_at(&self, placed: &[(&Warrior, u32)]) -> Result<Vec<Score>, Error> {
        if self.schedule.exhaustive {
            return Err(Error::invalid("an exhaustive battle chooses its own positions"));
        }
        let (warriors, positions): (Vec<&Warrior>, Vec<u32>) = placed.iter().copied().unzip();
        let mut battle = self.clone();
        battle.schedule.chosen.positions = [positions].into();
        battle.play(&warriors)
    }

    /// Plays each candidate against each opponent. `scores[c][o]` is how candidate `c` fared, as
    /// the first warrior, against opponent `o`.
    ///
    /// This is faster than many calls of [`Battle::play`], as the threads keep their engines.
    pub fn score(
        &self,
        candidates: &[&Warrior],
        opponents: &[&Warrior],
    ) -> Result<Vec<Vec<Score>>, Error> {
        let battle = self.checked()?;
        let candidates = self.loadable(candidates, "candidate")?;
        let opponents = self.loadable(opponents, "opponent")?;
        let width = opponents.len();
        let count = candidates.len() * width;
        if count == 0 {
            return Ok(vec![Vec::new(); candidates.len()]);
        }
        let pair = |index: usize| [candidates[index / width], opponents[index % width]];
        let duels = battle.duels(count, pair, self.workers()).map_err(Error::invalid)?;
        Ok(duels.chunks(width).map(|row| row.iter().map(score_of).collect()).collect())
    }

    fn checked(&self) -> Result<tercet_arena::Battle, Error> {
        let most = tercet_arena::Battle::MOST_ROUNDS;
        if let Some(rounds) = self.schedule.rounds
            && !(1..=most).contains(&rounds)
        {
            return Err(Error::Invalid(format!(
                "the rounds must be from 1 to {most}, not {rounds}"
            )));
        }
        if let Some(Seed::Position(seed)) = self.schedule.seed
            && i32::try_from(seed).is_err()
        {
            return Err(Error::Invalid(format!("the seed must be below 2^31, not {seed}")));
        }
        if self.schedule.exhaustive {
            // Without room for two there is no position, and so no round in which to find that out.
            self.settings.0.validate(2).map_err(Error::invalid)?;
        }
        Ok(self.schedule.clone().battle(self.settings.0))
    }

    /// The warriors as the engines take them, if they suit the settings.
    fn loadable<'w>(
        &self,
        warriors: &[&'w Warrior],
        role: &str,
    ) -> Result<Vec<&'w tercet_mars::Warrior>, Error> {
        let core_size = self.settings.core_size();
        let limit = self.settings.length();
        for (number, warrior) in (1..).zip(warriors) {
            let own_size = warrior.settings.core_size();
            if own_size != core_size {
                return Err(Error::Invalid(format!(
                    "{role} {number} is for a core of {own_size} cells, and this one has {core_size}"
                )));
            }
            let length = warrior.loadable.code.len();
            if length > limit as usize {
                return Err(Error::Invalid(format!(
                    "{role} {number} has {length} instructions, and the limit is {limit}"
                )));
            }
        }
        Ok(warriors.iter().map(|warrior| &warrior.loadable).collect())
    }

    fn workers(&self) -> Workers<'static> {
        Workers { threads: self.threads, ..Workers::default() }
    }
}

fn score_of(duel: &Duel) -> Score {
    Score { wins: duel.wins, ties: duel.ties, losses: duel.losses, points: duel.points() }
}
