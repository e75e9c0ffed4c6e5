//! Many battles under one plan. The threads keep their engines from one battle to the next, so
//! this is faster than playing the battles one by one.

use tercet_arena::{Duel, Ranking, Scores, Standings};
use tercet_mars::{Measurement, Warrior};

use super::{BattleOptions, Context, Error, Plan, Role, WarriorInput, WarriorResult};

/// Who plays in each battle of a batch, as indexes into one list of warriors.
///
/// The list has the warriors that come first in their battles, and then the others. So 2
/// candidates against 3 opponents are the battles `0 2`, `0 3`, `0 4`, `1 2`, `1 3` and `1 4`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lineups(pub Vec<u32>);

impl Lineups {
    /// A duel of each candidate with each opponent.
    pub fn each_against_each(candidates: u32, opponents: u32) -> Self {
        let mut indexes = Vec::new();
        for candidate in 0..candidates {
            for opponent in 0..opponents {
                indexes.extend([candidate, candidates + opponent]);
            }
        }
        Self(indexes)
    }

    /// A melee of each candidate with the whole group.
    pub fn each_with_group(candidates: u32, group: u32) -> Self {
        let mut indexes = Vec::new();
        for candidate in 0..candidates {
            indexes.push(candidate);
            indexes.extend(candidates..candidates + group);
        }
        Self(indexes)
    }

    /// The duels that a ranking reads, with the self-fights last if it needs them. The
    /// list has each warrior twice: as it assembles in first place, and in second.
    pub fn round_robin(warriors: u32, ranking: Ranking) -> Self {
        let mut indexes = Vec::new();
        for duel in 0..Standings::count(warriors as usize) {
            let [first, second] = Standings::pair(duel);
            indexes.extend([first as u32, warriors + second as u32]);
        }
        if ranking.counts_self_fights() {
            indexes.extend((0..warriors).flat_map(|warrior| [warrior, warriors + warrior]));
        }
        Self(indexes)
    }
}

/// What a ranking reads, from the [points](WarriorResult::points) of each side of each duel of a
/// [round robin](Lineups::round_robin). A self-fight counts as its first side sees it.
pub fn round_robin_scores(warriors: usize, points: &[[i64; 2]], rounds: u64) -> Scores {
    let duels = Standings::count(warriors);
    Scores::new(warriors, |warrior, opponent| {
        let earlier = warrior.min(opponent);
        let later = warrior.max(opponent);
        let duel =
            if earlier == later { duels + warrior } else { Standings::count(later) + earlier };
        let side = usize::from(warrior > opponent);
        points.get(duel).map_or(0.0, |points| 100.0 * points[side] as f64 / rounds as f64)
    })
}

/// Play many battles of warriors that have already [entered](Plan::enter_as). Any part of a batch
/// can be played by itself, on another machine too.
#[derive(Clone, Debug)]
pub struct Batch {
    /// What every battle is played under.
    pub plan: Plan,
    /// All who play.
    pub warriors: Vec<Warrior>,
    /// Who plays in each battle.
    pub lineups: Lineups,
    /// Whether the result has measurements.
    pub measure: bool,
}

/// How the battles of a batch went.
#[derive(Clone, Debug)]
pub struct BatchResult {
    /// By battle, and then by warrior.
    pub results: Vec<WarriorResult>,
    /// The instructions executed in all battles.
    pub instructions: u64,
    /// By battle, round and warrior. It is empty unless the batch was to measure.
    pub measurements: Vec<Measurement>,
}

impl Batch {
    /// How many battles it has.
    pub fn battles(&self) -> usize {
        self.lineups.0.len() / self.plan.warriors
    }

    /// Plays every battle.
    pub fn run(&self, context: Context) -> Result<BatchResult, Error> {
        let Self { plan, warriors, lineups: Lineups(indexes), measure } = self;
        if indexes.iter().any(|&index| index as usize >= warriors.len()) {
            return Err(Error::invalid("a lineup names a warrior that is not there"));
        }
        let width = plan.warriors;
        let count = self.battles();
        let lineup = |battle: usize| {
            let row = &indexes[battle * width..][..width];
            row.iter().map(|&index| &warriors[index as usize]).collect()
        };

        let mut results = vec![WarriorResult::default(); count * width];
        let mut instructions = 0u64;
        let rounds = plan.battle.rounds.saturating_mul(count as u64);
        let measurements = context.playing(rounds, |workers| {
            plan.battle.each_lineup(count, width, lineup, *measure, workers, |battle, tally| {
                for warrior in 0..width {
                    results[battle * width + warrior] = plan.result_of(&tally, warrior);
                }
                instructions = instructions.saturating_add(tally.steps());
                Ok(())
            })
        })?;
        Ok(BatchResult { results, instructions, measurements })
    }
}

/// Play a duel of each candidate with each opponent. A duel gives 3 points a win and 1 a tie,
/// whatever the formula.
#[derive(Clone, Debug)]
pub struct MatrixRequest {
    /// They come first in their duels.
    pub candidates: Vec<WarriorInput>,
    /// They come second.
    pub opponents: Vec<WarriorInput>,
    /// The settings, the rounds and the positions.
    pub options: BattleOptions,
}

impl MatrixRequest {
    /// Returns a row for each candidate, with its duel against each opponent.
    pub fn run(&self, context: Context) -> Result<Vec<Vec<Duel>>, Error> {
        let plan = self.options.plan(2, self.candidates.iter().chain(&self.opponents), context)?;
        let candidates = plan.enter_as(Role::Candidate, &self.candidates, context)?;
        let opponents = plan.enter_as(Role::Opponent, &self.opponents, context)?;
        plan.warn_if_frozen(context);

        let width = opponents.len();
        if width == 0 {
            return Ok(vec![Vec::new(); candidates.len()]);
        }
        let count = candidates.len() * width;
        let pair =
            |duel: usize| [&candidates[duel / width].warrior, &opponents[duel % width].warrior];
        let rounds = plan.battle.rounds.saturating_mul(count as u64);
        let duels = context.playing(rounds, |workers| plan.battle.duels(count, pair, workers))?;
        Ok(duels.chunks(width).map(<[Duel]>::to_vec).collect())
    }
}
