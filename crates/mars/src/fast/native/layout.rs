//! The memory that generated code works on.
//!
//! One allocation holds a [`Header`], the core, three cells after it, the two process queues and any
//! marks, so one register reaches all of it. A *side* is one of the two warriors, and a *cycle* is a
//! step of side 0 and then one of side 1.

use std::ops::Range;

use crate::{Dialect, Settings};

/// A cell is 8 bytes: the A field, the B field, and the offset of its handler in every [`Variant`]'s code.
///
/// A field holds the address that it points to, not the distance. So finding an operand takes no
/// arithmetic, and the wrapping moves to the data, which fewer instructions wait for.
pub(super) fn cell(a: u32, b: u32, handler: u32) -> u64 {
    u64::from(a) | u64::from(b) << 16 | u64::from(handler) << 32
}

/// The inverse of [`cell`].
pub(super) fn parts(cell: u64) -> [u32; 3] {
    [u32::from(cell as u16), u32::from((cell >> 16) as u16), (cell >> 32) as u32]
}

/// Where the handler's offset is in a cell.
pub(super) const HANDLER: i8 = 4;

/// The cells after the core. A process that steps or skips off the end lands on one, and its
/// handler wraps the address. That takes a test out of every other step.
pub(super) const GUARDS: usize = 2;

/// Then comes the stop cell. A side that is put there ends the run in the middle of a cycle.
const EXTRA_CELLS: usize = GUARDS + 1;

/// What generated code reads and writes besides the core and the queues.
#[repr(C)]
pub(super) struct Header {
    pub sides: [Side; 2],
    /// Counts up to zero, by 2 a cycle. In bytes from their origins, it is the front of both queues.
    pub counter: i64,
}

#[repr(C)]
pub(super) struct Side {
    /// The start of this side's code for several processes, and for one.
    pub handlers: [usize; 2],
    /// The address that this side executes next.
    pub pc: u64,
    /// Half the address of the queue's origin, plus its processes. With the counter, it gives the back.
    pub tail: usize,
    /// `tail` with one process, and with as many as are allowed.
    pub tail_when_single: usize,
    pub tail_when_full: usize,
    /// The processes added so far, if they are being counted.
    pub spawned: u64,
    /// P-space cell 0, and the others.
    pub pspace: [*mut u32; 2],
}

/// The words in front of the core.
pub(super) const HEADER_WORDS: usize = size_of::<Header>() / 8;

/// The offset of a field of [`Header`] from the core, or of a field of one [`Side`].
macro_rules! at {
    ($field:ident) => {
        std::mem::offset_of!(Header, $field) as i32 - size_of::<Header>() as i32
    };
    ($side:expr, $field:ident) => {
        at!(sides) + ($side * size_of::<Side>() + std::mem::offset_of!(Side, $field)) as i32
    };
}
pub(super) use at;

/// One of the four versions of each handler. A side with a single process has no use for its queue.
#[derive(Clone, Copy)]
pub(super) struct Variant {
    pub side: usize,
    pub single: bool,
}

impl Variant {
    pub(super) fn all() -> [Self; 4] {
        [0, 1, 2, 3].map(|index| Self { side: index / 2, single: index % 2 == 1 })
    }

    pub(super) fn index(self) -> usize {
        2 * self.side + usize::from(self.single)
    }
}

/// What a side has done to a cell.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    Executed,
    Written,
}

/// The sizes that generated code has as constants.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub core_size: u32,
    pub pspace_size: u32,
    pub processes: u32,
    pub stale_immediate: bool,
    /// Whether spawns are counted and cells are marked.
    pub measures: bool,
    /// The most cycles in one run. Queues are straight, with no wrap to test for: they creep along
    /// during a run and are moved back before the next.
    pub run_length: u32,
}

impl Layout {
    /// Returns `None` for settings that do not fit 16-bit fields and fixed queues.
    pub(super) fn new(settings: &Settings, measures: bool) -> Option<Self> {
        let processes = settings.reachable_processes();
        let fits = settings.core_size as usize + GUARDS <= 1 << 16 && processes <= 1 << 20;
        (fits && !settings.has_limits()).then_some(Self {
            core_size: settings.core_size,
            pspace_size: settings.pspace_size,
            processes,
            stale_immediate: settings.dialect == Dialect::Pmars092,
            measures,
            run_length: processes.max(2048).min(settings.cycles),
        })
    }

    /// A queue has room for one run, a full load of processes, and a spawn that is then dropped.
    fn queue_words(&self) -> usize {
        (self.run_length + self.processes + 2).div_ceil(4) as usize
    }

    /// The size of the whole allocation.
    pub(super) fn words(&self) -> usize {
        HEADER_WORDS + self.marks(2, Mark::Executed).start
    }

    /// The words, counted from the core, that have a byte for each cell: 1 if it has this mark.
    pub(super) fn marks(&self, side: usize, mark: Mark) -> Range<usize> {
        let words = if self.measures { self.core_size.div_ceil(8) as usize } else { 0 };
        let start = self.core_size as usize
            + EXTRA_CELLS
            + 2 * self.queue_words()
            + (2 * side + mark as usize) * words;
        start..start + words
    }

    /// The offset from the core, in bytes, of the front of a side's queue when the counter is zero.
    pub(super) fn queue_origin(&self, side: usize) -> i32 {
        ((self.core_size as usize + EXTRA_CELLS + side * self.queue_words()) * 8) as i32
            + 2 * self.run_length as i32
    }
}
