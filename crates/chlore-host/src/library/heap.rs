//! The heap's books: the allocator, and the small blocks that the module handles by itself.
//!
//! To the allocator, a block that the module has parked is still live. See [`blocks`].

use tercet_chlore::layout::blocks::{self, LIVE, PARKED, SIZES, TAG_BITS};
use tercet_runtime::allocator::{Allocator, Request, Span};

use crate::machine::{Machine, Memory};

/// After this many requests of one size, each brings this many more blocks for the module to use.
const BATCH: u32 = 64;
/// A smaller heap gets no batches, which could leave holes that it cannot afford.
const LEAST_HEAP_FOR_BATCHES: u32 = 16 << 20;

#[derive(Default)]
pub(super) struct Heap {
    allocator: Allocator,
    /// For each size, how often the module has had no block of it.
    requests: Vec<u32>,
    /// No block at or above this offset has been tracked.
    tracked_end: u32,
}

impl Heap {
    /// The offset of a new block, unless there is no room.
    pub(super) fn allocate(&mut self, machine: &mut Machine, request: Request) -> Option<u32> {
        let offset =
            self.with_room(machine, |allocator, mut grow| allocator.allocate(request, &mut grow))?;
        if request.alignment == 1
            && SIZES.contains(&request.size)
            && offset < machine.layout.tracked
        {
            self.track(&mut machine.memory(), offset, request.size, LIVE);
            self.allocate_ahead(machine, request);
        }
        Some(offset)
    }

    /// The offset of the block that replaces `old`, with its content. If there is no room, that stays.
    pub(super) fn resize(
        &mut self,
        machine: &mut Machine,
        old: Span,
        request: Request,
    ) -> Option<u32> {
        let new = self
            .with_room(machine, |allocator, mut grow| allocator.resize(old, request, &mut grow))?;
        if new != old.start {
            let heap = machine.layout.heap as usize;
            let from = old.start as usize;
            let kept = old.size().min(request.size) as usize;
            machine.memory().bytes[heap..].copy_within(from..from + kept, new as usize);
        }
        Some(new)
    }

    /// The live block at an offset, which the module then no longer handles.
    pub(super) fn claim(&mut self, memory: &mut Memory, offset: u32) -> Option<Span> {
        if offset < self.tracked_end {
            let entry = entry_of(memory, offset);
            let tag = memory.word(entry) & ((1 << TAG_BITS) - 1);
            if tag == PARKED | (offset & 7) {
                return None;
            }
            if tag == LIVE | (offset & 7) {
                memory.set_word(entry, 0);
            }
        }
        self.allocator.block(offset)
    }

    /// Frees the block at an offset, if there is one.
    pub(super) fn free(&mut self, memory: &mut Memory, offset: u32) {
        if self.claim(memory, offset).is_some() {
            self.allocator.free(offset);
        }
    }

    /// Frees every block.
    pub(super) fn clear(self, memory: &mut Memory) {
        let lists = memory.layout.parked as usize;
        let end = memory.layout.blocks + 4 * self.tracked_end.div_ceil(8);
        memory.bytes[lists..end as usize].fill(0);
    }

    /// Tries something in the heap as it is, and then with the parked blocks back and room to grow.
    fn with_room(
        &mut self,
        machine: &mut Machine,
        attempt: impl Fn(&mut Allocator, &mut dyn FnMut(u64) -> bool) -> Option<u32>,
    ) -> Option<u32> {
        let room = machine.heap_room();
        attempt(&mut self.allocator, &mut |bytes| bytes <= room).or_else(|| {
            self.take_back_parked(&mut machine.memory());
            attempt(&mut self.allocator, &mut |bytes| machine.grow_heap(bytes))
        })
    }

    /// Parks some new blocks of a size that is much in demand.
    fn allocate_ahead(&mut self, machine: &mut Machine, request: Request) {
        self.requests.resize(*SIZES.end() as usize + 1, 0);
        let requests = &mut self.requests[request.size as usize];
        *requests = requests.saturating_add(1);
        if *requests < BATCH || machine.layout.heap_limit < LEAST_HEAP_FOR_BATCHES {
            return;
        }
        let room = machine.heap_room();
        let mut offsets = Vec::with_capacity(BATCH as usize);
        for _ in 0..BATCH {
            let Some(offset) = self.allocator.allocate(request, &mut |bytes| bytes <= room) else {
                break;
            };
            if offset >= machine.layout.tracked {
                self.allocator.free(offset);
                break;
            }
            offsets.push(offset);
        }
        let mut memory = machine.memory();
        let list = memory.layout.parked + 4 * request.size;
        // The last that is parked is the first to be used.
        for offset in offsets.into_iter().rev() {
            let next = memory.word(list);
            self.track(&mut memory, offset, next, PARKED);
            memory.set_word(list, offset + 1);
        }
    }

    fn track(&mut self, memory: &mut Memory, offset: u32, size_or_link: u32, state: u32) {
        memory.set_word(entry_of(memory, offset), size_or_link << TAG_BITS | state | (offset & 7));
        self.tracked_end = self.tracked_end.max(offset + 1);
    }

    fn take_back_parked(&mut self, memory: &mut Memory) {
        for size in blocks::SIZES {
            let list = memory.layout.parked + 4 * size;
            let mut link = memory.word(list);
            memory.set_word(list, 0);
            while let Some(offset) = link.checked_sub(1) {
                let entry = entry_of(memory, offset);
                link = memory.word(entry) >> TAG_BITS;
                memory.set_word(entry, 0);
                self.allocator.free(offset);
            }
        }
    }
}

/// The address of an offset's entry in the table.
fn entry_of(memory: &Memory, offset: u32) -> u32 {
    memory.layout.blocks + 4 * (offset / 8)
}
