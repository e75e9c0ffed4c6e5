//! Keeps busy globals in variables. The main block has no locals, so its loops depend on this.
//!
//! A global that only the main block uses simply becomes a variable. Another is loaded on entry to a
//! function that uses it much, and is stored before each return and each call that may look at it.
//! Whatever a callback can reach stays in memory, since any import or thread may run that.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::cells::{Cell, accessed, private_cells, redirect};
use super::simplify::{replay, rewrite, simplify};
use super::{callees, callees_first, frequencies};
use crate::builder::Builder;
use crate::ir::{Base, BlockId, Exit, Function, Op, Program, Variable};

/// How many of the main block's own globals are promoted, and how many shared ones in one function.
const MOST_OWN: usize = 256;
const MOST_SHARED_IN_ONE: usize = 12;

/// One bit for each of the busiest shared globals.
type Set = u128;

#[derive(Clone, Copy, Default)]
struct Use {
    weight: u64,
    is_written: bool,
}

#[derive(Clone, Copy, Default)]
struct Effects {
    touches: Set,
    writes: Set,
}

/// A promoted global. A shared one has a bit.
struct Choice {
    cell: Cell,
    bit: Set,
    is_written: bool,
}

pub(super) fn promote(program: &mut Program) {
    let size =
        |base| if let Base::Data(id) = base { Some(program.data[id.index()].size) } else { None };
    let mut cells =
        private_cells(program.functions.iter().flat_map(|function| &function.blocks), size);
    let uses: Vec<_> = program.functions.iter().map(|function| uses(function, &cells)).collect();
    for function in reached_by_callbacks(program) {
        uses[function].keys().for_each(|cell| _ = cells.remove(cell));
    }
    let mut shared = BTreeMap::<Cell, u64>::new();
    for (cell, used) in uses[1..].iter().flatten().filter(|(cell, _)| cells.contains(cell)) {
        *shared.entry(*cell).or_default() += used.weight;
    }
    let own = uses[0].iter().filter(|(cell, _)| cells.contains(cell) && !shared.contains_key(cell));
    let own = busiest(own.map(|(&cell, used)| (cell, used.weight)), MOST_OWN);
    let weights = shared
        .iter()
        .map(|(&cell, weight)| (cell, weight + uses[0].get(&cell).map_or(0, |used| used.weight)));
    let bits: BTreeMap<Cell, Set> =
        busiest(weights, Set::BITS as usize).into_iter().zip((0..).map(|bit| 1 << bit)).collect();
    let effects = effects(program, &uses, &bits);

    for (index, function) in program.functions.iter_mut().enumerate() {
        let mut choices = worthwhile(function, &uses[index], &bits, &effects);
        choices.extend(own.iter().filter(|_| index == 0).map(|&cell| Choice {
            cell,
            bit: 0,
            is_written: false,
        }));
        if !choices.is_empty() {
            let initial = |cell: Cell| {
                let Base::Data(id) = cell.base else { return 0 };
                let bytes = program.data[id.index()]
                    .bytes
                    .iter()
                    .skip(cell.offset as usize)
                    .take(cell.width as usize);
                bytes.rfold(0, |number, &byte| number << 8 | u32::from(byte))
            };
            keep_in_variables(function, &choices, &effects, initial);
            simplify(function);
        }
    }
}

fn busiest(weights: impl Iterator<Item = (Cell, u64)>, most: usize) -> Vec<Cell> {
    let mut weights: Vec<_> = weights.collect();
    weights.sort_by_key(|&(_, weight)| Reverse(weight));
    weights.into_iter().take(most).map(|(cell, _)| cell).collect()
}

fn uses(function: &Function, cells: &BTreeSet<Cell>) -> BTreeMap<Cell, Use> {
    let mut uses = BTreeMap::<Cell, Use>::new();
    for (block, frequency) in function.blocks.iter().zip(frequencies(function)) {
        for op in block.instructions.iter().map(|instruction| &instruction.op) {
            if let Some(cell) = accessed(op, |value| &block.instructions[value.index()].op)
                .filter(|cell| cells.contains(cell))
            {
                let used = uses.entry(cell).or_default();
                used.weight += frequency;
                used.is_written |= matches!(op, Op::Store(..));
            }
        }
    }
    uses
}

fn reached_by_callbacks(program: &Program) -> BTreeSet<usize> {
    let mut pending: Vec<_> = (0..program.functions.len())
        .filter(|&index| program.functions[index].is_callback)
        .collect();
    let mut reached = BTreeSet::new();
    while let Some(index) = pending.pop() {
        if reached.insert(index) {
            pending.extend(callees(&program.functions[index]).map(|callee| callee.index()));
        }
    }
    reached
}

/// What a call of each function may do to the shared globals.
fn effects(
    program: &Program,
    uses: &[BTreeMap<Cell, Use>],
    bits: &BTreeMap<Cell, Set>,
) -> Vec<Effects> {
    let mut effects = vec![Effects::default(); uses.len()];
    for group in callees_first(program) {
        let mut all = Effects::default();
        for id in &group {
            let own = uses[id.index()].iter().filter_map(|(cell, used)| {
                bits.get(cell).map(|&bit| Effects {
                    touches: bit,
                    writes: if used.is_written { bit } else { 0 },
                })
            });
            for more in own.chain(
                callees(&program.functions[id.index()]).map(|callee| effects[callee.index()]),
            ) {
                all = Effects {
                    touches: all.touches | more.touches,
                    writes: all.writes | more.writes,
                };
            }
        }
        group.iter().for_each(|id| effects[id.index()] = all);
    }
    effects
}

/// The shared globals that a function uses much more often than it would load and store them.
fn worthwhile(
    function: &Function,
    uses: &BTreeMap<Cell, Use>,
    bits: &BTreeMap<Cell, Set>,
    effects: &[Effects],
) -> Vec<Choice> {
    let mut calls = Vec::new();
    for (block, frequency) in function.blocks.iter().zip(frequencies(function)) {
        let callees = block
            .instructions
            .iter()
            .filter_map(|each| if let Op::Call(callee, _) = each.op { Some(callee) } else { None });
        calls.extend(callees.map(|callee| (effects[callee.index()].touches, frequency)));
    }
    let gain = |(&cell, used): (&Cell, &Use)| {
        let bit = bits.get(&cell)?;
        let crossings = 1 + calls
            .iter()
            .filter(|(touches, _)| touches & bit != 0)
            .map(|(_, frequency)| frequency)
            .sum::<u64>();
        Some((cell, used.weight.checked_sub(4 * crossings)?))
    };
    let choice = |cell| Choice { cell, bit: bits[&cell], is_written: uses[&cell].is_written };
    busiest(uses.iter().filter_map(gain), MOST_SHARED_IN_ONE).into_iter().map(choice).collect()
}

fn keep_in_variables(
    function: &mut Function,
    choices: &[Choice],
    effects: &[Effects],
    initial: impl Fn(Cell) -> u32,
) {
    rewrite(function, |builder, blocks| {
        let variables: BTreeMap<Cell, Variable> =
            choices.iter().map(|choice| (choice.cell, builder.variables(1))).collect();
        let shared: Vec<_> = choices.iter().filter(|choice| choice.bit != 0).collect();
        let load = |builder: &mut Builder, which: Set| {
            for Choice { cell, .. } in shared.iter().filter(|choice| choice.bit & which != 0) {
                let address = builder.push(Op::Address(cell.base, cell.offset));
                let value = builder.push(Op::Load(cell.width, address));
                builder.push(Op::Set(variables[cell], value));
            }
        };
        let store = |builder: &mut Builder, which: Set| {
            for Choice { cell, .. } in
                shared.iter().filter(|choice| choice.is_written && choice.bit & which != 0)
            {
                let (address, value) = (
                    builder.push(Op::Address(cell.base, cell.offset)),
                    builder.push(Op::Get(variables[cell])),
                );
                builder.push(Op::Store(cell.width, address, value));
            }
        };
        for choice in choices.iter().filter(|choice| choice.bit == 0) {
            let value = builder.number(initial(choice.cell));
            builder.push(Op::Set(variables[&choice.cell], value));
        }
        load(builder, Set::MAX);
        for (id, block) in (0..).zip(blocks) {
            if id > 0 {
                builder.start(BlockId(id));
            }
            let exit = replay(builder, block, |builder, op| {
                let Effects { touches, writes } = if let Op::Call(callee, _) = op {
                    effects[callee.index()]
                } else {
                    Effects::default()
                };
                store(builder, touches);
                let value = redirect(builder, op, &variables);
                load(builder, writes);
                value
            });
            if matches!(exit, Exit::Return(_)) {
                store(builder, Set::MAX);
            }
            builder.end(exit);
        }
    });
}
