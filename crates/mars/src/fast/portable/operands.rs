//! The core as one step sees it: finding operands, and writing fields.

use std::hint::select_unpredictable;

use super::Portable;
use super::code::{Code, Reach};
use super::storage::{Marker, Storage};
use crate::fast::addresses::{add, decrement, increment, subtract};
use crate::fast::layout::Cell;
use crate::fast::marks::Mark;

/// The indices of a cell's fields.
pub(super) const A: usize = 0;
pub(super) const B: usize = 1;

/// One process's turn. `LIMITS` says whether there is a read or write limit.
pub(super) struct Step<'a, N: Storage, const LIMITS: bool, const MEASURES: bool> {
    pub rules: &'a Portable<N>,
    /// The core size, which is used too often to be read from the rules.
    pub size: usize,
    pub core: &'a mut N::Array<Cell<N>>,
    pub marker: Marker<'a, N, MEASURES>,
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

impl<N: Storage, const LIMITS: bool, const MEASURES: bool> Step<'_, N, LIMITS, MEASURES> {
    /// Evaluates both operands. `source` and `target` are the fields that their copies begin with.
    #[inline(always)]
    pub(super) fn operands(&mut self, source: usize, target: usize) -> [Operand; 2] {
        let a_field = self.field(self.pc, A);
        let b_field = self.field(self.pc, B);
        let a = self.operand(self.code.a_reach(), a_field, source);
        let b = self.operand(self.code.b_reach(), b_field, target);
        [a, b]
    }

    /// `direct` is the address in the instruction's own field.
    #[inline(always)]
    fn operand(&mut self, reach: Reach, direct: usize, first: usize) -> Operand {
        let mut address;
        // What a write adds to the address, if the read limit moved the pointer.
        let mut shift = 0;
        if reach.changes_pointer() {
            let pointer = self.fold(direct, &self.rules.write_folds);
            address = self.field(pointer, reach.field());
            if reach.follows_pointer() {
                let operand = self.copy(address, address, first);
                self.set_field(pointer, reach.field(), increment(address, self.size));
                return operand;
            }
            address = decrement(address, self.size);
            self.set_field(pointer, reach.field(), address);
        } else if reach.follows_pointer() {
            let pointer = self.fold(direct, &self.rules.read_folds);
            address = self.field(pointer, reach.field());
            shift = subtract(direct, pointer, self.size);
        } else {
            address = select_unpredictable(reach.is_immediate(), self.pc, direct);
        }
        let written = if LIMITS { add(address, shift, self.size) } else { address };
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
    fn fold(&self, address: usize, folds: &[N]) -> usize {
        if LIMITS && let Some(fold) = folds.get(subtract(address, self.pc, self.size)) {
            return subtract(address, fold.get(), self.size);
        }
        address
    }

    /// One of an operand's fields as the number that Redcode sees.
    #[inline(always)]
    pub(super) fn number(&self, operand: Operand, pair: usize) -> usize {
        subtract(operand.fields[pair], operand.read_at, self.size)
    }

    #[inline(always)]
    pub(super) fn code_at(&mut self, address: usize) -> Code {
        Code(N::at(self.core, address).code)
    }

    #[inline(always)]
    pub(super) fn field(&mut self, address: usize, field: usize) -> usize {
        let value = N::at(self.core, address).fields[field];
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
        N::at(self.core, address).fields[field] = N::new(value);
    }
}
