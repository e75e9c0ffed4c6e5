//! `io.h`: files by their descriptors.

use super::in_c;
use super::stream::{self, Mode};
use crate::error::{INVALID_HANDLE, INVALID_PARAMETER, Result, WRITE_FAULT, require};
use crate::kernel32::files::{
    CREATE_ALWAYS, CREATE_NEW, DELETE_ON_CLOSE, OPEN_ALWAYS, OPEN_EXISTING, TRUNCATE_EXISTING,
};
use crate::kernel32::names;
use crate::kernel32::paths::READ_ONLY;
use crate::{Call, MINUS_ONE, Routine, routine};

pub(super) const ROUTINES: &[Routine] = &[
    routine("_open", |call| in_c(call, MINUS_ONE, open::<1>)),
    routine("_wopen", |call| in_c(call, MINUS_ONE, open::<2>)),
    routine("_close", |call| in_c(call, MINUS_ONE, close)),
    routine("_read", |call| in_c(call, MINUS_ONE, read)),
    routine("_write", |call| in_c(call, MINUS_ONE, write)),
    routine("_lseek", |call| in_c(call, MINUS_ONE, seek)),
    routine("_tell", |call| in_c(call, MINUS_ONE, tell)),
    routine("_filelength", |call| in_c(call, MINUS_ONE, length)),
    routine("_setmode", |call| in_c(call, MINUS_ONE, set_mode)),
    routine("_isatty", |call| in_c(call, 0, is_terminal)),
];

const O_WRONLY: u32 = 1;
const O_RDWR: u32 = 2;
const O_APPEND: u32 = 8;
const O_TEMPORARY: u32 = 0x40;
const O_CREAT: u32 = 0x100;
const O_TRUNC: u32 = 0x200;
const O_EXCL: u32 = 0x400;
const O_TEXT: u32 = 0x4000;
const O_BINARY: u32 = 0x8000;
const S_IWRITE: u32 = 0x80;
/// msvcrt's answer for a device.
const FDEV: u32 = 0x40;

fn open<const N: usize>(call: &mut Call) -> Result {
    let [name, how] = call.arguments()?;
    let has = |flag: u32| how & flag != 0;
    let disposition = match (has(O_CREAT), has(O_TRUNC)) {
        (true, _) if has(O_EXCL) => CREATE_NEW,
        (true, true) => CREATE_ALWAYS,
        (true, false) => OPEN_ALWAYS,
        (false, true) => TRUNCATE_EXISTING,
        (false, false) => OPEN_EXISTING,
    };
    let mut flags = if has(O_TEMPORARY) { DELETE_ON_CLOSE } else { 0 };
    if has(O_CREAT) && call.arguments::<3>()?[2] & S_IWRITE == 0 {
        flags |= READ_ONLY;
    }
    let mode = Mode {
        reads: !has(O_WRONLY),
        writes: has(O_WRONLY | O_RDWR),
        appends: has(O_APPEND),
        is_binary: has(O_BINARY),
        disposition,
        flags,
    };
    let name = names::text::<N>(call, name)?;
    Ok(stream::open(call.process, &name, mode, None)? as u32)
}

/// The first argument, which must be open.
fn descriptor(call: &mut Call) -> Result<usize> {
    let [descriptor] = call.arguments()?;
    call.process.crt.streams.get(descriptor as usize).map(|_| descriptor as usize)
}

fn close(call: &mut Call) -> Result {
    let index = descriptor(call)?;
    require(stream::close(call.process, index)?, WRITE_FAULT).map(|()| 0)
}

/// A file on disk fills the buffer if it can. A pipe or a terminal gives what it has.
fn read(call: &mut Call) -> Result {
    let [_, buffer, most] = call.arguments()?;
    let index = descriptor(call)?;
    require(call.process.crt.streams.get(index)?.mode.reads, INVALID_HANDLE)?;
    let mut length = 0;
    for place in call.memory.bytes_mut(buffer, most as usize)? {
        if length > 0 && stream::would_wait(call.process, index) {
            break;
        }
        let Some(byte) = stream::read(call.process, index)? else { break };
        *place = byte;
        length += 1;
    }
    Ok(length)
}

fn write(call: &mut Call) -> Result {
    let [_, buffer, length] = call.arguments()?;
    let index = descriptor(call)?;
    require(call.process.crt.streams.get(index)?.mode.writes, INVALID_HANDLE)?;
    let bytes = call.memory.view().bytes(buffer, length as usize)?;
    let is_written =
        stream::write(call.process, index, bytes)? && stream::flush(call.process, index)?;
    require(is_written, WRITE_FAULT).map(|()| length)
}

fn seek(call: &mut Call) -> Result {
    let [descriptor, distance, origin] = call.arguments()?;
    Ok(stream::seek(call.process, descriptor as usize, distance as i32, origin)? as u32)
}

fn tell(call: &mut Call) -> Result {
    let index = descriptor(call)?;
    Ok(stream::tell(call.process, index)? as u32)
}

fn length(call: &mut Call) -> Result {
    let index = descriptor(call)?;
    let here = stream::tell(call.process, index)?;
    let end = stream::seek(call.process, index, 0, 2)?;
    stream::seek(call.process, index, here as i32, 0)?;
    Ok(end as u32)
}

/// Returns the mode that it had.
fn set_mode(call: &mut Call) -> Result {
    let [descriptor, wanted] = call.arguments()?;
    let mode = &mut call.process.crt.streams.get(descriptor as usize)?.mode;
    require(wanted == O_TEXT || wanted == O_BINARY, INVALID_PARAMETER)?;
    let old = if mode.is_binary { O_BINARY } else { O_TEXT };
    mode.is_binary = wanted == O_BINARY;
    Ok(old)
}

fn is_terminal(call: &mut Call) -> Result {
    let index = descriptor(call)?;
    Ok(if stream::is_terminal(call.process, index)? { FDEV } else { 0 })
}
