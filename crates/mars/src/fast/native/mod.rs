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

use std::collections::HashMap;

use super::Backend;
use crate::{Instruction, Outcome, PSpace, Placement, Settings, Warrior};
use code::Code;
use layout::{GUARDS, HEADER_WORDS, Header, Layout, Side, Variant, cell};

pub(super) struct Native {
    layout: Layout,
    max_cycles: u32,
    /// Made for the first battle of two, and gone if the system refuses executable memory.
    code: Option<Code>,
    memory: Vec<u64>,
    /// Each warrior's cells and start.
    images: [(Vec<u64>, u32); 2],
}

impl Native {
    pub(super) fn new(settings: &Settings) -> Option<Self> {
        let layout = Layout::new(settings)?;
        Some(Self {
            layout,
            max_cycles: settings.max_cycles,
            code: None,
            memory: Vec::new(),
            images: Default::default(),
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
                warrior.code.iter().map(|each| cell(each.a, each.b, code.offset(each))).collect(),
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
        core.fill(0);
        let starts = order.map(|warrior| {
            let ((cells, start), position) = (&self.images[warrior], placement.position(warrior));
            core[position as usize..][..cells.len()].copy_from_slice(cells);
            (position + start) % size
        });
        let pspace = order.map(|warrior| pspace.addresses(warrior));
        // SAFETY: `load` sized the memory and set the guards, and its warriors were admitted by the
        // settings, so their numbers are in range. The core was just filled from them, and the
        // starts are reduced. The engine made this P-space for the same settings and warriors.
        let (steps, dead) =
            unsafe { run(code, &self.layout, &mut self.memory, starts, pspace, self.max_cycles) };
        Outcome { alive: dead.map_or(0b11, |side| 1 << order[1 - side]), steps }
    }

    fn core(&self) -> Vec<Instruction> {
        let forms: HashMap<u32, usize> = self.code.iter().flat_map(Code::forms).collect();
        let decode = |&cell: &u64| {
            Instruction::from_form(
                forms[&((cell >> 32) as u32)],
                (cell as u16).into(),
                ((cell >> 16) as u16).into(),
            )
        };
        self.memory[HEADER_WORDS..][..self.layout.core_size as usize].iter().map(decode).collect()
    }
}

/// Plays a round that is set up in `memory`. Returns the steps taken, and the side that died.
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
) -> (u64, Option<usize>) {
    let core = memory.as_mut_ptr().wrapping_add(HEADER_WORDS);
    let header = core.wrapping_sub(HEADER_WORDS).cast::<Header>();
    let origins = [0, 1]
        .map(|side| core.wrapping_byte_offset(layout.queue_origin(side) as isize).cast::<u16>());
    let sides = [0, 1].map(|side| Side {
        pc: starts[side].into(),
        tail: origins[side] as usize + 2,
        tail_of_one: origins[side] as usize + 2,
        tail_of_most: origins[side] as usize + 2 * layout.max_processes as usize,
        pspace: pspace[side],
    });
    let regions = Variant::all().map(|variant| code.region(variant));
    // SAFETY: the header's words come first in `memory`, and `emit::entry` has this signature.
    let enter = unsafe {
        header.write(Header {
            code: regions,
            sides,
            counter: 0,
            zero: 0,
            last_address: layout.core_size - 1,
        });
        std::mem::transmute::<*const u8, unsafe extern "sysv64" fn(*mut u64, usize, usize) -> u32>(
            code.entry(),
        )
    };
    let mut cycles = 0;
    while cycles < max_cycles {
        let length = layout.run_length.min(max_cycles - cycles);
        cycles += length;
        // SAFETY: a queue has `run_length` entries before its origin and `max_processes + 2` from
        // there on. A run moves its front from `length` before the origin to the origin at most.
        let (status, counter) = unsafe {
            let [first, second] = [0, 1].map(|side| {
                let Side { pc, tail, .. } = (*header).sides[side];
                let processes = (tail - origins[side] as usize) / 2;
                origins[side].copy_to(origins[side].sub(length as usize), processes);
                regions[Variant { side, single: processes == 1 }.index()]
                    + (*core.add(pc as usize) >> 32) as usize
            });
            (*header).counter = -i64::from(length);
            (enter(core, first, second), (*header).counter)
        };
        if status != emit::RUN_OVER {
            let whole_cycles = (i64::from(cycles) + counter) as u64;
            return (2 * whole_cycles + u64::from(status) + 1, Some(status as usize));
        }
    }
    (2 * u64::from(cycles), None)
}
