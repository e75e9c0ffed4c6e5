//! Pointers, loads and stores.
//!
//! Doubling a pointer drops bit 63, which is no part of it, and makes the heap bit its sign. Heap
//! pointers then are the least numbers of all, so one signed comparison with a bound accepts just
//! those that may be used. All else is out of line: strings, sums that wrap, and faults.

use tercet_wasm_backend::at;
use wasm_encoder::{BlockType, InstructionSink, ValType};

use super::function::Writer;
use super::stack::Value;
use crate::fault::Fault;
use crate::graph::{Op, Type};
use crate::layout::HEAP_BIT;

impl Writer<'_, '_> {
    fn add_distance(&mut self, distance: Value, subtract: bool) {
        let mut op = self.get(distance);
        _ = if subtract { op.i64_sub() } else { op.i64_add() };
    }

    /// `addp` or `subp`.
    pub(super) fn offset(&mut self, subtract: bool) {
        let [base, distance] = self.pop();
        match (base, distance) {
            (_, Value::Number(step)) if step.unsigned_abs() < 1 << 31 => {
                self.step(base, if subtract { -step } else { step });
            }
            _ => self.index(base, distance, subtract),
        }
        self.push_result();
    }

    /// A pointer that moves by small steps is often what a loop waits for. So it gets the plain
    /// sum, which is right unless the base is negative or the sum has lost its heap bit.
    fn step(&mut self, base: Value, step: i64) {
        let sum = self.locals.scratch;
        self.get(base).i64_const(step).i64_add();
        if step >= 0 && matches!(base, Value::Number(0..HEAP_BIT)) {
            return;
        }
        // A step up ends below its own size in just those cases.
        let least_plain_sum = if step >= 0 { step } else { HEAP_BIT };
        self.body.op().local_tee(sum).i64_const(least_plain_sum).i64_lt_s();
        self.body.expect(false).op().if_(BlockType::Empty);
        self.correct_sum(base);
        self.body.op().end().local_get(sum);
    }

    /// An index usually changes more often than its base, and all but two of these operations
    /// depend on the base alone.
    fn index(&mut self, base: Value, distance: Value, subtract: bool) {
        let heap_bit = self.locals.scratch;
        self.get(base).i64_const(HEAP_BIT).i64_and().local_set(heap_bit);
        // A heap pointer loses its top two bits.
        let mut op = self.get(base);
        op.local_get(heap_bit).local_get(heap_bit).i64_const(1).i64_shl().i64_add();
        op.i64_const(-1).i64_xor().i64_and();
        self.add_distance(distance, subtract);
        self.body.op().local_get(heap_bit).i64_or();
    }

    /// Turns the plain sum in the scratch local into the result of `addp` or `subp` on this base.
    fn correct_sum(&mut self, base: Value) {
        let sum = self.locals.scratch;
        // From a heap pointer: the sum without the base's top two bits, and the heap bit set.
        let top_bits = at(self.context.layout.top_bits());
        self.body.op().local_get(sum).local_get(sum);
        self.get(base)
            .i32_const(0)
            .i64_load(top_bits)
            .i64_and()
            .i64_sub()
            .i64_const(HEAP_BIT)
            .i64_or();
        self.get(base).i64_const(HEAP_BIT).i64_and().i64_eqz().select().local_set(sum);
    }

    /// A load or a store. With `subtract`, it does the `addp` or `subp` before it by the same test:
    /// a plain sum that is in the heap is right, whatever its base.
    pub(super) fn access(&mut self, op: Op, subtract: Option<bool>) {
        let layout = self.context.layout;
        let pointer = self.locals.scratch;
        let pointer_cells = 1 + u32::from(subtract.is_some());
        let (kind, stored, fault) = match op {
            Op::Load(kind) => (kind, None, Fault::WildLoad),
            Op::Store(kind) => (kind, Some(self.peek(pointer_cells)), Fault::WildStore),
            _ => unreachable!("only loads and stores are accesses"),
        };
        let base = self.peek(0);
        let distance = self.peek(pointer_cells - 1);
        self.stack.forget(pointer_cells);
        self.get(base);
        if let Some(subtract) = subtract {
            self.add_distance(distance, subtract);
        }
        self.body.op().local_set(pointer);

        let transfer = |writer: &mut Self, start: u32| match stored {
            Some(value) => writer.store_at(kind, start, value),
            None => writer.load_at(kind, start),
        };
        self.get_doubled_and_bound(kind).i64_gt_s();
        let result =
            if stored.is_some() { BlockType::Empty } else { BlockType::Result(ValType::I64) };
        self.body.expect(false).op().if_(result);
        if subtract.is_some() || stored.is_none() {
            self.test_unusual_pointer(kind, subtract.map(|_| base), stored.is_none());
            // Cranelift puts a block out of line only if it is the unlikely arm of its own branch.
            let mut op = self.body.expect(false).op();
            op.if_(BlockType::Empty).local_get(pointer).i32_wrap_i64();
            // This adds the heap's address if the pointer has the heap bit.
            op.local_get(pointer).i64_const(1).i64_shl().i64_const(63).i64_shr_s().i32_wrap_i64();
            op.i32_const(layout.heap as i32).i32_and().i32_add();
            transfer(self, 0);
            self.body.op().br(1).end();
        }
        self.fault_with_top(fault, Value::Local(pointer));
        self.body.op().else_().local_get(pointer).i32_wrap_i64();
        transfer(self, layout.heap);
        self.body.op().end();
        match stored {
            Some(_) => self.stack.forget(1),
            None => self.push_result(),
        }
    }

    /// Puts on the operand stack whether the scratch local can be used after all: as the plain sum
    /// from a `base` that is to be corrected, or as a pointer into the code.
    fn test_unusual_pointer(&mut self, kind: Type, base: Option<Value>, may_be_code: bool) {
        self.body.op().i32_const(0);
        if let Some(base) = base {
            self.correct_sum(base);
            self.get_doubled_and_bound(kind).i64_le_s().i32_or();
        }
        if may_be_code {
            let last = i64::from(self.context.layout.code_size) - i64::from(kind.bytes);
            self.body.op().local_get(self.locals.scratch).i64_const(last).i64_le_u().i32_or();
        }
    }

    /// Puts twice the scratch local on the operand stack, and then the most that it may be.
    fn get_doubled_and_bound(&mut self, kind: Type) -> InstructionSink<'_> {
        let bound = at(self.context.layout.bound(kind.bytes));
        let mut op = self.body.op();
        op.local_get(self.locals.scratch)
            .local_get(self.locals.scratch)
            .i64_add()
            .i32_const(0)
            .i64_load(bound);
        op
    }

    /// An access that is known to be in the heap, where a pointer's low bits are its offset. With
    /// `adds`, it does the `addl` before it, for which those bits are enough.
    pub(super) fn access_unchecked(&mut self, op: Op, adds: bool) {
        let heap = self.context.layout.heap;
        let pointer_cells = 1 + u32::from(adds);
        let deepest = self.peek(op.effect().needs + pointer_cells - 2);
        let distance = self.peek(pointer_cells - 1);
        let base = self.peek(0);
        self.stack.forget(pointer_cells);
        self.get(base).i32_wrap_i64();
        if adds {
            self.get(distance).i32_wrap_i64().i32_add();
        }
        match op {
            Op::LoadUnchecked(kind) => {
                self.load_at(kind, heap);
                self.push_result();
            }
            Op::StoreUnchecked(kind) => {
                self.store_at(kind, heap, deepest);
                self.stack.forget(1);
            }
            _ => unreachable!("only loads and stores are accesses"),
        }
    }

    pub(super) fn fill(&mut self) {
        let heap = self.context.layout.heap;
        let [length, byte, pointer] = self.pop();
        self.get(pointer).i32_wrap_i64().i32_const(heap as i32).i32_add();
        self.get(byte).i32_wrap_i64();
        self.get(length).i32_wrap_i64().memory_fill(0);
    }

    fn load_at(&mut self, kind: Type, offset: u32) {
        let mut op = self.body.op();
        let offset = at(offset);
        match (kind.bytes, kind.signed) {
            (1, true) => op.i64_load8_s(offset),
            (1, false) => op.i64_load8_u(offset),
            (2, true) => op.i64_load16_s(offset),
            (2, false) => op.i64_load16_u(offset),
            (4, true) => op.i64_load32_s(offset),
            (4, false) => op.i64_load32_u(offset),
            _ => op.i64_load(offset),
        };
    }

    fn store_at(&mut self, kind: Type, offset: u32, value: Value) {
        let mut op = self.get(value);
        let offset = at(offset);
        match kind.bytes {
            1 => op.i64_store8(offset),
            2 => op.i64_store16(offset),
            4 => op.i64_store32(offset),
            _ => op.i64_store(offset),
        };
    }
}
