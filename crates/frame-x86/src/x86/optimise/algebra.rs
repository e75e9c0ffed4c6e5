//! The identities of arithmetic and of comparison. A constant always ends up on the right.

use super::simplify::Simplifier;
use crate::x86::ssa::{Id, Node, Test, commutes};
use tercet_frame::ir::{Binary, Condition};

pub(super) enum Outcome {
    Known(bool),
    Depends(Test),
}

impl Simplifier {
    pub(super) fn with_constant(&mut self, op: Binary, x: Id, number: u32) -> Id {
        let y = self.constant(number);
        self.binary(op, x, y)
    }

    pub(super) fn negative(&mut self, x: Id) -> Id {
        let zero = self.constant(0);
        self.binary(Binary::Sub, zero, x)
    }

    /// Orders operands: computed values, then addresses, then numbers.
    fn rank(&self, id: Id) -> (bool, bool, Id) {
        (self.graph[id].is_constant(), self.graph.number(id).is_some(), id)
    }

    pub(super) fn binary(&mut self, op: Binary, x: Id, y: Id) -> Id {
        let (x, y) = if commutes(op) && self.rank(x) > self.rank(y) { (y, x) } else { (x, y) };
        let is_natural = |id| self.bits(id) as i32 >= 0;
        let op = match op {
            Binary::DivSigned if is_natural(x) && is_natural(y) => Binary::DivUnsigned,
            Binary::RemSigned if is_natural(x) && is_natural(y) => Binary::RemUnsigned,
            Binary::ShiftRightSigned if is_natural(x) => Binary::ShiftRightUnsigned,
            _ => op,
        };
        let simpler = match self.graph.number(y) {
            Some(number) => self.by_number(op, x, number),
            None => self.by_value(op, x, y),
        };
        simpler.unwrap_or_else(|| self.number(Node::Binary(op, x, y)))
    }

    fn by_value(&mut self, op: Binary, x: Id, y: Id) -> Option<Id> {
        Some(match (op, &self.graph[x], &self.graph[y]) {
            (Binary::Sub | Binary::Xor, ..) if x == y => self.constant(0),
            (Binary::And | Binary::Or, ..) if x == y => x,
            (Binary::Sub, &Node::Address(base, end), &Node::Address(other, start))
                if base == other =>
            {
                self.constant(end.wrapping_sub(start))
            }
            (Binary::Sub, &Node::Binary(Binary::Add, kept, gone), _) if gone == y => kept,
            (Binary::Sub, &Node::Binary(Binary::Add, gone, kept), _) if gone == y => kept,
            _ => return None,
        })
    }

    fn by_number(&mut self, op: Binary, x: Id, number: u32) -> Option<Id> {
        let is_shift =
            matches!(op, Binary::ShiftLeft | Binary::ShiftRightSigned | Binary::ShiftRightUnsigned);
        Some(match (op, &self.graph[x], number) {
            (_, &Node::Const(left), _) => self.constant(op.apply(left, number)?),
            _ if op.divides() => self.divide(op, x, number)?,
            (Binary::Mul, _, 0) => self.constant(0),
            (Binary::And, ..) if self.bits(x) & number == 0 => self.constant(0),
            (Binary::And, ..) if self.bits(x) & !number == 0 => x,
            (_, _, 0) => x,
            (_, _, 32..) if is_shift => self.with_constant(op, x, number % 32),
            (Binary::Sub, ..) => self.with_constant(Binary::Add, x, number.wrapping_neg()),
            (Binary::Mul, _, u32::MAX) => self.negative(x),
            (Binary::Mul, ..) if number.is_power_of_two() => {
                self.with_constant(Binary::ShiftLeft, x, number.ilog2())
            }
            (Binary::Add, &Node::Address(base, offset), _) => {
                self.number(Node::Address(base, offset.wrapping_add(number)))
            }
            (Binary::Xor, &Node::Compare(test), 1) => self.number(Node::Compare(test.negated())),
            (_, &Node::Binary(inner, value, first), _) if inner == op => match self.graph[first] {
                Node::Const(first) if commutes(op) => {
                    self.with_constant(op, value, op.apply(first, number)?)
                }
                Node::Const(first) if is_shift && first + number < 32 => {
                    self.with_constant(op, value, first + number)
                }
                Node::Address(..) if op == Binary::Add => {
                    let moved = self.with_constant(op, first, number);
                    self.binary(op, value, moved)
                }
                _ => return None,
            },
            _ => return None,
        })
    }

    pub(super) fn test(&mut self, mut test: Test) -> Outcome {
        loop {
            if self.graph[test.1].is_constant() && self.rank(test.1) > self.rank(test.2) {
                test = test.mirrored();
            }
            let Test(condition, x, y) = test;
            let Some(number) = self.graph.number(y) else {
                return if x == y {
                    Outcome::Known(condition.holds(0, 0))
                } else {
                    Outcome::Depends(test)
                };
            };
            test = match (&self.graph[x], number) {
                (&Node::Const(left), _) => return Outcome::Known(condition.holds(left, number)),
                _ if !test.is_equality() => return Outcome::Depends(test),
                _ if number & !self.bits(x) != 0 => {
                    return Outcome::Known(condition == Condition::Unequal);
                }
                (&Node::Compare(inner), _) if condition.holds(1, number) => inner,
                (&Node::Compare(inner), _) => inner.negated(),
                (_, 1..) if self.bits(x) == number && number.is_power_of_two() => {
                    Test(condition, x, self.constant(0)).negated()
                }
                (&Node::Binary(Binary::Sub, left, right), 0) => Test(condition, left, right),
                (&Node::Binary(Binary::RemSigned, value, divisor), 0) => {
                    match self.graph.number(divisor) {
                        Some(power) if power.is_power_of_two() => {
                            Test(condition, self.with_constant(Binary::And, value, power - 1), y)
                        }
                        _ => return Outcome::Depends(test),
                    }
                }
                _ => return Outcome::Depends(test),
            };
        }
    }
}
