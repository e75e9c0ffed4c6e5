//! The state of one round between runs of generated code.

use super::code::{Code, Handler};
use super::layout::{self, HEADER_WORDS, Layout, Mark, Variant, cell};
use crate::fast::addresses::{add, subtract};
use crate::{Instruction, Measurement, Placement, Warrior};

/// A warrior that the settings admit, with its instructions as two numbers and a handler.
pub(super) struct Image {
    cells: Vec<[u32; 3]>,
    start: u32,
}

impl Image {
    pub(super) fn new(warrior: &Warrior, code: &Code) -> Self {
        let cells = warrior.code.iter().map(|each| [each.a, each.b, code.offset(each)]).collect();
        Self { cells, start: warrior.start }
    }
}

/// Between runs, each queue's front is at its origin.
pub(super) struct Round {
    pub layout: Layout,
    pub memory: Vec<u64>,
    pub sides: [Player; 2],
    /// The side whose turn it is.
    pub turn: usize,
    pub steps: u64,
    pub dead: Option<usize>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Player {
    pub pc: u32,
    pub processes: u32,
    pub spawned: u32,
}

impl Round {
    pub(super) fn new(layout: Layout, code: &Code) -> Self {
        let mut memory = vec![0; layout.words()];
        let extra = code.extra_handlers().map(|handler| cell(0, 0, handler));
        memory[HEADER_WORDS + layout.core_size as usize..][..extra.len()].copy_from_slice(&extra);
        Self { layout, memory, sides: Default::default(), turn: 0, steps: 0, dead: None }
    }

    pub(super) fn set_up(&mut self, images: &[Image; 2], placement: &Placement) {
        let size = self.layout.core_size;
        let core = &mut self.memory[HEADER_WORDS..][..size as usize];
        let mut empty = 0;
        core.fill_with(|| {
            let next = empty + cell(1, 1, 0);
            std::mem::replace(&mut empty, next)
        });
        for (side, Image { cells, start }) in images.iter().enumerate() {
            let position = placement.position(side);
            let place = &mut core[position as usize..][..cells.len()];
            for ((address, each), &[a, b, handler]) in (position..).zip(place).zip(cells) {
                let absolute = |number: u32| add(address, number, size);
                *each = cell(absolute(a), absolute(b), handler);
            }
            self.sides[side] = Player { pc: add(position, *start, size), processes: 1, spawned: 0 };
        }
        (self.turn, self.steps, self.dead) = (placement.first(), 0, None);
    }

    /// The fewest processes that a side has.
    pub(super) fn fewest_processes(&self) -> u32 {
        self.sides[0].processes.min(self.sides[1].processes)
    }

    /// The handler that one of a side's processes will execute. `choice` may be any number.
    pub(super) fn coming_handler(&self, side: usize, choice: u32) -> Handler {
        let (core, Player { pc, processes, .. }) = (&self.memory[HEADER_WORDS..], self.sides[side]);
        let address = match (u64::from(choice) * u64::from(processes)) >> 32 {
            0 => pc,
            index => {
                let byte = self.layout.queue_origin(side) as usize + 2 * index as usize;
                u32::from((core[byte / 8] >> (byte % 8 * 8)) as u16)
            }
        };
        Handler::new(
            Variant { side, single: processes == 1 },
            layout::parts(core[address as usize])[2],
        )
    }

    /// What a side did in a finished round. It clears the marks for the next.
    pub(super) fn measure(&mut self, side: usize) -> Measurement {
        let [executed, written] = [Mark::Executed, Mark::Written].map(|mark| {
            count_and_clear(&mut self.memory[HEADER_WORDS..][self.layout.marks(side, mark)])
        });
        let death_cycle = (self.dead == Some(side)).then_some(self.steps.div_ceil(2) as u32);
        Measurement { death_cycle, spawned: self.sides[side].spawned, executed, written }
    }

    #[inline]
    pub(super) fn instruction(&self, code: &Code, address: usize) -> Instruction {
        let (size, [a, b, handler]) =
            (self.layout.core_size, layout::parts(self.memory[HEADER_WORDS + address]));
        let relative = |field: u32| subtract(field, address as u32, size);
        Instruction { a: relative(a), b: relative(b), ..*code.form(handler) }
    }
}

/// Adds up bytes that are 0 or 1. The bytes of 31 words can be added side by side, and then across.
fn count_and_clear(marks: &mut [u64]) -> u32 {
    let across = |words: &[u64]| {
        (words.iter().sum::<u64>().wrapping_mul(0x0101_0101_0101_0101) >> 56) as u32
    };
    let count = marks.chunks(31).map(across).sum();
    marks.fill(0);
    count
}
