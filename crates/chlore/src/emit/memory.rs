//! Pointers, loads and stores.
//!
//! The usual pointer is [`HEAP_BIT`] plus a small offset. One comparison recognises it, and the end of
//! the memory, which is the end of the heap, is guarded by the hardware. All else is out of line.

use tercet_source::Place;
use tercet_wasm::at;
use wasm_encoder::{BlockType, ValType};

use super::function::Writer;
use super::stack::Value;
use crate::fault::Fault;
use crate::graph::{Op, Type};
use crate::layout::{HEAP_BIT, NULL};

/// The largest offset in any heap.
const LAST_OFFSET: i64 = i32::MAX as i64;
/// An address past the end of any memory. A wild pointer is turned into it, and the access traps.
const NOWHERE: i32 = -1;

impl Writer<'_, '_> {
    fn add_distance(&mut self, distance: Value, subtract: bool) {
        let mut op = self.get(distance);
        _ = if subtract { op.i64_sub() } else { op.i64_add() };
    }

    /// `addp` or `subp`. The plain sum is right unless the heap bit was lost or the base is negative,
    /// and a small distance cannot bring a negative base up to a heap pointer.
    pub(super) fn offset(&mut self, subtract: bool) {
        let ([base, distance], sum) = (self.pop(), self.locals.scratch[0]);
        self.get(base);
        self.add_distance(distance, subtract);
        if matches!(base, Value::Number(base) if base & HEAP_BIT == 0) {
            return self.push_result();
        }
        self.body.op().local_tee(sum);
        if !matches!(distance, Value::Number(distance) if distance.unsigned_abs() < 1 << 32) {
            self.get(base).i64_const(i64::MIN).i64_and().i64_or();
        }
        self.body.op().i64_const(HEAP_BIT).i64_lt_s();
        self.body.expect(false).op().if_(BlockType::Empty);
        // From a heap pointer: the sum without the base's top two bits, and the heap bit set.
        self.body.op().local_get(sum).local_get(sum).i64_const(HEAP_BIT).i64_sub();
        self.get(base).i64_const(i64::MIN).i64_and().i64_xor().i64_const(HEAP_BIT).i64_or();
        self.get(base)
            .i64_const(HEAP_BIT)
            .i64_and()
            .i64_eqz()
            .select()
            .local_set(sum)
            .end()
            .local_get(sum);
        self.push_result();
    }

    /// An `addp` or `subp` and the load or store after it, with one test for both.
    pub(super) fn access_at_offset(&mut self, subtract: bool, op: Op, place: Place) {
        self.place = place;
        self.require(op.effect().needs + 1);
        self.access(op, Some(subtract));
    }

    /// A load or a store, perhaps of a sum or a difference.
    pub(super) fn access(&mut self, op: Op, subtract: Option<bool>) {
        let operands = op.effect().needs + u32::from(subtract.is_some());
        let values: Vec<_> = (0..operands).map(|below| self.peek(below)).collect();
        self.stack.forget(operands);
        // In this order, the first step is done once for a whole loop over an array.
        self.get(values[0]).i64_const(HEAP_BIT).i64_sub();
        subtract.inspect(|&subtract| self.add_distance(values[1], subtract));
        self.body.op().local_tee(self.locals.scratch[0]).i64_const(LAST_OFFSET).i64_gt_u();
        match op {
            Op::Load(kind) => self.load(kind, values[0]),
            Op::Store(kind) => self.store(kind, values[0], values[values.len() - 1]),
            _ => unreachable!("only loads and stores are accesses"),
        }
    }

    /// For an unusual pointer, given as its plain sum less [`HEAP_BIT`] in the first scratch local:
    /// puts `start` plus its offset on the operand stack, or `otherwise` if it is no heap pointer.
    fn get_unusual(&mut self, base: Value, start: u32, otherwise: impl FnOnce(&mut Self)) {
        let [unusual, offset] = self.locals.scratch;
        otherwise(self);
        let mut op = self.body.op();
        op.i32_const(NOWHERE).local_get(unusual).i64_const(NULL).i64_and().local_tee(offset);
        op.i32_wrap_i64()
            .i32_const(start as i32)
            .i32_add()
            .local_get(offset)
            .i64_const(LAST_OFFSET)
            .i64_gt_u()
            .select();
        op.local_get(unusual).i64_const(-1).i64_xor();
        self.get(base).i64_or().i64_const(HEAP_BIT).i64_and().i64_eqz().select();
    }

    /// The operand stack says whether the pointer is unusual.
    fn load(&mut self, kind: Type, base: Value) {
        let (layout, offset) = (self.context.layout, self.locals.scratch[0]);
        self.mark(Some(Fault::WildLoad));
        self.body.expect(false).op().if_(BlockType::Result(ValType::I64));
        self.get_unusual(base, layout.heap, |writer| {
            let mut op = writer.body.op();
            op.i32_const(NOWHERE)
                .local_get(offset)
                .i32_wrap_i64()
                .local_get(offset)
                .i64_const(HEAP_BIT)
                .i64_add();
            op.i64_const(i64::from(layout.code_size) - i64::from(kind.bytes)).i64_gt_u().select();
        });
        self.load_at(kind, 0);
        self.body.op().else_().local_get(offset).i32_wrap_i64();
        self.load_at(kind, layout.heap);
        self.body.op().end();
        self.push_result();
    }

    fn load_at(&mut self, kind: Type, offset: u32) {
        let (mut op, offset) = (self.body.op(), at(offset));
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

    /// As for a load.
    fn store(&mut self, kind: Type, base: Value, value: Value) {
        let (heap, offset) = (at(self.context.layout.heap), self.locals.scratch[0]);
        self.mark(Some(Fault::WildStore));
        self.body.expect(false).op().if_(BlockType::Empty);
        self.get_unusual(base, 0, |writer| _ = writer.body.op().i32_const(NOWHERE));
        self.body.op().i64_extend_i32_u().local_set(offset).end().local_get(offset).i32_wrap_i64();
        let mut op = self.get(value);
        match kind.bytes {
            1 => op.i64_store8(heap),
            2 => op.i64_store16(heap),
            4 => op.i64_store32(heap),
            _ => op.i64_store(heap),
        };
    }
}
