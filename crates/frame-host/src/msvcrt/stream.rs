//! The C library's open files: their buffers, and text mode.
//!
//! One table serves both descriptors and `FILE`s. A descriptor is an index into it. A `FILE` pointer
//! leads to the same index of an array in the program's memory, whose bytes are not used.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};

use tercet_runtime::before_waiting;
use tercet_runtime::streams::{self, Next};

use crate::error::{
    INVALID_HANDLE, NEGATIVE_SEEK, Result, SEEK_ON_DEVICE, TOO_MANY_OPEN_FILES, fault, require,
};
use crate::kernel32::files::{self, GENERIC_READ, GENERIC_WRITE, Request};
use crate::kernel32::handles::{Object, READ, WRITE};
use crate::{Call, Process};

pub(super) const STDIN: usize = 0;
pub(super) const STDOUT: usize = 1;
pub(super) const STDERR: usize = 2;

const MOST_STREAMS: usize = 512;
/// The size of msvcrt's `FILE`.
const FILE_BYTES: u32 = 32;
const BUFFER_BYTES: usize = 16 << 10;
const CTRL_Z: u8 = 0x1A;

/// How a file is opened.
#[derive(Clone, Copy, Default)]
pub(super) struct Mode {
    pub reads: bool,
    pub writes: bool,
    pub appends: bool,
    pub is_binary: bool,
    /// As for `CreateFile`.
    pub disposition: u32,
    pub flags: u32,
}

enum Target {
    Input,
    Output(streams::Stream),
    Null,
    File(Buffered),
}

pub(super) struct Stream {
    target: Target,
    /// The handle of kernel32 that it must close.
    handle: Option<u32>,
    pub mode: Mode,
    /// What `ungetc` has put back, the last byte first to be read.
    pub pushed_back: Vec<u8>,
    pub is_at_end: bool,
    pub has_failed: bool,
    pub is_unbuffered: bool,
}

/// At most one of the two buffers holds anything.
struct Buffered {
    file: File,
    ahead: Vec<u8>,
    consumed: usize,
    unwritten: Vec<u8>,
    appends: bool,
}

impl Buffered {
    /// Makes the file's own content and position what the program takes them for.
    fn settle(&mut self) -> io::Result<()> {
        let unread = self.ahead.len() - self.consumed;
        if unread > 0 {
            self.file.seek(SeekFrom::Current(-(unread as i64)))?;
        }
        self.ahead.clear();
        self.consumed = 0;
        if self.unwritten.is_empty() {
            return Ok(());
        }
        if self.appends {
            // A pipe has no end to go to.
            _ = self.file.seek(SeekFrom::End(0));
        }
        before_waiting();
        let result = self.file.write_all(&self.unwritten);
        self.unwritten.clear();
        result
    }

    fn peek(&mut self) -> io::Result<Option<u8>> {
        if self.consumed == self.ahead.len() {
            self.settle()?;
            before_waiting();
            let mut bytes = [0; BUFFER_BYTES];
            let length = loop {
                match self.file.read(&mut bytes) {
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    result => break result?,
                }
            };
            self.ahead.extend(&bytes[..length]);
        }
        Ok(self.ahead.get(self.consumed).copied())
    }

    fn write(&mut self, bytes: &[u8], is_binary: bool) -> io::Result<()> {
        if !self.ahead.is_empty() {
            self.settle()?;
        }
        for part in bytes.chunks(BUFFER_BYTES) {
            for &byte in part {
                if byte == b'\n' && !is_binary {
                    self.unwritten.push(b'\r');
                }
                self.unwritten.push(byte);
            }
            if self.unwritten.len() >= BUFFER_BYTES {
                self.settle()?;
            }
        }
        Ok(())
    }
}

impl Stream {
    fn new(target: Target, handle: Option<u32>, mode: Mode) -> Self {
        Self {
            target,
            handle,
            mode,
            pushed_back: Vec::new(),
            is_at_end: false,
            has_failed: false,
            is_unbuffered: false,
        }
    }

    /// Returns whether that went well.
    fn settle(&mut self) -> bool {
        let Target::File(buffered) = &mut self.target else { return true };
        let is_written = buffered.unwritten.is_empty() || buffered.settle().is_ok();
        self.has_failed |= !is_written;
        is_written
    }
}

pub(super) struct Streams {
    table: Vec<Option<Stream>>,
    /// A pointer to the array of `FILE`s, once that has been needed.
    array: Option<u32>,
}

impl Default for Streams {
    fn default() -> Self {
        let reading = Mode { reads: true, ..Mode::default() };
        let writing = Mode { writes: true, ..Mode::default() };
        let table = vec![
            Some(Stream::new(Target::Input, None, reading)),
            Some(Stream::new(Target::Output(streams::Stream::Out), None, writing)),
            Some(Stream::new(Target::Output(streams::Stream::Err), None, writing)),
        ];
        Self { table, array: None }
    }
}

impl Streams {
    #[inline]
    pub fn get(&mut self, index: usize) -> Result<&mut Stream> {
        Ok(self.table.get_mut(index).and_then(Option::as_mut).ok_or(INVALID_HANDLE)?)
    }
}

/// The `FILE` pointer for a descriptor.
pub(super) fn pointer(call: &mut Call, index: usize) -> Result {
    let array = match call.process.crt.streams.array {
        Some(array) => array,
        None => call.reserve(MOST_STREAMS as u32 * FILE_BYTES)?,
    };
    call.process.crt.streams.array = Some(array);
    Ok(array + index as u32 * FILE_BYTES)
}

/// The descriptor of an open `FILE`.
pub(super) fn index(process: &mut Process, pointer: u32) -> Result<usize> {
    let streams = &mut process.crt.streams;
    let offset = streams.array.map_or(u32::MAX, |array| pointer.wrapping_sub(array));
    let index = (offset / FILE_BYTES) as usize;
    match streams.get(index) {
        Ok(_) if offset.is_multiple_of(FILE_BYTES) => Ok(index),
        _ if pointer == 0 => Err(fault("the file is null; did `fopen` fail?")),
        _ => Err(fault(format!("${pointer:08X} is not an open file"))),
    }
}

/// Opens a file as this descriptor, or as the first free one.
pub(super) fn open(
    process: &mut Process,
    name: &str,
    mode: Mode,
    index: Option<usize>,
) -> Result<usize> {
    let table = &process.crt.streams.table;
    let index = index.or(table.iter().position(Option::is_none)).unwrap_or(table.len());
    require(index < MOST_STREAMS, TOO_MANY_OPEN_FILES)?;
    let rights =
        if mode.reads { GENERIC_READ } else { 0 } | if mode.writes { GENERIC_WRITE } else { 0 };
    let request =
        Request { rights, shared: READ | WRITE, disposition: mode.disposition, flags: mode.flags };
    let handle = files::open(process, name, request)?;
    let target = match process.kernel.handles.get(handle)? {
        Object::Input => Target::Input,
        Object::Output(stream) => Target::Output(*stream),
        Object::Null | Object::Listing(_) => Target::Null,
        Object::File(open) => Target::File(Buffered {
            file: open.file.try_clone()?,
            ahead: Vec::new(),
            consumed: 0,
            unwritten: Vec::new(),
            appends: mode.appends,
        }),
    };
    let table = &mut process.crt.streams.table;
    table.resize_with(table.len().max(index + 1), || None);
    table[index] = Some(Stream::new(target, Some(handle), mode));
    Ok(index)
}

/// Returns whether all was written.
pub(super) fn close(process: &mut Process, index: usize) -> Result<bool> {
    let is_written = flush(process, index)?;
    let handle = process.crt.streams.table[index].take().and_then(|stream| stream.handle);
    if let Some(handle) = handle {
        process.kernel.handles.close(handle, &process.permissions)?;
    }
    Ok(is_written)
}

/// Returns whether all was written.
pub(super) fn flush(process: &mut Process, index: usize) -> Result<bool> {
    let stream = process.crt.streams.get(index)?;
    let Target::Output(standard) = stream.target else { return Ok(stream.settle()) };
    process.output.flush()?;
    Ok(process.output.is_intact(standard))
}

/// Returns whether all was written.
pub(super) fn flush_all(process: &mut Process) -> Result<bool> {
    let mut is_written = true;
    for stream in process.crt.streams.table.iter_mut().flatten() {
        is_written &= stream.settle();
    }
    process.output.flush()?;
    Ok(is_written && process.output.is_intact(streams::Stream::Out))
}

/// Returns whether the bytes were taken. Only a file on disk gets CR LF for LF.
#[inline]
pub(super) fn write(process: &mut Process, index: usize, bytes: &[u8]) -> Result<bool> {
    let Ok(stream) = process.crt.streams.get(index) else { return Ok(false) };
    let is_taken = match &mut stream.target {
        _ if !stream.mode.writes => false,
        &mut Target::Output(standard) => {
            process.output.write(standard, bytes)?;
            process.output.is_intact(standard)
        }
        Target::File(buffered) => buffered.write(bytes, stream.mode.is_binary).is_ok(),
        Target::Null => true,
        Target::Input => false,
    };
    stream.has_failed |= !is_taken;
    if stream.is_unbuffered { Ok(flush(process, index)? && is_taken) } else { Ok(is_taken) }
}

/// The next byte as it is in the file. It is used up if `takes` says so.
#[inline]
fn next_raw(process: &mut Process, index: usize, takes: impl FnOnce(u8) -> bool) -> Result<Next> {
    let stream = process.crt.streams.get(index)?;
    let next = match &mut stream.target {
        _ if !stream.mode.reads => Next::Error,
        Target::Input => process.input.peek(&mut process.output)?,
        Target::File(buffered) => match buffered.peek() {
            Ok(byte) => byte.map_or(Next::End, Next::Byte),
            Err(_) => Next::Error,
        },
        Target::Null => Next::End,
        Target::Output(_) => Next::Error,
    };
    if matches!(next, Next::Byte(byte) if takes(byte)) {
        match &mut stream.target {
            Target::File(buffered) => buffered.consumed += 1,
            _ => process.input.consume(1),
        }
    }
    Ok(next)
}

/// The next byte. In text mode CR LF is LF, and Ctrl+Z is the end.
#[inline]
pub(super) fn read(process: &mut Process, index: usize) -> Result<Option<u8>> {
    let Ok(stream) = process.crt.streams.get(index) else { return Ok(None) };
    if let Some(byte) = stream.pushed_back.pop() {
        return Ok(Some(byte));
    }
    let is_text = !stream.mode.is_binary;
    let is_end = |byte| is_text && byte == CTRL_Z;
    match next_raw(process, index, |byte| !is_end(byte))? {
        Next::Byte(b'\r') if is_text => {
            let is_pair = next_raw(process, index, |byte| byte == b'\n')? == Next::Byte(b'\n');
            return Ok(Some(if is_pair { b'\n' } else { b'\r' }));
        }
        Next::Byte(byte) if !is_end(byte) => return Ok(Some(byte)),
        Next::Byte(_) | Next::End => process.crt.streams.get(index)?.is_at_end = true,
        Next::Error => process.crt.streams.get(index)?.has_failed = true,
    }
    Ok(None)
}

/// Whether the next [`read`] might wait for a person or another program.
pub(super) fn would_wait(process: &mut Process, index: usize) -> bool {
    let stream = process.crt.streams.get(index);
    stream.is_ok_and(|stream| matches!(stream.target, Target::Input))
        && !process.input.is_ready()
        && process.input.file().disk_file().is_none()
}

/// Whether a person is at the other end.
pub(super) fn is_terminal(process: &mut Process, index: usize) -> Result<bool> {
    use streams::Device;
    Ok(match process.crt.streams.get(index)?.target {
        Target::Input => process.input.file().is_terminal(),
        Target::Output(standard) => process.output.file(standard).is_terminal(),
        Target::Null | Target::File(_) => false,
    })
}

/// Where the program is in a file.
pub(super) fn tell(process: &mut Process, index: usize) -> Result<u64> {
    let stream = process.crt.streams.get(index)?;
    let position = match &mut stream.target {
        Target::File(buffered) => {
            buffered.settle()?;
            buffered.file.stream_position()?
        }
        Target::Input => {
            let mut file = process.input.file().disk_file().ok_or(SEEK_ON_DEVICE)?;
            file.stream_position()?.saturating_sub(process.input.pending().len() as u64)
        }
        Target::Output(_) | Target::Null => return Err(SEEK_ON_DEVICE.into()),
    };
    Ok(position.saturating_sub(stream.pushed_back.len() as u64))
}

/// Goes `distance` bytes from the start (origin 0), the present position (1) or the end (2).
pub(super) fn seek(process: &mut Process, index: usize, distance: i32, origin: u32) -> Result<u64> {
    let here = tell(process, index)?;
    let stream = process.crt.streams.get(index)?;
    let mut file = match &stream.target {
        Target::File(buffered) => &buffered.file,
        _ => process.input.file().disk_file().ok_or(SEEK_ON_DEVICE)?,
    };
    let from = *[0, here, file.metadata()?.len()].get(origin as usize).ok_or(NEGATIVE_SEEK)?;
    let position = from.checked_add_signed(distance.into()).ok_or(NEGATIVE_SEEK)?;
    file.seek(SeekFrom::Start(position))?;
    if matches!(stream.target, Target::Input) {
        process.input.reset();
    }
    stream.pushed_back.clear();
    stream.is_at_end = false;
    Ok(position)
}
