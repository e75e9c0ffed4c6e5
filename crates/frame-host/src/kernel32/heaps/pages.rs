//! `VirtualAlloc` and `VirtualFree`. Every page of a region can be read and written.

use std::ops::Range;

use super::PAGE;
use crate::error::{INVALID_ADDRESS, INVALID_PARAMETER, NOT_ENOUGH_MEMORY, Result, require};
use crate::{Call, TRUE};

const COMMIT: u32 = 0x1000;
const RESERVE: u32 = 0x2000;
const DECOMMIT: u32 = 0x4000;
const RELEASE: u32 = 0x8000;
const RESET: u32 = 0x8_0000;

/// The pages that hold some bytes of one region. No bytes at its start mean all of it.
fn pages(call: &Call, pointer: u32, size: u32) -> Result<Range<u32>> {
    let regions = &call.process.kernel.heaps.regions;
    let (&start, &length) = regions.range(..=pointer).next_back().ok_or(INVALID_ADDRESS)?;
    let first = pointer - pointer % PAGE;
    let end = if size == 0 { start + length } else { pointer.saturating_add(size) };
    require(end <= start + length && (size != 0 || first == start), INVALID_ADDRESS)?;
    Ok(first..end.next_multiple_of(PAGE))
}

pub(super) fn allocate(call: &mut Call) -> Result {
    let [pointer, size, how, protection] = call.arguments()?;
    let protected = (protection & 0xFF).is_power_of_two();
    require(size != 0 && how & (COMMIT | RESERVE | RESET) != 0 && protected, INVALID_PARAMETER)?;
    if pointer != 0 {
        require(how & RESERVE == 0, INVALID_ADDRESS)?;
        return Ok(pages(call, pointer, size)?.start);
    }
    let size = size.checked_next_multiple_of(PAGE).ok_or(INVALID_PARAMETER)?;
    let start =
        call.process.heap.allocate_region(&mut call.memory, size).ok_or(NOT_ENOUGH_MEMORY)?;
    call.process.kernel.heaps.regions.insert(start, size);
    Ok(start)
}

pub(super) fn free(call: &mut Call) -> Result {
    let [pointer, size, how] = call.arguments()?;
    require(how == DECOMMIT || (how == RELEASE && size == 0), INVALID_PARAMETER)?;
    let pages = pages(call, pointer, size)?;
    if how == DECOMMIT {
        call.memory.fill(pages.start, pages.len(), 0)?;
    } else {
        call.process.kernel.heaps.regions.remove(&pages.start);
        call.process.heap.free_region(pages.start);
    }
    Ok(TRUE)
}
