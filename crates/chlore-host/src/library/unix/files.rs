//! The part of `io.chloreh` that uses descriptors and paths.
//!
//! Any use of a file may block, or may reach the same place as a standard stream, so the output is
//! flushed first.

use std::ffi::CStr;
use std::os::fd::{AsFd, OwnedFd};

use rustix::fs::{self, Mode, OFlags, SeekFrom};
use rustix::io::retry_on_intr;
use tercet_chlore::library::Ending;

use super::descriptors::Descriptor;
use super::streams::Next;
use crate::library::errors::ErrorNumber;
use crate::library::{Library, Outcome, console, count};
use crate::machine::Machine;
use crate::stop::Stop;

/// The number of bytes that were moved, or `None` for a failure.
pub(super) type Transfer = Result<Option<usize>, Stop>;

impl Library {
    fn read(&mut self, descriptor: i64, buffer: &mut [u8]) -> Transfer {
        match self.descriptors.get(descriptor) {
            Some(Descriptor::Input) if buffer.is_empty() => Ok(Some(0)),
            Some(Descriptor::Input) => Ok((self.input.peek(&mut self.output)? != Next::Error)
                .then(|| {
                    let length = buffer.len().min(self.input.pending().len());
                    buffer[..length].copy_from_slice(&self.input.pending()[..length]);
                    self.input.consume(length);
                    length
                })),
            Some(Descriptor::Opened(file)) => {
                self.output.flush()?;
                Ok(retry_on_intr(|| rustix::io::read(file, &mut *buffer)).ok())
            }
            Some(Descriptor::Output(_)) | None => Ok(None),
        }
    }

    fn write(&mut self, descriptor: i64, bytes: &[u8]) -> Transfer {
        match self.descriptors.get(descriptor) {
            Some(&Descriptor::Output(stream)) => {
                self.output.write(stream, bytes)?;
                Ok(self.output.is_intact(stream).then_some(bytes.len()))
            }
            Some(Descriptor::Opened(file)) => {
                self.output.flush()?;
                Ok(retry_on_intr(|| rustix::io::write(file, bytes)).ok())
            }
            Some(Descriptor::Input) | None => Ok(None),
        }
    }

    /// Ends a routine whose status is the number of bytes moved.
    pub(super) fn moved(
        &mut self,
        machine: &mut Machine,
        bytes: Option<usize>,
        error: ErrorNumber,
    ) -> Outcome {
        self.report(machine, bytes.map(|bytes| bytes as i64), error)
    }
}

/// Lets `source` fill a program's buffer. A negative length is a failure.
pub(super) fn fill(
    machine: &mut Machine,
    [buffer, length]: [i64; 2],
    ending: Ending,
    source: impl FnOnce(&mut [u8]) -> Transfer,
) -> Transfer {
    let Ok(length) = usize::try_from(length) else { return Ok(None) };
    let mut memory = machine.memory();
    let buffer =
        memory.destination(buffer, length.saturating_add((ending == Ending::Zero).into()))?;
    let filled = source(&mut buffer[..length])?;
    if ending == Ending::Zero {
        buffer[filled.unwrap_or(0)] = 0;
    }
    Ok(filled)
}

/// Gives `sink` the bytes of a program's buffer. A negative length is a failure.
pub(super) fn drain(
    machine: &mut Machine,
    [buffer, length]: [i64; 2],
    sink: impl FnOnce(&[u8]) -> Transfer,
) -> Transfer {
    let Ok(length) = usize::try_from(length) else { return Ok(None) };
    sink(machine.memory().source(buffer, length)?)
}

fn open_path(path: &CStr, flags: i64) -> Option<OwnedFd> {
    let flags = OFlags::from_bits_retain(u32::try_from(flags).ok()?);
    let file =
        retry_on_intr(|| fs::open(path, flags | OFlags::CLOEXEC, Mode::from_raw_mode(0o666)))
            .ok()?;
    // The host's own memory is among the files of /proc.
    #[cfg(target_os = "linux")]
    if flags.intersects(OFlags::WRONLY | OFlags::RDWR)
        && fs::fstatfs(&file).ok()?.f_type == fs::PROC_SUPER_MAGIC
    {
        return None;
    }
    Some(file)
}

pub(in crate::library) fn open(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [path, flags] = machine.arguments()?;
    library.output.flush()?;
    let descriptor =
        open_path(machine.memory().string(path)?, flags).map(|file| library.descriptors.add(file));
    machine.answer(library.or_failure(descriptor, ErrorNumber::Open))
}

pub(in crate::library) fn close(library: &mut Library, machine: &mut Machine) -> Outcome {
    let descriptor = machine.pop()?;
    library.output.flush()?;
    let closed = library.descriptors.remove(descriptor).map(|_| 0);
    library.report(machine, closed, ErrorNumber::Close)
}

pub(in crate::library) fn read(
    library: &mut Library,
    machine: &mut Machine,
    ending: Ending,
) -> Outcome {
    let [descriptor, buffer @ ..] = machine.arguments::<3>()?;
    let read = fill(machine, buffer, ending, |buffer| library.read(descriptor, buffer))?;
    library.moved(machine, read, ErrorNumber::Read)
}

pub(in crate::library) fn read_character(library: &mut Library, machine: &mut Machine) -> Outcome {
    let descriptor = machine.pop()?;
    if let Some(Descriptor::Input) = library.descriptors.get(descriptor) {
        return console::get_character(library, machine);
    }
    // With nothing read, the result is −1.
    let mut byte = [u8::MAX];
    let read = library.read(descriptor, &mut byte)?.map(|read| read as i64);
    machine
        .push_with_status(byte[0].cast_signed().into(), library.or_failure(read, ErrorNumber::Read))
}

pub(in crate::library) fn write(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [descriptor, buffer @ ..] = machine.arguments::<3>()?;
    let written = drain(machine, buffer, |bytes| library.write(descriptor, bytes))?;
    library.moved(machine, written, ErrorNumber::Write)
}

pub(in crate::library) fn write_string(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [descriptor, string, most] = machine.arguments()?;
    let written =
        library.write(descriptor, machine.memory().string_within(string, count(most))?)?;
    library.moved(machine, written, ErrorNumber::Write)
}

pub(in crate::library) fn write_character(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [descriptor, character] = machine.arguments()?;
    let written = library.write(descriptor, &[character as u8])?;
    library.moved(machine, written, ErrorNumber::Write)
}

pub(in crate::library) fn seek(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [descriptor, offset, whence] = machine.arguments()?;
    library.output.flush()?;
    let moved = reposition(library, descriptor, offset, whence);
    library.report(machine, moved.map(|()| 0), ErrorNumber::Seek)
}

fn reposition(library: &mut Library, descriptor: i64, offset: i64, whence: i64) -> Option<()> {
    let descriptor = library.descriptors.get(descriptor)?;
    let (file, read_ahead) = match descriptor {
        Descriptor::Input => (library.input.file().descriptor(), library.input.pending().len()),
        Descriptor::Output(stream) => (library.output.file(*stream).descriptor(), 0),
        Descriptor::Opened(file) => (file.as_fd(), 0),
    };
    let target = match whence {
        0 => SeekFrom::Start(offset.try_into().ok()?),
        1 => SeekFrom::Current(offset.checked_sub(read_ahead as i64)?),
        2 => SeekFrom::End(offset),
        _ => return None,
    };
    fs::seek(file, target).ok()?;
    if let Descriptor::Input = descriptor {
        library.input.reset();
    }
    Some(())
}

/// As C's `remove`, it takes an empty directory too.
pub(in crate::library) fn remove(_: &mut Library, machine: &mut Machine) -> Outcome {
    let path = machine.pop()?;
    let memory = machine.memory();
    let path = memory.string(path)?;
    let removed = fs::unlink(path).or_else(|_| fs::rmdir(path));
    machine.answer(removed.map_or(-1, |()| 0))
}

pub(in crate::library) fn rename(_: &mut Library, machine: &mut Machine) -> Outcome {
    let [old, new] = machine.arguments()?;
    let memory = machine.memory();
    let renamed = fs::rename(memory.string(old)?, memory.string(new)?);
    machine.answer(renamed.map_or(-1, |()| 0))
}
