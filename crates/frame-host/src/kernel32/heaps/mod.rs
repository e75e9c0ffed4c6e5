//! The process heap and private heaps.

mod global;
mod pages;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use self::global::Moveable;
use crate::error::{INVALID_HANDLE, NOT_ENOUGH_MEMORY, Result, fault};
use crate::heap::{Block, Owner, Resize};
use crate::{Call, MINUS_ONE, Routine, TRUE, routine};

pub(super) const ROUTINES: &[Routine] = &[
    routine("GetProcessHeap", |_| Ok(Owner::PROCESS.0)),
    routine("HeapCreate", create),
    routine("HeapDestroy", destroy),
    routine("HeapAlloc", allocate),
    routine("HeapReAlloc", resize),
    routine("HeapFree", free),
    routine("HeapSize", size),
    routine("GlobalAlloc", global::allocate),
    routine("GlobalReAlloc", global::resize),
    routine("GlobalFree", global::free),
    routine("GlobalSize", global::size),
    routine("GlobalLock", global::lock),
    routine("GlobalUnlock", global::unlock::<TRUE>),
    routine("LocalAlloc", global::allocate),
    routine("LocalReAlloc", global::resize),
    routine("LocalFree", global::free),
    routine("LocalSize", global::size),
    routine("LocalLock", global::lock),
    routine("LocalUnlock", global::unlock::<0>),
    routine("VirtualAlloc", pages::allocate),
    routine("VirtualFree", pages::free),
];

const GENERATE_EXCEPTIONS: u32 = 4;
const ZERO_MEMORY: u32 = 8;
const IN_PLACE_ONLY: u32 = 0x10;
const PAGE: u32 = 4096;
const MOST_HEAPS: usize = 1 << 20;

/// A heap of `HeapCreate`.
struct Private {
    options: u32,
    /// How many more bytes it may give out.
    room: u32,
    blocks: BTreeSet<u32>,
}

#[derive(Default)]
pub(super) struct Heaps {
    /// By handle.
    private: BTreeMap<u32, Private>,
    moveable: HashMap<u32, Moveable>,
    /// The size of each region of `VirtualAlloc`, by its start.
    regions: BTreeMap<u32, u32>,
}

impl Heaps {
    /// The private heap of a handle, or `None` for the process heap.
    fn private(&mut self, handle: u32) -> Result<Option<&mut Private>> {
        match self.private.get_mut(&handle) {
            None if handle != Owner::PROCESS.0 => {
                Err(fault(format!("${handle:08X} is not a heap")))
            }
            found => Ok(found),
        }
    }
}

fn create(call: &mut Call) -> Result {
    let [options, initial, most] = call.arguments()?;
    let heaps = &mut call.process.kernel.heaps.private;
    let last = heaps.last_key_value().map_or(Owner::PROCESS.0, |(&handle, _)| handle);
    if heaps.len() >= MOST_HEAPS || last >= 1 << 31 {
        return Err(NOT_ENOUGH_MEMORY.into());
    }
    let room = most.max(initial).checked_next_multiple_of(PAGE).filter(|_| most != 0);
    let room = room.unwrap_or(u32::MAX);
    heaps.insert(last + 8, Private { options, room, blocks: BTreeSet::new() });
    Ok(last + 8)
}

fn destroy(call: &mut Call) -> Result {
    let [handle] = call.arguments()?;
    let private = call.process.kernel.heaps.private.remove(&handle).ok_or(INVALID_HANDLE)?;
    for pointer in private.blocks {
        let block = call.process.heap.block(&mut call.memory, Owner(handle), pointer)?;
        call.process.heap.free(block);
    }
    Ok(TRUE)
}

/// Gives out a block in place of an old one, if there is one.
#[inline]
fn provide(
    call: &mut Call,
    handle: u32,
    flags: u32,
    size: u32,
    old: Option<(u32, Block)>,
) -> Result {
    let (heap, memory) = (&mut call.process.heap, &mut call.memory);
    let private = call.process.kernel.heaps.private(handle)?;
    let flags = flags | private.as_ref().map_or(0, |private| private.options & GENERATE_EXCEPTIONS);
    let room = private.as_ref().map_or(u32::MAX, |private| private.room);
    let room = room.saturating_add(old.map_or(0, |(_, block)| block.size));
    let (zeroed, may_move) = (flags & ZERO_MEMORY != 0, flags & IN_PLACE_ONLY == 0);
    let pointer = match old {
        _ if size > room => None,
        None => heap.allocate(memory, Owner(handle), size, zeroed),
        Some((_, block)) => heap.resize(memory, block, size, Resize { may_move, zeroed }),
    };
    match (pointer, private) {
        (None, _) if flags & GENERATE_EXCEPTIONS != 0 => {
            return Err(fault(format!("there is no room for {size} bytes")));
        }
        (Some(pointer), Some(private)) => {
            private.blocks.remove(&old.map_or(0, |(pointer, _)| pointer));
            private.blocks.insert(pointer);
            private.room = room - size;
        }
        _ => {}
    }
    Ok(pointer.unwrap_or(0))
}

fn allocate(call: &mut Call) -> Result {
    let [handle, flags, size] = call.arguments()?;
    provide(call, handle, flags, size, None)
}

fn block(call: &mut Call, handle: u32, pointer: u32) -> Result<Block> {
    call.process.kernel.heaps.private(handle)?;
    call.process.heap.block(&mut call.memory, Owner(handle), pointer)
}

fn resize(call: &mut Call) -> Result {
    let [handle, flags, pointer, size] = call.arguments()?;
    if pointer == 0 {
        return Ok(0);
    }
    let old = block(call, handle, pointer)?;
    provide(call, handle, flags, size, Some((pointer, old)))
}

fn free(call: &mut Call) -> Result {
    let [handle, _flags, pointer] = call.arguments()?;
    if pointer != 0 {
        let block = block(call, handle, pointer)?;
        call.process.heap.free(block);
        if let Some(private) = call.process.kernel.heaps.private(handle)? {
            private.blocks.remove(&pointer);
            private.room = private.room.saturating_add(block.size);
        }
    }
    Ok(TRUE)
}

fn size(call: &mut Call) -> Result {
    let [handle, _flags, pointer] = call.arguments()?;
    Ok(block(call, handle, pointer).map_or(MINUS_ONE, |block| block.size))
}
