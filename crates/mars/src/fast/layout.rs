//! The memory that both fast engines play in.
//!
//! It is one allocation, so that one register reaches all of it:
//!
//! ```text
//! core | guards | idle cell | pass cell | tables | marks | seat 0 | seat 1 | ...
//! ```
//!
//! The tables are the runner's own, and there are marks only in a measured battle.
//!
//! Each warrior has a seat, which holds the addresses of its processes. That queue is straight,
//! with no wrap to test for: it creeps along during a run, and is moved back before the next.

use bytemuck::{Pod, Zeroable, cast, cast_slice_mut};

use super::marks::PLANES;
use crate::Settings;

/// The cells after the core. A process that steps or skips off the end lands on one, whose
/// instruction wraps the address. That takes a test out of every other step.
pub(super) const GUARDS: usize = 2;
/// Then come these two, counted from the end of the core. See `round`.
pub(super) const IDLE_CELL: usize = GUARDS;
pub(super) const PASS_CELL: usize = GUARDS + 1;
pub(super) const EXTRA_CELLS: usize = GUARDS + 2;
/// The slots that a queue needs besides one for each cycle of a run and one for each process.
pub(super) const EXTRA_SLOTS: usize = 4;
/// The size of a cache line. Each part of the memory is a whole number of them.
pub(super) const LINE: usize = 64;
/// Between queues, so that those of a round length do not compete for one set of the cache.
const GAP: usize = LINE;
/// A run may be this long even if the queues are short, so that starting it costs little.
const LONG_RUN: usize = 2048;

/// A type for addresses: `u16` wherever that is enough, and otherwise `u32`.
pub(super) trait Number: Pod + Send {
    fn new(value: usize) -> Self;
    fn get(self) -> usize;

    /// Makes each cell point to itself.
    fn clear(core: &mut [Cell<Self>], code: u32) {
        for (address, cell) in core.iter_mut().enumerate() {
            *cell = Cell::new(address, address, code);
        }
    }
}

impl Number for u16 {
    #[inline(always)]
    fn new(value: usize) -> Self {
        value as u16
    }

    #[inline(always)]
    fn get(self) -> usize {
        self.into()
    }

    /// Treats the cells as words, for which the compiler uses vector instructions.
    fn clear(core: &mut [Cell<u16>], code: u32) {
        let step: u64 = cast(Cell::<u16>::new(1, 1, 0));
        let mut word: u64 = cast(Cell::<u16>::new(0, 0, code));
        for cell in cast_slice_mut(core) {
            *cell = word;
            word += step;
        }
    }
}

impl Number for u32 {
    #[inline(always)]
    fn new(value: usize) -> Self {
        value as u32
    }

    #[inline(always)]
    fn get(self) -> usize {
        self as usize
    }
}

/// An instruction in the core.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Cell<N> {
    /// The A and B fields. Each holds the address that it points to, not the distance. So finding
    /// an operand takes no arithmetic, and the wrapping moves to the data, which less waits for.
    pub fields: [N; 2],
    /// The opcode, modifier and modes, as the engine encodes them.
    pub code: u32,
}

impl<N: Number> Cell<N> {
    #[inline(always)]
    pub(super) fn new(a: usize, b: usize, code: u32) -> Self {
        Self { fields: [N::new(a), N::new(b)], code }
    }
}

/// The whole memory.
pub(super) struct Parts<'a, N> {
    pub cells: &'a mut [Cell<N>],
    pub tables: &'a mut [u8],
    pub marks: &'a mut [u8],
    pub seats: &'a mut [u8],
}

/// The sizes of the parts. All but the last are multiples of [`LINE`], so that finding a part takes
/// no rounding.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub cells: usize,
    pub table_bytes: usize,
    /// The length of each queue.
    pub slots: usize,
    /// The length of each plane of marks, or 0 if nothing is measured.
    pub plane_bytes: usize,
    /// The most cycles in one run. Every run ends with the queues' fronts at this slot.
    pub run_length: usize,
}

impl Layout {
    /// No larger than it must be for this many processes a warrior.
    pub(super) fn compact(settings: &Settings, processes: usize, measures: bool) -> Self {
        let cells = (settings.core_size as usize + EXTRA_CELLS).next_multiple_of(LINE);
        let run_length = processes.max(LONG_RUN).min(settings.cycles as usize);
        Self {
            cells,
            table_bytes: 0,
            slots: (run_length + processes + EXTRA_SLOTS).next_multiple_of(LINE),
            plane_bytes: if measures { cells } else { 0 },
            run_length,
        }
    }

    #[inline(always)]
    pub(super) fn measures(&self) -> bool {
        self.plane_bytes > 0
    }

    /// The processes that a queue has room for.
    pub(super) fn capacity(&self) -> usize {
        self.slots - self.run_length - EXTRA_SLOTS
    }

    /// Where the tables start, in bytes.
    #[inline(always)]
    pub(super) fn tables_offset<N>(&self) -> usize {
        self.cells * size_of::<Cell<N>>()
    }

    /// Where the marks start, in bytes.
    #[inline(always)]
    pub(super) fn marks_offset<N>(&self) -> usize {
        self.tables_offset::<N>() + self.table_bytes
    }

    /// Where a seat starts, in bytes.
    #[inline(always)]
    pub(super) fn seat_offset<N>(&self, seat: usize) -> usize {
        self.marks_offset::<N>() + PLANES * self.plane_bytes + seat * self.seat_bytes::<N>()
    }

    #[inline(always)]
    fn seat_bytes<N>(&self) -> usize {
        self.slots * size_of::<N>() + GAP
    }

    /// Memory for this many seats. Pages that are never used cost nothing.
    pub(super) fn allocate<N>(&self, seats: usize) -> Vec<u64> {
        vec![0; self.seat_offset::<N>(seats) / 8]
    }

    #[inline(always)]
    pub(super) fn parts<'a, N: Number>(&self, memory: &'a mut [u64]) -> Parts<'a, N> {
        let bytes: &mut [u8] = cast_slice_mut(memory);
        let (front, seats) = bytes.split_at_mut(self.seat_offset::<N>(0));
        let (front, marks) = front.split_at_mut(self.marks_offset::<N>());
        let (cells, tables) = front.split_at_mut(self.tables_offset::<N>());
        let cells = cast_slice_mut(cells);
        Parts { cells, tables, marks, seats }
    }

    /// Takes the first seat off the front of `seats`.
    #[inline(always)]
    pub(super) fn next_queue<'a, N: Number>(&self, seats: &mut &'a mut [u8]) -> &'a mut [N] {
        let (seat, others) = std::mem::take(seats).split_at_mut(self.seat_bytes::<N>());
        *seats = others;
        cast_slice_mut(seat)
    }

    #[inline(always)]
    pub(super) fn queue<'a, N: Number>(&self, memory: &'a mut [u64], seat: usize) -> &'a mut [N] {
        let numbers: &mut [N] = cast_slice_mut(memory);
        &mut numbers[self.seat_offset::<N>(seat) / size_of::<N>()..][..self.slots]
    }

    #[inline(always)]
    pub(super) fn cells<'a, N: Number>(&self, memory: &'a [u64]) -> &'a [Cell<N>] {
        let bytes: &[u8] = bytemuck::cast_slice(memory);
        bytemuck::cast_slice(&bytes[..self.cells * size_of::<Cell<N>>()])
    }
}
