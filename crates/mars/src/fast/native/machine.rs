//! Runs generated code on a round.
//!
//! This module is the crate's only `unsafe` code. Generated code checks no bounds. It is sound
//! because three things hold when a round starts, and every handler keeps them:
//! - every field of every cell, and every P-space value, is below the core size;
//! - every cell's handler offset is one that [`Code`] gave out;
//! - every process address is that of a core cell or a guard cell.
//!
//! So a [`Machine`] keeps its code and its round together, and lets nothing else change them.
#![allow(unsafe_code)]

use super::code::{Code, Handler};
use super::emit::RUN_OVER;
use super::layout::{GUARDS, HEADER_WORDS, Header, Layout, Side};
use super::round::{Image, Player, Round};
use crate::{Instruction, Measurement, PSpace, Placement, Warrior};

/// The warriors given to it must be admitted by the settings of its layout, and P-space must be
/// made for both. Whatever returns `None` was refused executable memory by the system.
pub(super) struct Machine {
    code: Code,
    images: [Image; 2],
    round: Round,
}

impl Machine {
    pub(super) fn new(layout: Layout, warriors: [&Warrior; 2]) -> Option<Self> {
        let code = Code::new(&layout, warriors.iter().flat_map(|warrior| &warrior.code))?;
        let images = warriors.map(|warrior| Image::new(warrior, &code));
        Some(Self { round: Round::new(layout, &code), code, images })
    }

    pub(super) fn with(mut self, warriors: [&Warrior; 2]) -> Option<Self> {
        let forms = warriors.iter().flat_map(|warrior| &warrior.code);
        self.code = self.code.with(&self.round.layout, forms)?;
        self.images = warriors.map(|warrior| Image::new(warrior, &self.code));
        Some(self)
    }

    /// See [`Code::tuned`]. The handlers must come from this machine's rounds.
    pub(super) fn tuned(mut self, busy: [&[Handler]; 2], likely: [&[Handler]; 2]) -> Option<Self> {
        self.code = self.code.tuned(busy, likely)?;
        Some(self)
    }

    pub(super) fn round(&self) -> &Round {
        &self.round
    }

    #[inline]
    pub(super) fn instruction(&self, address: usize) -> Instruction {
        self.round.instruction(&self.code, address)
    }

    pub(super) fn set_up(&mut self, placement: &Placement) {
        self.round.set_up(&self.images, placement);
    }

    /// Plays on, for at least one step and at most `steps`. One step must be the round's last.
    pub(super) fn run(&mut self, pspace: &mut PSpace, steps: u64) {
        let Self { code, round, .. } = self;
        let layout = &round.layout;
        assert!(round.dead.is_none() && round.fewest_processes() > 0 && steps > 0);
        // Side 1 begins a run only at the start of a round, when side 0 has no queue to keep in step.
        // Then the round ends on half a cycle.
        let cycles = ((steps + round.turn as u64) / 2).min(layout.run_length.into()) as usize;
        let length = cycles.max(1);
        let core = round.memory.as_mut_ptr().wrapping_add(HEADER_WORDS);
        let header = core.wrapping_sub(HEADER_WORDS).cast::<Header>();
        let origin =
            |side| core.wrapping_byte_offset(layout.queue_origin(side) as isize).cast::<u16>();
        let tail = |side: usize, processes: u32| origin(side) as usize / 2 + processes as usize;
        for (side, player) in round.sides.iter().enumerate() {
            let stops = side == 1 && cycles == 0;
            let state = Side {
                handlers: code.regions(side),
                pc: if stops { layout.core_size + GUARDS as u32 } else { player.pc }.into(),
                tail: tail(side, player.processes),
                tail_when_single: tail(side, 1),
                tail_when_full: tail(side, layout.processes),
                spawned: player.spawned.into(),
                pspace: pspace.addresses(side),
            };
            // SAFETY: the header's words come first in the memory. A queue has `run_length` entries
            // before its origin and `processes + 2` from there on.
            unsafe {
                (*header).sides[side] = state;
                if player.processes > 1 {
                    origin(side).copy_to(origin(side).sub(length), player.processes as usize);
                }
            }
        }
        // SAFETY: `emit::entry` has this signature. A run moves each queue's front from `length` before
        // the origin to the origin at most. A side has processes only once `Round::set_up` has made
        // the module's invariants true.
        let (status, Header { sides, counter }) = unsafe {
            (*header).counter = -2 * length as i64;
            let enter: unsafe extern "sysv64" fn(*mut u64, usize) -> u32 =
                std::mem::transmute(code.entry());
            (enter(core, round.turn), &*header)
        };
        for (index, side) in sides.iter().enumerate() {
            // After half a cycle the queues are out of step, so nothing more may be played.
            let processes = if cycles == 0 { 0 } else { (side.tail - tail(index, 0)) as u32 };
            round.sides[index] =
                Player { pc: side.pc as u32, processes, spawned: side.spawned as u32 };
        }
        round.dead = (status != RUN_OVER).then_some(status as usize);
        let in_whole_cycles = (2 * length as i64 + counter) as u64;
        let more = round.dead.map_or(u64::from(cycles == 0), |side| side as u64 + 1);
        round.steps += in_whole_cycles + more - std::mem::take(&mut round.turn) as u64;
    }

    pub(super) fn measure(&mut self) -> [Measurement; 2] {
        [0, 1].map(|side| self.round.measure(side))
    }
}
