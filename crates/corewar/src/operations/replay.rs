//! One round of a battle, recorded for a page that plays it.

use tercet_arena::{Battle, ReplayData, Schedule};
use tercet_mars::Warrior;

use super::{BattleOptions, Context, Error, NO_FILE, WarriorInput};

/// Record one round.
#[derive(Clone, Debug)]
pub struct ReplayRequest {
    /// They share one core.
    pub warriors: Vec<WarriorInput>,
    /// The settings and the positions. By default there are enough rounds to reach `round`.
    pub options: BattleOptions,
    /// Counted from 1. Its P-space is as the earlier rounds leave it.
    pub round: u64,
}

/// A recorded round.
pub struct Replay {
    /// The battle that it is a round of.
    pub battle: Battle,
    /// What the page is made from.
    pub data: ReplayData,
}

impl ReplayRequest {
    /// Goes through the earlier rounds, and records this one.
    pub fn run(&self, context: Context) -> Result<Replay, Error> {
        if self.round == 0 {
            return Err(Error::invalid("rounds count from 1"));
        }
        let mut options = self.options.clone();
        if !options.exhaustive && self.round > Schedule::USUAL_ROUNDS {
            options.rounds.get_or_insert(self.round);
        }
        let plan = options.plan(self.warriors.len(), &self.warriors, context)?;
        let mut warriors = Vec::new();
        for entrant in plan.enter(&self.warriors, context)? {
            // A warrior without a `;name` line is shown by the name of its file.
            let name =
                if entrant.file == NO_FILE { &entrant.warrior.name } else { entrant.title() };
            warriors.push(Warrior { name: name.to_owned(), ..entrant.warrior });
        }
        let data = context.playing(self.round, |workers| {
            tercet_arena::replay(&plan.battle, &Vec::from_iter(&warriors), self.round, workers)
        })?;
        Ok(Replay { battle: plan.battle, data })
    }
}
