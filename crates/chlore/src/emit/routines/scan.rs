//! The routines that look along strings, 16 bytes at a time.
//!
//! A scan may read past the end of its region: the code is followed by more memory, and the heap by
//! zeros. It declines afterwards, if the byte that it stopped at is outside.

use tercet_wasm_backend::at;
use wasm_encoder::{BlockType, ValType};

use super::{Code, Region};

const CHUNK: i32 = 16;
/// In a longer string, the host's wider vectors make up for the call.
const LONGEST_SEARCH: i32 = 2048;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scan {
    /// `( str -- n )`
    Length,
    /// `( ch str -- k )`
    Find,
    /// `( a b -- d )`, stopping at a zero byte.
    CompareStrings,
    /// The same, not stopping.
    CompareBytes,
}

impl Code {
    /// With `is_bounded`, one more argument is the most bytes to look at.
    pub(super) fn scan(&mut self, scan: Scan, is_bounded: bool) {
        let compares = matches!(scan, Scan::CompareStrings | Scan::CompareBytes);
        let mut regions = vec![self.region(if scan == Scan::Find { 2 } else { 1 }, true)];
        if compares {
            regions.push(self.region(2, true));
        }
        if scan == Scan::Find {
            self.op().local_get(1).i64_extend8_s().local_get(1).i64_ne();
            self.decline_if();
        }
        if scan == Scan::CompareBytes {
            for &region in &regions {
                self.require(region, self.arguments);
            }
        }
        let limit = self.limit(is_bounded, compares);
        let index = self.first_stop(scan, &regions, limit);

        self.op().local_get(index).local_get(limit).i32_ge_u();
        if is_bounded {
            let reached_limit = self.keep(ValType::I32);
            self.op()
                .local_get(limit)
                .local_get(index)
                .local_get(reached_limit)
                .select()
                .local_set(index);
            self.decline_outside(&regions, index);
            self.op().i64_const(if compares { 0 } else { -1 });
            self.get_result(scan, &regions, index);
            self.op().local_get(reached_limit).select();
        } else {
            self.decline_if();
            self.decline_outside(&regions, index);
            self.get_result(scan, &regions, index);
        }
        self.answer();
    }

    /// A local with the index at which the scan ends at the latest.
    fn limit(&mut self, is_bounded: bool, compares: bool) -> u32 {
        let last_argument = self.arguments;
        if is_bounded {
            self.op().local_get(last_argument).i64_const(i32::MAX.into()).i64_gt_u();
            self.decline_if();
            self.op().local_get(last_argument).i32_wrap_i64();
        } else {
            self.op().i32_const(if compares { i32::MAX } else { LONGEST_SEARCH });
        }
        self.keep(ValType::I32)
    }

    /// A local with the index of the first byte that stops the scan. It may be past the limit.
    fn first_stop(&mut self, scan: Scan, regions: &[Region], limit: u32) -> u32 {
        let index = self.body.local(ValType::I32);
        let chunk = self.body.local(ValType::V128);
        let stops = self.body.local(ValType::I32);
        let mut op = self.op();
        op.block(BlockType::Empty).loop_(BlockType::Empty);
        op.local_get(regions[0].start).local_get(index).i32_add().v128_load(at(0)).local_set(chunk);
        match scan {
            Scan::Length => op.v128_const(0),
            Scan::Find => op.local_get(chunk).local_get(1).i32_wrap_i64().i8x16_splat().i8x16_eq(),
            Scan::CompareStrings | Scan::CompareBytes => {
                op.local_get(regions[1].start).local_get(index).i32_add().v128_load(at(0));
                op.local_get(chunk).i8x16_ne()
            }
        };
        if scan != Scan::CompareBytes {
            op.local_get(chunk).v128_const(0).i8x16_eq().v128_or();
        }
        op.i8x16_bitmask().local_tee(stops).br_if(1);
        op.local_get(index).i32_const(CHUNK).i32_add().local_tee(index);
        op.local_get(limit).i32_lt_u().br_if(0);
        op.end().end();
        op.local_get(index).local_get(stops).i32_ctz().i32_add().local_set(index);
        index
    }

    fn decline_outside(&mut self, regions: &[Region], index: u32) {
        for region in regions {
            self.op()
                .local_get(region.start)
                .local_get(index)
                .i32_add()
                .local_get(region.end)
                .i32_ge_u();
            self.decline_if();
        }
    }

    fn get_result(&mut self, scan: Scan, regions: &[Region], index: u32) {
        let get_byte = |code: &mut Self, region: Region| {
            code.op().local_get(region.start).local_get(index).i32_add().i64_load8_s(at(0));
        };
        match scan {
            Scan::Length => _ = self.op().local_get(index).i64_extend_i32_u(),
            Scan::Find => {
                self.op().i64_const(-1).local_get(index).i64_extend_i32_u();
                get_byte(self, regions[0]);
                self.op().i64_eqz().select();
            }
            Scan::CompareStrings | Scan::CompareBytes => {
                get_byte(self, regions[1]);
                get_byte(self, regions[0]);
                self.op().i64_sub();
            }
        }
    }
}
