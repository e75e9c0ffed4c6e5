//! Joins blocks, passes values on within them, and drops what is not needed.

use std::collections::HashMap;

use crate::builder::Builder;
use crate::ir::{Block, BlockId, Exit, Function, Instruction, Op, Value, Variable};

/// Replaces a function by what `write` makes of its old blocks.
pub(super) fn rewrite(function: &mut Function, write: impl FnOnce(&mut Builder, Vec<Block>)) {
    let hollow =
        Function { name: String::new(), slots: Vec::new(), blocks: Vec::new(), ..*function };
    let (mut builder, blocks) = Builder::rewrite(std::mem::replace(function, hollow));
    write(&mut builder, blocks);
    *function = builder.finish();
}

/// Writes a block's instructions again through `write`, and returns its exit.
pub(super) fn replay(
    builder: &mut Builder,
    block: Block,
    mut write: impl FnMut(&mut Builder, Op) -> Value,
) -> Exit {
    let (mut values, mut exit) = (Vec::with_capacity(block.instructions.len()), block.exit);
    for Instruction { mut op, place } in block.instructions {
        op.map_operands(|old| values[old.index()]);
        builder.place = place;
        values.push(write(builder, op));
    }
    exit.operand_mut().into_iter().for_each(|value| *value = values[value.index()]);
    builder.place = block.place;
    exit
}

pub(super) fn simplify(function: &mut Function) {
    skip_empty_blocks(function);
    rewrite(function, |builder, blocks| {
        let mut entries = vec![0; blocks.len()];
        blocks
            .iter()
            .flat_map(|block| block.exit.targets())
            .for_each(|target| entries[target.index()] += 1);
        let follows = |exit: Exit| {
            if let Exit::Goto(next) = exit {
                Some(next).filter(|next| entries[next.index()] == 1)
            } else {
                None
            }
        };
        let mut is_joined = vec![false; blocks.len()];
        blocks
            .iter()
            .filter_map(|block| follows(block.exit))
            .for_each(|next| is_joined[next.index()] = true);
        let mut blocks: Vec<_> = blocks.into_iter().map(Some).collect();
        for first in (0..blocks.len()).filter(|&index| !is_joined[index]) {
            if first > 0 {
                builder.start(BlockId(first as u32));
            }
            let (mut known, mut next) = (HashMap::<Variable, Value>::new(), Some(first));
            while let Some(block) = next.and_then(|index| blocks[index].take()) {
                let exit = replay(builder, block, |builder, op| match op {
                    Op::Get(variable) => *known.entry(variable).or_insert_with(|| builder.push(op)),
                    Op::Set(variable, value) => {
                        known.insert(variable, value);
                        builder.push(op)
                    }
                    _ => builder.push(op),
                });
                next = follows(exit).map(BlockId::index);
                builder.end(exit);
            }
        }
    });
    // The first sweep drops unused reads, so that the second finds more variables unread.
    for _ in 0..2 {
        sweep(function);
    }
}

/// Leads jumps past blocks that only jump, and then forgets those.
fn skip_empty_blocks(function: &mut Function) {
    let mut leads_to: Vec<_> = (0..function.blocks.len() as u32).map(BlockId).collect();
    for (index, block) in function.blocks.iter().enumerate().rev() {
        // Only jumps forwards are followed, which leaves an empty loop alone.
        if let Exit::Goto(next) = block.exit
            && block.instructions.is_empty()
            && next.index() > index
        {
            leads_to[index] = leads_to[next.index()];
        }
    }
    rewrite(function, |builder, blocks| builder.adopt(blocks, |target| leads_to[target.index()]));
}

/// Drops instructions with no effect whose results are not used, and renumbers the variables.
fn sweep(function: &mut Function) {
    let mut numbers: Vec<_> = (0..function.variables)
        .map(|number| (number < function.parameters).then_some(number))
        .collect();
    let (mut is_read, mut count) = (vec![false; numbers.len()], function.parameters);
    for op in super::ops(function) {
        if let Op::Get(variable) = op {
            is_read[variable.index()] = true;
            if numbers[variable.index()].is_none() {
                numbers[variable.index()] = Some(count);
                count += 1;
            }
        }
    }
    function.variables = count;
    // The block in which each variable is assigned again before it is read.
    let mut overwritten = vec![usize::MAX; numbers.len()];
    for (id, block) in function.blocks.iter_mut().enumerate() {
        let mut needed = vec![false; block.instructions.len()];
        block.exit.operand().inspect(|value| needed[value.index()] = true);
        for (index, Instruction { op, .. }) in block.instructions.iter().enumerate().rev() {
            needed[index] |= match *op {
                Op::Set(variable, _) => {
                    is_read[variable.index()]
                        && std::mem::replace(&mut overwritten[variable.index()], id) != id
                }
                Op::Binary(operation, _, y) => {
                    operation.divides()
                        && !matches!(block.instructions[y.index()].op, Op::Const(1..))
                }
                // A wild pointer faults even if its value is not wanted.
                Op::Load(_, address) => {
                    !matches!(block.instructions[address.index()].op, Op::Address(..))
                }
                Op::Const(_)
                | Op::Address(..)
                | Op::ImportAddress(_)
                | Op::Get(_)
                | Op::Compare(..)
                | Op::Select(_) => false,
                Op::Store(..)
                | Op::Clear(..)
                | Op::Copy(..)
                | Op::Fill(_)
                | Op::Call(..)
                | Op::CallImport(..)
                | Op::CallAddress(_)
                | Op::CheckIndex(..) => true,
            };
            if needed[index] {
                op.operands().for_each(|value| needed[value.index()] = true);
                if let Op::Get(variable) = op {
                    overwritten[variable.index()] = usize::MAX;
                }
            }
        }
        let values: Vec<_> = needed
            .iter()
            .scan(0, |kept, &is_needed| {
                Some(Value(std::mem::replace(kept, *kept + u32::from(is_needed))))
            })
            .collect();
        let mut needed = needed.into_iter();
        block.instructions.retain(|_| needed.next() == Some(true));
        for Instruction { op, .. } in &mut block.instructions {
            op.map_operands(|old| values[old.index()]);
            if let Op::Get(variable) | Op::Set(variable, _) = op {
                variable.0 = numbers[variable.index()].expect("a variable that is kept is read");
            }
        }
        block.exit.operand_mut().into_iter().for_each(|value| *value = values[value.index()]);
    }
}
