//! The runner for any processor and any battle, in safe Rust.
//!
//! `cycles` has the loops, `dispatch` finds the code for a cell, and `step` and `operands` are
//! that code, and `side` queues the process. They are written once, and compiled for each of the
//! `kinds` of battle.

mod code;
mod common;
mod cycles;
mod dispatch;
mod kinds;
mod operands;
mod side;
mod step;
mod storage;

use super::Backend;
use super::addresses::folds;
use super::layout::{Layout, Number};
use super::referee::Referee;
use super::runner::{Death, Run, Runner};
use crate::{Dialect, Instruction, Settings, Warrior};
use code::Code;
use kinds::{Kind, Limited, Measured, Plain, Wide};
use storage::Storage;

/// The processes that a warrior has room for at first, if they do not fit 16-bit numbers.
const FIRST_CAPACITY: usize = 1 << 14;

pub(super) fn new(settings: &Settings, measures: bool) -> Box<dyn Backend> {
    if let Some(layout) = storage::narrow_layout(settings, measures) {
        let runner = match (settings.has_limits(), measures) {
            (false, false) => Portable::new::<Plain>(settings),
            (false, true) => Portable::new::<Measured>(settings),
            (true, false) => Portable::new::<Limited<false>>(settings),
            (true, true) => Portable::new::<Limited<true>>(settings),
        };
        return Box::new(Referee::new(settings, layout, runner));
    }
    let runner = match (settings.has_limits(), measures) {
        (false, false) => Portable::new::<Wide<false, false>>(settings),
        (false, true) => Portable::new::<Wide<false, true>>(settings),
        (true, false) => Portable::new::<Wide<true, false>>(settings),
        (true, true) => Portable::new::<Wide<true, true>>(settings),
    };
    let processes = FIRST_CAPACITY.min(settings.reachable_processes() as usize);
    Box::new(Referee::new(settings, Layout::compact(settings, processes, measures), runner))
}

/// The settings, as a step needs them.
struct Rules<N> {
    size: usize,
    processes: usize,
    dialect: Dialect,
    /// The [`folds`] of the two limits. A table is empty if there is no such limit.
    read_folds: Vec<N>,
    write_folds: Vec<N>,
}

struct Portable<N> {
    rules: Rules<N>,
    /// The loops for its kind of battle, and how many of the common forms they know.
    play: fn(&Rules<N>, Run) -> Option<Death>,
    common_forms: usize,
}

impl<N: Number> Portable<N> {
    fn new<K: Kind<Number = N>>(settings: &Settings) -> Self {
        let size = settings.core_size as usize;
        let table = |limit: u32| match limit == settings.core_size {
            true => Vec::new(),
            false => folds(limit as usize, size).map(N::new).collect(),
        };
        let rules = Rules {
            size,
            processes: settings.reachable_processes() as usize,
            dialect: settings.dialect,
            read_folds: table(settings.read_limit),
            write_folds: table(settings.write_limit),
        };
        Self { rules, play: cycles::play::<K>, common_forms: K::COMMON_FORMS }
    }
}

impl<N: Storage> Runner for Portable<N> {
    type Number = N;

    /// Like every rare code, it leads out of the loops, to where the address is wrapped.
    fn guard(&self) -> u32 {
        Code::new(&Instruction::EMPTY).as_rare().0
    }

    fn load(&mut self, _: &[&Warrior]) -> bool {
        true
    }

    fn write_tables(&self, tables: &mut [u8]) {
        N::write_wraps(tables, self.rules.size);
    }

    fn encode(&self, instruction: &Instruction) -> u32 {
        let code = Code::new(instruction);
        // In the old dialect, an immediate B operand does not see what the A operand changes.
        let is_stale = self.rules.dialect == Dialect::Pmars092
            && code.a_reach().changes_pointer()
            && code.b_reach().is_immediate()
            && instruction.opcode.reads_operands().1;
        match common::rank(instruction) {
            _ if is_stale => code.as_rare().0,
            Some(rank) if rank < self.common_forms => code.ranked(rank).0,
            _ => code.0,
        }
    }

    #[inline]
    fn decode(&self, code: u32) -> Instruction {
        Code(code).instruction()
    }

    fn run(&mut self, run: Run) -> Option<Death> {
        (self.play)(&self.rules, run)
    }
}
