//! The C library. Its small routines are here.

mod numbers;
mod stdio;
mod strings;

use std::time::SystemTime;

use super::error::{Error, Result};
use super::heap::{Owner, Resize};
use super::{Call, Routine, routine};

pub(super) const ROUTINES: &[&[Routine]] =
    &[OWN, numbers::ROUTINES, stdio::ROUTINES, strings::ROUTINES];

const OWN: &[Routine] = &[
    routine("exit", exit),
    routine("_exit", exit),
    routine("abort", |_| Err(Error::Exit(3))),
    routine("_errno", errno),
    routine("malloc", malloc),
    routine("calloc", calloc),
    routine("realloc", realloc),
    routine("free", free),
    routine("_msize", size),
    routine("rand", rand),
    routine("srand", srand),
    routine("time", time),
    routine("clock", |call| Ok(call.process.started.elapsed().as_millis() as u32)),
];

const ENOMEM: u32 = 12;
const EINVAL: u32 = 22;
const ERANGE: u32 = 34;

/// What the C library remembers.
pub(super) struct Crt {
    seed: u32,
    /// Where `strtok` and `wcstok` go on.
    tokens: [u32; 2],
    /// A pointer to `errno`, once that has been needed.
    errno: Option<u32>,
}

impl Default for Crt {
    fn default() -> Self {
        Self { seed: 1, tokens: [0; 2], errno: None }
    }
}

fn exit(call: &mut Call) -> Result {
    let [status] = call.arguments()?;
    Err(Error::Exit(status))
}

fn errno(call: &mut Call) -> Result {
    let pointer = call.process.crt.errno.map_or_else(|| call.reserve(4), Ok)?;
    Ok(*call.process.crt.errno.insert(pointer))
}

/// Sets `errno`, unless the memory has no room left even for that.
#[cold]
fn fail(call: &mut Call, number: u32, result: u32) -> Result {
    if let Ok(pointer) = errno(call) {
        call.memory.report(pointer, number)?;
    }
    Ok(result)
}

#[inline]
fn allocate(call: &mut Call, size: u32, zeroed: bool) -> Result {
    let pointer = call.process.heap.allocate(&mut call.memory, Owner::MALLOC, size, zeroed);
    pointer.map_or_else(|| fail(call, ENOMEM, 0), Ok)
}

fn malloc(call: &mut Call) -> Result {
    let [size] = call.arguments()?;
    allocate(call, size, false)
}

fn calloc(call: &mut Call) -> Result {
    let [count, size] = call.arguments()?;
    allocate(call, count.saturating_mul(size), true)
}

fn realloc(call: &mut Call) -> Result {
    match call.arguments()? {
        [0, size] => allocate(call, size, false),
        [_, 0] => free(call),
        [pointer, size] => {
            let (heap, memory) = (&mut call.process.heap, &mut call.memory);
            let block = heap.block(memory, Owner::MALLOC, pointer)?;
            let pointer =
                heap.resize(memory, block, size, Resize { may_move: true, zeroed: false });
            pointer.map_or_else(|| fail(call, ENOMEM, 0), Ok)
        }
    }
}

fn free(call: &mut Call) -> Result {
    let [pointer] = call.arguments()?;
    if pointer != 0 {
        let block = call.process.heap.block(&mut call.memory, Owner::MALLOC, pointer)?;
        call.process.heap.free(block);
    }
    Ok(0)
}

fn size(call: &mut Call) -> Result {
    let [pointer] = call.arguments()?;
    Ok(call.process.heap.block(&mut call.memory, Owner::MALLOC, pointer)?.size)
}

fn rand(call: &mut Call) -> Result {
    let seed = &mut call.process.crt.seed;
    *seed = seed.wrapping_mul(214_013).wrapping_add(2_531_011);
    Ok((*seed >> 16) & 0x7FFF)
}

fn srand(call: &mut Call) -> Result {
    [call.process.crt.seed] = call.arguments()?;
    Ok(0)
}

fn time(call: &mut Call) -> Result {
    let [pointer] = call.arguments()?;
    let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as u32;
    call.memory.report(pointer, seconds)?;
    Ok(seconds)
}
