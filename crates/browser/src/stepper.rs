//! The npm package's stepper: a battle, one instruction at a time.

use serde::Deserialize;
use serde_json::{Value, json};
use tercet_arena::Battle;
use tercet_debugger::Timeline;

use crate::exports::workers;
use crate::failure::{Answer, Failure};
use crate::plan::Plan;
use crate::warriors::{Entrant, Spelt};

/// Each cell has a history, and becomes an object when the core is read.
const MOST_CELLS: u32 = 1 << 20;

#[derive(Deserialize)]
pub(crate) struct Open {
    plan: Plan,
    warriors: Vec<Entrant>,
    round: u64,
}

impl Open {
    pub fn run(&self) -> Answer<Timeline> {
        let mut battle = self.plan.battle(self.warriors.len(), Entrant::leader(&self.warriors))?;
        let size = battle.settings.core_size;
        if size > MOST_CELLS {
            let what = "a stepper";
            return Err(tercet_arena::Error::CoreTooLarge { what, size, most: MOST_CELLS }.into());
        }
        if self.round == 0 {
            return Err(Failure::new("rounds count from 1"));
        }
        let warriors = Entrant::enter_all(&self.warriors, &battle)?;
        // The warriors have read `ROUNDS`. A stepper itself never runs out of them.
        battle.rounds = Battle::MOST_ROUNDS;
        Ok(Timeline::new(&battle, &Vec::from_iter(&warriors), self.round, workers())?)
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Action {
    Seek(u64),
    NextRound,
    Queues,
    Pspace,
    Core,
}

impl Action {
    pub fn run(&self, timeline: &mut Timeline) -> Value {
        match *self {
            Self::Seek(steps) => {
                timeline.seek(steps);
                state(timeline)
            }
            Self::NextRound => {
                timeline.seek(u64::MAX);
                timeline.open_round(timeline.round() + 1);
                state(timeline)
            }
            Self::Queues => {
                each_warrior(timeline, |warrior| json!(timeline.now().machine().queue(warrior)))
            }
            Self::Pspace => each_warrior(timeline, |warrior| {
                let pspace = timeline.now().machine().pspace();
                let cells = 0..timeline.battle().settings.pspace_size;
                cells.map(|index| pspace.get(warrior, index)).collect()
            }),
            Self::Core => core(timeline),
        }
    }
}

fn each_warrior(timeline: &Timeline, figure: impl Fn(usize) -> Value) -> Value {
    (0..timeline.placement().positions().len()).map(figure).collect()
}

pub(crate) fn state(timeline: &Timeline) -> Value {
    let now = timeline.now();
    json!({
        "round": timeline.round(),
        "steps": now.steps(),
        "turn": now.machine().turn(),
        "done": now.is_over(),
        "positions": timeline.placement().positions(),
        "alive": each_warrior(timeline, |warrior| now.death(warrior).is_none().into()),
    })
}

fn core(timeline: &Timeline) -> Value {
    let now = timeline.now();
    let core_size = timeline.battle().settings.core_size;
    let mut cells = Vec::new();
    for (address, instruction) in (0..).zip(now.machine().core()) {
        let mut cell = json!(Spelt::new(instruction, core_size));
        cell["owner"] = now.history(address).owner().map_or(-1, i32::from).into();
        cells.push(cell);
    }
    cells.into()
}
