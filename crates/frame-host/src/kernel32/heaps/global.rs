//! `GlobalAlloc` and `LocalAlloc`. A fixed block is a block of the process heap.

use crate::error::{DISCARDED, INVALID_HANDLE, NOT_ENOUGH_MEMORY, NOT_LOCKED, Result, require};
use crate::heap::{Block, Owner, Resize};
use crate::{Call, TRUE};

const MOVEABLE: u32 = 2;
const ZERO_INIT: u32 = 0x40;
const MODIFY: u32 = 0x80;

/// What a handle stands for. A handle is 4 more than a multiple of 8, so it is no block's pointer.
pub(super) struct Moveable {
    pointer: u32,
    locks: u32,
}

/// The block of a handle or of a fixed pointer.
fn block(call: &mut Call, handle: u32) -> Result<Block> {
    let (owner, pointer) = match call.process.kernel.heaps.moveable.get(&handle) {
        Some(moveable) => (Owner::MOVEABLE, moveable.pointer),
        None => (Owner::PROCESS, handle),
    };
    call.process.heap.block(&mut call.memory, owner, pointer).or(Err(INVALID_HANDLE.into()))
}

pub(super) fn allocate(call: &mut Call) -> Result {
    let [flags, size] = call.arguments()?;
    let owner = if flags & MOVEABLE == 0 { Owner::PROCESS } else { Owner::MOVEABLE };
    let pointer = call.process.heap.allocate(&mut call.memory, owner, size, flags & ZERO_INIT != 0);
    let pointer = pointer.ok_or(NOT_ENOUGH_MEMORY)?;
    if owner == Owner::PROCESS {
        return Ok(pointer);
    }
    let table = &mut call.process.kernel.heaps.moveable;
    let handle = (pointer + 4..).step_by(8).find(|handle| !table.contains_key(handle));
    let handle = handle.ok_or(NOT_ENOUGH_MEMORY)?;
    table.insert(handle, Moveable { pointer, locks: 0 });
    Ok(handle)
}

pub(super) fn resize(call: &mut Call) -> Result {
    let [handle, size, flags] = call.arguments()?;
    let old = block(call, handle)?;
    if flags & MODIFY != 0 {
        return Ok(handle);
    }
    let moveable = call.process.kernel.heaps.moveable.get_mut(&handle);
    let may_move = flags & MOVEABLE != 0 || moveable.as_ref().is_some_and(|it| it.locks == 0);
    let how = Resize { may_move, zeroed: flags & ZERO_INIT != 0 };
    let pointer =
        call.process.heap.resize(&mut call.memory, old, size, how).ok_or(NOT_ENOUGH_MEMORY)?;
    let Some(moveable) = moveable else { return Ok(pointer) };
    moveable.pointer = pointer;
    Ok(handle)
}

/// Returns null, or the handle if it is not one.
pub(super) fn free(call: &mut Call) -> Result {
    let [handle] = call.arguments()?;
    match block(call, handle) {
        Ok(block) => call.process.heap.free(block),
        Err(_) if handle == 0 => {}
        Err(_) => {
            call.process.last_error = INVALID_HANDLE;
            return Ok(handle);
        }
    }
    call.process.kernel.heaps.moveable.remove(&handle);
    Ok(0)
}

pub(super) fn size(call: &mut Call) -> Result {
    let [handle] = call.arguments()?;
    Ok(block(call, handle)?.size)
}

pub(super) fn lock(call: &mut Call) -> Result {
    let [handle] = call.arguments()?;
    let size = block(call, handle)?.size;
    let Some(moveable) = call.process.kernel.heaps.moveable.get_mut(&handle) else {
        return Ok(handle);
    };
    require(size != 0, DISCARDED)?;
    moveable.locks = moveable.locks.saturating_add(1);
    Ok(moveable.pointer)
}

/// Returns whether the block is still locked, or `FIXED` for a fixed one.
pub(super) fn unlock<const FIXED: u32>(call: &mut Call) -> Result {
    let [handle] = call.arguments()?;
    block(call, handle)?;
    let Some(moveable) = call.process.kernel.heaps.moveable.get_mut(&handle) else {
        return require(FIXED == TRUE, NOT_LOCKED).map(|()| TRUE);
    };
    moveable.locks = moveable.locks.checked_sub(1).ok_or(NOT_LOCKED)?;
    require(moveable.locks != 0, 0).map(|()| TRUE)
}
