//! A battle, one instruction at a time.
//!
//! | | Goes backwards | Knows the source lines |
//! | --- | --- | --- |
//! | [`Stepper`] | no, and so is the fastest | no |
//! | [`Timeline`] | yes | no |
//! | [`Debugger`] | yes | yes, and has breakpoints |

use tercet_arena::{Battle, Series};
pub use tercet_debugger::{
    Act, Ancestor, Debugger, Direction, Goal, Halt, History, Line, Moment, Motion, NotAnAddress,
    Point, Program, Stop, Stops, Timeline,
};
use tercet_mars::Event;
pub use tercet_redcode::{Expansion, Mark};

use super::battle::warriors_of;
use super::{BattleOptions, Context, Error, WarriorInput};

/// A timeline keeps a history for each cell, and several copies of the core.
const MOST_TIMELINE_CELLS: u32 = 1 << 20;

/// Open a battle at the start of one of its rounds.
#[derive(Clone, Debug)]
pub struct SteppingRequest {
    /// They share one core.
    pub warriors: Vec<WarriorInput>,
    /// The settings, the rounds and the positions.
    pub options: BattleOptions,
    /// Counted from 1. Its P-space is as the earlier rounds leave it.
    pub round: u64,
}

/// A battle whose options and warriors have proved sound, and that a debugger can open.
pub struct CheckedDebugging {
    battle: Battle,
    programs: Vec<Program>,
    round: u64,
}

impl SteppingRequest {
    /// A stepper, which never runs out of rounds.
    pub fn stepper(&self, context: Context) -> Result<Stepper, Error> {
        let rounds_before = self.rounds_before()?;
        let plan = self.options.plan(self.warriors.len(), &self.warriors, context)?;
        let entrants = plan.enter(&self.warriors, context)?;
        let mut series = Series::new(&plan.battle, &warriors_of(&entrants))?;
        context.playing(rounds_before, |workers| series.skip(rounds_before, workers))?;
        Ok(Stepper { machine: series.stepper(), owners: loaders(&series), series })
    }

    /// A timeline, which never runs out of rounds.
    pub fn timeline(&self, context: Context) -> Result<Timeline, Error> {
        let rounds_before = self.rounds_before()?;
        let plan = self.options.plan(self.warriors.len(), &self.warriors, context)?;
        let size = plan.battle.settings.core_size;
        if size > MOST_TIMELINE_CELLS {
            let most = MOST_TIMELINE_CELLS;
            return Err(tercet_arena::Error::CoreTooLarge { what: "a stepper", size, most }.into());
        }
        let entrants = plan.enter(&self.warriors, context)?;
        // The warriors have read `ROUNDS` by now, so a larger number changes no code.
        let endless = Battle { rounds: Battle::MOST_ROUNDS, ..plan.battle };
        let timeline = context.playing(rounds_before, |workers| {
            Timeline::new(&endless, &warriors_of(&entrants), self.round, workers)
        })?;
        Ok(timeline)
    }

    /// Checks the options, and assembles the warriors for a debugger.
    pub fn check_for_debugger(&self, context: Context) -> Result<CheckedDebugging, Error> {
        self.rounds_before()?;
        let plan = self.options.plan(self.warriors.len(), &self.warriors, context)?;
        let round = self.round;
        let rounds = plan.battle.rounds;
        if round > rounds {
            let noun = if rounds == 1 { "round" } else { "rounds" };
            return Err(Error::Invalid(format!(
                "there is no round {round} in a battle of {rounds} {noun}; raise the rounds"
            )));
        }
        let programs = plan.enter_programs(&self.warriors, context)?;
        Ok(CheckedDebugging { battle: plan.battle, programs, round })
    }

    fn rounds_before(&self) -> Result<u64, Error> {
        self.round.checked_sub(1).ok_or_else(|| Error::invalid("rounds count from 1"))
    }
}

impl CheckedDebugging {
    /// Goes through the earlier rounds, and stops before the first instruction of the wanted one.
    pub fn open(self, context: Context) -> Result<Debugger, Error> {
        let Self { battle, programs, round } = self;
        let open =
            |workers: tercet_arena::Workers| Debugger::new(&battle, programs, round, workers);
        Ok(context.playing(round - 1, open)?)
    }
}

/// The rounds of a battle, forwards only, with the owner of each cell.
pub struct Stepper {
    series: Series,
    machine: tercet_mars::Stepper,
    owners: Vec<Option<u8>>,
}

impl Stepper {
    /// Executes up to this many instructions, and fewer if the round ends.
    pub fn step(&mut self, count: u64) {
        let Self { machine, owners, .. } = self;
        let mut note_writes = |warrior: usize, event| {
            if let Event::Write(address, ..) = event {
                owners[address as usize] = Some(warrior as u8);
            }
        };
        let end = machine.steps().saturating_add(count);
        while machine.steps() < end && machine.steps_left() > 0 {
            machine.step(&mut note_writes);
        }
    }

    /// Finishes this round, and loads the next with the P-space that this one leaves.
    pub fn next_round(&mut self) {
        self.step(u64::MAX);
        self.series.advance(&self.machine);
        self.machine = self.series.stepper();
        self.owners = loaders(&self.series);
    }

    /// Whether the round is over.
    pub fn is_over(&self) -> bool {
        self.machine.steps_left() == 0
    }

    /// The core, the queues and P-space, as they are now.
    pub fn machine(&self) -> &tercet_mars::Stepper {
        &self.machine
    }

    /// The battle.
    pub fn battle(&self) -> &Battle {
        self.series.battle()
    }

    /// Where each warrior was loaded in this round.
    pub fn positions(&self) -> &[u32] {
        self.series.start().placement.positions()
    }

    /// For each cell, the warrior that loaded it or last wrote to it.
    pub fn owners(&self) -> &[Option<u8>] {
        &self.owners
    }
}

/// The owners of the cells at the start of the round that a series stands at.
fn loaders(series: &Series) -> Vec<Option<u8>> {
    let mut owners = vec![None; series.battle().settings.core_size as usize];
    for (index, warrior) in series.warriors().iter().enumerate() {
        for address in series.start().placement.cells(index, warrior.code.len()) {
            owners[address as usize] = Some(index as u8);
        }
    }
    owners
}
