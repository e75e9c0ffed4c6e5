//! A function's stack frame, with its prologue and epilogue.
//!
//! From the stack pointer up, it holds the spills, the slots (the smallest first), the saved
//! registers, the return address and the arguments. There is no frame pointer.

use iced_x86::{Code, Register};
use regalloc2::{Allocation, Edit, Output, PRegSet};

use super::assembler::{Assembler, Operand};
use super::machine::{Body, Convention, SAVED_REGISTERS, physical};
use super::partition::Partition;
use tercet_frame::ir::{Condition, SlotId};

const PAGE: u32 = 4096;
/// A smaller frame cannot step over the guard page, even with the padding of a call below it.
const LEAST_PROBED: u32 = PAGE - 256;

pub(super) struct Frame {
    slots: Vec<u32>,
    /// The bytes below the saved registers.
    size: u32,
    saved: Vec<Register>,
    argument_bytes: u32,
}

impl Frame {
    pub(super) fn new(
        partition: &Partition,
        convention: Convention,
        regions: &[(Body, Output)],
    ) -> Self {
        let function = &partition.function;
        let sizes: Vec<_> =
            function.slots.iter().map(|slot| slot.size).chain([partition.home_bytes]).collect();
        let mut order: Vec<_> = (0..sizes.len()).collect();
        order.sort_by_key(|&slot| sizes[slot]);
        let mut size =
            4 * regions.iter().map(|(_, output)| output.num_spillslots as u32).max().unwrap_or(0);
        let mut slots = vec![0; sizes.len()];
        for slot in order {
            slots[slot] = size;
            size += sizes[slot].next_multiple_of(4);
        }
        let mut changed = PRegSet::empty();
        for (body, output) in regions {
            let moved = output.edits.iter().map(|(_, Edit::Move { to, .. })| to);
            changed.union_from(
                output.allocs.iter().chain(moved).copied().filter_map(Allocation::as_reg).collect(),
            );
            body.instructions
                .iter()
                .for_each(|instruction| changed.union_from(instruction.clobbers));
        }
        let saved = SAVED_REGISTERS
            .into_iter()
            .filter(|&each| convention.saves && changed.contains(physical(each)));
        Self {
            slots,
            // Probing borrows a register, and keeps it at the top.
            size: if size >= LEAST_PROBED { size + 4 } else { size },
            saved: saved.collect(),
            argument_bytes: 4 * (function.parameters - convention.in_registers as u32),
        }
    }

    pub(super) fn slot(&self, slot: SlotId) -> u32 {
        self.slots[slot.index()]
    }

    /// The offset of one of the arguments that are on the stack.
    pub(super) fn argument(&self, number: u32) -> u32 {
        self.size + 4 * (self.saved.len() as u32 + 1 + number)
    }

    pub(super) fn enter(&self, assembler: &mut Assembler) {
        self.saved.iter().for_each(|&register| assembler.push(register.into()));
        if self.size < LEAST_PROBED {
            return assembler.add(Register::ESP, self.size.wrapping_neg());
        }
        // Windows grows the stack only when the page just below it is touched.
        let (counter, rest) = (Register::EAX.into(), self.size - 4);
        let descend = |assembler: &mut Assembler, bytes: u32| {
            assembler.add(Register::ESP, bytes.wrapping_neg());
            assembler.emit(Code::Test_rm32_r32, &[Operand::at(Register::ESP, 0), counter]);
        };
        assembler.push(counter);
        descend(assembler, rest % PAGE);
        if rest >= PAGE {
            let again = assembler.label();
            assembler.mov(counter, Operand::number(rest / PAGE));
            assembler.bind(again);
            descend(assembler, PAGE);
            assembler.emit(Code::Dec_r32, &[counter]);
            assembler.jump_if(Condition::Unequal, again);
            assembler.mov(counter, Operand::at(Register::ESP, rest));
        }
    }

    pub(super) fn leave(&self, assembler: &mut Assembler) {
        assembler.add(Register::ESP, self.size);
        self.saved
            .iter()
            .rev()
            .for_each(|&register| assembler.emit(Code::Pop_r32, &[register.into()]));
        match self.argument_bytes {
            0 => assembler.emit(Code::Retnd, &[]),
            bytes => assembler.emit(Code::Retnd_imm16, &[Operand::number(bytes)]),
        }
    }
}
