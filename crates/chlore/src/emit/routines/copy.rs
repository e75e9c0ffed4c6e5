//! `memcpy` and `memset`.
//!
//! A short range is written as two pieces that may overlap: 13 bytes are the first 8 and the last 8.

use tercet_wasm_backend::at;
use wasm_encoder::{BlockType, InstructionSink, ValType};

use super::Code;

/// Both routines take the destination first and the length last.
const DESTINATION: u32 = 1;
const SOURCE: u32 = 2;
const LENGTH: u32 = 3;
/// A longer range is left to the engine, which calls the system's routine.
const LONGEST: i32 = 256;
const VECTOR: i32 = 16;

/// Where the bytes come from. Each holds a local.
#[derive(Clone, Copy)]
enum Source {
    Address(u32),
    /// A vector of 16 equal bytes.
    Byte(u32),
}

impl Source {
    /// Puts a vector on the operand stack, whose first `width` bytes are those at a local's index.
    fn get(self, op: &mut InstructionSink, index: u32, width: i32) {
        match self {
            Self::Byte(vector) => op.local_get(vector),
            Self::Address(start) => {
                op.local_get(start).local_get(index).i32_add();
                match width {
                    1 => op.v128_load8_splat(at(0)),
                    2 => op.v128_load16_splat(at(0)),
                    4 => op.v128_load32_zero(at(0)),
                    8 => op.v128_load64_zero(at(0)),
                    _ => op.v128_load(at(0)),
                }
            }
        };
    }
}

fn store(op: &mut InstructionSink, width: i32) {
    match width {
        1 => op.v128_store8_lane(at(0), 0),
        2 => op.v128_store16_lane(at(0), 0),
        4 => op.v128_store32_lane(at(0), 0),
        8 => op.v128_store64_lane(at(0), 0),
        _ => op.v128_store(at(0)),
    };
}

impl Code {
    pub(super) fn copy_memory(&mut self) {
        let from = self.region(SOURCE, true);
        let to = self.region(DESTINATION, false);
        self.require(from, LENGTH);
        self.require(to, LENGTH);
        // An upward copy into its own source repeats the start of it.
        self.op().local_get(DESTINATION).local_get(SOURCE).i64_sub().local_get(LENGTH).i64_lt_u();
        self.decline_if();
        self.set_status_to_zero();
        self.write_range(to.start, Source::Address(from.start));
    }

    pub(super) fn set_memory(&mut self) {
        let to = self.region(DESTINATION, false);
        self.require(to, LENGTH);
        self.op().local_get(SOURCE).i32_wrap_i64().i8x16_splat();
        let vector = self.keep(ValType::V128);
        self.write_range(to.start, Source::Byte(vector));
    }

    fn write_range(&mut self, to: u32, source: Source) {
        self.op().local_get(LENGTH).i32_wrap_i64();
        let length = self.keep(ValType::I32);
        let index = self.body.local(ValType::I32);
        let last = self.body.local(ValType::I32);
        let last_piece = self.body.local(ValType::V128);

        self.op().local_get(length).i32_const(LONGEST).i32_gt_u();
        let mut op = self.body.expect(false).op();
        op.if_(BlockType::Empty).local_get(to);
        match source {
            Source::Address(from) => op.local_get(from).local_get(length).memory_copy(0, 0),
            Source::Byte(_) => op.local_get(SOURCE).i32_wrap_i64().local_get(length).memory_fill(0),
        };
        op.return_().end();

        for width in [VECTOR, 8, 4, 2, 1] {
            op.local_get(length).i32_const(width).i32_ge_u().if_(BlockType::Empty);
            // The last piece is read first, since a downward copy may overwrite it.
            op.local_get(length).i32_const(width).i32_sub().local_set(last);
            source.get(&mut op, last, width);
            op.local_set(last_piece);
            op.loop_(BlockType::Empty).local_get(to).local_get(index).i32_add();
            source.get(&mut op, index, width);
            store(&mut op, width);
            if width == VECTOR {
                op.local_get(index).i32_const(width).i32_add().local_tee(index);
                op.local_get(last).i32_lt_u().br_if(0);
            }
            op.end().local_get(to).local_get(last).i32_add().local_get(last_piece);
            store(&mut op, width);
            op.return_().end();
        }
    }
}
