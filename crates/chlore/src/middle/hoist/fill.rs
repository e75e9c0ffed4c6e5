//! Loops that only fill memory.

use super::guard::Calculation;
use super::plan::{Plan, Steps};
use super::polynomial::{Polynomial, Variable};
use super::trip::Trip;
use crate::graph::{Arithmetic, Block, Comparison, Op, Type};

/// A shorter fill is quicker by the loop than by a call.
const SHORTEST_FILL: i64 = 32;

/// What replaces all but the last trip of a loop that stores one byte throughout a range.
pub(super) struct Fill {
    /// Pushes whether the range is long enough to be worth it.
    pub test: Vec<Op>,
    pub ops: Vec<Op>,
}

/// `block` is the whole of a loop that has taken its shortcuts.
pub(super) fn fill(block: &Block, trip: &Trip, steps: &Steps, plan: &Plan) -> Option<Fill> {
    // These operations make only one test, so the count is exact.
    if !block.ops.iter().all(|&(op, _)| only_counts_or_stores(op)) {
        return None;
    }
    let count = plan.count.as_ref()?;
    let [store] = &trip.stores[..] else { return None };
    let pointer = store.exact_pointer()?;
    let value = store.value.as_ref().filter(|value| value.spread == 0)?;
    let width = i64::from(store.kind.bytes);
    let is_one_byte = width == 1 || matches!(value.as_number(), Some(0 | -1));
    let is_fixed = steps.exactly_of(&value.least)?.as_number()? == 0;
    let is_dense = steps.exactly_of(pointer)?.as_number()? == width;
    if !(is_one_byte && is_fixed && is_dense) {
        return None;
    }

    let trips = Polynomial::from(Variable::Trips);
    let mut calculation = Calculation::counting(trip, count);
    let mut test = calculation.ops.clone();
    test.extend([Op::Push(SHORTEST_FILL), Op::Compare(Comparison::AtMost)]);
    calculation.push(pointer);
    calculation.push(&value.least);
    calculation.push(&(&trips * &width.into()));
    calculation.op(Op::Fill);
    // A step is made of variables that do not change, so the order does not matter.
    for &(variable, _) in &trip.next {
        let old = Polynomial::from(variable);
        let step = steps.exactly_of(&old)?;
        if step.as_number() != Some(0) {
            calculation.push(&(&old + &(&trips * &step)));
            calculation.op(match variable {
                Variable::Cell(below) => Op::Poke(below + 1),
                Variable::Register(register) => Op::Set(register),
                _ => return None,
            });
        }
    }
    calculation.op(Op::Pop);
    Some(Fill { test, ops: calculation.ops })
}

fn only_counts_or_stores(op: Op) -> bool {
    use Arithmetic::{Add, Mul, ShiftLeft, Sub};
    let computes =
        matches!(op, Op::Arithmetic(Add | Sub | Mul | ShiftLeft, Type::L) | Op::Compare(_));
    let moves = matches!(op, Op::Push(_) | Op::Get(_) | Op::Set(_) | Op::StoreUnchecked(_));
    let shuffles = matches!(op, Op::Pick(_) | Op::Poke(_) | Op::Roll(_) | Op::Pop | Op::Need(_));
    computes || moves || shuffles
}
