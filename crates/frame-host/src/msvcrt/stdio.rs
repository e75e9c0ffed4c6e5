//! `stdio.h`, on the standard streams and on buffers.

use tercet_runtime::streams::{Next, Stream};

use super::{EINVAL, fail};
use crate::error::{Result, fault};
use crate::format::{self, Text, Values};
use crate::{Call, MINUS_ONE, Process, Routine, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine("printf", printf::<1, false>),
    routine("vprintf", printf::<1, true>),
    routine("wprintf", printf::<2, false>),
    routine("vwprintf", printf::<2, true>),
    routine("sprintf", sprintf::<1, false>),
    routine("vsprintf", sprintf::<1, true>),
    routine("swprintf", sprintf::<2, false>),
    routine("vswprintf", sprintf::<2, true>),
    routine("_snprintf", snprintf::<1, false>),
    routine("_vsnprintf", snprintf::<1, true>),
    routine("_snwprintf", snprintf::<2, false>),
    routine("_vsnwprintf", snprintf::<2, true>),
    routine("_scprintf", scprintf::<1, false>),
    routine("_vscprintf", scprintf::<1, true>),
    routine("_scwprintf", scprintf::<2, false>),
    routine("_vscwprintf", scprintf::<2, true>),
    routine("puts", puts::<1>),
    routine("_putws", puts::<2>),
    routine("putchar", putchar),
    routine("getchar", |call| Ok(read(call.process)?.map_or(EOF, u32::from))),
    routine("gets", gets),
    routine("fflush", fflush),
];

const EOF: u32 = MINUS_ONE;
/// The longest text of one call, which bounds the host's memory.
const MOST_UNITS: u32 = 1 << 28;

/// Formats, keeping at most `kept` units, and lets `finish` use the bytes and the whole length.
#[inline]
fn formatted<const N: usize>(
    call: &mut Call,
    (format, values): (u32, Values),
    kept: u32,
    finish: impl FnOnce(&mut Call, &[u8], u32) -> Result,
) -> Result {
    if format == 0 {
        return fail(call, EINVAL, MINUS_ONE);
    }
    let mut out = Text::<N>::new(std::mem::take(&mut call.process.scratch), kept.min(MOST_UNITS));
    format::printf(&mut out, &mut call.memory, format, values)?;
    if out.length.min(kept.into()) > MOST_UNITS.into() {
        return Err(fault(format!("the text would be longer than {MOST_UNITS} characters")));
    }
    let result = finish(call, &out.bytes, i32::try_from(out.length).map_or(EOF, |n| n as u32));
    call.process.scratch = out.bytes;
    result
}

fn printf<const N: usize, const LIST: bool>(call: &mut Call) -> Result {
    let [format] = call.arguments()?;
    let values = Values::after::<LIST>(call, 1)?;
    formatted::<N>(call, (format, values), u32::MAX, |call, bytes, length| {
        Ok(if call.process.print(Stream::Out, &text::convert::<N, 1>(bytes))? {
            length
        } else {
            EOF
        })
    })
}

fn sprintf<const N: usize, const LIST: bool>(call: &mut Call) -> Result {
    let [buffer, format] = call.arguments()?;
    let values = Values::after::<LIST>(call, 2)?;
    formatted::<N>(call, (format, values), u32::MAX, |call, bytes, length| {
        call.memory.write_string::<N>(buffer, bytes).map(|()| length)
    })
}

/// A text that fills the buffer gets no closing zero, and a longer one gives −1.
fn snprintf<const N: usize, const LIST: bool>(call: &mut Call) -> Result {
    let [buffer, room, format] = call.arguments()?;
    let values = Values::after::<LIST>(call, 3)?;
    formatted::<N>(call, (format, values), room, |call, bytes, length| {
        if length < room {
            call.memory.write_string::<N>(buffer, bytes)?;
        } else {
            call.memory.write(buffer, bytes)?;
        }
        Ok(if length <= room || buffer == 0 { length } else { MINUS_ONE })
    })
}

fn scprintf<const N: usize, const LIST: bool>(call: &mut Call) -> Result {
    let [format] = call.arguments()?;
    let values = Values::after::<LIST>(call, 1)?;
    formatted::<N>(call, (format, values), 0, |_, _, length| Ok(length))
}

fn puts<const N: usize>(call: &mut Call) -> Result {
    let [string] = call.arguments()?;
    let line = text::convert::<N, 1>(call.memory.view().string::<N>(string)?);
    call.process.print(Stream::Out, &line)?;
    Ok(if call.process.print(Stream::Out, b"\n")? { 0 } else { EOF })
}

fn putchar(call: &mut Call) -> Result {
    let [character] = call.arguments()?;
    Ok(if call.process.print(Stream::Out, &[character as u8])? { character & 0xFF } else { EOF })
}

/// Reads in text mode: CR LF is LF, and Ctrl+Z is the end.
#[inline]
fn read(Process { input, output, .. }: &mut Process) -> Result<Option<u8>> {
    let byte = match input.peek(output)? {
        Next::Byte(0x1A) | Next::End | Next::Error => return Ok(None),
        Next::Byte(byte) => byte,
    };
    input.consume(1);
    if byte == b'\r' && input.peek(output)? == Next::Byte(b'\n') {
        input.consume(1);
        return Ok(Some(b'\n'));
    }
    Ok(Some(byte))
}

fn gets(call: &mut Call) -> Result {
    let [buffer] = call.arguments()?;
    let mut end = buffer;
    loop {
        match read(call.process)? {
            None if end == buffer => return Ok(0),
            None | Some(b'\n') => return call.memory.write(end, &[0]).map(|()| buffer),
            Some(byte) => call.memory.write(end, &[byte])?,
        }
        end += 1;
    }
}

/// A program has no way to name a stream, so any argument means all of them.
fn fflush(call: &mut Call) -> Result {
    let [_stream] = call.arguments()?;
    call.process.output.flush()?;
    Ok(if call.process.output.is_intact(Stream::Out) { 0 } else { EOF })
}
