//! Pointers, loads and stores.
//!
//! The usual pointer is [`HEAP_BIT`] plus a 32-bit offset. One comparison recognises it, and the end
//! of the memory, which is the end of the heap, is guarded by the hardware. All else is out of line.

use tercet_wasm::at;
use wasm_encoder::{BlockType, ValType};

use super::function::Writer;
use super::stack::Value;
use crate::fault::Fault;
use crate::graph::{Op, PlaceId, Type};
use crate::layout::{HEAP_BIT, Limits, NULL};

/// A pointer, perhaps with an `addp` or `subp` that has not been done yet.
#[derive(Clone, Copy)]
struct Pointer {
    base: Value,
    /// The distance, and whether it is subtracted.
    offset: Option<(Value, bool)>,
}

impl Writer<'_, '_> {
    /// The sum without regard to the heap bit. If it is a usual pointer, it names the right bytes.
    fn get_plain(&mut self, pointer: Pointer) {
        self.get(pointer.base);
        self.add_offset(pointer);
    }

    fn add_offset(&mut self, pointer: Pointer) {
        match pointer.offset {
            Some((distance, true)) => _ = self.get(distance).i64_sub(),
            Some((distance, false)) => _ = self.get(distance).i64_add(),
            None => {}
        }
    }

    /// The sum as the language defines it: a heap pointer loses its top bit and keeps its heap bit.
    fn get_exact(&mut self, pointer: Pointer) {
        let tag = self.locals.scratch[1];
        self.get(pointer.base);
        if pointer.offset.is_some() {
            self.get(pointer.base).i64_const(HEAP_BIT).i64_and().local_tee(tag);
            self.body.op().i64_const(3).i64_mul().i64_const(-1).i64_xor().i64_and();
            self.add_offset(pointer);
            self.body.op().local_get(tag).i64_or();
        }
    }

    /// `addp` or `subp`. The plain sum is right unless the heap bit was lost or the base is negative,
    /// and a small distance cannot bring a negative base up to a heap pointer.
    pub(super) fn offset(&mut self, subtract: bool) {
        let ([base, distance], sum) = (self.pop(), self.locals.scratch[0]);
        let pointer = Pointer { base, offset: Some((distance, subtract)) };
        if matches!(base, Value::Number(base) if base & HEAP_BIT == 0) {
            self.get_plain(pointer);
            return self.push_result();
        }
        self.get_plain(pointer);
        self.body.op().local_tee(sum);
        if !matches!(distance, Value::Number(distance) if distance.unsigned_abs() < 1 << 32) {
            self.get(base).i64_const(i64::MIN).i64_and().i64_or();
        }
        self.body.op().i64_const(HEAP_BIT).i64_lt_s();
        self.body.expect(false).op().if_(BlockType::Empty);
        self.get_exact(pointer);
        self.body.op().local_set(sum).end().local_get(sum);
        self.push_result();
    }

    /// A load or a store.
    pub(super) fn access(&mut self, op: Op) {
        self.access_through(op, None);
    }

    /// An `addp` or `subp` and the load or store after it, with one test for both.
    pub(super) fn access_at_offset(&mut self, subtract: bool, op: Op, place: PlaceId) {
        self.place = place;
        self.require(op.effect().needs + 1);
        self.access_through(op, Some(subtract));
    }

    fn access_through(&mut self, op: Op, subtract: Option<bool>) {
        let operands = op.effect().needs + u32::from(subtract.is_some());
        let values: Vec<_> = (0..operands).map(|below| self.peek(below)).collect();
        self.stack.forget(operands);
        let pointer =
            Pointer { base: values[0], offset: subtract.map(|subtract| (values[1], subtract)) };
        self.get_plain(pointer);
        self.body
            .op()
            .local_tee(self.locals.scratch[0])
            .i64_const(32)
            .i64_shr_u()
            .i64_const(HEAP_BIT >> 32)
            .i64_ne();
        match op {
            Op::Load(kind) => self.load(kind, pointer),
            Op::Store(kind) => self.store(kind, pointer, values[values.len() - 1]),
            _ => unreachable!("only loads and stores are accesses"),
        }
    }

    /// The operand stack says whether the pointer is unusual. The first scratch local has it.
    fn load(&mut self, kind: Type, pointer: Pointer) {
        let (layout, [address, tag]) = (self.context.layout, self.locals.scratch);
        self.body.expect(false).op().if_(BlockType::Result(ValType::I64));
        self.get_exact(pointer);
        let mut op = self.body.op();
        op.local_tee(address).i64_const(HEAP_BIT).i64_and().local_set(tag);
        op.local_get(address)
            .local_get(address)
            .i64_const(NULL)
            .i64_and()
            .local_get(tag)
            .i64_eqz()
            .select()
            .local_tee(address);
        op.i64_const(i64::from(layout.code_size) - i64::from(kind.bytes))
            .i64_const(Limits::MOST.heap_bytes.into());
        op.local_get(tag).i64_eqz().select().i64_gt_u();
        self.fault_if(Fault::WildLoad);
        let mut op = self.body.op();
        op.i32_const(0).i32_const(layout.heap as i32).local_get(tag).i64_eqz().select();
        op.local_get(address).i32_wrap_i64().i32_add();
        self.load_at(kind, 0);
        self.body.op().else_().local_get(address).i32_wrap_i64();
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

    /// As for a load. The only unusual pointer that can be stored through has its top bit set.
    fn store(&mut self, kind: Type, pointer: Pointer, value: Value) {
        let (heap, address) = (at(self.context.layout.heap), self.locals.scratch[0]);
        self.body.expect(false).op().if_(BlockType::Empty);
        self.get_exact(pointer);
        self.body
            .op()
            .i64_const(i64::MAX)
            .i64_and()
            .i64_const(32)
            .i64_shr_u()
            .i64_const(HEAP_BIT >> 32)
            .i64_ne();
        self.fault_if(Fault::WildStore);
        self.body.op().end().local_get(address).i32_wrap_i64();
        let mut op = self.get(value);
        match kind.bytes {
            1 => op.i64_store8(heap),
            2 => op.i64_store16(heap),
            4 => op.i64_store32(heap),
            _ => op.i64_store(heap),
        };
    }
}
