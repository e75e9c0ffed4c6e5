//! What each instruction does.
//!
//! A step asks a short series of yes-or-no questions about its [`Code`], the likeliest first.
//! `MOV.I $2, >5` is found out like this:
//!
//! | Question | Answer | Then |
//! | --- | --- | --- |
//! | Is it a `MOV.I`? | yes | |
//! | Does the A operand change a pointer? Follow one? | no, no | copy the cell at 2 |
//! | Does the B operand change a pointer? Follow it as it stands? | yes, yes | increment it |
//!
//! Which field a mode or a modifier means is not asked, but used as an index. For a common form,
//! the compiler answers every question.

use std::hint::cold_path;

use super::code::Flag;
use super::kinds::Kind;
use super::operands::{A, ANY, B, Operand, Step, has};
use super::storage::Storage;
use crate::fast::addresses::{add, decrement, increment};
use crate::{Dialect, Mode, Opcode, PSpace};

/// What becomes of the process.
#[derive(Clone, Copy)]
pub(super) enum Effect {
    /// It goes on to the next cell.
    Next,
    /// It goes on to the cell after that.
    Skip,
    Jump(usize),
    /// It goes on to the next cell, and another starts at this address.
    Split(usize),
    End,
}

impl Effect {
    #[inline(always)]
    fn skip_if(skips: bool) -> Self {
        if skips { Self::Skip } else { Self::Next }
    }
}

impl<K: Kind, const CODE: u32> Step<'_, K, CODE> {
    /// Executes anything but an instruction of the rare group.
    #[inline(always)]
    pub(super) fn execute(&mut self) -> Effect {
        if has!(self, Flag::MovesCell.bit()) {
            let [a, b] = self.operands(A, A);
            self.move_cell(a, b);
            Effect::Next
        } else if has!(self, Flag::Splits.bit()) {
            let [a, _] = self.operands(A, A);
            Effect::Split(a.read_at)
        } else if has!(self, Flag::Branches.bit()) {
            let [a, b] = self.operands(A, self.code.target());
            self.branch(a, b)
        } else if has!(self, Flag::Computes.bit()) {
            let [a, b] = self.operands(self.code.source(), self.code.target());
            self.compute(a, b)
        } else {
            let [a, _] = self.operands(A, A);
            if has!(self, Flag::Ends.bit()) {
                Effect::End
            } else if has!(self, Flag::Opposite.bit()) {
                cold_path();
                Effect::Next
            } else {
                Effect::Jump(a.read_at)
            }
        }
    }

    #[inline(always)]
    fn move_cell(&mut self, a: Operand, b: Operand) {
        let code = self.code_at(a.read_at);
        self.store(b.write_at, A, self.moved(a, A, b.write_at));
        K::Number::at(self.core, b.write_at).code = code.0;
        self.set_field(b.write_at, B, self.moved(a, B, b.write_at));
    }

    /// Loops mostly jump back, and scans mostly find nothing. So here and in [`Self::compute`] the
    /// other case is marked as cold: then the next step need not wait for the comparison.
    #[inline(always)]
    fn branch(&mut self, a: Operand, b: Operand) -> Effect {
        let has_both = self.code.has(Flag::Both);
        if has!(self, Flag::CountsDown.bit()) {
            self.count_down(b.write_at, self.code.target());
            if has!(self, Flag::Both.bit()) {
                self.count_down(b.write_at, B);
            }
            // In a core of one cell no field is ever 1.
            let one = increment(b.read_at, self.size);
            if b.fields[0] == one && (!has_both || b.fields[1] == one) && self.size > 1 {
                cold_path();
                return Effect::Next;
            }
            return Effect::Jump(a.read_at);
        }
        let is_zero = (b.fields[0] == b.read_at) & (!has_both | (b.fields[1] == b.read_at));
        if is_zero == self.code.has(Flag::Opposite) {
            cold_path();
            return Effect::Next;
        }
        Effect::Jump(a.read_at)
    }

    #[inline(always)]
    fn count_down(&mut self, address: usize, field: usize) {
        let old = self.field(address, field);
        self.set_field(address, field, decrement(old, self.size));
    }

    #[inline(always)]
    fn compute(&mut self, a: Operand, b: Operand) -> Effect {
        let has_both = self.code.has(Flag::Both);
        let target = self.code.target();
        if has!(self, Flag::Adds.bit()) {
            self.set_field(b.write_at, target, self.sum(a, b, 0));
            if has!(self, Flag::Both.bit()) {
                self.store(b.write_at, B, self.sum(a, b, 1));
            }
        } else if has!(self, Flag::Compares.bit()) {
            let mut is_equal = self.moved(a, 0, b.read_at) == b.fields[0];
            is_equal &= !has_both | (self.moved(a, 1, b.read_at) == b.fields[1]);
            is_equal &=
                !self.code.has(Flag::Whole) | (self.code_at(a.read_at) == self.code_at(b.read_at));
            if is_equal {
                return Effect::skip_if(!self.code.has(Flag::Opposite));
            }
            cold_path();
            return Effect::skip_if(self.code.has(Flag::Opposite));
        } else if has!(self, Flag::Orders.bit()) {
            let is_less = self.number(a, 0) < self.number(b, 0)
                && (!has_both || self.number(a, 1) < self.number(b, 1));
            return Effect::skip_if(is_less);
        } else {
            self.set_field(b.write_at, target, self.moved(a, 0, b.write_at));
            if has!(self, Flag::Both.bit()) {
                self.store(b.write_at, B, self.moved(a, 1, b.write_at));
            }
        }
        Effect::Next
    }

    /// What `ADD` or `SUB` writes to one field.
    #[inline(always)]
    fn sum(&self, a: Operand, b: Operand, pair: usize) -> usize {
        let old = match K::HAS_LIMITS {
            true => self.moved(b, pair, b.write_at),
            false => b.fields[pair],
        };
        if has!(self, Flag::Opposite.bit()) {
            self.shift(old, a.fields[pair], a.read_at)
        } else {
            self.shift(old, a.read_at, a.fields[pair])
        }
    }
}

impl<K: Kind> Step<'_, K, ANY> {
    /// Executes any instruction.
    #[inline(always)]
    pub(super) fn execute_any(&mut self, warrior: usize, pspace: &mut PSpace) -> Effect {
        self.code = self.code.unranked();
        if self.code.has(Flag::Rare) { self.execute_rare(warrior, pspace) } else { self.execute() }
    }

    /// Executes an instruction of the rare group.
    #[inline(always)]
    fn execute_rare(&mut self, warrior: usize, pspace: &mut PSpace) -> Effect {
        let form = self.code.instruction();
        let target = self.code.target();
        let fetched = self.copy(self.pc, self.pc, target);
        let [a, mut b] = self.operands(self.code.source(), target);
        if self.rules.dialect == Dialect::Pmars092 && form.b_mode == Mode::Immediate {
            b = fetched;
        }
        match form.opcode {
            Opcode::Djn | Opcode::Jmz | Opcode::Jmn => return self.branch(a, b),
            Opcode::Mul | Opcode::Div | Opcode::Mod | Opcode::Ldp | Opcode::Stp => {}
            _ => return self.compute(a, b),
        }
        let mut effect = Effect::Next;
        for pair in 0..1 + usize::from(self.code.has(Flag::Both)) {
            let left = self.number(b, pair) as u32;
            let right = self.number(a, pair) as u32;
            let result = match form.opcode {
                Opcode::Mul => Some((u64::from(left) * u64::from(right) % self.size as u64) as u32),
                Opcode::Div => left.checked_div(right),
                Opcode::Mod => left.checked_rem(right),
                Opcode::Ldp => Some(pspace.get(warrior, right)),
                _ => {
                    pspace.set(warrior, left, right);
                    continue;
                }
            };
            match result {
                Some(number) => self.set_field(
                    b.write_at,
                    target ^ pair,
                    add(number as usize, b.write_at, self.size),
                ),
                None => effect = Effect::End,
            }
        }
        effect
    }
}
