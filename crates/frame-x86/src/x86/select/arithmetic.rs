//! Selects arithmetic and comparisons.

use iced_x86::{Code, Register};
use regalloc2::{Operand, OperandKind, OperandPos};

use super::Selector;
use super::address::Sum;
use super::operands::{BYTE_REGISTER, virtual_register};
use crate::x86::machine::{Arg, Step, physical};
use crate::x86::ssa::{Id, Node, Test, commutes};
use tercet_frame::ir::{Binary, Condition, Width};

/// The encodings of an operation that can work on memory.
#[derive(Clone, Copy)]
struct Forms {
    to_register: Code,
    to_memory: Code,
    /// With an immediate of 8 bits, and of 32.
    immediate: [Code; 2],
}

macro_rules! forms {
    ($to_register:ident, $to_memory:ident, $short:ident, $long:ident) => {
        Forms {
            to_register: Code::$to_register,
            to_memory: Code::$to_memory,
            immediate: [Code::$short, Code::$long],
        }
    };
}

fn forms(op: Binary) -> Option<Forms> {
    Some(match op {
        Binary::Add => forms!(Add_r32_rm32, Add_rm32_r32, Add_rm32_imm8, Add_rm32_imm32),
        Binary::Sub => forms!(Sub_r32_rm32, Sub_rm32_r32, Sub_rm32_imm8, Sub_rm32_imm32),
        Binary::And => forms!(And_r32_rm32, And_rm32_r32, And_rm32_imm8, And_rm32_imm32),
        Binary::Or => forms!(Or_r32_rm32, Or_rm32_r32, Or_rm32_imm8, Or_rm32_imm32),
        Binary::Xor => forms!(Xor_r32_rm32, Xor_rm32_r32, Xor_rm32_imm8, Xor_rm32_imm32),
        _ => return None,
    })
}

/// The shorter of two encodings that holds the immediate.
fn fitting([short, long]: [Code; 2], immediate: Arg) -> Code {
    if matches!(immediate, Arg::Immediate(None, number) if i8::try_from(number as i32).is_ok()) {
        short
    } else {
        long
    }
}

/// `setcc` and `cmovcc`.
fn conditional(condition: Condition) -> (Code, Code) {
    match condition {
        Condition::Equal => (Code::Sete_rm8, Code::Cmove_r32_rm32),
        Condition::Unequal => (Code::Setne_rm8, Code::Cmovne_r32_rm32),
        Condition::Less => (Code::Setl_rm8, Code::Cmovl_r32_rm32),
        Condition::LessOrEqual => (Code::Setle_rm8, Code::Cmovle_r32_rm32),
        Condition::Greater => (Code::Setg_rm8, Code::Cmovg_r32_rm32),
        Condition::GreaterOrEqual => (Code::Setge_rm8, Code::Cmovge_r32_rm32),
        Condition::Below => (Code::Setb_rm8, Code::Cmovb_r32_rm32),
        Condition::BelowOrEqual => (Code::Setbe_rm8, Code::Cmovbe_r32_rm32),
        Condition::Above => (Code::Seta_rm8, Code::Cmova_r32_rm32),
        Condition::AboveOrEqual => (Code::Setae_rm8, Code::Cmovae_r32_rm32),
    }
}

impl Selector<'_> {
    pub(super) fn binary(&mut self, id: Id, op: Binary, x: Id, y: Id) {
        let (x, y) = if commutes(op) && self.cost_to_overwrite(y) < self.cost_to_overwrite(x) {
            (y, x)
        } else {
            (x, y)
        };
        match (op, self.graph.number(y)) {
            _ if op.divides() => self.divide(id, op, x, y),
            (Binary::Add, _) if !self.is_in_memory(y) => {
                let sum = self.sum(x, y);
                if sum.is_plain(x, y) && self.dies_here(x) {
                    self.two_address(id, op, x, y)
                } else {
                    self.lea(id, sum)
                }
            }
            (Binary::Sub, _) if self.graph.number(x) == Some(0) => {
                let result = self.overwrite(id, y);
                self.plain(Code::Neg_rm32, [result]);
            }
            (Binary::ShiftLeft, Some(1)) => self.lea(id, Sum::multiple(x, 2)),
            (Binary::Mul, Some(factor @ (3 | 5 | 9))) => self.lea(id, Sum::multiple(x, factor)),
            (Binary::Mul, Some(factor)) => {
                let args =
                    [self.result(id), self.register_or_memory(x), Arg::Immediate(None, factor)];
                self.plain(
                    fitting([Code::Imul_r32_rm32_imm8, Code::Imul_r32_rm32_imm32], args[2]),
                    args,
                );
            }
            (Binary::Mul, None) => {
                let args = [self.overwrite(id, x), self.register_or_memory(y)];
                self.plain(Code::Imul_r32_rm32, args);
            }
            (Binary::ShiftLeft, _) => {
                self.shift(id, [Code::Shl_rm32_imm8, Code::Shl_rm32_CL], x, y)
            }
            (Binary::ShiftRightSigned, _) => {
                self.shift(id, [Code::Sar_rm32_imm8, Code::Sar_rm32_CL], x, y)
            }
            (Binary::ShiftRightUnsigned, _) => {
                self.shift(id, [Code::Shr_rm32_imm8, Code::Shr_rm32_CL], x, y)
            }
            (Binary::Or | Binary::Xor, _)
                if let Some((value, count)) = self.rotation(x, y).or(self.rotation(y, x)) =>
            {
                self.shift(id, [Code::Rol_rm32_imm8, Code::Rol_rm32_CL], value, count);
            }
            _ => self.two_address(id, op, x, y),
        }
    }

    /// Ranks the operands of a commutative operation. A value that goes round a loop does best in place.
    fn cost_to_overwrite(&self, id: Id) -> u32 {
        match self.graph[id] {
            Node::Const(_) | Node::Address(..) => 4,
            _ if self.is_in_memory(id) => 3,
            _ if !self.dies_here(id) => 2,
            Node::Parameter => 0,
            _ => 1,
        }
    }

    fn lea(&mut self, id: Id, sum: Sum) {
        let step = Step::Sum(self.result(id), self.address(sum));
        self.step(step);
    }

    fn two_address(&mut self, id: Id, op: Binary, x: Id, y: Id) {
        let forms = forms(op).expect("the other operations have their own rules");
        let result = self.overwrite(id, x);
        let (code, source) = match self.immediate(y) {
            Some(immediate) => (fitting(forms.immediate, immediate), immediate),
            None => (forms.to_register, self.register_or_memory(y)),
        };
        self.plain(code, [result, source]);
    }

    /// Selects a store as one instruction on memory, if it stores back what it has loaded and changed.
    pub(super) fn update_in_place(&mut self, address: Id, value: Id) -> bool {
        let Node::Binary(op, x, y) = self.graph[value] else { return false };
        let is_old = |id| self.foldable_load(id) == Some((Width::Dword, address));
        let (forms, change) = match forms(op).filter(|_| self.is_private(value)) {
            Some(forms) if is_old(x) => (forms, y),
            Some(forms) if is_old(y) && commutes(op) => (forms, x),
            _ => return false,
        };
        let memory = self.memory(address);
        let (code, source) = match self.immediate(change) {
            Some(immediate) => (fitting(forms.immediate, immediate), immediate),
            None => (forms.to_memory, self.register(change)),
        };
        self.plain(code, [memory, source]);
        true
    }

    /// The value and the count, if these are the two halves of a rotation to the left.
    fn rotation(&self, high: Id, low: Id) -> Option<(Id, Id)> {
        let Node::Binary(Binary::ShiftLeft, value, left) = self.graph[high] else { return None };
        let Node::Binary(Binary::ShiftRightUnsigned, same, right) = self.graph[low] else {
            return None;
        };
        (value == same && self.graph.number(left)? + self.graph.number(right)? == 32)
            .then_some((value, left))
    }

    fn shift(&mut self, id: Id, [by_number, by_register]: [Code; 2], value: Id, count: Id) {
        let result = self.overwrite(id, value);
        if let Some(count) = self.graph.number(count) {
            return self.plain(by_number, [result, Arg::Immediate(None, count % 32)]);
        }
        let count = if count == value { self.copy(count) } else { self.value(count) };
        self.operand(Operand::reg_fixed_use(count, physical(Register::ECX)));
        self.plain(by_register, [result, Arg::Register(Register::CL)]);
    }

    fn divide(&mut self, id: Id, op: Binary, x: Id, y: Id) {
        self.fixed(x, Register::EAX);
        let divisor = if x == y { self.copy(y) } else { self.value(y) };
        let divisor = self.lasting(divisor);
        if matches!(op, Binary::DivSigned | Binary::RemSigned) {
            self.step(Step::DivideSigned(divisor));
        } else {
            self.step(Step::Move(Arg::Register(Register::EDX), Arg::Immediate(None, 0)));
            self.plain(Code::Div_rm32, [divisor]);
        }
        let is_quotient = matches!(op, Binary::DivSigned | Binary::DivUnsigned);
        let (result, other) = if is_quotient {
            (Register::EAX, Register::EDX)
        } else {
            (Register::EDX, Register::EAX)
        };
        self.fixed_result(id, result);
        self.clobber([other]);
    }

    pub(super) fn multiply_high(&mut self, id: Id, is_signed: bool, value: Id, factor: u32) {
        let value = self.value(value);
        let value = self.lasting(value);
        self.step(Step::Move(Arg::Register(Register::EAX), Arg::Immediate(None, factor)));
        self.plain(if is_signed { Code::Imul_rm32 } else { Code::Mul_rm32 }, [value]);
        self.fixed_result(id, Register::EDX);
        self.clobber([Register::EAX]);
    }

    /// Sets the flags, and returns the condition that they meet if the test holds.
    pub(super) fn compare(&mut self, test: Test) -> Condition {
        let test = if self.is_in_memory(test.1) && self.immediate(test.2).is_none() {
            test.mirrored()
        } else {
            test
        };
        let Test(condition, x, y) = test;
        let number = self.graph.number(y).filter(|_| test.is_equality());
        let (code, args) = if number == Some(0)
            && let Node::Binary(Binary::And, value, mask) = self.graph[x]
            && self.is_private(x)
        {
            match self.immediate(mask) {
                Some(mask) => (Code::Test_rm32_imm32, [self.register_or_memory(value), mask]),
                None => {
                    (Code::Test_rm32_r32, [self.register_or_memory(value), self.register(mask)])
                }
            }
        } else if let Some(byte @ 0..=255) = number
            && let Some((Width::Byte, address)) = self.foldable_load(x)
        {
            (Code::Cmp_rm8_imm8, [self.memory(address), Arg::Immediate(None, byte)])
        } else if let Some(immediate) = self.immediate(y) {
            (
                fitting([Code::Cmp_rm32_imm8, Code::Cmp_rm32_imm32], immediate),
                [self.register_or_memory(x), immediate],
            )
        } else {
            (Code::Cmp_r32_rm32, [self.register(x), self.register_or_memory(y)])
        };
        self.plain(code, args);
        condition
    }

    /// Sets the flags for a branch with the subtraction that steps its counter, if that does the same.
    pub(super) fn count_down(
        &mut self,
        Test(condition, counter, limit): Test,
    ) -> Option<Condition> {
        let (next, step) = self.successors[counter.index()]?;
        let code = &self.graph.blocks[self.block].code;
        if self.graph.number(limit)? != step.wrapping_neg()
            || self.owners[next.index()] != self.block
            || code.iter().any(|&id| self.graph[id].operands().any(|operand| operand == next))
        {
            return None;
        }
        // The branch is an instruction of its own. The allocator's moves leave the flags alone.
        self.finish();
        self.two_address(next, Binary::Sub, counter, limit);
        (self.is_wanted[next.index()], self.positions[next.index()]) = (false, code.len());
        Some(condition)
    }

    /// Makes a 1 or a 0.
    pub(super) fn materialise(&mut self, id: Id, test: Test) {
        let (set, _) = conditional(self.compare(test));
        let result = self.operand(Operand::new(
            virtual_register(id),
            BYTE_REGISTER,
            OperandKind::Def,
            OperandPos::Late,
        ));
        let byte = Arg::Part(result, Width::Byte);
        self.plain(set, [byte]);
        self.plain(Code::Movzx_r32_rm8, [Arg::Operand(result), byte]);
    }

    pub(super) fn choose(&mut self, id: Id, test: Test, yes: Id, no: Id) {
        let is_reversed = self.cost_to_overwrite(yes) < self.cost_to_overwrite(no);
        let (test, yes, no) = if is_reversed { (test.negated(), no, yes) } else { (test, yes, no) };
        let args = [self.overwrite(id, no), self.anywhere(yes)];
        let (_, code) = conditional(self.compare(test));
        self.plain(code, args);
    }
}
