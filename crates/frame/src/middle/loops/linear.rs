//! What changes by a fixed step on each trip of a loop.
//!
//! In `for (k := 0; k < n; k++) { sum := sum + a[(i * 250) + k]; }`, `k` is a *counter* with step 1,
//! and `i` and `n` have step 0. The element's address is the [`Sum`] `a + 1000 i + 4 k`, with step 4.

use std::collections::BTreeMap;

use super::super::simplify::replay;
use crate::builder::Builder;
use crate::ir::{Base, Binary, Block, BlockId, Condition, Exit, Op, Value, Variable};

/// A larger step of a tested value could wrap within a few trips.
const MOST_STEP: u32 = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Term {
    /// Its value at the start of the trip.
    Variable(Variable),
    Address(Base),
    /// Some other value that is the same on every trip.
    Invariant(Value),
}

/// A constant, plus multiples of terms. Like all arithmetic, it wraps.
#[derive(Clone, Default)]
pub(super) struct Sum {
    pub terms: BTreeMap<Term, u32>,
    pub constant: u32,
    /// What each trip adds to it.
    pub step: u32,
}

impl Sum {
    fn of(term: Term, step: u32) -> Self {
        Self { terms: BTreeMap::from([(term, 1)]), constant: 0, step }
    }

    fn number(&self) -> Option<u32> {
        self.terms.is_empty().then_some(self.constant)
    }

    fn plus(mut self, factor: u32, other: &Self) -> Self {
        let add = |own: &mut u32, more: u32| *own = own.wrapping_add(more.wrapping_mul(factor));
        for (&term, &multiple) in &other.terms {
            add(self.terms.entry(term).or_default(), multiple);
        }
        add(&mut self.constant, other.constant);
        add(&mut self.step, other.step);
        self
    }
}

/// A block that jumps back to itself, and calls nothing.
pub(super) struct Loop {
    pub block: Block,
    /// Where it goes when it is done.
    pub after: BlockId,
    /// For each value, if it is one.
    sums: Vec<Option<Sum>>,
    /// The step of each variable that it assigns, if that is a counter.
    pub assigned: BTreeMap<Variable, Option<u32>>,
}

/// The loop goes on while `condition` holds of a value that moves towards a fixed bound.
#[derive(Clone, Copy)]
pub(super) struct Count {
    pub condition: Condition,
    /// The same, but false at the bound itself.
    pub strict: Condition,
    pub tested: Value,
    pub bound: Value,
    pub step: i32,
}

impl Loop {
    /// Leaves out loops that nothing here would speed up.
    pub(super) fn new(id: BlockId, block: &Block) -> Option<Self> {
        let Exit::Branch(_, [again, after]) = block.exit else { return None };
        let ops = || block.instructions.iter().map(|instruction| &instruction.op);
        let calls =
            ops().any(|op| matches!(op, Op::Call(..) | Op::CallImport(..) | Op::CallAddress(_)));
        if again != id || calls {
            return None;
        }
        let mut found =
            Self { block: block.clone(), after, sums: Vec::new(), assigned: BTreeMap::new() };
        for op in ops() {
            match *op {
                // `simplify` leaves one assignment to a variable in a block, after its one reading.
                Op::Get(variable) | Op::Set(variable, _)
                    if found.assigned.contains_key(&variable) =>
                {
                    return None;
                }
                Op::Set(variable, value) => {
                    found.assigned.insert(variable, found.step_of_assignment(variable, value));
                }
                _ => {}
            }
        }
        for (value, op) in (0..).map(Value).zip(ops()) {
            found.sums.push(found.analyse(value, op));
        }
        (found.count().is_some() || found.moving_addresses().next().is_some()).then_some(found)
    }

    pub(super) fn op(&self, value: Value) -> &Op {
        &self.block.instructions[value.index()].op
    }

    pub(super) fn sum(&self, value: Value) -> Option<&Sum> {
        self.sums[value.index()].as_ref()
    }

    pub(super) fn is_invariant(&self, value: Value) -> bool {
        self.sum(value).is_some_and(|sum| sum.step == 0)
    }

    fn step_of_assignment(&self, variable: Variable, value: Value) -> Option<u32> {
        let Op::Binary(operation, old, step) = *self.op(value) else { return None };
        match (operation, self.op(step)) {
            _ if *self.op(old) != Op::Get(variable) => None,
            (Binary::Add, &Op::Const(step)) => Some(step),
            (Binary::Sub, &Op::Const(step)) => Some(step.wrapping_neg()),
            _ => None,
        }
    }

    fn analyse(&self, value: Value, op: &Op) -> Option<Sum> {
        let times = |sum: &Sum, factor: u32| Some(Sum::default().plus(factor, sum));
        match *op {
            Op::Const(constant) => Some(Sum { constant, ..Sum::default() }),
            Op::Address(base, constant) => {
                Some(Sum { constant, ..Sum::of(Term::Address(base), 0) })
            }
            Op::Get(variable) => {
                let step = self.assigned.get(&variable).copied().unwrap_or(Some(0))?;
                Some(Sum::of(Term::Variable(variable), step))
            }
            Op::Binary(operation, x, y) => {
                let left = self.sum(x)?;
                let right = self.sum(y)?;
                match (operation, right.number()) {
                    (Binary::Add, _) => Some(left.clone().plus(1, right)),
                    (Binary::Sub, _) => Some(left.clone().plus(u32::MAX, right)),
                    (Binary::Mul, Some(factor)) => times(left, factor),
                    (Binary::ShiftLeft, Some(count)) => times(left, 1u32.wrapping_shl(count)),
                    // A division may fault, so it cannot be done ahead of the loop.
                    _ if operation.divides() || left.step != 0 || right.step != 0 => None,
                    _ => Some(Sum::of(Term::Invariant(value), 0)),
                }
            }
            _ => None,
        }
    }

    /// The addresses of loads and stores that move by a fixed step.
    pub(super) fn moving_addresses(&self) -> impl Iterator<Item = (Value, &Sum)> {
        self.block.instructions.iter().filter_map(|instruction| {
            let (Op::Load(_, address) | Op::Store(_, address, _)) = instruction.op else {
                return None;
            };
            Some((address, self.sum(address).filter(|sum| sum.step != 0)?))
        })
    }

    pub(super) fn count(&self) -> Option<Count> {
        use Condition::*;
        let Op::Compare(condition, tested, bound) = *self.op(self.block.exit.operand()?) else {
            return None;
        };
        let step = self.sum(tested)?.step as i32;
        let strict = match (condition, step) {
            (Less | LessOrEqual, 1..) => Less,
            (Below | BelowOrEqual, 1..) => Below,
            (Greater | GreaterOrEqual, ..0) => Greater,
            (Above | AboveOrEqual, ..0) => Above,
            _ => return None,
        };
        let count = Count { condition, strict, tested, bound, step };
        (self.is_invariant(bound) && step.unsigned_abs() <= MOST_STEP).then_some(count)
    }

    /// Computes what a value with a [`Sum`] would be on the next trip.
    pub(super) fn foresee(&self, builder: &mut Builder, value: Value) -> Value {
        let mut results: Vec<Value> = Vec::new();
        for (index, instruction) in self.block.instructions[..=value.index()].iter().enumerate() {
            // What is not needed is dropped later.
            let mut op =
                if self.sums[index].is_some() { instruction.op.clone() } else { Op::Const(0) };
            op.map_operands(|operand| results[operand.index()]);
            results.push(builder.push(op));
        }
        results[value.index()]
    }

    /// Whether the next trip's test will hold, with more than `margin` to go. Also gives what is to go.
    pub(super) fn has_margin(
        &self,
        builder: &mut Builder,
        count: Count,
        margin: u32,
    ) -> (Value, Value) {
        let tested = self.foresee(builder, count.tested);
        let bound = self.foresee(builder, count.bound);
        let holds = builder.push(Op::Compare(count.strict, tested, bound));
        let distance = match count.step {
            1.. => builder.push(Op::Binary(Binary::Sub, bound, tested)),
            _ => builder.push(Op::Binary(Binary::Sub, tested, bound)),
        };
        let margin = builder.number(margin);
        let is_far = builder.push(Op::Compare(Condition::Above, distance, margin));
        (builder.push(Op::Binary(Binary::And, holds, is_far)), distance)
    }

    /// Writes the loop as it is, as the block `id`.
    pub(super) fn write_plain(&self, builder: &mut Builder, id: BlockId) {
        builder.start(id);
        let mut exit = replay(builder, self.block.clone(), Builder::push);
        exit.targets_mut()[0] = id;
        builder.end(exit);
    }
}
