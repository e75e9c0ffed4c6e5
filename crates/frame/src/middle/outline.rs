//! Cuts a huge function into pieces, for WebAssembly: Cranelift's time grows faster than a
//! function's size, and there is a limit on that size.
//!
//! A piece is a run of blocks. It takes the address of the shared memory, which holds the original
//! slots and variables, and the number of the block to start at; it returns the next such number.

use std::collections::{BTreeMap, BTreeSet};

use tercet_source::Place;

use super::frequencies;
use super::simplify::replay;
use crate::builder::Builder;
use crate::ir::{
    Base, Binary, Block, BlockId, Condition, Exit, Function, FunctionId, Op, Program, Value,
    Variable, Width,
};

/// The size from which a function is cut, and that of a piece. A piece may grow to finish a loop.
const HUGE: usize = 30_000;
const PIECE: usize = 2000;
/// In place of a block's number: the function has returned.
const DONE: u32 = u32::MAX;

pub(crate) fn cut_huge_functions(program: &mut Program) {
    for index in 0..program.functions.len() {
        if super::size(&program.functions[index]) > HUGE {
            let hidden = program.places.add(program.places.spans([])[0], true);
            let (driver, pieces) =
                cut(program.functions[index].clone(), program.functions.len() as u32, hidden);
            program.functions[index] = driver;
            program.functions.extend(pieces);
        }
    }
}

/// Offsets in the shared memory. The result is at 0, and then come the variables.
struct Shared {
    slots: Vec<u32>,
    size: u32,
}

fn offset_of(variable: Variable) -> u32 {
    4 + 4 * variable.0
}

fn cut(function: Function, first_piece: u32, hidden: Place) -> (Function, Vec<Function>) {
    let mut shared = Shared { slots: Vec::new(), size: offset_of(Variable(function.variables)) };
    for slot in &function.slots {
        shared.slots.push(shared.size);
        shared.size += slot.size.next_multiple_of(4);
    }
    let (mut starts, mut size) = (vec![0], 0);
    for ((number, block), frequency) in (0..).zip(&function.blocks).zip(frequencies(&function)) {
        if size > if frequency == 1 { PIECE } else { 4 * PIECE } {
            starts.push(number);
            size = 0;
        }
        size += 1 + block.instructions.len();
    }
    let piece_of = |block: u32| starts.partition_point(|&start| start <= block) - 1;
    let mut entries = vec![BTreeSet::new(); starts.len()];
    entries[0].insert(0);
    for (number, block) in (0..).zip(&function.blocks) {
        for target in
            block.exit.targets().iter().filter(|target| piece_of(target.0) != piece_of(number))
        {
            entries[piece_of(target.0)].insert(target.0);
        }
    }
    let ends = starts[1..].iter().copied().chain([function.blocks.len() as u32]);
    let piece = |((&start, end), entries): ((&u32, u32), BTreeSet<u32>)| {
        piece(
            &function.name,
            start,
            &function.blocks[start as usize..end as usize],
            &Vec::from_iter(entries),
            &shared,
            hidden,
        )
    };
    let pieces = starts.iter().zip(ends).zip(entries).map(piece).collect();
    (driver(&function, &starts, first_piece, &shared, hidden), pieces)
}

/// Goes to the block of the last case whose number is at most that in `variable`.
fn dispatch(builder: &mut Builder, variable: Variable, cases: &[(u32, BlockId)]) {
    let (low, high) = cases.split_at(cases.len() / 2);
    if low.is_empty() {
        return builder.end(Exit::Goto(high[0].1));
    }
    let (number, bound, halves) = (
        builder.push(Op::Get(variable)),
        builder.number(high[0].0),
        [(); 2].map(|()| builder.reserve()),
    );
    let is_low = builder.push(Op::Compare(Condition::Below, number, bound));
    builder.end(Exit::Branch(is_low, halves));
    for (block, cases) in halves.into_iter().zip([low, high]) {
        builder.start(block);
        dispatch(builder, variable, cases);
    }
}

fn driver(
    function: &Function,
    starts: &[u32],
    first_piece: u32,
    shared: &Shared,
    hidden: Place,
) -> Function {
    let mut builder = Builder::new(function.name.clone(), function.parameters);
    builder.place = hidden;
    let (memory, next, top) =
        (Base::Slot(builder.slot(shared.size)), builder.variables(1), builder.reserve());
    let start = builder.push(Op::Address(memory, 0));
    builder.push(Op::Clear(start, offset_of(Variable(function.variables))));
    for parameter in (0..function.parameters).map(Variable) {
        let (address, value) = (
            builder.push(Op::Address(memory, offset_of(parameter))),
            builder.push(Op::Get(parameter)),
        );
        builder.push(Op::Store(Width::Dword, address, value));
    }
    builder.fall_into(top);
    let cases: Vec<_> =
        starts.iter().chain(&[DONE]).map(|&start| (start, builder.reserve())).collect();
    dispatch(&mut builder, next, &cases);
    for (piece, (start, block)) in (first_piece..).zip(cases) {
        builder.start(block);
        let address = builder.push(Op::Address(memory, 0));
        if start == DONE {
            let result = builder.push(Op::Load(Width::Dword, address));
            builder.end(Exit::Return(result));
        } else {
            let number = builder.push(Op::Get(next));
            let number = builder.push(Op::Call(FunctionId(piece), vec![address, number]));
            builder.push(Op::Set(next, number));
            builder.end(Exit::Goto(top));
        }
    }
    Function { is_callback: function.is_callback, ..builder.finish() }
}

fn piece(
    name: &str,
    start: u32,
    blocks: &[Block],
    entries: &[u32],
    shared: &Shared,
    hidden: Place,
) -> Function {
    let ([memory, next], mut builder) =
        ([0, 1].map(Variable), Builder::new(format!("{name}, from block {start}"), 2));
    let address = |builder: &mut Builder, offset: u32| -> Value {
        let start = builder.push(Op::Get(memory));
        builder.with_number(Binary::Add, start, offset)
    };
    // Each variable that it uses: its own copy, and whether it assigns to that.
    let mut variables = BTreeMap::new();
    for instruction in blocks.iter().flat_map(|block| &block.instructions) {
        if let Op::Get(variable) | Op::Set(variable, _) = instruction.op {
            variables.entry(variable).or_insert_with(|| (builder.variables(1), false)).1 |=
                matches!(instruction.op, Op::Set(..));
        }
    }
    builder.place = hidden;
    for (&variable, &(own, _)) in &variables {
        let home = address(&mut builder, offset_of(variable));
        let value = builder.push(Op::Load(Width::Dword, home));
        builder.push(Op::Set(own, value));
    }
    let (first, leave, mut ways_out) =
        (builder.reserve_many(blocks.len()), builder.reserve(), BTreeMap::new());
    let inside = |number: u32| {
        number
            .checked_sub(start)
            .filter(|&index| (index as usize) < blocks.len())
            .map(|index| BlockId(first.0 + index))
    };
    dispatch(
        &mut builder,
        next,
        &entries.iter().filter_map(|&number| Some((number, inside(number)?))).collect::<Vec<_>>(),
    );
    for (id, block) in (first.0..).zip(blocks) {
        builder.start(BlockId(id));
        let mut exit = replay(&mut builder, block.clone(), |builder, op| match op {
            Op::Get(variable) => builder.push(Op::Get(variables[&variable].0)),
            Op::Set(variable, value) => builder.push(Op::Set(variables[&variable].0, value)),
            Op::Address(Base::Slot(slot), offset) => {
                address(builder, shared.slots[slot.index()].wrapping_add(offset))
            }
            _ => builder.push(op),
        });
        if let Exit::Return(result) = exit {
            let home = address(&mut builder, 0);
            builder.push(Op::Store(Width::Dword, home, result));
            exit = Exit::Goto(BlockId(DONE));
        }
        for target in exit.targets_mut() {
            *target = inside(target.0)
                .unwrap_or_else(|| *ways_out.entry(target.0).or_insert_with(|| builder.reserve()));
        }
        builder.end(exit);
    }
    builder.place = hidden;
    for (number, block) in ways_out {
        builder.start(block);
        let number = builder.number(number);
        builder.push(Op::Set(next, number));
        builder.end(Exit::Goto(leave));
    }
    builder.start(leave);
    for (&variable, &(own, _)) in variables.iter().filter(|(_, (_, is_assigned))| *is_assigned) {
        let (home, value) =
            (address(&mut builder, offset_of(variable)), builder.push(Op::Get(own)));
        builder.push(Op::Store(Width::Dword, home, value));
    }
    let number = builder.push(Op::Get(next));
    builder.end(Exit::Return(number));
    builder.finish()
}
