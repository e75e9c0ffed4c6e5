//! The C library. Its small routines are here.

mod descriptors;
mod environment;
mod files;
mod numbers;
mod paths;
mod scan;
mod stdio;
mod stream;
mod strings;
mod time;

use self::stream::Streams;
use super::error::{self, Error, Result};
use super::heap::{Owner, Resize};
use super::{Call, Process, Routine, routine};

pub(super) const ROUTINES: &[&[Routine]] = &[
    OWN,
    descriptors::ROUTINES,
    environment::ROUTINES,
    files::ROUTINES,
    numbers::ROUTINES,
    paths::ROUTINES,
    scan::ROUTINES,
    stdio::ROUTINES,
    strings::ROUTINES,
    time::ROUTINES,
];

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
];

const ENOENT: u32 = 2;
const EBADF: u32 = 9;
const ENOMEM: u32 = 12;
const EACCES: u32 = 13;
const EEXIST: u32 = 17;
const EXDEV: u32 = 18;
const EINVAL: u32 = 22;
const EMFILE: u32 = 24;
const ENOSPC: u32 = 28;
const ERANGE: u32 = 34;
const ENOTEMPTY: u32 = 41;

/// What the C library remembers.
pub(super) struct Crt {
    seed: u32,
    /// Where `strtok` and `wcstok` go on.
    tokens: [u32; 2],
    /// A pointer to `errno`, once that has been needed.
    errno: Option<u32>,
    /// Likewise to the one `struct tm`, and to the one text of `asctime`.
    calendar: Option<u32>,
    streams: Streams,
}

impl Default for Crt {
    fn default() -> Self {
        Self { seed: 1, tokens: [0; 2], errno: None, calendar: None, streams: Streams::default() }
    }
}

/// Writes what the program has left in its buffers.
pub(super) fn end(process: &mut Process) {
    // Nobody is left to hear of a failure.
    _ = stream::flush_all(process);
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

/// Turns a failure of kernel32's kind into one of C's: `errno`, and the result `failure`.
fn in_c(call: &mut Call, failure: u32, work: impl FnOnce(&mut Call) -> Result) -> Result {
    let code = match work(call) {
        Err(Error::Code(code)) => code,
        other => return other,
    };
    call.process.last_error = code;
    let number = match code {
        error::FILE_NOT_FOUND | error::PATH_NOT_FOUND | error::NAME_TOO_LONG => ENOENT,
        error::ACCESS_DENIED | error::SHARING_VIOLATION | error::WRITE_PROTECT => EACCES,
        error::FILE_EXISTS | error::ALREADY_EXISTS => EEXIST,
        error::INVALID_HANDLE => EBADF,
        error::TOO_MANY_OPEN_FILES => EMFILE,
        error::NOT_ENOUGH_MEMORY => ENOMEM,
        error::NOT_SAME_DEVICE => EXDEV,
        error::DISK_FULL => ENOSPC,
        error::DIR_NOT_EMPTY => ENOTEMPTY,
        error::INSUFFICIENT_BUFFER => ERANGE,
        _ => EINVAL,
    };
    fail(call, number, failure)
}

/// A text in a new block of `malloc`, or null.
fn allocate_text<const N: usize>(call: &mut Call, bytes: &[u8], least: u32) -> Result {
    let pointer = allocate(call, least.max((bytes.len() + N) as u32), false)?;
    if pointer != 0 {
        call.memory.write_string::<N>(pointer, bytes)?;
    }
    Ok(pointer)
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
