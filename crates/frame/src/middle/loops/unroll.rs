//! Writes several trips of a loop in a row, with pointers in place of computed addresses.
//!
//! `while (k < n) { sum := sum + a[k]; k++; }` becomes:
//!
//! ```text
//!        if there are not four trips to go: goto plain
//!        p := a + 4 k
//! fast:  sum := sum + [p] + [p + 4] + [p + 8] + [p + 12]; k := k + 4; p := p + 16
//!        if k < n - 3: goto fast
//!        if k >= n: goto done
//! plain: the loop as it was
//! ```
//!
//! A loop whose trips cannot be counted keeps its test after each copy, and needs no plain form.

use std::collections::BTreeMap;

use super::linear::{Count, Loop};
use crate::builder::Builder;
use crate::ir::{Binary, Exit, Op, Value, Variable};
use crate::wasm::BASE;

const COPIES: u32 = 4;
/// Each takes a register.
const MOST_POINTERS: usize = 6;

/// Stands for addresses that differ by constants. It is an address in the module's memory, and is
/// the lowest of those in one round of the copies, so that each is the pointer and an offset.
struct Pointer {
    variable: Variable,
    step: u32,
    /// Each address, and how far above the pointer it is in the first copy.
    offsets: BTreeMap<Value, u32>,
}

pub(super) fn write(builder: &mut Builder, original: &Loop) {
    match original.count() {
        Some(count) => counted(builder, original, count),
        None => uncounted(builder, original),
    }
}

fn counted(builder: &mut Builder, original: &Loop, count: Count) {
    let [setup, fast, rest, plain] = [(); 4].map(|()| builder.reserve());
    let margin = count.step * (COPIES as i32 - 1);
    let (has_round, _) = original.has_margin(builder, count, margin.unsigned_abs());
    builder.end(Exit::Branch(has_round, [setup, plain]));

    builder.start(setup);
    let pointers = start_pointers(builder, original);
    let limit = builder.variables(1);
    let bound = original.foresee(builder, count.bound);
    let last_start = builder.with_number(Binary::Sub, bound, margin as u32);
    builder.push(Op::Set(limit, last_start));
    builder.fall_into(fast);

    let mut values = Vec::new();
    for number in 0..COPIES {
        values = copy(builder, original, &pointers, number);
    }
    advance(builder, &pointers);
    let tested = values[count.tested.index()];
    let last_tested = builder.variables(1);
    builder.push(Op::Set(last_tested, tested));
    let limit = builder.push(Op::Get(limit));
    let has_round = builder.push(Op::Compare(count.strict, tested, limit));
    builder.end(Exit::Branch(has_round, [fast, rest]));

    builder.start(rest);
    let tested = builder.push(Op::Get(last_tested));
    let bound = original.foresee(builder, count.bound);
    let goes_on = builder.push(Op::Compare(count.condition, tested, bound));
    builder.end(Exit::Branch(goes_on, [plain, original.after]));
    original.write_plain(builder, plain);
}

fn uncounted(builder: &mut Builder, original: &Loop) {
    let test = original.block.exit.operand().expect("a loop ends in a branch");
    let pointers = start_pointers(builder, original);
    let blocks = [(); COPIES as usize].map(|()| builder.reserve());
    builder.end(Exit::Goto(blocks[0]));
    for number in 0..COPIES {
        builder.start(blocks[number as usize]);
        let values = copy(builder, original, &pointers, number);
        if number == COPIES - 1 {
            advance(builder, &pointers);
        }
        let next = blocks[((number + 1) % COPIES) as usize];
        builder.end(Exit::Branch(values[test.index()], [next, original.after]));
    }
}

fn start_pointers(builder: &mut Builder, original: &Loop) -> Vec<Pointer> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (address, sum) in original.moving_addresses() {
        groups.entry(&sum.terms).or_default().push((address, sum));
    }
    let mut pointers = Vec::new();
    for group in groups.into_values().take(MOST_POINTERS) {
        let (first, first_sum) = group[0];
        let from_first = |constant: u32| constant.wrapping_sub(first_sum.constant) as i32;
        let lowest_in_a_copy = group.iter().map(|(_, sum)| from_first(sum.constant)).min();
        let descent = (first_sum.step.wrapping_mul(COPIES - 1) as i32).min(0);
        let lowest = lowest_in_a_copy.unwrap_or(0).wrapping_add(descent);

        let variable = builder.variables(1);
        let start = original.foresee(builder, first);
        let start = builder.with_number(Binary::Add, start, (lowest as u32).wrapping_sub(BASE));
        builder.push(Op::Set(variable, start));
        let mut offsets = BTreeMap::new();
        for (address, sum) in group {
            offsets.insert(address, from_first(sum.constant).wrapping_sub(lowest) as u32);
        }
        pointers.push(Pointer { variable, step: first_sum.step, offsets });
    }
    pointers
}

/// Writes one trip, and returns what has become of its values.
fn copy(builder: &mut Builder, original: &Loop, pointers: &[Pointer], number: u32) -> Vec<Value> {
    let mut values: Vec<Value> = Vec::new();
    for (old, instruction) in (0..).map(Value).zip(&original.block.instructions) {
        builder.place = instruction.place;
        let new = match pointers.iter().find(|pointer| pointer.offsets.contains_key(&old)) {
            Some(pointer) => {
                let offset = pointer.offsets[&old].wrapping_add(pointer.step.wrapping_mul(number));
                let start = builder.push(Op::Get(pointer.variable));
                builder.with_number(Binary::Add, start, offset.wrapping_add(BASE))
            }
            None => {
                let mut op = instruction.op.clone();
                op.map_operands(|operand| values[operand.index()]);
                builder.push(op)
            }
        };
        values.push(new);
    }
    builder.place = original.block.place;
    values
}

fn advance(builder: &mut Builder, pointers: &[Pointer]) {
    for pointer in pointers {
        let old = builder.push(Op::Get(pointer.variable));
        let new = builder.with_number(Binary::Add, old, pointer.step.wrapping_mul(COPIES));
        builder.push(Op::Set(pointer.variable, new));
    }
}
