//! The fast engine for two warriors on x86-64: threaded machine code, generated at load time.
//!
//! Redcode can copy a form of instruction but never make a new one, so the warriors' own forms are
//! all that need handlers.
//!
//! This module is the crate's only `unsafe` code. Generated code checks no bounds. It is sound
//! because three things hold when a round starts, and every handler keeps them:
//! - every field of every cell, and every P-space value, is below the core size;
//! - every cell's handler offset is one that [`Code`] gave out;
//! - every process address is that of a core cell or a guard cell.
#![allow(unsafe_code)]

mod code;
mod emit;
mod layout;

use super::Backend;
use crate::{Instruction, Measurement, Outcome, PSpace, Placement, Settings, Warrior};
use code::Code;
use layout::{GUARDS, HEADER_WORDS, Header, Layout, Mark, Side, Variant, cell};

pub(super) struct Native {
    layout: Layout,
    max_cycles: u32,
    /// Made for the first battle of two, and gone if the system refuses executable memory.
    code: Option<Code>,
    memory: Vec<u64>,
    empty_core: Vec<u64>,
    /// Each warrior's instructions, as two numbers and a handler, and its start.
    images: [(Vec<[u32; 3]>, u32); 2],
    measurements: [Measurement; 2],
}

impl Native {
    pub(super) fn new(settings: &Settings, measures: bool) -> Option<Self> {
        let layout = Layout::new(settings, measures)?;
        Some(Self {
            layout,
            max_cycles: settings.max_cycles,
            code: None,
            memory: Vec::new(),
            empty_core: (0..layout.core_size).map(|address| cell(address, address, 0)).collect(),
            images: Default::default(),
            measurements: Default::default(),
        })
    }
}

impl Backend for Native {
    fn load(&mut self, warriors: &[&Warrior]) -> bool {
        let &[first, second] = warriors else { return false };
        let code = self.code.take().or_else(|| Code::new(&self.layout));
        self.code =
            code.and_then(|code| code.with(&self.layout, first.code.iter().chain(&second.code)));
        let Some(code) = &self.code else { return false };
        self.images = [first, second].map(|warrior| {
            (
                warrior.code.iter().map(|each| [each.a, each.b, code.offset(each)]).collect(),
                warrior.start,
            )
        });
        self.memory.resize(self.layout.words(), 0);
        self.memory[HEADER_WORDS + self.layout.core_size as usize..][..GUARDS].fill(cell(
            0,
            0,
            code.guard(),
        ));
        true
    }

    fn play(&mut self, placement: &Placement, pspace: &mut PSpace) -> Outcome {
        let code = self.code.as_ref().expect("only a backend that loaded the warriors plays");
        let size = self.layout.core_size;
        let order = [placement.first(), 1 - placement.first()];
        let core = &mut self.memory[HEADER_WORDS..][..size as usize];
        core.copy_from_slice(&self.empty_core);
        let starts = order.map(|warrior| {
            let ((cells, start), position) = (&self.images[warrior], placement.position(warrior));
            let place = &mut core[position as usize..][..cells.len()];
            for ((address, each), &[a, b, handler]) in (position..).zip(place).zip(cells) {
                let absolute =
                    |number: u32| (address + number).min((address + number).wrapping_sub(size));
                *each = cell(absolute(a), absolute(b), handler);
            }
            (position + start) % size
        });
        let pspace = order.map(|warrior| pspace.addresses(warrior));
        // SAFETY: `load` sized the memory and set the guards, and its warriors were admitted by the
        // settings, so their numbers are in range. The core was just filled from them, and the
        // starts are reduced. The engine made this P-space for the same settings and warriors.
        let Run { steps, dead, spawned } =
            unsafe { run(code, &self.layout, &mut self.memory, starts, pspace, self.max_cycles) };
        for (side, warrior) in order.into_iter().enumerate().filter(|_| self.layout.measures) {
            let [executed, written] = [Mark::Executed, Mark::Written].map(|mark| {
                let marks = &mut self.memory[HEADER_WORDS..][self.layout.marks(side, mark)];
                count_and_clear(marks)
            });
            let death_cycle = (dead == Some(side)).then_some(steps.div_ceil(2) as u32);
            self.measurements[warrior] =
                Measurement { death_cycle, spawned: spawned[side], executed, written };
        }
        Outcome { alive: dead.map_or(0b11, |side| 1 << order[1 - side]), steps }
    }

    fn measurements(&self) -> &[Measurement] {
        if self.layout.measures { &self.measurements } else { &[] }
    }

    fn core(&self) -> Vec<Instruction> {
        let Some(code) = &self.code else { return Vec::new() };
        let size = self.layout.core_size;
        let decode = |(address, &cell): (u32, &u64)| {
            let relative = |field: u64| (u32::from(field as u16) + size - address) % size;
            Instruction::from_form(
                code.form((cell >> 32) as u32),
                relative(cell),
                relative(cell >> 16),
            )
        };
        (0..size).zip(&self.memory[HEADER_WORDS..]).map(decode).collect()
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

struct Run {
    steps: u64,
    /// The side that died.
    dead: Option<usize>,
    spawned: [u32; 2],
}

/// Plays a round that is set up in `memory`.
///
/// # Safety
///
/// `memory` and `code` must be made for `layout`, the module's three invariants must hold, and
/// `pspace` must be each side's cell 0 and a bank of `layout.pspace_size` cells.
unsafe fn run(
    code: &Code,
    layout: &Layout,
    memory: &mut [u64],
    starts: [u32; 2],
    pspace: [[*mut u32; 2]; 2],
    max_cycles: u32,
) -> Run {
    let core = memory.as_mut_ptr().wrapping_add(HEADER_WORDS);
    let header = core.wrapping_sub(HEADER_WORDS).cast::<Header>();
    let origins = [0, 1]
        .map(|side| core.wrapping_byte_offset(layout.queue_origin(side) as isize).cast::<u16>());
    let sides = [0, 1].map(|side| Side {
        handlers: [false, true].map(|single| code.region(Variant { side, single })),
        pc: starts[side].into(),
        tail: origins[side] as usize + 2,
        tail_when_single: origins[side] as usize + 2,
        tail_when_full: origins[side] as usize + 2 * layout.max_processes as usize,
        spawned: 0,
        pspace: pspace[side],
    });
    // SAFETY: the header's words come first in `memory`, and `emit::entry` has this signature.
    let enter = unsafe {
        header.write(Header { sides, counter: 0 });
        std::mem::transmute::<*const u8, unsafe extern "sysv64" fn(*mut u64) -> u32>(code.entry())
    };
    let (mut cycles, mut steps, mut dead) = (0, 2 * u64::from(max_cycles), None);
    while cycles < max_cycles && dead.is_none() {
        let length = layout.run_length.min(max_cycles - cycles);
        cycles += length;
        // SAFETY: a queue has `run_length` entries before its origin and `max_processes + 2` from
        // there on. A run moves its front from `length` before the origin to the origin at most.
        let (status, counter) = unsafe {
            for (side, origin) in (*header).sides.iter().zip(origins) {
                origin.copy_to(origin.sub(length as usize), (side.tail - origin as usize) / 2);
            }
            (*header).counter = -i64::from(length);
            (enter(core), (*header).counter)
        };
        if status != emit::RUN_OVER {
            let whole_cycles = (i64::from(cycles) + counter) as u64;
            (steps, dead) = (2 * whole_cycles + u64::from(status) + 1, Some(status as usize));
        }
    }
    // SAFETY: the header was written above, and generated code is no longer running.
    Run { steps, dead, spawned: [0, 1].map(|side| unsafe { (*header).sides[side].spawned } as u32) }
}
