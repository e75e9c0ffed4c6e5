//! How the rounds of a duel were decided.

use tercet_arena::{Battle, Entrant};
use tercet_debugger::{Explanation, explain};

use super::{BattleOptions, Context, Error, WarriorInput};

/// Play a duel, and find the cause of each round's result.
#[derive(Clone, Debug)]
pub struct ExplainRequest {
    /// The user's warrior, and its opponent.
    pub warriors: [WarriorInput; 2],
    /// The settings, the rounds and the positions.
    pub options: BattleOptions,
}

/// A duel, explained.
pub struct Explained {
    /// What was played.
    pub battle: Battle,
    /// The two warriors.
    pub entrants: Vec<Entrant>,
    /// The result, and its causes.
    pub explanation: Explanation,
}

impl ExplainRequest {
    /// Plays every round in the stepper, which sees who wrote each cell.
    pub fn run(&self, context: Context) -> Result<Explained, Error> {
        let plan = self.options.plan(2, &self.warriors, context)?;
        let programs = plan.enter_programs(&self.warriors, context)?;
        plan.warn_if_frozen(context);
        let battle = plan.battle;
        let explanation = context.playing(battle.rounds, |workers| {
            explain(&battle, [&programs[0], &programs[1]], workers)
        })?;
        let entrants = programs.into_iter().map(|program| program.entrant).collect();
        Ok(Explained { battle, entrants, explanation })
    }
}
