//! `aseg` and `flush`, for the small blocks that [`crate::layout::blocks`] describes.

use tercet_wasm_backend::at;
use wasm_encoder::ValType;

use super::Code;
use crate::layout::HEAP_BIT;
use crate::layout::blocks::{LIVE, PARKED, SIZES, TAG_BITS};

/// The one argument: a size or a pointer.
const ARGUMENT: u32 = 1;

impl Code {
    /// Takes a parked block of the size.
    pub(super) fn allocate(&mut self) {
        let lists = at(self.layout.parked);
        let table = at(self.layout.blocks);
        self.op().local_get(ARGUMENT).i64_const((*SIZES.end()).into()).i64_gt_u();
        self.decline_if();
        self.op().local_get(ARGUMENT).i32_wrap_i64();
        let size = self.keep(ValType::I32);
        let list = self.list_of(size);
        self.op().local_get(list).i32_load(lists);
        let link = self.keep(ValType::I32);
        self.op().local_get(link).i32_eqz();
        self.decline_if();

        self.op().local_get(link).i32_const(1).i32_sub();
        let offset = self.keep(ValType::I32);
        let entry = self.entry_of(offset);
        let mut op = self.op();
        op.local_get(list).local_get(entry).i32_load(table);
        op.i32_const(TAG_BITS as i32).i32_shr_u().i32_store(lists);
        op.local_get(entry).local_get(size);
        self.store_entry(offset, LIVE);
        self.set_status_to_zero();
        self.op().local_get(offset).i64_extend_i32_u().i64_const(HEAP_BIT).i64_or();
    }

    /// Parks a tracked block that is live.
    pub(super) fn free(&mut self) {
        let layout = self.layout;
        let lists = at(layout.parked);
        self.op().local_get(ARGUMENT).i64_const(HEAP_BIT).i64_sub();
        self.op().i64_const(layout.tracked.into()).i64_ge_u();
        self.decline_if();
        self.op().local_get(ARGUMENT).i32_wrap_i64();
        let offset = self.keep(ValType::I32);
        let entry = self.entry_of(offset);
        self.op().local_get(entry).i32_load(at(layout.blocks));
        let content = self.keep(ValType::I32);
        self.op().local_get(content).i32_const((1 << TAG_BITS) - 1).i32_and();
        self.get_tag(offset, LIVE);
        self.op().i32_ne();
        self.decline_if();

        self.op().local_get(content).i32_const(TAG_BITS as i32).i32_shr_u();
        let size = self.keep(ValType::I32);
        let list = self.list_of(size);
        self.op().local_get(entry).local_get(list).i32_load(lists);
        self.store_entry(offset, PARKED);
        self.op().local_get(list).local_get(offset).i32_const(1).i32_add().i32_store(lists);
        self.set_status_to_zero();
    }

    /// A local with the place of a size's list among the lists.
    fn list_of(&mut self, size: u32) -> u32 {
        self.op().local_get(size).i32_const(2).i32_shl();
        self.keep(ValType::I32)
    }

    /// A local with the place of an offset's entry in the table.
    fn entry_of(&mut self, offset: u32) -> u32 {
        self.op().local_get(offset).i32_const(3).i32_shr_u().i32_const(2).i32_shl();
        self.keep(ValType::I32)
    }

    fn get_tag(&mut self, offset: u32, state: u32) {
        self.op().local_get(offset).i32_const(7).i32_and().i32_const(state as i32).i32_or();
    }

    /// The operand stack has an entry's place, and its size or link.
    fn store_entry(&mut self, offset: u32, state: u32) {
        let table = at(self.layout.blocks);
        self.op().i32_const(TAG_BITS as i32).i32_shl();
        self.get_tag(offset, state);
        self.op().i32_or().i32_store(table);
    }
}
