//! Register allocation, by regalloc2.

use std::collections::BTreeSet;

use iced_x86::Register;
use regalloc2::{
    Block, Ctx, Edit, Inst, InstRange, MachineEnv, Operand, Output, PRegSet, RegClass,
    RegallocOptions, VReg,
};

use super::loops::Loops;
use super::machine::{ARGUMENT_REGISTERS, Body, End, SAVED_REGISTERS, Step, register_set};

/// Keeps its memory from one region to the next.
pub(super) struct Allocator {
    machine: MachineEnv,
    context: Ctx,
}

impl Allocator {
    pub(super) fn new() -> Self {
        let integers = |registers: &[Register]| {
            [register_set(registers.iter().copied()), PRegSet::empty(), PRegSet::empty()]
        };
        let machine = MachineEnv {
            preferred_regs_by_class: integers(&ARGUMENT_REGISTERS),
            non_preferred_regs_by_class: integers(&SAVED_REGISTERS),
            scratch_by_class: [None; 3],
            fixed_stack_slots: Vec::new(),
        };
        Self { machine, context: Ctx::default() }
    }

    pub(super) fn allocate(&mut self, body: &Body) -> Output {
        let mut ends = vec![None; body.instructions.len()];
        body.blocks.iter().for_each(|block| ends[block.instructions.end - 1] = Some(block.end));
        let options =
            RegallocOptions { validate_ssa: cfg!(debug_assertions), ..RegallocOptions::default() };
        regalloc2::run_with_ctx(&View { body, ends }, &self.machine, &options, &mut self.context)
            .expect("selection gives constraints that can be met")
            .clone()
    }
}

/// What an allocation adds to the running time.
pub(super) struct Overhead {
    /// An estimate, in no unit.
    pub cost: u64,
    /// The headers of the innermost loops that make no call, and yet write to or reload from spill slots.
    pub spilling_loops: Vec<usize>,
}

impl Overhead {
    pub(super) fn new(body: &Body, output: &Output, loops: &Loops) -> Self {
        let (mut cost, mut spills, mut calls) = (0, BTreeSet::new(), BTreeSet::new());
        let mut edits = output.edits.iter().peekable();
        for (index, block) in body.blocks.iter().enumerate() {
            let header =
                loops.header[index].filter(|&header| body.blocks[header].is_innermost_header);
            let mut own = block.instructions.len();
            while let Some((_, Edit::Move { from, to })) =
                edits.next_if(|(point, _)| point.inst().index() < block.instructions.end)
            {
                own += 1 + usize::from(from.is_stack()) + 2 * usize::from(to.is_stack());
                spills.extend(header.filter(|_| from.is_stack() || to.is_stack()));
            }
            for number in block.instructions.clone() {
                own += output
                    .inst_allocs(Inst::new(number))
                    .iter()
                    .filter(|each| each.is_stack())
                    .count();
                calls.extend(
                    header.filter(|_| {
                        matches!(body.instructions[number].steps[..], [Step::Call(..)])
                    }),
                );
            }
            cost += own as u64 * 8u64.pow(loops.depth[index].min(6));
        }
        Self { cost, spilling_loops: spills.difference(&calls).copied().collect() }
    }
}

struct View<'a> {
    body: &'a Body,
    /// For each instruction, how it ends its block.
    ends: Vec<Option<End>>,
}

impl regalloc2::Function for View<'_> {
    fn num_insts(&self) -> usize {
        self.body.instructions.len()
    }

    fn num_blocks(&self) -> usize {
        self.body.blocks.len()
    }

    fn entry_block(&self) -> Block {
        Block::new(0)
    }

    fn block_insns(&self, block: Block) -> InstRange {
        let range = &self.body.blocks[block.index()].instructions;
        InstRange::new(Inst::new(range.start), Inst::new(range.end))
    }

    fn block_succs(&self, block: Block) -> &[Block] {
        &self.body.blocks[block.index()].successors
    }

    fn block_preds(&self, block: Block) -> &[Block] {
        &self.body.blocks[block.index()].predecessors
    }

    fn block_params(&self, block: Block) -> &[VReg] {
        &self.body.blocks[block.index()].parameters
    }

    fn is_ret(&self, instruction: Inst) -> bool {
        matches!(self.ends[instruction.index()], Some(End::Return | End::Leave(_)))
    }

    fn is_branch(&self, instruction: Inst) -> bool {
        matches!(self.ends[instruction.index()], Some(End::Jump | End::Branch(_)))
    }

    fn branch_blockparams(&self, block: Block, _: Inst, _: usize) -> &[VReg] {
        &self.body.blocks[block.index()].arguments
    }

    fn inst_operands(&self, instruction: Inst) -> &[Operand] {
        &self.body.instructions[instruction.index()].operands
    }

    fn inst_clobbers(&self, instruction: Inst) -> PRegSet {
        self.body.instructions[instruction.index()].clobbers
    }

    fn num_vregs(&self) -> usize {
        self.body.registers
    }

    fn spillslot_size(&self, _: RegClass) -> usize {
        1
    }
}
