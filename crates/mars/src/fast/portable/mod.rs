//! The runner for any processor and any battle, in safe Rust.

mod code;
mod cycles;
mod operands;
mod step;
mod storage;

use super::Backend;
use super::addresses::folds;
use super::layout::{Layout, Number};
use super::referee::Referee;
use super::runner::{Death, Run, Runner};
use crate::{Dialect, Instruction, Settings, Warrior};
use code::Code;
use storage::Storage;

/// The processes that a warrior has room for at first, if they do not fit 16-bit numbers.
const FIRST_CAPACITY: usize = 1 << 14;

pub(super) fn new(settings: &Settings, measures: bool) -> Box<dyn Backend> {
    if let Some(layout) = storage::narrow_layout(settings, measures) {
        return Box::new(Referee::new(settings, layout, Portable::<u16>::new(settings)));
    }
    let processes = FIRST_CAPACITY.min(settings.reachable_processes() as usize);
    let layout = Layout::compact(settings, processes, measures);
    Box::new(Referee::new(settings, layout, Portable::<u32>::new(settings)))
}

/// Its fields are the rules, as a step needs them.
struct Portable<N> {
    size: usize,
    processes: usize,
    dialect: Dialect,
    /// The [`folds`] of the two limits. A table is empty if there is no such limit.
    read_folds: Vec<N>,
    write_folds: Vec<N>,
}

impl<N: Number> Portable<N> {
    fn new(settings: &Settings) -> Self {
        let size = settings.core_size as usize;
        let table = |limit: u32| match limit == settings.core_size {
            true => Vec::new(),
            false => folds(limit as usize, size).map(N::new).collect(),
        };
        Self {
            size,
            processes: settings.reachable_processes() as usize,
            dialect: settings.dialect,
            read_folds: table(settings.read_limit),
            write_folds: table(settings.write_limit),
        }
    }
}

impl<N: Storage> Runner for Portable<N> {
    type Number = N;

    fn load(&mut self, _: &[&Warrior]) -> bool {
        true
    }

    #[inline]
    fn encode(&self, instruction: &Instruction) -> u32 {
        Code::new(instruction, self.dialect).0
    }

    #[inline]
    fn decode(&self, code: u32) -> Instruction {
        Code(code).instruction()
    }

    fn guard(&self) -> u32 {
        Code::GUARD.0
    }

    fn run(&mut self, run: Run) -> Option<Death> {
        let has_limits = !self.read_folds.is_empty() || !self.write_folds.is_empty();
        match (has_limits, run.layout.measures()) {
            (false, false) => cycles::play::<N, false, false>(self, run),
            (false, true) => cycles::play::<N, false, true>(self, run),
            (true, false) => cycles::play::<N, true, false>(self, run),
            (true, true) => cycles::play::<N, true, true>(self, run),
        }
    }
}
