//! `stdio.h`: formats, lines and characters.

use super::stream::{self, STDERR, STDIN, STDOUT};
use super::{EINVAL, errno, fail, strings};
use crate::error::{Result, fault};
use crate::format::{self, Text, Values};
use crate::{Call, MINUS_ONE, Routine, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine("printf", printf::<1, false>),
    routine("vprintf", printf::<1, true>),
    routine("wprintf", printf::<2, false>),
    routine("vwprintf", printf::<2, true>),
    routine("fprintf", fprintf::<1, false>),
    routine("vfprintf", fprintf::<1, true>),
    routine("fwprintf", fprintf::<2, false>),
    routine("vfwprintf", fprintf::<2, true>),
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
    routine("fputs", fputs),
    routine("perror", perror),
    routine("putchar", |call| put(call, STDOUT)),
    routine("fputc", fputc),
    routine("putc", fputc),
    routine("getchar", |call| get(call, STDIN)),
    routine("fgetc", fgetc),
    routine("getc", fgetc),
    routine("ungetc", ungetc),
    routine("gets", gets),
    routine("fgets", fgets),
];

const EOF: u32 = MINUS_ONE;
/// The longest text of one call, which bounds the host's memory.
const MOST_UNITS: u32 = 1 << 28;
const MOST_PUSHED_BACK: usize = 4096;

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
    print::<N>(call, STDOUT, format, values)
}

fn fprintf<const N: usize, const LIST: bool>(call: &mut Call) -> Result {
    let [file, format] = call.arguments()?;
    let index = stream::index(call.process, file)?;
    let values = Values::after::<LIST>(call, 2)?;
    print::<N>(call, index, format, values)
}

#[inline]
fn print<const N: usize>(call: &mut Call, index: usize, format: u32, values: Values) -> Result {
    formatted::<N>(call, (format, values), u32::MAX, |call, bytes, length| {
        let is_written = stream::write(call.process, index, &text::convert::<N, 1>(bytes))?;
        Ok(if is_written { length } else { EOF })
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
    stream::write(call.process, STDOUT, &line)?;
    Ok(if stream::write(call.process, STDOUT, b"\n")? { 0 } else { EOF })
}

fn fputs(call: &mut Call) -> Result {
    let [string, file] = call.arguments()?;
    let index = stream::index(call.process, file)?;
    let bytes = call.memory.view().string::<1>(string)?;
    Ok(if stream::write(call.process, index, bytes)? { 0 } else { EOF })
}

fn perror(call: &mut Call) -> Result {
    let [prefix] = call.arguments()?;
    let number = errno(call)?;
    let view = call.memory.view();
    let mut line = if prefix == 0 { Vec::new() } else { view.string::<1>(prefix)?.to_vec() };
    if !line.is_empty() {
        line.extend(b": ");
    }
    line.extend(strings::error_message(view.dword(number)?).bytes());
    line.push(b'\n');
    stream::write(call.process, STDERR, &line).map(|_| 0)
}

/// Writes the character that is the first argument.
#[inline]
fn put(call: &mut Call, index: usize) -> Result {
    let [character] = call.arguments()?;
    Ok(if stream::write(call.process, index, &[character as u8])? { character & 0xFF } else { EOF })
}

fn fputc(call: &mut Call) -> Result {
    let [_, file] = call.arguments()?;
    let index = stream::index(call.process, file)?;
    put(call, index)
}

#[inline]
fn get(call: &mut Call, index: usize) -> Result {
    Ok(stream::read(call.process, index)?.map_or(EOF, u32::from))
}

fn fgetc(call: &mut Call) -> Result {
    let [file] = call.arguments()?;
    let index = stream::index(call.process, file)?;
    get(call, index)
}

fn ungetc(call: &mut Call) -> Result {
    let [character, file] = call.arguments()?;
    let index = stream::index(call.process, file)?;
    let stream = call.process.crt.streams.get(index)?;
    if character == EOF || !stream.mode.reads || stream.pushed_back.len() >= MOST_PUSHED_BACK {
        return Ok(EOF);
    }
    stream.pushed_back.push(character as u8);
    stream.is_at_end = false;
    Ok(character & 0xFF)
}

fn gets(call: &mut Call) -> Result {
    let [buffer] = call.arguments()?;
    let mut end = buffer;
    loop {
        match stream::read(call.process, STDIN)? {
            None if end == buffer => return Ok(0),
            None | Some(b'\n') => return call.memory.write(end, &[0]).map(|()| buffer),
            Some(byte) => call.memory.write(end, &[byte])?,
        }
        end += 1;
    }
}

/// The line keeps its end.
fn fgets(call: &mut Call) -> Result {
    let [buffer, room, file] = call.arguments()?;
    let index = stream::index(call.process, file)?;
    if room as i32 <= 0 {
        return fail(call, EINVAL, 0);
    }
    let mut line = Vec::new();
    while line.len() + 1 < room as usize && line.last() != Some(&b'\n') {
        match stream::read(call.process, index)? {
            Some(byte) => line.push(byte),
            None if line.is_empty() => return Ok(0),
            None => break,
        }
    }
    call.memory.write_string::<1>(buffer, &line).map(|()| buffer)
}
