//! Arithmetic and comparisons.

use wasm_encoder::{BlockType, ValType};

use super::function::Writer;
use super::stack::Value;
use crate::fault::Fault;
use crate::graph::{Arithmetic, Comparison, Type};

impl Writer<'_, '_> {
    pub(super) fn arithmetic(&mut self, operation: Arithmetic, kind: Type) {
        if matches!(operation, Arithmetic::Div | Arithmetic::Rem) {
            self.check_divisor(kind);
        }
        let [x, y] = self.pop();
        match operation {
            Arithmetic::Div | Arithmetic::Rem => self.divide(operation, kind, x, y),
            Arithmetic::ShiftLeft | Arithmetic::ShiftRight => {
                self.get(x);
                self.narrow(Type { signed: false, ..kind });
                self.get(y).i64_const(if kind.bytes == 8 { 63 } else { 31 }).i64_and();
                let mut op = self.body.op();
                _ = if operation == Arithmetic::ShiftLeft { op.i64_shl() } else { op.i64_shr_u() };
            }
            Arithmetic::Mul => self.multiply(x, y),
            // The low bits of these results depend on the low bits of the operands alone.
            _ => {
                self.get(x);
                let mut op = self.get(y);
                match operation {
                    Arithmetic::Add => op.i64_add(),
                    Arithmetic::Sub => op.i64_sub(),
                    Arithmetic::And => op.i64_and(),
                    Arithmetic::Or => op.i64_or(),
                    _ => op.i64_xor(),
                };
            }
        }
        self.narrow(kind);
        self.push_result();
    }

    /// By a neighbour of a power of two, a shift and a sum are quicker than Cranelift's product.
    fn multiply(&mut self, x: Value, y: Value) {
        let (value, factor) = if matches!(x, Value::Number(_)) { (y, x) } else { (x, y) };
        match factor {
            Value::Number(factor @ 3..) if (factor - 1).count_ones() == 1 => {
                self.get(value).i64_const(factor.ilog2().into()).i64_shl();
                self.get(value).i64_add();
            }
            Value::Number(factor @ 7..i64::MAX) if (factor + 1).count_ones() == 1 => {
                self.get(value).i64_const((factor + 1).ilog2().into()).i64_shl();
                self.get(value).i64_sub();
            }
            _ => {
                self.get(x);
                self.get(y).i64_mul();
            }
        }
    }

    fn check_divisor(&mut self, kind: Type) {
        let divisor = self.peek(1);
        if !matches!(divisor, Value::Number(number) if kind.narrow(number) != 0) {
            self.get(divisor);
            self.narrow(kind);
            self.body.op().i64_eqz();
            self.fault_if(Fault::DivisionByZero);
        }
    }

    fn divide(&mut self, operation: Arithmetic, kind: Type, x: Value, y: Value) {
        // The least value over -1 wraps, where WebAssembly would trap.
        let may_overflow = operation == Arithmetic::Div
            && kind.bytes == 8
            && !matches!(y, Value::Number(y) if y != -1);
        if may_overflow {
            self.get(y).i64_const(-1).i64_eq();
            self.body.expect(false).op().if_(BlockType::Result(ValType::I64)).i64_const(0);
            self.get(x).i64_sub().else_();
        }
        for operand in [x, y] {
            match operand {
                Value::Number(number) => _ = self.body.op().i64_const(kind.narrow(number)),
                _ => {
                    self.get(operand);
                    self.narrow(kind);
                }
            }
        }
        let mut op = self.body.op();
        match (operation, kind.signed) {
            (Arithmetic::Div, true) => op.i64_div_s(),
            (Arithmetic::Div, false) => op.i64_div_u(),
            (_, true) => op.i64_rem_s(),
            (_, false) => op.i64_rem_u(),
        };
        if may_overflow {
            op.end();
        }
    }

    fn narrow(&mut self, kind: Type) {
        let mut op = self.body.op();
        match (kind.bytes, kind.signed) {
            (8, _) => &mut op,
            (1, true) => op.i64_extend8_s(),
            (2, true) => op.i64_extend16_s(),
            (_, true) => op.i64_extend32_s(),
            (4, false) => op.i32_wrap_i64().i64_extend_i32_u(),
            (_, false) => op.i64_const(kind.narrow(-1)).i64_and(),
        };
    }

    pub(super) fn select(&mut self) {
        let [flag, chosen, otherwise] = self.pop();
        self.get(chosen);
        self.get(otherwise);
        self.get(flag).i64_const(0).i64_ne().select();
        self.push_result();
    }

    pub(super) fn compare(&mut self, comparison: Comparison) {
        let [x, y] = self.pop();
        self.get(x);
        let mut op = self.get(y);
        match comparison {
            Comparison::Equal => op.i64_eq(),
            Comparison::Unequal => op.i64_ne(),
            Comparison::Greater => op.i64_gt_s(),
            Comparison::Less => op.i64_lt_s(),
            Comparison::AtLeast => op.i64_ge_s(),
            Comparison::AtMost => op.i64_le_s(),
            Comparison::Below => op.i64_lt_u(),
        };
        op.i64_extend_i32_u();
        self.push_result();
    }
}
