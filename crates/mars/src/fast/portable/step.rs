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

use super::code::{Code, Flag};
use super::kinds::Kind;
use super::operands::{A, ANY, B, Operand, Step, has};
use super::storage::{Marker, Queue, Storage};
use crate::fast::addresses::{add, decrement, increment, subtract};
use crate::fast::layout::Number;
use crate::fast::runner::Player;
use crate::{Dialect, Mode, Opcode, PSpace};

/// A process, and the code of its cell.
#[derive(Clone, Copy)]
pub(super) struct Fetched {
    pub pc: usize,
    pub code: Code,
}

/// What becomes of the process.
#[derive(Clone, Copy)]
pub(super) enum Effect {
    GoTo(usize),
    /// It goes on to the next cell, and another starts at this address.
    Split(usize),
    End,
}

/// A player, and its part of the memory.
pub(super) struct Side<'a, K: Kind> {
    pub player: Player,
    pub queue: &'a mut Queue<K>,
    pub marker: Marker<'a, K>,
}

impl<K: Kind, const CODE: u32> Step<'_, K, CODE> {
    /// Executes anything but an instruction of the rare group.
    ///
    /// `coming` is the next player's process. It is fetched before this step, so that a wrong
    /// prediction about it is noticed at once, and this step may have to bring it up to date.
    #[inline(always)]
    pub(super) fn execute(
        &mut self,
        side: &mut Side<K>,
        head: usize,
        coming: &mut Fetched,
    ) -> Option<usize> {
        self.operate(
            coming,
            #[inline(always)]
            |step, effect| step.settle(effect, side, head),
        )
    }

    /// Each group calls `then` by itself, so that the compiler knows which effect it has.
    #[inline(always)]
    pub(super) fn operate<T>(
        &mut self,
        coming: &mut Fetched,
        then: impl FnOnce(&Self, Effect) -> T,
    ) -> T {
        if has!(self, Flag::MovesCell.bit()) {
            let [a, b] = self.operands(A, A);
            self.move_cell(a, b, coming);
            then(self, Effect::GoTo(self.next()))
        } else if has!(self, Flag::Splits.bit()) {
            let [a, _] = self.operands(A, A);
            then(self, Effect::Split(a.read_at))
        } else if has!(self, Flag::Branches.bit()) {
            let [a, b] = self.operands(A, self.code.target());
            let successor = self.branch(a, b);
            then(self, Effect::GoTo(successor))
        } else if has!(self, Flag::Computes.bit()) {
            let [a, b] = self.operands(self.code.source(), self.code.target());
            let successor = self.compute(a, b);
            then(self, Effect::GoTo(successor))
        } else {
            let [a, _] = self.operands(A, A);
            if has!(self, Flag::Ends.bit()) {
                then(self, Effect::End)
            } else if has!(self, Flag::Opposite.bit()) {
                cold_path();
                then(self, Effect::GoTo(self.next()))
            } else {
                then(self, Effect::GoTo(a.read_at))
            }
        }
    }

    /// Counts the processes, and queues a new one. Returns what [`Step::dispatch`] does.
    #[inline(always)]
    pub(super) fn settle(&self, effect: Effect, side: &mut Side<K>, head: usize) -> Option<usize> {
        let player = &mut side.player;
        match effect {
            Effect::GoTo(address) => Some(address),
            Effect::Split(address) => {
                // The new process is always written, and counted only if there is room for it.
                *K::Number::at(side.queue, head + player.processes + 1) = K::Number::new(address);
                player.processes += usize::from(player.processes < self.rules.processes);
                Some(self.next())
            }
            Effect::End if player.processes == 1 => {
                cold_path();
                None
            }
            Effect::End => {
                player.processes -= 1;
                player.ended += u32::from(K::MEASURES);
                // It is written past the back of the queue.
                Some(self.pc)
            }
        }
    }

    #[inline(always)]
    fn next(&self) -> usize {
        increment(self.pc, self.size)
    }

    #[inline(always)]
    fn skip_if(&self, skips: bool) -> usize {
        if skips { increment(self.next(), self.size) } else { self.next() }
    }

    #[inline(always)]
    fn move_cell(&mut self, a: Operand, b: Operand, coming: &mut Fetched) {
        let code = self.code_at(a.read_at);
        let distance = subtract(a.read_at, b.write_at, self.size);
        self.store(b.write_at, A, subtract(a.fields[A], distance, self.size));
        K::Number::at(self.core, b.write_at).code = code.0;
        self.set_field(b.write_at, B, subtract(a.fields[B], distance, self.size));
        if b.write_at == coming.pc {
            cold_path();
            coming.code = code;
        }
    }

    /// Returns where the process goes on, as does [`Self::compute`]. Loops mostly jump back and
    /// scans mostly find nothing, so the other case is marked as cold: then the next step need not
    /// wait for the comparison.
    #[inline(always)]
    fn branch(&mut self, a: Operand, b: Operand) -> usize {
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
                return self.next();
            }
            return a.read_at;
        }
        let is_zero = (b.fields[0] == b.read_at) & (!has_both | (b.fields[1] == b.read_at));
        if is_zero == self.code.has(Flag::Opposite) {
            cold_path();
            return self.next();
        }
        a.read_at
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
        if has!(self, Flag::Adds.bit()) {
            self.set_field(b.write_at, target, self.sum(first, b, 0));
            if has!(self, Flag::Both.bit()) {
                self.store(b.write_at, B, self.sum(self.number(a, 1), b, 1));
            }
        } else if has!(self, Flag::Compares.bit()) {
            let mut is_equal = first == self.number(b, 0);
            is_equal &= !has_both | (self.number(a, 1) == self.number(b, 1));
            is_equal &=
                !self.code.has(Flag::Whole) | (self.code_at(a.read_at) == self.code_at(b.read_at));
            if is_equal {
                return self.skip_if(!self.code.has(Flag::Opposite));
            }
            cold_path();
            return self.skip_if(self.code.has(Flag::Opposite));
        } else if has!(self, Flag::Orders.bit()) {
            let is_less =
                first < self.number(b, 0) && (!has_both || self.number(a, 1) < self.number(b, 1));
            return self.skip_if(is_less);
        } else {
            self.set_field(b.write_at, target, add(first, b.write_at, self.size));
            if has!(self, Flag::Both.bit()) {
                self.store(b.write_at, B, add(self.number(a, 1), b.write_at, self.size));
            }
        }
        self.next()
    }

    /// What `ADD` or `SUB` writes to one field.
    #[inline(always)]
    fn sum(&self, amount: usize, b: Operand, pair: usize) -> usize {
        let old = match K::HAS_LIMITS {
            true => add(self.number(b, pair), b.write_at, self.size),
            false => b.fields[pair],
        };
        let minus = if has!(self, Flag::Opposite.bit()) { amount } else { self.size - amount };
        subtract(old, minus, self.size)
    }
}

impl<K: Kind> Step<'_, K, ANY> {
    /// Executes an instruction of the rare group.
    #[inline(always)]
    pub(super) fn execute_rare(&mut self, warrior: usize, pspace: &mut PSpace) -> Effect {
        let form = self.code.instruction();
        let target = self.code.target();
        let fetched = self.copy(self.pc, self.pc, target);
        let [a, mut b] = self.operands(self.code.source(), target);
        if self.rules.dialect == Dialect::Pmars092 && form.b_mode == Mode::Immediate {
            b = fetched;
        }
        match form.opcode {
            Opcode::Djn | Opcode::Jmz | Opcode::Jmn => return Effect::GoTo(self.branch(a, b)),
            Opcode::Mul | Opcode::Div | Opcode::Mod | Opcode::Ldp | Opcode::Stp => {}
            _ => return Effect::GoTo(self.compute(a, b)),
        }
        let mut effect = Effect::GoTo(self.next());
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
