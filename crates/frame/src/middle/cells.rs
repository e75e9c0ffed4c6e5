//! Finds memory that can be a variable, and makes locals into variables.
//!
//! A *cell* is a scalar at a fixed place in a slot or a datum. It can be a variable if the address
//! of that slot or datum is used for nothing but loads and stores of its cells.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::simplify::{replay, rewrite};
use crate::builder::Builder;
use crate::ir::{Base, Binary, Block, BlockId, Function, Op, SlotId, Value, Variable, Width};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Cell {
    pub base: Base,
    pub offset: u32,
    pub width: Width,
}

/// The cell that an operation loads or stores, given the operation that makes each value.
pub(super) fn accessed<'a>(op: &Op, maker: impl Fn(Value) -> &'a Op) -> Option<Cell> {
    let (Op::Load(width, address) | Op::Store(width, address, _)) = *op else { return None };
    let Op::Address(base, offset) = *maker(address) else { return None };
    Some(Cell { base, offset, width })
}

/// The cells of these blocks that can be variables. `size` gives that of the bases of interest.
pub(super) fn private_cells<'a>(
    blocks: impl Iterator<Item = &'a Block>,
    size: impl Fn(Base) -> Option<u32>,
) -> BTreeSet<Cell> {
    let (mut cells, mut escaped) = (BTreeSet::new(), BTreeSet::new());
    for block in blocks {
        let maker = |value: Value| &block.instructions[value.index()].op;
        let mut escape = |value: Value| {
            if let Op::Address(base, _) = maker(value) {
                escaped.insert(*base);
            }
        };
        for instruction in &block.instructions {
            let cell = accessed(&instruction.op, maker);
            instruction.op.operands().skip(cell.iter().count()).for_each(&mut escape);
            cells.extend(cell.filter(|cell| size(cell.base).is_some()));
        }
        block.exit.operand().into_iter().for_each(escape);
    }
    let mut previous = None;
    for cell in &cells {
        let end = u64::from(cell.offset) + cell.width as u64;
        let overlaps =
            matches!(previous, Some((base, end)) if base == cell.base && end > cell.offset.into());
        if overlaps || Some(end) > size(cell.base).map(u64::from) {
            escaped.insert(cell.base);
        }
        previous = Some((cell.base, end));
    }
    cells.retain(|cell| !escaped.contains(&cell.base));
    cells
}

/// Writes an operation, as a use of a variable if it loads or stores one of these cells.
pub(super) fn redirect(
    builder: &mut Builder,
    op: Op,
    variables: &BTreeMap<Cell, Variable>,
) -> Value {
    match (accessed(&op, |value| builder.op(value)).and_then(|cell| variables.get(&cell)), &op) {
        (Some(&variable), &Op::Store(width, _, value)) => {
            let value = if width == Width::Dword {
                value
            } else {
                builder.with_number(Binary::And, value, width.mask())
            };
            builder.push(Op::Set(variable, value))
        }
        (Some(&variable), _) => builder.push(Op::Get(variable)),
        _ => builder.push(op),
    }
}

/// Returns whether any slot became variables. Slots that are no longer used are dropped.
pub(super) fn promote_slots(function: &mut Function) -> bool {
    let size =
        |base| if let Base::Slot(id) = base { Some(function.slots[id.index()].size) } else { None };
    let cells = private_cells(function.blocks.iter(), size);
    if !cells.is_empty() {
        rewrite(function, |builder, blocks| {
            let variables = cells.iter().map(|&cell| (cell, builder.variables(1))).collect();
            for (id, block) in (0..).zip(blocks) {
                if id > 0 {
                    builder.start(BlockId(id));
                }
                let exit = replay(builder, block, |builder, op| redirect(builder, op, &variables));
                builder.end(exit);
            }
        });
    }
    let promoted: BTreeSet<_> = cells.iter().map(|cell| cell.base).collect();
    let (mut slots, mut numbers) = (Vec::new(), HashMap::new());
    for instruction in function.blocks.iter_mut().flat_map(|block| &mut block.instructions) {
        match &mut instruction.op {
            Op::Address(base, _) if promoted.contains(base) => instruction.op = Op::Const(0),
            Op::Address(Base::Slot(id), _) => {
                *id = *numbers.entry(*id).or_insert_with(|| {
                    slots.push(function.slots[id.index()]);
                    SlotId(slots.len() as u32 - 1)
                });
            }
            _ => {}
        }
    }
    function.slots = slots;
    !cells.is_empty()
}
