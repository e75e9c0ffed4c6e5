//! What each instruction does.
//!
//! There is no handler for each form. A step is a short series of yes-or-no questions about the
//! [`Code`], the likeliest first, because processors predict those better than one jump through a
//! table. `MOV.I $2, >5` is found out like this:
//!
//! | Question | Answer | Then |
//! | --- | --- | --- |
//! | Is it a `MOV.I`? | yes | |
//! | Does the A operand change a pointer? Follow one? | no, no | copy the cell at 2 |
//! | Does the B operand change a pointer? Follow it as it stands? | yes, yes | increment it |
//!
//! Which field a mode or a modifier means is not asked, but used as an index. Each group of
//! operations has its own inlined copy of the operands' code, cut down to what the group needs.

use std::hint::cold_path;

use super::code::{Code, Flag};
use super::operands::{A, B, Operand, Step};
use super::storage::Storage;
use crate::fast::addresses::{add, decrement, subtract};
use crate::fast::marks::Mark;
use crate::fast::runner::Player;
use crate::{Dialect, Mode, Opcode, PSpace};

/// A process, and the code of its cell.
#[derive(Clone, Copy)]
pub(super) struct Fetched {
    pub pc: usize,
    pub code: Code,
}

impl<N: Storage, const LIMITS: bool, const MEASURES: bool> Step<'_, N, LIMITS, MEASURES> {
    /// Executes the process at `head` of the queue. Returns whether the player still lives.
    ///
    /// `coming` is the next player's process. It is fetched before this step, so that a wrong
    /// prediction about it is noticed at once, and this step may have to bring it up to date.
    #[inline(always)]
    pub(super) fn execute(
        mut self,
        player: &mut Player,
        queue: &mut N::Array<N>,
        head: usize,
        coming: &mut Fetched,
        pspace: &mut PSpace,
    ) -> bool {
        let back = head + player.processes;
        let successor = loop {
            self.marker.mark(self.pc, Mark::Executed);
            if self.code.has(Flag::MovesCell) {
                break Some(self.move_cell(coming));
            }
            if self.code.has(Flag::Splits) {
                // The new process is always written, and counted only if there is room for it.
                let [a, _] = self.operands(A, A);
                *N::at(queue, back + 1) = N::new(a.read_at);
                player.processes += usize::from(player.processes < self.rules.processes);
                break Some(self.pc + 1);
            }
            if self.code.has(Flag::Branches) {
                let [a, b] = self.operands(A, self.code.target());
                break Some(self.branch(a, b));
            }
            if self.code.has(Flag::Computes) {
                let [a, b] = self.operands(self.code.source(), self.code.target());
                break Some(self.compute(a, b));
            }
            if self.code.has(Flag::ReadsNothing) {
                let [a, _] = self.operands(A, A);
                if self.code.has(Flag::Ends) {
                    break None;
                }
                break Some(if self.code.has(Flag::Opposite) { self.pc + 1 } else { a.read_at });
            }
            cold_path();
            if !self.code.has(Flag::Guards) {
                // A copy is passed, so that this one can stay in registers.
                break Step { core: &mut *self.core, ..self }.execute_rare(player.warrior, pspace);
            }
            self.pc -= self.size;
            self.code = self.code_at(self.pc);
        };
        match successor {
            Some(address) => *N::at(queue, back) = N::new(address),
            None if player.processes == 1 => return false,
            None => {
                player.processes -= 1;
                player.ended += u32::from(MEASURES);
            }
        }
        true
    }

    /// This and the functions below return the address at which the process goes on.
    #[inline(always)]
    fn move_cell(&mut self, coming: &mut Fetched) -> usize {
        let [a, b] = self.operands(A, A);
        let code = self.code_at(a.read_at);
        let distance = subtract(a.read_at, b.write_at, self.size);
        self.store(b.write_at, A, subtract(a.fields[A], distance, self.size));
        N::at(self.core, b.write_at).code = code.0;
        self.set_field(b.write_at, B, subtract(a.fields[B], distance, self.size));
        if b.write_at == coming.pc {
            cold_path();
            coming.code = code;
        }
        self.pc + 1
    }

    #[inline(always)]
    fn branch(&mut self, a: Operand, b: Operand) -> usize {
        let has_both = self.code.has(Flag::Both);
        if self.code.has(Flag::CountsDown) {
            self.count_down(b.write_at, self.code.target());
            if has_both {
                self.count_down(b.write_at, B);
            }
            if self.number(b, 0) == 1 && (!has_both || self.number(b, 1) == 1) {
                cold_path();
                return self.pc + 1;
            }
            return a.read_at;
        }
        let is_zero = (b.fields[0] == b.read_at) & (!has_both | (b.fields[1] == b.read_at));
        if is_zero == self.code.has(Flag::Opposite) { self.pc + 1 } else { a.read_at }
    }

    #[inline(always)]
    fn count_down(&mut self, address: usize, field: usize) {
        let old = self.field(address, field);
        self.set_field(address, field, decrement(old, self.size));
    }

    #[inline(always)]
    fn compute(&mut self, a: Operand, b: Operand) -> usize {
        let has_both = self.code.has(Flag::Both);
        let target = self.code.target();
        let first = self.number(a, 0);
        if self.code.has(Flag::Adds) {
            self.set_field(b.write_at, target, self.sum(first, b, 0));
            if has_both {
                self.store(b.write_at, B, self.sum(self.number(a, 1), b, 1));
            }
        } else if self.code.has(Flag::Compares) {
            let mut is_equal = first == self.number(b, 0);
            is_equal &= !has_both | (self.number(a, 1) == self.number(b, 1));
            is_equal &=
                !self.code.has(Flag::Whole) | (self.code_at(a.read_at) == self.code_at(b.read_at));
            return self.pc + 1 + usize::from(is_equal != self.code.has(Flag::Opposite));
        } else if self.code.has(Flag::Orders) {
            let is_less =
                first < self.number(b, 0) && (!has_both || self.number(a, 1) < self.number(b, 1));
            return self.pc + 1 + usize::from(is_less);
        } else {
            self.set_field(b.write_at, target, add(first, b.write_at, self.size));
            if has_both {
                self.store(b.write_at, B, add(self.number(a, 1), b.write_at, self.size));
            }
        }
        self.pc + 1
    }

    /// What `ADD` or `SUB` writes to one field.
    #[inline(always)]
    fn sum(&self, amount: usize, b: Operand, pair: usize) -> usize {
        let old = match LIMITS {
            true => add(self.number(b, pair), b.write_at, self.size),
            false => b.fields[pair],
        };
        let minus = if self.code.has(Flag::Opposite) { amount } else { self.size - amount };
        subtract(old, minus, self.size)
    }

    /// Executes an instruction that is in no group. Returns `None` if the process ends.
    #[inline(never)]
    fn execute_rare(mut self, warrior: usize, pspace: &mut PSpace) -> Option<usize> {
        let form = self.code.instruction();
        let target = self.code.target();
        let fetched = self.copy(self.pc, self.pc, target);
        let [a, mut b] = self.operands(self.code.source(), target);
        if self.rules.dialect == Dialect::Pmars092 && form.b_mode == Mode::Immediate {
            b = fetched;
        }
        match form.opcode {
            Opcode::Djn | Opcode::Jmz | Opcode::Jmn => return Some(self.branch(a, b)),
            Opcode::Mul | Opcode::Div | Opcode::Mod | Opcode::Ldp | Opcode::Stp => {}
            _ => return Some(self.compute(a, b)),
        }
        let mut successor = Some(self.pc + 1);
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
                None => successor = None,
            }
        }
        successor
    }
}
