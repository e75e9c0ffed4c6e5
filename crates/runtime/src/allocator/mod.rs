//! Decides where blocks go in the heap. It keeps its books outside the heap, so a program can use
//! every byte and can corrupt nothing here.
//!
//! The heap is a row of spans, each starting at a [`Mark`]. The last is free and has no end; it starts
//! at `top`. The other free spans are *holes*. No two free spans touch.
//!
//! A small block that is freed is only *parked*, on a list for its size, so that most calls take
//! constant time. Parked blocks are merged with their neighbours before the heap grows or a request
//! fails. Other requests take the smallest hole that fits. Amortised, every call is logarithmic.

mod marks;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use self::marks::{Mark, Marks};

/// Smaller blocks are parked.
const SMALL: usize = 512;
/// These two bound the host's memory. A hole that is not listed is used again once it is merged.
const MOST_PARKED: usize = 1 << 22;
const MOST_HOLES: usize = 1 << 24;
/// How many holes are tried whose fit depends on their alignment.
const ALIGNMENT_TRIES: usize = 16;
/// The heap grows by multiples of this.
const GROWTH: u64 = 1 << 16;
/// The end of the last span.
const ENDLESS: u32 = u32::MAX;

/// What a block must be like. Neither number is 0.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// Its length.
    pub size: u32,
    /// Its offset is a multiple of this.
    pub alignment: u32,
}

impl Request {
    #[inline]
    fn allows(self, offset: u32) -> bool {
        self.alignment == 1 || offset.is_multiple_of(self.alignment)
    }

    /// The lowest place for the block within a span.
    #[inline]
    fn place(self, span: Span) -> Option<Span> {
        let start = if self.alignment == 1 {
            span.start
        } else {
            span.start.checked_next_multiple_of(self.alignment)?
        };
        let end = start.checked_add(self.size).filter(|&end| end <= span.end)?;
        Some(Span { start, end })
    }
}

/// A part of the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// Its first offset.
    pub start: u32,
    /// The offset after its last.
    pub end: u32,
}

impl Span {
    /// Its length.
    #[inline]
    pub fn size(self) -> u32 {
        self.end - self.start
    }
}

/// Makes the heap at least this long, or returns false.
pub trait Grow: FnMut(u64) -> bool {}

impl<F: FnMut(u64) -> bool> Grow for F {}

/// The books of one heap.
pub struct Allocator {
    marks: Marks,
    top: u32,
    /// The heap is known to be this long.
    reserved: u64,
    /// The size and the start of each hole.
    holes: BTreeSet<(u32, u32)>,
    /// The starts of the parked blocks, by size.
    parked: Vec<Vec<u32>>,
    parked_count: usize,
}

impl Default for Allocator {
    fn default() -> Self {
        Self::new()
    }
}

impl Allocator {
    /// An empty heap.
    pub fn new() -> Self {
        let mut marks = Marks::default();
        marks.set(0, Mark::Free);
        Self {
            marks,
            top: 0,
            reserved: 0,
            holes: BTreeSet::new(),
            parked: vec![Vec::new(); SMALL],
            parked_count: 0,
        }
    }

    /// The live block that starts at an offset.
    #[inline]
    pub fn block(&self, start: u32) -> Option<Span> {
        (self.marks.get(start)? == Mark::Live).then(|| self.span(start))
    }

    /// The offset of a new block, unless there is no room.
    #[inline]
    pub fn allocate(&mut self, request: Request, grow: &mut impl Grow) -> Option<u32> {
        let parked = self.parked.get_mut(request.size as usize);
        if let Some(start) = parked.and_then(|list| list.pop_if(|start| request.allows(*start))) {
            self.parked_count -= 1;
            self.marks.set(start, Mark::Live);
            return Some(start);
        }
        let mut found = self.find(request);
        if found.is_none_or(|(_, block)| u64::from(block.end) > self.reserved) {
            if self.merge_parked() {
                found = self.find(request);
            }
            found = found.filter(|(_, block)| self.reserve(block.end, grow));
        }
        let (free, block) = found?;
        self.carve(free, block);
        Some(block.start)
    }

    /// Frees the block at an offset, if there is one.
    #[inline]
    pub fn free(&mut self, start: u32) {
        let Some(block) = self.block(start) else { return };
        match self.parked.get_mut(block.size() as usize) {
            Some(list) if self.parked_count < MOST_PARKED => {
                list.push(start);
                self.parked_count += 1;
                self.marks.set(start, Mark::Parked);
            }
            _ => self.release(block),
        }
    }

    /// The offset of a block that replaces a live one, which it may overlap. The caller moves the
    /// content. If there is no room, the old block stays.
    pub fn resize(&mut self, old: Span, request: Request, grow: &mut impl Grow) -> Option<u32> {
        if let Some(start) = self.resize_in_place(old, request, grow) {
            return Some(start);
        }
        if let Some(start) = self.allocate(request, grow) {
            self.free(old.start);
            return Some(start);
        }
        // The heap cannot hold both blocks, but the old one may slide down.
        self.resize_from(self.with_free_neighbours(old).start, old, request, grow)
    }

    /// Like [`Self::resize`], but only if the block can keep its offset.
    pub fn resize_in_place(
        &mut self,
        old: Span,
        request: Request,
        grow: &mut impl Grow,
    ) -> Option<u32> {
        request.allows(old.start).then(|| self.resize_from(old.start, old, request, grow))?
    }

    /// Resizes a block within itself and its free neighbours, not below `lowest`.
    fn resize_from(
        &mut self,
        lowest: u32,
        old: Span,
        request: Request,
        grow: &mut impl Grow,
    ) -> Option<u32> {
        let room = self.with_free_neighbours(old);
        let block = request.place(Span { start: lowest, end: room.end })?;
        self.reserve(block.end, grow).then(|| {
            self.release(old);
            self.carve(room, block);
            block.start
        })
    }

    /// The span that starts at a mark.
    #[inline]
    fn span(&self, start: u32) -> Span {
        Span { start, end: self.marks.after(start).unwrap_or(ENDLESS) }
    }

    /// A free span for a request, and the block's place in it.
    #[inline]
    fn find(&self, request: Request) -> Option<(Span, Span)> {
        let fit = |free: Span| Some((free, request.place(free)?));
        let holes = |least| {
            self.holes.range((least, 0)..).map(|&(size, start)| Span { start, end: start + size })
        };
        let hole = || {
            let roomy = request.size.saturating_add(request.alignment - 1);
            holes(request.size)
                .take(ALIGNMENT_TRIES)
                .find_map(fit)
                .or_else(|| fit(holes(roomy).next()?))
        };
        if self.holes.is_empty() { None } else { hole() }
            .or_else(|| fit(Span { start: self.top, end: ENDLESS }))
    }

    fn reserve(&mut self, end: u32, grow: &mut impl Grow) -> bool {
        let end = u64::from(end);
        if end > self.reserved {
            let Some(length) =
                [end.next_multiple_of(GROWTH), end].into_iter().find(|&length| grow(length))
            else {
                return false;
            };
            self.reserved = length;
        }
        true
    }

    /// Makes a live block of part of a free span.
    #[inline]
    fn carve(&mut self, free: Span, block: Span) {
        self.unlist(free);
        if free.start < block.start {
            self.list(Span { start: free.start, end: block.start });
        }
        self.marks.set(block.start, Mark::Live);
        if block.end < free.end {
            self.marks.set(block.end, Mark::Free);
            self.list(Span { start: block.end, end: free.end });
        }
    }

    fn with_free_neighbours(&self, block: Span) -> Span {
        let is_free = |offset: &u32| self.marks.get(*offset) == Some(Mark::Free);
        let start = self.marks.before(block.start).filter(is_free).unwrap_or(block.start);
        Span { start, end: if is_free(&block.end) { self.span(block.end).end } else { block.end } }
    }

    /// Makes a block free, and one with its free neighbours.
    fn release(&mut self, block: Span) {
        let merged = self.with_free_neighbours(block);
        self.marks.set(block.start, Mark::Free);
        if merged.start < block.start {
            self.unlist(Span { start: merged.start, end: block.start });
            self.marks.remove(block.start);
        }
        if block.end < merged.end {
            self.unlist(Span { start: block.end, end: merged.end });
            self.marks.remove(block.end);
        }
        self.list(merged);
    }

    /// Releases the parked blocks. Returns whether there were any.
    fn merge_parked(&mut self) -> bool {
        if self.parked_count == 0 {
            return false;
        }
        for size in 1..SMALL {
            while let Some(start) = self.parked[size].pop() {
                self.release(Span { start, end: start + size as u32 });
            }
        }
        self.parked_count = 0;
        true
    }

    #[inline]
    fn list(&mut self, free: Span) {
        if free.end == ENDLESS {
            self.top = free.start;
        } else if self.holes.len() < MOST_HOLES {
            self.holes.insert((free.size(), free.start));
        }
    }

    #[inline]
    fn unlist(&mut self, free: Span) {
        if free.end != ENDLESS {
            self.holes.remove(&(free.size(), free.start));
        }
    }
}
