//! What generated code has as constants, and the tables that it keeps in the memory.
//!
//! The tables are each seat's [`State`], and then those of the limits. The states stand together, as
//! a page for each would be more than the processor keeps track of in a crowded core.

use bytemuck::{Pod, Zeroable, cast_slice_mut};

use crate::fast::addresses::folds;
use crate::fast::layout::{EXTRA_CELLS, LINE, Layout};
use crate::fast::marks;
use crate::{Dialect, MAX_WARRIORS, Settings};

/// Where the handler's offset is in a cell, after the two fields.
pub(super) const HANDLER: i8 = 4;

/// The most processes that room is set aside for.
const MOST_PROCESSES: u32 = 1 << 20;

/// What generated code reads and writes about a player. Pointers are plain numbers here.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct State {
    /// The start of its handlers for several processes, and for one. A melee has only the first.
    pub handlers: [usize; 2],
    /// Half the address of its queue's last front, plus its processes. Twice that, plus the
    /// counter, is the address of the queue's back.
    pub tail: usize,
    /// `tail` with one process, and with as many as are allowed.
    pub tail_when_single: usize,
    pub tail_when_full: usize,
    /// In a melee, the address of the next player's state.
    pub next: usize,
    /// What the counter goes up by at the end of its turn: 2 if the next player is the last, or 0.
    pub tick: usize,
    /// The address of the last front of the player after the next, whose process is fetched then.
    pub coming_front: usize,
    /// In a melee: its plane of marks, and its bit there for each kind.
    pub plane: usize,
    pub bits: [u32; 2],
    /// Its processes that have ended, if they are being counted.
    pub ended: usize,
    /// P-space cell 0, and the others.
    pub pspace: [usize; 2],
    /// In a duel, the address that it executes next.
    pub pc: usize,
    /// Its place among the players.
    pub index: usize,
    /// Makes up two cache lines.
    padding: usize,
}

const STATES_BYTES: usize = MAX_WARRIORS * size_of::<State>();

/// One of the versions of each handler.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Variant {
    /// A *side* is one of two players, and has registers of its own. With a single process it has
    /// no use for its queue.
    Duel { side: usize, single: bool },
    /// For any one of three players or more.
    Melee,
}

impl Variant {
    /// In the order of their indices.
    pub(super) const ALL: [Self; 5] = [
        Self::Duel { side: 0, single: false },
        Self::Duel { side: 0, single: true },
        Self::Duel { side: 1, single: false },
        Self::Duel { side: 1, single: true },
        Self::Melee,
    ];

    pub(super) fn index(self) -> usize {
        match self {
            Self::Duel { side, single } => 2 * side + usize::from(single),
            Self::Melee => 4,
        }
    }
}

/// The kind of access that a limit is for.
#[derive(Clone, Copy)]
pub(super) enum Access {
    Read,
    Write,
}

#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub layout: Layout,
    pub core_size: u32,
    pub pspace_size: u32,
    pub processes: u32,
    pub stale_immediate: bool,
    /// By [`Access`].
    limits: [u32; 2],
}

impl Plan {
    pub(super) fn new(settings: &Settings, measures: bool) -> Option<Self> {
        let size = settings.core_size as usize;
        let processes = settings.reachable_processes();
        if size + EXTRA_CELLS > 1 << u16::BITS || processes > MOST_PROCESSES {
            return None;
        }
        let mut layout = Layout::compact(settings, processes as usize, measures);
        layout.table_bytes = STATES_BYTES;
        if settings.has_limits() {
            // Two tables, each of which holds its numbers twice.
            layout.table_bytes += (4 * size * size_of::<u16>()).next_multiple_of(LINE);
        }
        Some(Self {
            layout,
            core_size: settings.core_size,
            pspace_size: settings.pspace_size,
            processes,
            stale_immediate: settings.dialect == Dialect::Pmars092,
            limits: [settings.read_limit, settings.write_limit],
        })
    }

    pub(super) fn has_limits(&self) -> bool {
        self.limits != [self.core_size; 2]
    }

    /// Whether an operand may be read at one address and written at another.
    pub(super) fn limits_differ(&self) -> bool {
        self.limits[0] != self.limits[1]
    }

    /// The offset from the core of the middle of a limit's table, if there is such a limit. Its
    /// [`folds`] stand both before and after the middle, so a distance may be negative.
    pub(super) fn table(&self, access: Access) -> Option<i32> {
        let middle = (2 * access as usize + 1) * self.core_size as usize;
        let offset = self.layout.tables_offset::<u16>() + STATES_BYTES + middle * size_of::<u16>();
        (self.limits[access as usize] != self.core_size).then_some(offset as i32)
    }

    pub(super) fn write_tables(&self, tables: &mut [u8]) {
        let tables: &mut [u16] = cast_slice_mut(&mut tables[STATES_BYTES..]);
        let size = self.core_size as usize;
        for (table, limit) in tables.chunks_exact_mut(2 * size).zip(self.limits) {
            for (entry, fold) in table.iter_mut().zip(folds(limit as usize, size)) {
                *entry = fold as u16;
            }
            table.copy_within(..size, size);
        }
    }

    /// The offset from the core of a seat's plane of marks.
    pub(super) fn plane(&self, seat: usize) -> i32 {
        (self.layout.marks_offset::<u16>() + marks::plane(seat, self.layout.plane_bytes).start)
            as i32
    }

    /// The offset from the core of a seat's state.
    #[inline]
    pub(super) fn state(&self, seat: usize) -> i32 {
        (self.layout.tables_offset::<u16>() + seat * size_of::<State>()) as i32
    }

    /// The states, by seat.
    #[inline]
    pub(super) fn states<'a>(&self, memory: &'a mut [u64]) -> &'a mut [State] {
        let bytes: &mut [u8] = cast_slice_mut(memory);
        cast_slice_mut(&mut bytes[self.state(0) as usize..][..STATES_BYTES])
    }

    /// The offset from the core of a queue's last front, which it reaches as the counter reaches 0.
    #[inline]
    pub(super) fn last_front(&self, seat: usize) -> i32 {
        (self.layout.seat_offset::<u16>(seat) + self.layout.run_length * size_of::<u16>()) as i32
    }
}
