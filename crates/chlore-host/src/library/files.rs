//! The part of `io.chloreh` that uses descriptors and paths.
//!
//! Any use of a file may block, or may reach the same place as a standard stream, so the output is
//! flushed first.

use std::ffi::CStr;
use std::io::{self, Read, Seek, SeekFrom, Write};

use tercet_chlore::library::Ending;
use tercet_runtime::Permissions;
use tercet_runtime::streams::{Next, Standard};

use super::descriptors::Descriptor;
use super::errors::ErrorNumber;
use super::{Library, Outcome, console, count, sockets};
use crate::machine::Machine;
use crate::stop::Stop;
use crate::system;

/// The number of bytes that were moved, or `None` for a failure.
pub(super) type Transfer = Result<Option<usize>, Stop>;

impl Library {
    fn read(&mut self, descriptor: i64, buffer: &mut [u8]) -> Transfer {
        match self.descriptors.get(descriptor) {
            Some(Descriptor::Input) if buffer.is_empty() => Ok(Some(0)),
            Some(Descriptor::Input) => {
                if self.input.peek(&mut self.output)? == Next::Error {
                    return Ok(None);
                }
                let length = buffer.len().min(self.input.pending().len());
                buffer[..length].copy_from_slice(&self.input.pending()[..length]);
                self.input.consume(length);
                Ok(Some(length))
            }
            Some(Descriptor::File(file)) => {
                self.output.flush()?;
                Ok(uninterrupted(|| (&*file).read(buffer)))
            }
            Some(Descriptor::Socket(socket)) => {
                self.output.flush()?;
                Ok(sockets::receive_from(socket, buffer, 0))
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
            Some(Descriptor::File(file)) => {
                self.output.flush()?;
                Ok(uninterrupted(|| (&*file).write(bytes)))
            }
            Some(Descriptor::Socket(socket)) => {
                self.output.flush()?;
                Ok(sockets::send_to(socket, bytes, 0))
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

/// Repeats a transfer that a signal interrupts.
fn uninterrupted(mut transfer: impl FnMut() -> io::Result<usize>) -> Option<usize> {
    loop {
        match transfer() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result.ok(),
        }
    }
}

pub(super) fn open(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [path, flags] = machine.arguments()?;
    library.output.flush()?;
    let memory = machine.memory();
    let request = system::path(memory.string(path)?).zip(u32::try_from(flags).ok());
    let file = request.and_then(|(path, flags)| system::open(&library.permissions, path, flags));
    let descriptor = file.map(|file| library.descriptors.add(Descriptor::File(file)));
    machine.answer(library.or_failure(descriptor, ErrorNumber::Open))
}

pub(super) fn close(library: &mut Library, machine: &mut Machine) -> Outcome {
    let descriptor = machine.pop()?;
    library.output.flush()?;
    let closed = library.descriptors.remove(descriptor).map(|_| 0);
    library.report(machine, closed, ErrorNumber::Close)
}

pub(super) fn read(library: &mut Library, machine: &mut Machine, ending: Ending) -> Outcome {
    let [descriptor, buffer @ ..] = machine.arguments::<3>()?;
    let read = fill(machine, buffer, ending, |buffer| library.read(descriptor, buffer))?;
    library.moved(machine, read, ErrorNumber::Read)
}

pub(super) fn read_character(library: &mut Library, machine: &mut Machine) -> Outcome {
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

pub(super) fn write(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [descriptor, buffer @ ..] = machine.arguments::<3>()?;
    let written = drain(machine, buffer, |bytes| library.write(descriptor, bytes))?;
    library.moved(machine, written, ErrorNumber::Write)
}

pub(super) fn write_string(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [descriptor, string, most] = machine.arguments()?;
    let written =
        library.write(descriptor, machine.memory().string_within(string, count(most))?)?;
    library.moved(machine, written, ErrorNumber::Write)
}

pub(super) fn write_character(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [descriptor, character] = machine.arguments()?;
    let written = library.write(descriptor, &[character as u8])?;
    library.moved(machine, written, ErrorNumber::Write)
}

pub(super) fn seek(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [descriptor, offset, whence] = machine.arguments()?;
    library.output.flush()?;
    let moved = reposition(library, descriptor, offset, whence);
    library.report(machine, moved.map(|()| 0), ErrorNumber::Seek)
}

fn reposition(library: &mut Library, descriptor: i64, offset: i64, whence: i64) -> Option<()> {
    let descriptor = library.descriptors.get(descriptor)?;
    // Windows pretends that it can seek in a pipe.
    let behind = if cfg!(windows) { Standard::disk_file } else { Standard::file };
    let (mut file, read_ahead) = match descriptor {
        Descriptor::Input => (behind(library.input.file())?, library.input.pending().len()),
        Descriptor::Output(stream) => (behind(library.output.file(*stream))?, 0),
        Descriptor::File(file) => (file, 0),
        Descriptor::Socket(_) => return None,
    };
    let target = match whence {
        0 => SeekFrom::Start(offset.try_into().ok()?),
        1 => SeekFrom::Current(offset.checked_sub(read_ahead as i64)?),
        2 => SeekFrom::End(offset),
        _ => return None,
    };
    file.seek(target).ok()?;
    if let Descriptor::Input = descriptor {
        library.input.reset();
    }
    Some(())
}

/// As C's `remove`, it takes an empty directory too.
fn remove_path(permissions: &Permissions, path: &CStr) -> Option<()> {
    let path = system::path(path)?;
    permissions.remove_file(path).or_else(|_| permissions.remove_dir(path)).ok()
}

pub(super) fn remove(library: &mut Library, machine: &mut Machine) -> Outcome {
    let path = machine.pop()?;
    library.output.flush()?;
    let removed = remove_path(&library.permissions, machine.memory().string(path)?);
    machine.answer(removed.map_or(-1, |()| 0))
}

pub(super) fn rename(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [old, new] = machine.arguments()?;
    library.output.flush()?;
    let memory = machine.memory();
    let paths = system::path(memory.string(old)?).zip(system::path(memory.string(new)?));
    let renamed = paths.and_then(|(old, new)| library.permissions.rename(old, new).ok());
    machine.answer(renamed.map_or(-1, |()| 0))
}
