//! One battle, of from 1 to 36 warriors in one core.

use std::io::{self, Write};

use tercet_arena::{Entrant, Series, Tally, trace};
use tercet_mars::{Measurement, Warrior};

use super::{BattleOptions, Context, Error, Plan, WarriorInput};

/// Play one battle.
#[derive(Clone, Debug)]
pub struct BattleRequest {
    /// They share one core.
    pub warriors: Vec<WarriorInput>,
    /// The settings, the rounds and the positions.
    pub options: BattleOptions,
    /// Whether the result has a measurement for each round and warrior.
    pub measure: bool,
}

/// A battle whose options and warriors have proved sound, and that is yet to be played.
#[derive(Clone, Debug)]
pub struct CheckedBattle {
    /// What is to be played.
    pub plan: Plan,
    entrants: Vec<Entrant>,
    measure: bool,
}

/// How a battle went.
#[derive(Clone, Debug)]
pub struct BattleResult {
    /// What was played.
    pub plan: Plan,
    /// The warriors, in the order of the request.
    pub entrants: Vec<Entrant>,
    /// How each of them fared.
    pub warriors: Vec<WarriorResult>,
    /// The rounds by their survivors, and the instructions executed.
    pub tally: Tally,
    /// For each round, one for each warrior. It is empty unless the request asked to measure.
    pub measurements: Vec<Measurement>,
}

/// How one warrior fared in a battle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WarriorResult {
    /// The rounds that it alone survived.
    pub wins: u64,
    /// The rounds that it died in.
    pub losses: u64,
    /// The rounds that it survived with others.
    pub ties: u64,
    /// The sum of the formula over the rounds that it survived.
    pub points: i64,
}

impl Plan {
    pub(super) fn result_of(&self, tally: &Tally, warrior: usize) -> WarriorResult {
        WarriorResult {
            wins: tally.wins(warrior),
            losses: tally.losses(warrior),
            ties: tally.ties(warrior),
            points: self.points.score(tally.survivals(warrior)),
        }
    }
}

impl BattleRequest {
    /// Checks the request, and plays it.
    pub fn run(&self, context: Context) -> Result<BattleResult, Error> {
        self.check(context)?.play(context)
    }

    /// Checks the options, and assembles the warriors.
    pub fn check(&self, context: Context) -> Result<CheckedBattle, Error> {
        let plan = self.options.plan(self.warriors.len(), &self.warriors, context)?;
        let entrants = plan.enter(&self.warriors, context)?;
        plan.warn_if_frozen(context);
        Ok(CheckedBattle { plan, entrants, measure: self.measure })
    }
}

impl CheckedBattle {
    /// Plays every round.
    pub fn play(self, context: Context) -> Result<BattleResult, Error> {
        let battle = &self.plan.battle;
        let count = self.entrants.len();
        let mut tally = Tally::new(count);
        let keep = |_, played| {
            tally = played;
            Ok(())
        };
        let lineup = |_| warriors_of(&self.entrants);
        let measurements = context.playing(battle.rounds, |workers| {
            battle.each_lineup(1, count, lineup, self.measure, workers, keep)
        })?;
        Ok(self.result(tally, measurements))
    }

    /// Plays every round on one thread, and writes each event as a line of JSON.
    pub fn trace(self, out: &mut dyn Write, context: Context) -> io::Result<BattleResult> {
        let battle = &self.plan.battle;
        let series = Series::new(battle, &warriors_of(&self.entrants)).map_err(io::Error::other)?;
        let tally = context.playing(battle.rounds, |workers| {
            trace::json_lines(series, &self.entrants, out, workers)
        })?;
        Ok(self.result(tally, Vec::new()))
    }

    fn result(self, tally: Tally, measurements: Vec<Measurement>) -> BattleResult {
        let Self { plan, entrants, .. } = self;
        let warriors = (0..entrants.len()).map(|index| plan.result_of(&tally, index)).collect();
        BattleResult { plan, entrants, warriors, tally, measurements }
    }
}

pub(super) fn warriors_of(entrants: &[Entrant]) -> Vec<&Warrior> {
    entrants.iter().map(|entrant| &entrant.warrior).collect()
}
