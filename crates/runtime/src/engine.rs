//! Wasmtime's settings, and how much address space a program's memory gets.

use std::num::NonZeroUsize;

use wasmtime::{Config, Engine, Memory, MemoryType, Store};

/// The native stack that a program's calls may fill.
const CALL_STACK_BYTES: usize = 64 << 20;
/// With room for the compiler and the host's own functions.
pub(crate) const THREAD_STACK_BYTES: usize = CALL_STACK_BYTES + (16 << 20);
/// How many of the innermost calls a fault reports.
const MOST_FRAMES: usize = 1000;

const MIB: u64 = 1 << 20;
/// Every 32-bit address.
const WHOLE_MEMORY: u64 = 4096 * MIB;
/// What a smaller reservation leaves free, for the compiler and the host.
const HEADROOM: u64 = 192 * MIB;
/// The steps in which a smaller reservation is sought.
const STEP: u64 = 64 * MIB;

/// Address space for a memory, which never moves and so cannot outgrow it.
#[derive(Clone, Copy)]
struct Reservation {
    memory: u64,
    /// Unmapped bytes on each side.
    guard: u64,
}

impl Reservation {
    /// No address and no constant offset below the guard's size needs a bounds check.
    const FULL: Self = Self { memory: WHOLE_MEMORY, guard: 2048 * MIB };

    /// Below [`WHOLE_MEMORY`], Wasmtime compiles a comparison in front of each access.
    fn small(memory: u64) -> Self {
        Self { memory, guard: MIB }
    }
}

/// An engine with the largest reservation that the system grants, as under `ulimit -v`.
pub(crate) fn new(is_interruptible: bool) -> wasmtime::Result<Engine> {
    let full = configure(Reservation::FULL, is_interruptible)?;
    if can_reserve(&full) {
        return Ok(full);
    }
    // With nothing but the memory's first size reserved, a small program can still run.
    let mut memory = WHOLE_MEMORY;
    while memory > 0 && !can_reserve(&configure(Reservation::small(memory + HEADROOM), false)?) {
        memory -= STEP;
    }
    configure(Reservation::small(memory), is_interruptible)
}

fn can_reserve(engine: &Engine) -> bool {
    Memory::new(Store::new(engine, ()), MemoryType::new(0, None)).is_ok()
}

fn configure(reservation: Reservation, is_interruptible: bool) -> wasmtime::Result<Engine> {
    let mut config = Config::new();
    config
        .max_wasm_stack(CALL_STACK_BYTES)
        .async_stack_size(THREAD_STACK_BYTES)
        .wasm_backtrace_max_frames(NonZeroUsize::new(MOST_FRAMES))
        .wasm_branch_hinting(true)
        .native_unwind_info(cfg!(windows))
        .epoch_interruption(is_interruptible)
        .memory_init_cow(false)
        .memory_may_move(false)
        .memory_reservation(reservation.memory)
        .memory_reservation_for_growth(0)
        .memory_guard_size(reservation.guard);
    Engine::new(&config)
}
