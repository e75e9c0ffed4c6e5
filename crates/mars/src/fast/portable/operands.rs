//! The core as one step sees it: finding operands, and writing fields.

use std::hint::select_unpredictable;

use super::Rules;
use super::code::{A_REACH_SHIFT, B_REACH_SHIFT, Code, Reach};
use super::kinds::Kind;
use super::storage::{Core, Marker, Storage, Wraps};
use crate::fast::addresses::{add, decrement, increment, subtract};
use crate::fast::layout::Number;
use crate::fast::marks::Mark;

/// The indices of a cell's fields.
pub(super) const A: usize = 0;
pub(super) const B: usize = 1;

/// In place of a code that is not known until the step is played.
pub(super) const ANY: u32 = 0;

/// Whether a step's code has a bit. Where the code is a constant, the compiler drops the branch
/// that is not taken before it does any work on it, which is what keeps this quick to compile.
macro_rules! has {
    ($step:expr, $bit:expr) => {
        const { CODE == ANY || CODE & $bit != 0 }
        &&(const { CODE != ANY } || $step.code.0 & $bit != 0)
    };
}
pub(super) use has;

/// The execution of one cell, whose code is `CODE` unless that is [`ANY`].
pub(super) struct Step<'a, K: Kind, const CODE: u32> {
    pub rules: &'a Rules<K::Number>,
    /// The core size, which is used too often to be read from the rules.
    pub size: usize,
    pub core: &'a mut Core<K>,
    pub wraps: &'a Wraps<K>,
    pub marker: &'a Marker<'a, K>,
    pub pc: usize,
    pub code: Code,
}

/// An evaluated operand. The compiler drops whatever an operation does not use of it.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    /// The two addresses differ only under limits.
    pub read_at: usize,
    pub write_at: usize,
    /// The fields at `read_at` before any postincrement, in the order of the pairs that use them.
    pub fields: [usize; 2],
}

impl<K: Kind, const CODE: u32> Step<'_, K, CODE> {
    /// Evaluates both operands. `source` and `target` are the fields that their copies begin with.
    #[inline(always)]
    pub(super) fn operands(&mut self, source: usize, target: usize) -> [Operand; 2] {
        let a_field = self.field(self.pc, A);
        let b_field = self.field(self.pc, B);
        let a = self.operand::<A_REACH_SHIFT>(self.code.a_reach(), a_field, source);
        let b = self.operand::<B_REACH_SHIFT>(self.code.b_reach(), b_field, target);
        [a, b]
    }

    /// `SHIFT` is where the reach is in the code, and `direct` is the address in the instruction's
    /// own field.
    #[inline(always)]
    fn operand<const SHIFT: u32>(&mut self, reach: Reach, direct: usize, first: usize) -> Operand {
        let mut address;
        // What a write adds to the address, if the read limit moved the pointer.
        let mut skew = 0;
        if has!(self, Reach::CHANGES_POINTER << SHIFT) {
            let pointer = self.fold(direct, &self.rules.write_folds);
            address = self.field(pointer, reach.field());
            if has!(self, Reach::FOLLOWS << SHIFT) {
                let operand = self.copy(address, address, first);
                self.set_field(pointer, reach.field(), increment(address, self.size));
                return operand;
            }
            address = decrement(address, self.size);
            self.set_field(pointer, reach.field(), address);
        } else if has!(self, Reach::FOLLOWS << SHIFT) {
            let pointer = self.fold(direct, &self.rules.read_folds);
            address = self.field(pointer, reach.field());
            if const { K::HAS_LIMITS } {
                skew = subtract(direct, pointer, self.size);
            }
        } else {
            address = select_unpredictable(reach.is_immediate(), self.pc, direct);
        }
        let written = if const { K::HAS_LIMITS } { add(address, skew, self.size) } else { address };
        self.copy(address, written, first)
    }

    /// Reads the fields one by one, as they are written: a wider load would wait for the stores.
    #[inline(always)]
    pub(super) fn copy(&mut self, read: usize, written: usize, first: usize) -> Operand {
        let read_at = self.fold(read, &self.rules.read_folds);
        let write_at = self.fold(written, &self.rules.write_folds);
        let fields = [self.field(read_at, first), self.field(read_at, first ^ 1)];
        Operand { read_at, write_at, fields }
    }

    /// Brings an address within a limit, if there is one.
    #[inline(always)]
    fn fold(&self, address: usize, folds: &[K::Number]) -> usize {
        if const { K::HAS_LIMITS }
            && let Some(fold) = folds.get(subtract(address, self.pc, self.size))
        {
            return subtract(address, fold.get(), self.size);
        }
        address
    }

    /// Moves an address as far as it is from `from` to `to`.
    #[inline(always)]
    pub(super) fn shift(&self, address: usize, from: usize, to: usize) -> usize {
        K::Number::shift(self.wraps, address, from, to, self.size)
    }

    /// One of an operand's fields, as the same number would be held by the cell at `address`.
    #[inline(always)]
    pub(super) fn moved(&self, operand: Operand, pair: usize, address: usize) -> usize {
        self.shift(operand.fields[pair], operand.read_at, address)
    }

    /// One of an operand's fields as the number that Redcode sees.
    #[inline(always)]
    pub(super) fn number(&self, operand: Operand, pair: usize) -> usize {
        subtract(operand.fields[pair], operand.read_at, self.size)
    }

    #[inline(always)]
    pub(super) fn code_at(&mut self, address: usize) -> Code {
        Code(K::Number::at(self.core, address).code)
    }

    #[inline(always)]
    pub(super) fn field(&mut self, address: usize, field: usize) -> usize {
        let value = K::Number::at(self.core, address).fields[field];
        value.get()
    }

    #[inline(always)]
    pub(super) fn set_field(&mut self, address: usize, field: usize, value: usize) {
        self.store(address, field, value);
        self.marker.mark(address, Mark::Written);
    }

    /// As [`Self::set_field`], for a cell that is marked anyway.
    #[inline(always)]
    pub(super) fn store(&mut self, address: usize, field: usize, value: usize) {
        K::Number::at(self.core, address).fields[field] = K::Number::new(value);
    }
}
