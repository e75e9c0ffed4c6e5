//! One warrior's score against a benchmark, with its uncertainty.

use tercet_arena::{Battle, Duel, Entrant, Estimate, Sample};

use super::{BattleOptions, Context, Error, Field, WarriorInput};

/// Score a warrior against a benchmark: 3 points a win and 1 a tie, for 100 rounds.
#[derive(Clone, Debug)]
pub struct ScoreRequest {
    /// It comes first in every duel.
    pub warrior: WarriorInput,
    /// The benchmark, which is a [`Field`].
    pub opponents: Vec<WarriorInput>,
    /// The settings, the rounds of each duel and the positions.
    pub options: BattleOptions,
}

/// A warrior's score.
#[derive(Clone, Debug)]
pub struct Scored {
    /// What each duel was played under.
    pub battle: Battle,
    /// The warrior.
    pub warrior: Entrant,
    /// Against the whole benchmark.
    pub total: Figures,
    /// Against each opponent that played, in the order of the request.
    pub opponents: Vec<OpponentScore>,
    /// The files of the opponents that were left out.
    pub left_out: Vec<String>,
}

/// How the warrior fared against one opponent.
#[derive(Clone, Debug)]
pub struct OpponentScore {
    /// The opponent's place in the request, counted from 0.
    pub index: usize,
    /// The opponent.
    pub entrant: Entrant,
    /// The result, as the scored warrior sees it.
    pub figures: Figures,
    /// What [`Figures::of`] needs to add this duel to others.
    pub sample: Sample,
}

/// The result of some duels of one warrior.
#[derive(Clone, Copy, Debug)]
pub struct Figures {
    /// The wins, losses and ties of all of them.
    pub duel: Duel,
    /// The score, and its 95% margin.
    pub estimate: Estimate,
}

impl Figures {
    /// Adds up duels that were each played under `battle`. There must be at least one.
    pub fn of(samples: &[Sample], battle: &Battle) -> Self {
        let duel = samples.iter().map(Sample::duel).sum();
        Self { duel, estimate: Estimate::of(samples, battle) }
    }
}

impl ScoreRequest {
    /// Plays one duel with each opponent.
    pub fn run(&self, context: Context) -> Result<Scored, Error> {
        let everyone = [&self.warrior].into_iter().chain(&self.opponents);
        let plan = self.options.plan(2, everyone, context)?;
        let warrior = plan.enter(std::slice::from_ref(&self.warrior), context)?.remove(0);
        let field = Field::opponents(&self.opponents, &plan.battle, context)?;
        plan.advise(context);

        let battle = plan.battle;
        let rounds = battle.rounds.saturating_mul(field.members.len() as u64);
        let samples = context.playing(rounds, |workers| {
            battle.samples(&warrior.warrior, &field.in_second_place(), workers)
        })?;

        let total = Figures::of(&samples, &battle);
        let mut opponents = Vec::new();
        for ((member, index), sample) in field.members.into_iter().zip(field.indexes).zip(samples) {
            let figures = Figures::of(std::slice::from_ref(&sample), &battle);
            opponents.push(OpponentScore { index, entrant: member.entrant, figures, sample });
        }
        Ok(Scored { battle, warrior, total, opponents, left_out: field.left_out })
    }
}
