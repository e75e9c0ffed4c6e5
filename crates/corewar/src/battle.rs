//! Playing warriors against each other.

use std::num::NonZeroUsize;

use crate::operations::{
    BattleOptions, BattleRequest, Context, Duel, Formula, MatrixRequest, SeedChoice, WarriorInput,
    WarriorResult, overrides_for,
};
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
    /// For two warriors, that is 3 a win and 1 a tie. The preset `94m` has its own formula, by
    /// which only a sole survivor gets a point.
    pub points: u64,
}

/// How battles are played: the settings, the rounds and the series of positions.
///
/// The same battle of the same warriors gives the same result, on every machine.
#[derive(Clone, Debug)]
#[must_use]
pub struct Battle {
    options: BattleOptions,
    threads: Option<NonZeroUsize>,
}

impl Battle {
    /// 100 rounds, with a fixed seed, on a thread for each core.
    pub fn new(settings: &Settings) -> Self {
        let formula = match settings.formula {
            Some(of_preset) => Formula::Given(of_preset.to_owned()),
            None => Formula::Standard,
        };
        let rules = overrides_for(&settings.values);
        Self {
            options: BattleOptions { rules, formula, ..BattleOptions::default() },
            threads: None,
        }
    }

    /// The number of rounds, from 1.
    pub fn rounds(mut self, rounds: u64) -> Self {
        self.options.rounds = Some(rounds);
        self
    }

    /// Starts the series of positions as pMARS's `-F` does, with the second warrior here.
    ///
    /// It is below 2^31, and should be above the distance: a series that starts at the distance
    /// stays there, and a lower seed is an error.
    pub fn seed(mut self, seed: u32) -> Self {
        self.options.seed = SeedChoice::Number(seed.into());
        self
    }

    /// Plays every position of two warriors in both orders, as pMARS's `-P` does. Giving the
    /// [rounds](Self::rounds) too stops it early.
    pub fn exhaustive(mut self) -> Self {
        self.options.exhaustive = true;
        self
    }

    /// The most threads to use; 0 is one for each core. No result depends on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = NonZeroUsize::new(threads);
        self
    }

    /// Plays from 1 to 36 warriors in one core, and gives the score of each.
    pub fn play(&self, warriors: &[&Warrior]) -> Result<Vec<Score>, Error> {
        let request = BattleRequest {
            warriors: inputs(warriors),
            options: self.options.clone(),
            measure: false,
        };
        let result = request.run(self.context()).map_err(Error::of_operation)?;
        Ok(result.warriors.iter().map(score_in_battle).collect())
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
        let warriors: Vec<_> = placed.iter().map(|&(warrior, _)| warrior).collect();
        let positions = placed.iter().map(|&(_, position)| position.into()).collect();
        let mut battle = self.clone();
        battle.options.positions = vec![positions];
        battle.play(&warriors)
    }

    /// Plays each candidate against each opponent. `scores[c][o]` is how candidate `c` fared, as
    /// the first warrior, against opponent `o`. As in every benchmark, a win is 3 points and a tie
    /// is 1, whatever the preset.
    ///
    /// This is faster than many calls of [`Battle::play`], as the threads keep their engines.
    pub fn score(
        &self,
        candidates: &[&Warrior],
        opponents: &[&Warrior],
    ) -> Result<Vec<Vec<Score>>, Error> {
        let request = MatrixRequest {
            candidates: inputs(candidates),
            opponents: inputs(opponents),
            options: self.options.clone(),
        };
        let rows = request.run(self.context()).map_err(Error::of_operation)?;
        Ok(rows.iter().map(|row| row.iter().map(score_in_duel).collect()).collect())
    }

    fn context(&self) -> Context<'static> {
        Context { threads: self.threads, ..Context::default() }
    }
}

fn inputs(warriors: &[&Warrior]) -> Vec<WarriorInput> {
    warriors.iter().map(|warrior| warrior.input()).collect()
}

fn score_in_battle(result: &WarriorResult) -> Score {
    let WarriorResult { wins, ties, losses, points } = *result;
    Score { wins, ties, losses, points: points as u64 }
}

fn score_in_duel(duel: &Duel) -> Score {
    Score { wins: duel.wins, ties: duel.ties, losses: duel.losses, points: duel.points() }
}
