//! Replaces calls of small frames by copies of them.

use std::collections::HashMap;

use tercet_source::{Place, Places};

use super::simplify::{replay, rewrite};
use super::{frequencies, size};
use crate::builder::Builder;
use crate::ir::{
    Base, Block, BlockId, Exit, Function, FunctionId, Instruction, Op, Program, SlotId, Value,
    Variable,
};

/// A frame of this size is no larger than a call, and is always copied.
const TINY: usize = 10;
/// One of this size is copied into loops and other frames, while the allowance lasts.
const SMALL: usize = 120;
/// A frame is copied into itself, up to twice, while it stays below this size.
const UNROLLED: usize = 300;
/// The most bytes of slots that a copy may bring with it, and how deep copies may nest.
const MOST_SLOT_BYTES: u32 = 64;
const DEEPEST: u32 = 8;

pub(super) struct Inliner {
    /// How much the program may still grow. It keeps compile time in proportion to the source.
    allowance: usize,
    /// For each function: how deep the copies in it nest, and how often it has been worked on.
    depths: Vec<u32>,
    visits: Vec<u32>,
    /// The size of each function that has been worked on and can be copied.
    sizes: Vec<Option<usize>>,
}

impl Inliner {
    pub(super) fn new(program: &Program) -> Self {
        let count = program.functions.len();
        let allowance = 4000 + program.functions.iter().map(size).sum::<usize>() / 8;
        Self { allowance, depths: vec![0; count], visits: vec![0; count], sizes: vec![None; count] }
    }

    /// Copies callees into a function the first time, and then the function into itself. Returns
    /// whether it changed, in which case it should be improved and handed in again.
    pub(super) fn inline_into(&mut self, program: &mut Program, id: FunctionId) -> bool {
        let function = &program.functions[id.index()];
        let slot_bytes =
            function.slots.iter().fold(0u32, |sum, slot| sum.saturating_add(slot.size));
        self.sizes[id.index()] = Some(size(function))
            .filter(|_| slot_bytes <= MOST_SLOT_BYTES && self.depths[id.index()] < DEEPEST);
        let recursions = super::callees(function).filter(|&callee| callee == id).count();
        let unrolls =
            self.sizes[id.index()].is_some_and(|size| size * (recursions + 1) <= UNROLLED);
        let mut chosen = Vec::new();
        while chosen.is_empty() && self.visits[id.index()] < 3 {
            self.visits[id.index()] += 1;
            let is_first = self.visits[id.index()] == 1;
            for (number, (block, frequency)) in
                function.blocks.iter().zip(frequencies(function)).enumerate()
            {
                for (index, instruction) in block.instructions.iter().enumerate() {
                    if let Op::Call(callee, _) = instruction.op
                        && if is_first { callee != id } else { callee == id && unrolls }
                        && self.affords(callee, frequency > 1 || id != FunctionId(0))
                    {
                        chosen.push(((number, index), callee));
                    }
                }
            }
        }
        let deepest = chosen
            .iter()
            .map(|(_, callee)| {
                self.depths[callee.index()] + self.depths[id.index()] * u32::from(*callee == id)
            })
            .max();
        let Some(deepest) = deepest else { return false };
        self.depths[id.index()] = self.depths[id.index()].max(deepest + 1);
        splice_all(program, id, &chosen.into_iter().collect());
        true
    }

    fn affords(&mut self, callee: FunctionId, may_be_hot: bool) -> bool {
        match self.sizes[callee.index()] {
            Some(..=TINY) => true,
            Some(size @ ..=SMALL) if may_be_hot && size <= self.allowance => {
                self.allowance -= size;
                true
            }
            _ => false,
        }
    }
}

/// A callee, and where its variables and slots are in the caller. All its copies share them.
struct Guest {
    function: Function,
    variables: Variable,
    result: Variable,
    slots: Vec<SlotId>,
}

/// `chosen` has the block and the index of each call.
fn splice_all(program: &mut Program, id: FunctionId, chosen: &HashMap<(usize, usize), FunctionId>) {
    let mut callees: Vec<_> = chosen.values().copied().collect();
    callees.sort_unstable();
    callees.dedup();
    let copies: Vec<_> =
        callees.iter().map(|callee| program.functions[callee.index()].clone()).collect();
    rewrite(&mut program.functions[id.index()], |builder, blocks| {
        let guest = |function: Function| {
            let slots = function.slots.iter().map(|slot| builder.slot(slot.size)).collect();
            Guest {
                variables: builder.variables(function.variables),
                result: builder.variables(1),
                slots,
                function,
            }
        };
        let guests: HashMap<_, _> =
            callees.into_iter().zip(copies.into_iter().map(guest)).collect();
        for (number, block) in blocks.into_iter().enumerate() {
            if number > 0 {
                builder.start(BlockId(number as u32));
            }
            let guest_at = |index| chosen.get(&(number, index)).map(|callee| &guests[callee]);
            splice_block(builder, &mut program.places, block, guest_at);
        }
    });
}

/// Each copy splits the block, so a value that is needed after one goes through a variable.
fn splice_block<'a>(
    builder: &mut Builder,
    places: &mut Places,
    block: Block,
    guest_at: impl Fn(usize) -> Option<&'a Guest>,
) {
    let Block { instructions, mut exit, place: exit_place } = block;
    // The number of copies before each instruction's result, and at its last use.
    let (mut made_in, mut is_carried, mut part) = (Vec::new(), vec![false; instructions.len()], 0);
    for (index, instruction) in instructions.iter().enumerate() {
        instruction
            .op
            .operands()
            .for_each(|value| is_carried[value.index()] |= made_in[value.index()] != part);
        part += usize::from(guest_at(index).is_some());
        made_in.push(part);
    }
    exit.operand().inspect(|value| is_carried[value.index()] |= made_in[value.index()] != part);

    // How to get each value again after a split, and the value itself.
    let mut results: Vec<(Option<Op>, Value)> = Vec::new();
    let get = |builder: &mut Builder, (again, value): &(Option<Op>, Value)| {
        again.clone().map_or(*value, |op| builder.push(op))
    };
    for (index, Instruction { mut op, place }) in instructions.into_iter().enumerate() {
        builder.place = place;
        op.map_operands(|old| get(builder, &results[old.index()]));
        let value = match (guest_at(index), op) {
            (Some(guest), Op::Call(_, arguments)) => {
                splice(builder, places, guest, &arguments, place)
            }
            (_, op) => builder.push(op),
        };
        let again = is_carried[index].then(|| match builder.op(value) {
            constant @ (Op::Const(_) | Op::Address(..)) => constant.clone(),
            _ => {
                let variable = builder.variables(1);
                builder.push(Op::Set(variable, value));
                Op::Get(variable)
            }
        });
        results.push((again, value));
    }
    exit.operand_mut().into_iter().for_each(|value| *value = get(builder, &results[value.index()]));
    builder.place = exit_place;
    builder.end(exit);
}

fn splice(
    builder: &mut Builder,
    places: &mut Places,
    guest: &Guest,
    arguments: &[Value],
    call: Place,
) -> Value {
    for (parameter, &argument) in (guest.variables.0..).zip(arguments) {
        builder.push(Op::Set(Variable(parameter), argument));
    }
    let (first, after) = (builder.reserve_many(guest.function.blocks.len()), builder.reserve());
    builder.end(Exit::Goto(first));
    for (id, mut block) in (first.0..).zip(guest.function.blocks.iter().cloned()) {
        builder.start(BlockId(id));
        block
            .instructions
            .iter_mut()
            .for_each(|instruction| instruction.place = places.inlined(instruction.place, call));
        block.place = places.inlined(block.place, call);
        let mut exit = replay(builder, block, |builder, mut op| {
            match &mut op {
                Op::Get(variable) | Op::Set(variable, _) => variable.0 += guest.variables.0,
                Op::Address(Base::Slot(slot), _) => *slot = guest.slots[slot.index()],
                _ => {}
            }
            builder.push(op)
        });
        exit.targets_mut().iter_mut().for_each(|target| target.0 += first.0);
        if let Exit::Return(value) = exit {
            builder.push(Op::Set(guest.result, value));
            exit = Exit::Goto(after);
        }
        builder.end(exit);
    }
    builder.start(after);
    builder.place = call;
    builder.push(Op::Get(guest.result))
}
