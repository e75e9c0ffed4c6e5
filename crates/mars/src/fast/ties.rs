//! Sees when nobody can die in the rest of a round, which then need not be played.
//!
//! An engine plays that rest only if it is asked for the final core.

use crate::{Opcode, Settings, Warrior};

/// How far a round has come.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub steps: u64,
    pub steps_left: u64,
    /// The living warriors, and the fewest processes that one of them has.
    pub warriors: usize,
    pub fewest_processes: u32,
}

pub(super) struct Lookout {
    core_size: usize,
    max_processes: u64,
    /// Where a deadly instruction was last seen. It is usually still there.
    deadly: usize,
}

impl Lookout {
    /// Returns `None` if more than the result outlasts a round, so that it must be played out.
    pub(super) fn new(settings: &Settings, warriors: &[&Warrior]) -> Option<Self> {
        let mut code = warriors.iter().flat_map(|warrior| &warrior.code);
        let uses_pspace = code.any(|each| matches!(each.opcode, Opcode::Ldp | Opcode::Stp));
        (!uses_pspace).then_some(Self {
            core_size: settings.core_size as usize,
            max_processes: settings.max_processes.into(),
            deadly: 0,
        })
    }

    /// A step ends one process at most, so a warrior with more processes than turns left survives.
    /// And no instruction can make a deadly opcode in a core that has none.
    pub(super) fn sees_tie(&mut self, now: Progress, opcode_at: impl Fn(usize) -> Opcode) -> bool {
        if u64::from(now.fewest_processes) > now.steps_left.div_ceil(now.warriors as u64) {
            return true;
        }
        if now.steps < self.core_size as u64 {
            return false;
        }
        let is_deadly = |&address: &usize| {
            matches!(opcode_at(address), Opcode::Dat | Opcode::Div | Opcode::Mod)
        };
        let found = (self.deadly..self.core_size).chain(0..self.deadly).find(is_deadly);
        self.deadly = found.unwrap_or(0);
        found.is_none()
    }

    /// The steps to play before looking again: enough to pay for the interruption.
    pub(super) fn interval(&self, now: Progress) -> u64 {
        let (warriors, fewest) = (now.warriors as u64, u64::from(now.fewest_processes));
        // In a turn, a warrior gains one process at most.
        let to_grow = now.steps_left.saturating_sub(warriors * fewest) / 2;
        let to_limit = (now.steps_left + warriors).saturating_sub(warriors * self.max_processes);
        let to_crowd = to_grow.max(to_limit).max(32 + fewest / 16);
        let to_overwrite = (now.steps / 2).max(2 * self.core_size as u64).max(256);
        to_crowd.min(to_overwrite)
    }
}
