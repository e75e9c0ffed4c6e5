//! Sees when nobody can die in the rest of a round, which then need not be played.

use crate::{Opcode, Settings, Warrior};

/// In steps. A look costs about as much as 50 of them, and may find nothing.
const LEAST_INTERVAL: u64 = 128;
/// In a small core, the steps between looks for a deadly instruction. Some warriors overwrite them
/// all in most rounds, and most never do. So a tie halves the pause, and each vain look adds to it.
const FIRST_PAUSE: u64 = 512;
const LONGEST_PAUSE: u64 = 1200;
const VAIN_LOOK: u64 = 32;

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
    processes: u64,
    /// Where a deadly instruction was last seen. It is usually still there.
    deadly: usize,
    pause: u64,
}

impl Lookout {
    /// Returns `None` if more than the result outlasts a round, so that it must be played out.
    pub(super) fn new(settings: &Settings, warriors: &[&Warrior]) -> Option<Self> {
        let mut code = warriors.iter().flat_map(|warrior| &warrior.code);
        let uses_pspace = code.any(|each| matches!(each.opcode, Opcode::Ldp | Opcode::Stp));
        (!uses_pspace).then_some(Self {
            core_size: settings.core_size as usize,
            processes: settings.processes.into(),
            deadly: 0,
            pause: FIRST_PAUSE,
        })
    }

    /// A step ends one process at most, so a warrior with more processes than turns left survives.
    /// And no instruction can make a deadly opcode in a core that has none.
    pub(super) fn sees_tie(&mut self, now: Progress, opcode_at: impl Fn(usize) -> Opcode) -> bool {
        let spare_processes = u64::from(now.fewest_processes - 1);
        if spare_processes * now.warriors as u64 >= now.steps_left {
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
        self.pause = match found {
            Some(_) => LONGEST_PAUSE.min(self.pause + VAIN_LOOK),
            None => LEAST_INTERVAL.max(self.pause / 2),
        };
        found.is_none()
    }

    /// The steps to play before looking again: enough to pay for the interruption.
    pub(super) fn interval(&self, now: Progress) -> u64 {
        let warriors = now.warriors as u64;
        let fewest = u64::from(now.fewest_processes);
        // In a turn, a warrior gains one process at most.
        let to_grow = now.steps_left.saturating_sub(warriors * fewest) / 2;
        let to_limit = (now.steps_left + warriors).saturating_sub(warriors * self.processes);
        let to_crowd = to_grow.max(to_limit).max(LEAST_INTERVAL + fewest / 16);
        let to_overwrite = (now.steps / 2).max(2 * self.core_size as u64).max(self.pause);
        let interval = to_crowd.min(to_overwrite);
        if now.steps_left < interval + LEAST_INTERVAL { now.steps_left } else { interval }
    }
}

#[cfg(test)]
mod tests {
    use crate::*;

    /// The steps that each backend skips in a tie between two copies of a warrior.
    fn skipped(code: &[Instruction]) -> Vec<u64> {
        let settings = Settings::default();
        let warrior = Warrior::new(code.to_vec());
        let warriors = [&warrior; 2];
        let placement = Placer::new(&settings, &warriors, &Seed::Checksum, false).unwrap().deal();
        let mut engine = Engine::new(&settings, &warriors).unwrap();
        let skipped = engine.backends.iter_mut().map(|backend| {
            assert!(backend.load(&warriors));
            let played = backend.play(&placement, &mut engine.pspace).unwrap();
            assert_eq!((played.alive, played.steps + played.skipped), (0b11, 160_000));
            played.skipped
        });
        skipped.collect()
    }

    #[test]
    fn certain_ties_are_not_played_out() {
        let line = |opcode, a, b| Instruction {
            opcode,
            modifier: Modifier::I,
            a,
            b,
            ..Instruction::EMPTY
        };
        let imp = line(Opcode::Mov, 0, 1);
        for (code, expected) in [
            (&[imp][..], 120_000..160_000),
            (&[line(Opcode::Spl, 0, 0), line(Opcode::Jmp, 7999, 0)], 15_000..16_000),
            (&[line(Opcode::Jmp, 0, 0)], 0..1),
            (&[imp, line(Opcode::Stp, 0, 0)], 0..1),
        ] {
            let found = skipped(code);
            assert!(found.iter().all(|steps| expected.contains(steps)), "{code:?}: {found:?}");
        }
    }
}
