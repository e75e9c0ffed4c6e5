//! Where the machine's parts are in the module's memory, and what its pointers look like.
//!
//! ```text
//! | code: strings, labels | registers | output | slack | stack | slack | heap ... |
//! ```

use tercet_wasm::PAGE;

/// Set in a pointer into the heap. The bits below it are the offset.
pub const HEAP_BIT: i64 = 1 << 62;
/// The pointer to nothing.
pub const NULL: i64 = HEAP_BIT - 1;
/// The bytes that `putchar` collects without calling the host.
pub const OUTPUT_BYTES: u32 = 4096;
/// Compiled code may fetch a few cells from below the stack before it knows whether it needs them,
/// and a library routine pushes its results before their room is checked.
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

/// Addresses in the module's memory.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The code starts at 0, so a pointer into it is its own address.
    pub code_size: u32,
    /// Eight cells.
    pub registers: u32,
    /// A 32-bit count, and then that many bytes that `putchar` has collected.
    pub output: u32,
    /// Cell 0.
    pub stack: u32,
    /// The address after the last cell that is allowed.
    pub stack_end: u32,
    /// Offset 0 of the heap, which reaches to the end of the memory.
    pub heap: u32,
    /// The most bytes that the heap may have.
    pub heap_limit: u32,
}

impl Layout {
    /// The layout of a program whose code has this size.
    pub fn new(code_size: u32, limits: Limits) -> Self {
        let registers = code_size.next_multiple_of(64);
        let output = registers + 64;
        let stack = (output + 4 + OUTPUT_BYTES + SLACK_BYTES).next_multiple_of(64);
        let stack_end = stack + 8 * limits.stack_cells.min(Limits::MOST.stack_cells);
        let heap = (stack_end + SLACK_BYTES).next_multiple_of(PAGE);
        let heap_limit = limits.heap_bytes.min(Limits::MOST.heap_bytes);
        Self { code_size, registers, output, stack, stack_end, heap, heap_limit }
    }

    /// The heap starts with one page. The original's 25,600 bytes could be used without allocating.
    pub(crate) fn initial_pages(&self) -> u32 {
        self.heap / PAGE + 1
    }
}
