//! Where the machine's parts are in the module's memory, and what its pointers look like.
//!
//! ```text
//! | code | registers, words | output | input | slack | stack | slack | blocks | heap ... | zeros |
//! ```

use tercet_wasm_backend::PAGE;

/// Set in a pointer into the heap. The bits below it are the offset.
pub const HEAP_BIT: i64 = 1 << 62;
/// The pointer to nothing.
pub const NULL: i64 = HEAP_BIT - 1;
/// The bytes that `putchar` collects without calling the host.
pub const OUTPUT_BYTES: u32 = 4096;
/// The bytes that `getchar` is lent at a time.
pub const INPUT_BYTES: u32 = 1024;
/// The heap at the start. The original's 25,600 bytes could be used without allocating.
pub const FIRST_HEAP_BYTES: u32 = PAGE;
/// The zeros between the heap and the end of the memory. They stop any scan of a string.
pub const PADDING_BYTES: u32 = PAGE;
/// How many cells from the top a fault or a trace shows.
pub const SHOWN_CELLS: u32 = 4;
/// One check of a pointer can vouch for this many bytes from it on.
pub(crate) const ROOM: i64 = 256;
/// Compiled code may touch a few cells beyond either end of the stack before it checks for them.
const SLACK_BYTES: u32 = 4096;

/// How much memory a program may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Cells on the data stack, up to [`Limits::MOST`].
    pub stack_cells: u32,
    /// Bytes in the heap, up to [`Limits::MOST`].
    pub heap_bytes: u32,
}

impl Limits {
    /// The largest limits. With the code, they fit a 32-bit memory.
    pub const MOST: Self = Self { stack_cells: 1 << 27, heap_bytes: 1 << 31 };
}

impl Default for Limits {
    fn default() -> Self {
        Self { stack_cells: 1 << 22, heap_bytes: 1 << 30 }
    }
}

/// The small blocks that the module allocates and frees without calling the host.
///
/// The host allocates every block, and may then *track* it in a table. When the module frees a
/// tracked block it only *parks* it, on a list for its size, from which it allocates the next of
/// that size. The host takes parked blocks back before the heap grows. All this is outside the
/// heap, where a program cannot spoil it.
///
/// The table has a 32-bit entry for every 8 bytes of the heap, in which at most one tracked block
/// can start. A *link* is a block's offset plus 1, or 0 for the end of a list.
///
/// ```text
/// bits 31 to 5                           bits 4 and 3            bits 2 to 0
/// size if live, next link if parked      0, LIVE or PARKED       the low bits of its offset
/// ```
pub mod blocks {
    /// The sizes that are tracked.
    pub const SIZES: std::ops::RangeInclusive<u32> = 8..=256;
    /// Only a block that starts below this is tracked, so that its link fits.
    pub const MOST_TRACKED: u32 = (1 << 27) - 8;
    /// The state of a block that the program has.
    pub const LIVE: u32 = 1 << 3;
    /// The state of a block that it has freed.
    pub const PARKED: u32 = 2 << 3;
    /// How many bits hold the state and the low bits of the offset.
    pub const TAG_BITS: u32 = 5;
}

/// The cells at [`Layout::heap_size`], for a heap of this many bytes:
///
/// - that size;
/// - for accesses of 1, 2, 4 and 8 bytes, twice the last pointer that they may have;
/// - the two bits above an offset. Cranelift would compute with a constant ahead of a loop, and
///   so give a register to code that hardly ever runs;
/// - how many offsets are not among the last few.
pub fn heap_bounds(size: u64) -> Vec<u8> {
    let size = size.cast_signed();
    let last = |bytes: i64| (HEAP_BIT + size - bytes) << 1;
    [size, last(1), last(2), last(4), last(8), !NULL, size - ROOM + 1]
        .into_iter()
        .flat_map(i64::to_le_bytes)
        .collect()
}

/// Addresses in the module's memory.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The code starts at 0, so a pointer into it is its own address.
    pub code_size: u32,
    /// Eight cells.
    pub registers: u32,
    /// The cells of [`heap_bounds`], the first of which is the heap's size. The host keeps them.
    pub heap_size: u32,
    /// 32 bits: after a fault, the address above the top cell.
    pub final_top: u32,
    /// 32 bits: the number of the statement that is being traced.
    pub statement: u32,
    /// A 32-bit count, and then that many bytes that `putchar` has collected.
    pub output: u32,
    /// Two 32-bit counts, of the bytes that `getchar` has used and been lent, and then those bytes.
    pub input: u32,
    /// Cell 0.
    pub stack: u32,
    /// The address after the last cell that is allowed.
    pub stack_end: u32,
    /// For each size from 0, the 32-bit link of its first parked block.
    pub parked: u32,
    /// The table of [`blocks`].
    pub blocks: u32,
    /// The offsets that the table covers are below this.
    pub tracked: u32,
    /// Offset 0 of the heap.
    pub heap: u32,
    /// The most bytes that the heap may have.
    pub heap_limit: u32,
}

impl Layout {
    /// The layout of a program whose code has this size. Only one that `allocates` has a table.
    pub fn new(code_size: u32, limits: Limits, allocates: bool) -> Self {
        let heap_limit = limits.heap_bytes.min(Limits::MOST.heap_bytes);
        let tracked = if allocates { heap_limit.min(blocks::MOST_TRACKED) } else { 0 };
        let registers = code_size.next_multiple_of(64);
        let output = registers + 128;
        let input = output + 4 + OUTPUT_BYTES;
        let stack = (input + 8 + INPUT_BYTES + SLACK_BYTES).next_multiple_of(64);
        let stack_end = stack + 8 * limits.stack_cells.min(Limits::MOST.stack_cells);
        let parked = stack_end + SLACK_BYTES;
        let table = parked + 4 * (blocks::SIZES.end() + 1);
        Self {
            code_size,
            registers,
            heap_size: registers + 64,
            final_top: registers + 120,
            statement: registers + 124,
            output,
            input,
            stack,
            stack_end,
            parked,
            blocks: table,
            tracked,
            heap: (table + 4 * tracked.div_ceil(8)).next_multiple_of(PAGE),
            heap_limit,
        }
    }

    /// Of the [`heap_bounds`], the one for an access of this many bytes.
    pub(crate) fn bound(&self, bytes: u8) -> u32 {
        self.heap_size + 8 + 8 * bytes.ilog2()
    }

    /// The last two of the [`heap_bounds`].
    pub(crate) fn top_bits(&self) -> u32 {
        self.heap_size + 40
    }

    pub(crate) fn roomy_offsets(&self) -> u32 {
        self.heap_size + 48
    }

    pub(crate) fn initial_pages(&self) -> u32 {
        (self.heap + FIRST_HEAP_BYTES + PADDING_BYTES) / PAGE
    }
}
