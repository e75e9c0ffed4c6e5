//! The runner for x86-64: threaded machine code, generated when the warriors are loaded.
//!
//! Redcode can copy a form of instruction but never make a new one, so the warriors' own forms are
//! all that need handlers. A cell's code is the offset of its handler. `emit` has a worked example.

mod code;
mod emit;
mod enter;
mod plan;
mod profile;

use super::referee::Referee;
use super::runner::{Death, Player, Run, Runner};
use crate::{Instruction, Settings, Warrior};
use code::Code;
use plan::Plan;
use profile::Profile;

/// Returns `None` for settings that do not fit 16-bit fields and queues of a fixed size.
pub(super) fn new(settings: &Settings, measures: bool) -> Option<Referee<Native>> {
    let plan = Plan::new(settings, measures)?;
    let runner = Native { plan, code: None, profile: Profile::new(settings) };
    Some(Referee::new(settings, plan.layout, runner))
}

pub(super) struct Native {
    plan: Plan,
    /// Made for the first battle, and gone if the system refuses executable memory.
    code: Option<Code>,
    profile: Profile,
}

impl Native {
    #[inline]
    fn code(&self) -> &Code {
        self.code.as_ref().expect("the warriors were loaded")
    }
}

impl Runner for Native {
    type Number = u16;

    fn load(&mut self, warriors: &[&Warrior]) -> bool {
        let is_melee = warriors.len() > 2;
        let forms = warriors.iter().flat_map(|warrior| &warrior.code);
        self.code = match self.code.take() {
            Some(code) if code.plays_melees() || !is_melee => code.with(&self.plan, forms),
            _ => {
                self.profile.restart();
                Code::new(&self.plan, is_melee, forms)
            }
        };
        self.code.is_some()
    }

    fn prepare(&mut self) -> bool {
        if self.profile.is_complete() {
            self.code = self.code.take().and_then(|code| self.profile.apply(code));
        }
        self.code.is_some()
    }

    fn write_tables(&self, tables: &mut [u8]) {
        self.plan.write_tables(tables);
    }

    #[inline]
    fn encode(&self, instruction: &Instruction) -> u32 {
        self.code().offset(instruction)
    }

    #[inline]
    fn decode(&self, code: u32) -> Instruction {
        *self.code().form(code)
    }

    fn guard(&self) -> u32 {
        self.code().guard()
    }

    fn longest_run(&mut self, players: &[Player]) -> usize {
        self.profile.longest_run(players)
    }

    fn run(&mut self, mut run: Run) -> Option<Death> {
        let death = enter::run(&self.plan, self.code(), &mut run);
        self.profile.record(&mut run, death.as_ref());
        death
    }
}
