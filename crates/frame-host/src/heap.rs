//! The one heap that `malloc`, `HeapAlloc`, `GlobalAlloc` and `VirtualAlloc` share.
//!
//! The allocator counts in granules. A block's first granule holds its exact size and its owner. The
//! program can overwrite those, so they are checked against the allocator's books before any use.

use tercet_runtime::allocator::{Allocator, Grow, Request, Span};

use super::BASE;
use super::error::{Result, fault};
use super::memory::Memory;

const GRANULE: u32 = 8;
/// The alignment of the heap, and of `VirtualAlloc`'s regions.
pub(super) const REGION: u32 = 1 << 16;
/// The end of the linear memory that keeps pointers below 2 GiB.
const LIMIT: u64 = (1 << 31) - BASE as u64;

/// The heap that a block belongs to. The handle of a Win32 heap is this number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Owner(pub u32);

impl Owner {
    /// What the program may not free.
    pub const SYSTEM: Self = Self(0xA000_0001);
    pub const MALLOC: Self = Self(0xA000_0002);
    /// What is behind the handles of `GlobalAlloc`.
    pub const MOVEABLE: Self = Self(0xA000_0003);
    pub const PROCESS: Self = Self(0x8000);
}

/// A live block.
#[derive(Clone, Copy)]
pub(super) struct Block {
    span: Span,
    owner: Owner,
    pub size: u32,
}

pub(super) struct Heap {
    allocator: Allocator,
    /// A pointer to granule 0.
    start: u32,
}

fn request(size: u32) -> Request {
    Request { size: size.max(1).div_ceil(GRANULE) + 1, alignment: 1 }
}

fn growth<'a>(start: u32, memory: &'a mut Memory) -> impl Grow + 'a {
    let guest = &mut *memory.0;
    move |granules: u64| {
        let end = u64::from(start - BASE) + granules * u64::from(GRANULE);
        end <= LIMIT && guest.grow_to(end as usize)
    }
}

impl Heap {
    /// The heap starts at or above a linear address.
    pub fn new(address: u32) -> Self {
        let start = address.min(LIMIT as u32).next_multiple_of(REGION) + BASE;
        Self { allocator: Allocator::new(), start }
    }

    /// A pointer to some granules. New memory is zero already, and clearing it would make it resident.
    #[inline]
    fn place(&mut self, memory: &mut Memory, request: Request, zeroed: bool) -> Option<u32> {
        let used = if zeroed { memory.0.memory().len() } else { 0 };
        let granule = self.allocator.allocate(request, &mut growth(self.start, memory))?;
        let pointer = self.start + granule * GRANULE;
        if zeroed {
            let dirty = used.saturating_sub((pointer - BASE) as usize);
            memory.fill(pointer, dirty.min((request.size * GRANULE) as usize), 0).ok()?;
        }
        Some(pointer)
    }

    /// Writes the header of a block. Returns the pointer that the program gets.
    #[inline]
    fn label(memory: &mut Memory, header: u32, owner: Owner, size: u32) -> Option<u32> {
        let words = u64::from(size) | (u64::from(owner.0) << 32);
        memory.write(header, &words.to_le_bytes()).ok()?;
        Some(header + GRANULE)
    }

    #[inline]
    pub fn allocate(
        &mut self,
        memory: &mut Memory,
        owner: Owner,
        size: u32,
        zeroed: bool,
    ) -> Option<u32> {
        let header = self.place(memory, request(size), zeroed)?;
        Self::label(memory, header, owner, size)
    }

    #[inline]
    fn granule(&self, pointer: u32) -> u32 {
        pointer.wrapping_sub(self.start) / GRANULE
    }

    /// The block that an owner has given out as this pointer.
    #[inline]
    pub fn block(&self, memory: &mut Memory, owner: Owner, pointer: u32) -> Result<Block> {
        let header = pointer.wrapping_sub(GRANULE);
        let span = self.allocator.block(self.granule(header));
        let Some(span) = span.filter(|_| pointer.is_multiple_of(GRANULE)) else {
            return Err(fault(format!("${pointer:08X} was never allocated, or is already freed")));
        };
        let view = memory.view();
        let size = view.dword(header)?;
        if request(size).size != span.size() || view.dword(header + 4)? != owner.0 {
            return Err(fault(format!(
                "${pointer:08X} belongs to another heap, or the bytes before it were overwritten"
            )));
        }
        Ok(Block { span, owner, size })
    }

    #[inline]
    pub fn free(&mut self, block: Block) {
        self.allocator.free(block.span.start);
    }

    /// The block's new pointer. If there is no room, it stays as it is.
    pub fn resize(
        &mut self,
        memory: &mut Memory,
        old: Block,
        size: u32,
        how: Resize,
    ) -> Option<u32> {
        let (start, request) = (self.start, request(size));
        let granule = if request.size == old.span.size() {
            old.span.start
        } else if how.may_move {
            self.allocator.resize(old.span, request, &mut growth(start, memory))?
        } else {
            self.allocator.resize_in_place(old.span, request, &mut growth(start, memory))?
        };
        let pointer = Self::label_after_move(memory, start, old, granule, size)?;
        if how.zeroed && size > old.size {
            memory.fill(pointer + old.size, (size - old.size) as usize, 0).ok()?;
        }
        Some(pointer)
    }

    fn label_after_move(
        memory: &mut Memory,
        start: u32,
        old: Block,
        granule: u32,
        size: u32,
    ) -> Option<u32> {
        let (from, to) = (start + old.span.start * GRANULE, start + granule * GRANULE);
        if from != to {
            memory.copy(to + GRANULE, from + GRANULE, size.min(old.size) as usize).ok()?;
        }
        Self::label(memory, to, old.owner, size)
    }

    /// Zeroed memory with no header, on a multiple of [`REGION`]. `size` is not 0.
    pub fn allocate_region(&mut self, memory: &mut Memory, size: u32) -> Option<u32> {
        let request = Request { size: size.div_ceil(GRANULE), alignment: REGION / GRANULE };
        self.place(memory, request, true)
    }

    pub fn free_region(&mut self, pointer: u32) {
        self.allocator.free(self.granule(pointer));
    }
}

/// What [`Heap::resize`] may and must do.
#[derive(Clone, Copy)]
pub(super) struct Resize {
    pub may_move: bool,
    /// Whether added bytes are cleared.
    pub zeroed: bool,
}
