//! Division by a constant, as multiplication and shifts (Granlund and Montgomery).

use super::simplify::{Divisions, Simplifier};
use crate::x86::ssa::{Id, Node, Test};
use tercet_frame::ir::{Binary, Condition};

/// A factor and a shift for which `x / divisor` is `x * factor >> 32 + shift`, for `x` up to `most`.
/// The factor may have 33 bits.
fn reciprocal(divisor: u32, most: u32) -> (u64, u32) {
    let attempt = |shift: u32| {
        let power = 1u128 << (32 + shift);
        let factor = power.div_ceil(divisor.into());
        let error = factor * u128::from(divisor) - power;
        (error * u128::from(most) < power).then_some((factor as u64, shift))
    };
    (0..=32).find_map(attempt).expect("the error is less than the divisor")
}

impl Simplifier {
    /// A cheaper form of a division or remainder, if it is time for one.
    pub(super) fn divide(&mut self, op: Binary, x: Id, divisor: u32) -> Option<Id> {
        Some(match (op, divisor) {
            (_, 0) => return None,
            (Binary::DivUnsigned, _) if divisor.is_power_of_two() => {
                self.with_constant(Binary::ShiftRightUnsigned, x, divisor.ilog2())
            }
            (Binary::RemUnsigned, _) if divisor.is_power_of_two() => {
                self.with_constant(Binary::And, x, divisor - 1)
            }
            _ if self.divisions == Divisions::Keep => return None,
            (Binary::DivUnsigned, _) => self.unsigned_quotient(x, divisor),
            (Binary::DivSigned, _) => {
                let quotient = self.signed_quotient(x, (divisor as i32).unsigned_abs());
                if (divisor as i32) < 0 { self.negative(quotient) } else { quotient }
            }
            _ => {
                let division =
                    if op == Binary::RemSigned { Binary::DivSigned } else { Binary::DivUnsigned };
                let quotient = self.with_constant(division, x, divisor);
                let whole = self.with_constant(Binary::Mul, quotient, divisor);
                self.binary(Binary::Sub, x, whole)
            }
        })
    }

    fn unsigned_quotient(&mut self, x: Id, divisor: u32) -> Id {
        if divisor > i32::MAX as u32 {
            let divisor = self.constant(divisor);
            return self.number(Node::Compare(Test(Condition::AboveOrEqual, x, divisor)));
        }
        let (factor, shift) = reciprocal(divisor, self.bits(x));
        let high =
            self.number(Node::MultiplyHigh { is_signed: false, value: x, factor: factor as u32 });
        if factor <= u32::MAX.into() {
            return self.with_constant(Binary::ShiftRightUnsigned, high, shift);
        }
        // The 33rd bit adds `x`. Halving the sum as it is formed keeps it from overflowing.
        let gap = self.binary(Binary::Sub, x, high);
        let half = self.with_constant(Binary::ShiftRightUnsigned, gap, 1);
        let mean = self.binary(Binary::Add, half, high);
        self.with_constant(Binary::ShiftRightUnsigned, mean, shift - 1)
    }

    fn signed_quotient(&mut self, x: Id, divisor: u32) -> Id {
        if divisor == 1 {
            return x;
        }
        let sign = self.with_constant(Binary::ShiftRightSigned, x, 31);
        if divisor.is_power_of_two() {
            let source = if divisor == 2 { x } else { sign };
            let bias = self.with_constant(Binary::ShiftRightUnsigned, source, 32 - divisor.ilog2());
            let biased = self.binary(Binary::Add, x, bias);
            return self.with_constant(Binary::ShiftRightSigned, biased, divisor.ilog2());
        }
        let (factor, shift) = reciprocal(divisor, 1 << 31);
        let mut high =
            self.number(Node::MultiplyHigh { is_signed: true, value: x, factor: factor as u32 });
        if (factor as i32) < 0 {
            high = self.binary(Binary::Add, high, x);
        }
        let floor = self.with_constant(Binary::ShiftRightSigned, high, shift);
        self.binary(Binary::Sub, floor, sign)
    }
}

#[cfg(test)]
mod tests {
    use super::reciprocal;

    #[test]
    fn reciprocals_are_exact_where_they_are_most_likely_to_fail() {
        let divisors = (3..2000).chain([65_521, 1_000_000_007, (1 << 30) + 1, (1 << 31) - 1]);
        for divisor in divisors.filter(|divisor: &u32| !divisor.is_power_of_two()) {
            for (most, factor_bits) in [(255, 32), (1 << 31, 32), (u32::MAX, 33)] {
                let (factor, shift) = reciprocal(divisor, most);
                assert_eq!(factor >> factor_bits, 0);
                let multiple = most - most % divisor;
                for x in [most, multiple, multiple.saturating_sub(1)] {
                    let quotient = (u128::from(x) * u128::from(factor)) >> (32 + shift);
                    assert_eq!(quotient, (x / divisor).into(), "{x} / {divisor}");
                }
            }
        }
    }
}
