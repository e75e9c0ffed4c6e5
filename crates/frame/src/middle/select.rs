//! Turns small `if`s that only assign into selections, which cannot be mispredicted. It is for
//! WebAssembly: Cranelift does not do this, and the x86 back end does it with more knowledge.

use std::collections::BTreeMap;

use super::simplify::{replay, rewrite, simplify};
use crate::builder::Builder;
use crate::ir::{Block, BlockId, Exit, Function, Op, Value, Variable};

/// The most arithmetic, and the most assignments, in one arm.
const MOST_IN_AN_ARM: usize = 3;

pub(crate) fn select_small_ifs(function: &mut Function) {
    let mut entries = vec![0; function.blocks.len()];
    function
        .blocks
        .iter()
        .flat_map(|block| block.exit.targets())
        .for_each(|target| entries[target.index()] += 1);
    // Where an arm leads, if it can be run whether or not it is chosen.
    let after = |id: BlockId| match &function.blocks[id.index()] {
        block @ &Block { exit: Exit::Goto(next), .. }
            if entries[id.index()] == 1 && is_harmless(block) =>
        {
            Some(next)
        }
        _ => None,
    };
    let plan = |block: &Block| {
        let Exit::Branch(_, arms) = block.exit else { return None };
        let copy = |id: BlockId| Some(function.blocks[id.index()].clone());
        match arms.map(after) {
            [Some(join), Some(other)] if join == other => Some((arms.map(copy), join)),
            [Some(join), _] if join == arms[1] => Some(([copy(arms[0]), None], join)),
            [_, Some(join)] if join == arms[0] => Some(([None, copy(arms[1])], join)),
            _ => None,
        }
    };
    let plans: Vec<_> = function.blocks.iter().map(plan).collect();
    if plans.iter().all(Option::is_none) {
        return;
    }
    rewrite(function, |builder, blocks| {
        for ((id, block), plan) in (0..).zip(blocks).zip(plans) {
            if id > 0 {
                builder.start(BlockId(id));
            }
            let mut exit = replay(builder, block, Builder::push);
            if let (Exit::Branch(condition, _), Some((arms, join))) = (exit, plan) {
                let [yes, no] =
                    arms.map(|arm| arm.map(|arm| assignments(builder, arm)).unwrap_or_default());
                for &variable in
                    yes.keys().chain(no.keys().filter(|variable| !yes.contains_key(variable)))
                {
                    let [yes, no] = [&yes, &no].map(|arm| {
                        arm.get(&variable)
                            .copied()
                            .unwrap_or_else(|| builder.push(Op::Get(variable)))
                    });
                    let chosen = builder.push(Op::Select([condition, yes, no]));
                    builder.push(Op::Set(variable, chosen));
                }
                exit = Exit::Goto(join);
            }
            builder.end(exit);
        }
    });
    simplify(function);
}

fn is_harmless(block: &Block) -> bool {
    let count = |wanted: fn(&Op) -> bool| {
        block.instructions.iter().filter(|instruction| wanted(&instruction.op)).count()
    };
    let is_pure = |op: &Op| match op {
        Op::Binary(operation, ..) => !operation.divides(),
        _ => matches!(
            op,
            Op::Const(_) | Op::Address(..) | Op::Get(_) | Op::Set(..) | Op::Compare(..)
        ),
    };
    count(is_pure) == block.instructions.len()
        && count(|op| matches!(op, Op::Binary(..) | Op::Compare(..))) <= MOST_IN_AN_ARM
        && count(|op| matches!(op, Op::Set(..))) <= MOST_IN_AN_ARM
}

/// Writes an arm's arithmetic, and returns what it would assign.
fn assignments(builder: &mut Builder, arm: Block) -> BTreeMap<Variable, Value> {
    let mut assigned = BTreeMap::new();
    replay(builder, arm, |builder, op| match op {
        Op::Get(variable) if let Some(&value) = assigned.get(&variable) => value,
        Op::Set(variable, value) => *assigned.entry(variable).insert_entry(value).get(),
        _ => builder.push(op),
    });
    assigned
}
