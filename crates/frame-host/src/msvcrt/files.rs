//! `stdio.h`: opening a `FILE`, moving in it, and its blocks and flags.

use super::stream::{self, Mode};
use super::{EINVAL, fail, in_c};
use crate::error::{INVALID_PARAMETER, Result, fault};
use crate::kernel32::files::{CREATE_ALWAYS, DELETE_ON_CLOSE, OPEN_ALWAYS, OPEN_EXISTING};
use crate::kernel32::names;
use crate::{Call, MINUS_ONE, Routine, routine};

pub(super) const ROUTINES: &[Routine] = &[
    routine("__p__iob", |call| stream::pointer(call, 0)),
    routine("__iob_func", |call| stream::pointer(call, 0)),
    routine("fopen", |call| open::<1>(call, None)),
    routine("_wfopen", |call| open::<2>(call, None)),
    routine("freopen", reopen),
    routine("_fdopen", from_descriptor),
    routine("_fileno", |call| Ok(first(call)? as u32)),
    routine("fclose", close),
    routine("fflush", flush),
    routine("setvbuf", set_buffering),
    routine("setbuf", set_buffer),
    routine("fread", read),
    routine("fwrite", write),
    routine("fseek", seek),
    routine("ftell", tell),
    routine("rewind", rewind),
    routine("fgetpos", get_position),
    routine("fsetpos", set_position),
    routine("feof", |call| Ok(if first_stream(call)?.is_at_end { IOEOF } else { 0 })),
    routine("ferror", |call| Ok(if first_stream(call)?.has_failed { IOERR } else { 0 })),
    routine("clearerr", clear_flags),
];

/// msvcrt answers with its own flags, not with 1.
const IOEOF: u32 = 0x10;
const IOERR: u32 = 0x20;
const IONBF: u32 = 4;

/// The descriptor of the `FILE` that is the first argument.
fn first(call: &mut Call) -> Result<usize> {
    let [file] = call.arguments()?;
    stream::index(call.process, file)
}

fn first_stream<'a>(call: &'a mut Call) -> Result<&'a mut stream::Stream> {
    let index = first(call)?;
    call.process.crt.streams.get(index)
}

fn status(went_well: bool) -> u32 {
    if went_well { 0 } else { MINUS_ONE }
}

fn mode(text: &str) -> Option<Mode> {
    let letters = text.trim_start().split(',').next()?;
    let disposition = match letters.chars().next()? {
        'r' => OPEN_EXISTING,
        'w' => CREATE_ALWAYS,
        'a' => OPEN_ALWAYS,
        _ => return None,
    };
    let updates = letters.contains('+');
    Some(Mode {
        reads: updates || disposition == OPEN_EXISTING,
        writes: updates || disposition != OPEN_EXISTING,
        appends: disposition == OPEN_ALWAYS,
        is_binary: letters.contains('b'),
        disposition,
        flags: if letters.contains('D') { DELETE_ON_CLOSE } else { 0 },
    })
}

fn open<const N: usize>(call: &mut Call, index: Option<usize>) -> Result {
    let [name, letters] = call.arguments()?;
    in_c(call, 0, |call| {
        let mode = mode(&call.memory.view().text::<N>(letters)?).ok_or(INVALID_PARAMETER)?;
        let name = names::text::<N>(call, name)?;
        let index = stream::open(call.process, &name, mode, index)?;
        stream::pointer(call, index)
    })
}

fn reopen(call: &mut Call) -> Result {
    let [_, _, file] = call.arguments()?;
    let index = stream::index(call.process, file)?;
    stream::close(call.process, index)?;
    open::<1>(call, Some(index))
}

fn from_descriptor(call: &mut Call) -> Result {
    let [descriptor, _mode] = call.arguments()?;
    in_c(call, 0, |call| {
        call.process.crt.streams.get(descriptor as usize)?;
        stream::pointer(call, descriptor as usize)
    })
}

/// Unlike the other routines, it forgives a file that is not open.
fn close(call: &mut Call) -> Result {
    let [file] = call.arguments()?;
    match stream::index(call.process, file) {
        Ok(index) => stream::close(call.process, index).map(status),
        Err(_) => fail(call, EINVAL, MINUS_ONE),
    }
}

/// What is no open file stands for all of them, as null does.
fn flush(call: &mut Call) -> Result {
    let [file] = call.arguments()?;
    match stream::index(call.process, file) {
        Ok(index) => stream::flush(call.process, index).map(status),
        Err(_) => stream::flush_all(call.process).map(status),
    }
}

/// The program's own buffer is not used.
fn set_buffering(call: &mut Call) -> Result {
    let [_, _buffer, how, _size] = call.arguments()?;
    first_stream(call)?.is_unbuffered = how == IONBF;
    Ok(0)
}

fn set_buffer(call: &mut Call) -> Result {
    let [_, buffer] = call.arguments()?;
    first_stream(call)?.is_unbuffered = buffer == 0;
    Ok(0)
}

/// The arguments of `fread` and `fwrite`.
struct Block {
    pointer: u32,
    item_bytes: usize,
    bytes: usize,
    index: usize,
}

fn block(call: &mut Call) -> Result<Block> {
    let [pointer, size, count, file] = call.arguments()?;
    let bytes = size.checked_mul(count).ok_or_else(|| fault("the block is over 4 GiB"))?;
    let index = stream::index(call.process, file)?;
    Ok(Block { pointer, item_bytes: size.max(1) as usize, bytes: bytes as usize, index })
}

fn read(call: &mut Call) -> Result {
    let block = block(call)?;
    let mut length = 0;
    for place in call.memory.bytes_mut(block.pointer, block.bytes)? {
        let Some(byte) = stream::read(call.process, block.index)? else { break };
        *place = byte;
        length += 1;
    }
    Ok((length / block.item_bytes) as u32)
}

fn write(call: &mut Call) -> Result {
    let block = block(call)?;
    let bytes = call.memory.view().bytes(block.pointer, block.bytes)?;
    let is_written = stream::write(call.process, block.index, bytes)?;
    Ok(if is_written { (block.bytes / block.item_bytes) as u32 } else { 0 })
}

fn go_to(call: &mut Call, distance: u32, origin: u32) -> Result {
    let index = first(call)?;
    in_c(call, MINUS_ONE, |call| {
        stream::seek(call.process, index, distance as i32, origin).map(|_| 0)
    })
}

fn seek(call: &mut Call) -> Result {
    let [_, distance, origin] = call.arguments()?;
    go_to(call, distance, origin)
}

fn tell(call: &mut Call) -> Result {
    let index = first(call)?;
    in_c(call, MINUS_ONE, |call| Ok(stream::tell(call.process, index)? as u32))
}

fn rewind(call: &mut Call) -> Result {
    go_to(call, 0, 0)?;
    clear_flags(call)
}

fn get_position(call: &mut Call) -> Result {
    let [_, result] = call.arguments()?;
    let index = first(call)?;
    in_c(call, MINUS_ONE, |call| {
        let position = stream::tell(call.process, index)?;
        call.memory.write(result, &position.to_le_bytes()).map(|()| 0)
    })
}

fn set_position(call: &mut Call) -> Result {
    let [_, position] = call.arguments()?;
    let position = call.memory.view().dword(position)?;
    go_to(call, position, 0)
}

fn clear_flags(call: &mut Call) -> Result {
    let stream = first_stream(call)?;
    stream.is_at_end = false;
    stream.has_failed = false;
    Ok(0)
}
