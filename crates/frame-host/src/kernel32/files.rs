//! Opening, reading and writing files and the standard streams.

use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom, Write};

use tercet_runtime::files::OpenOptions;
use tercet_runtime::streams::{Next, Stream};

use super::handles::{DELETE, Object, OpenFile, READ, WRITE, check_sharing};
use super::names;
use super::paths::READ_ONLY;
use crate::error::{
    ACCESS_DENIED, ALREADY_EXISTS, BROKEN_PIPE, Error, FILE_EXISTS, HANDLE_EOF, INVALID_HANDLE,
    INVALID_NAME, INVALID_PARAMETER, NEGATIVE_SEEK, READ_FAULT, Result, SEEK_ON_DEVICE,
    WRITE_FAULT, require,
};
use crate::{Call, MINUS_ONE, Process, Routine, TRUE, routine};
use tercet_runtime::streams::Standard;

pub(super) const ROUTINES: &[Routine] = &[
    routine("CreateFileA", create::<1>).failing_with(MINUS_ONE),
    routine("CreateFileW", create::<2>).failing_with(MINUS_ONE),
    routine("ReadFile", read),
    routine("WriteFile", write),
    routine("SetFilePointer", set_pointer).failing_with(MINUS_ONE),
    routine("SetFilePointerEx", set_pointer_large),
    routine("GetFileSize", size).failing_with(MINUS_ONE),
    routine("GetFileSizeEx", size_large),
    routine("SetEndOfFile", set_end),
    routine("FlushFileBuffers", flush),
    routine("GetFileType", file_type),
];

pub(crate) const CREATE_NEW: u32 = 1;
pub(crate) const CREATE_ALWAYS: u32 = 2;
pub(crate) const OPEN_EXISTING: u32 = 3;
pub(crate) const OPEN_ALWAYS: u32 = 4;
pub(crate) const TRUNCATE_EXISTING: u32 = 5;

pub(crate) const GENERIC_READ: u32 = 0x8000_0000;
pub(crate) const GENERIC_WRITE: u32 = 0x4000_0000;
const GENERIC_ALL: u32 = 0x1000_0000;
/// With `GENERIC_EXECUTE` and `FILE_READ_DATA`.
const READING: u32 = GENERIC_ALL | GENERIC_READ | 0x2000_0000 | 1;
/// With `FILE_WRITE_DATA`.
const WRITING: u32 = GENERIC_ALL | GENERIC_WRITE | 2;
const APPENDING: u32 = 4;
const DELETING: u32 = GENERIC_ALL | 0x1_0000;
pub(crate) const DELETE_ON_CLOSE: u32 = 0x0400_0000;

const TYPE_DISK: u32 = 1;
const TYPE_CHARACTER: u32 = 2;
const TYPE_PIPE: u32 = 3;

/// The arguments of `CreateFile`.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub rights: u32,
    pub shared: u32,
    pub disposition: u32,
    pub flags: u32,
}

/// A device is in every folder, and its name may end in a colon.
fn device(name: &str, access: u32) -> Option<Object> {
    let last = name.rsplit(['\\', '/']).next()?;
    let bare = last.strip_suffix(':').unwrap_or(last).trim_end_matches(['.', ' ']);
    match bare.to_ascii_uppercase().as_str() {
        "NUL" => Some(Object::Null),
        "CON" if access & WRITE == 0 => Some(Object::Input),
        "CONIN$" => Some(Object::Input),
        "CON" | "CONOUT$" => Some(Object::Output(Stream::Out)),
        _ => None,
    }
}

fn create<const N: usize>(call: &mut Call) -> Result {
    let [name, rights, shared, _security, disposition, flags, _template] = call.arguments()?;
    let name = names::text::<N>(call, name)?;
    open(call.process, &name, Request { rights, shared, disposition, flags })
}

/// Returns a handle.
pub(crate) fn open(process: &mut Process, name: &str, request: Request) -> Result {
    let Request { rights, shared, disposition, flags } = request;
    require((CREATE_NEW..=TRUNCATE_EXISTING).contains(&disposition), INVALID_PARAMETER)?;
    let delete_on_close = flags & DELETE_ON_CLOSE != 0;
    let mut access = if delete_on_close { DELETE } else { 0 };
    for (mask, kind) in [(READING, READ), (WRITING | APPENDING, WRITE), (DELETING, DELETE)] {
        if rights & mask != 0 {
            access |= kind;
        }
    }
    require(disposition != TRUNCATE_EXISTING || access & WRITE != 0, INVALID_PARAMETER)?;
    // The file may be where the output goes.
    process.output.flush()?;
    if let Some(device) = device(name, access) {
        return process.kernel.handles.add(device);
    }

    let path = names::resolve(process, name)?;
    let existing = process.permissions.metadata(&path).ok();
    require(disposition != CREATE_NEW || existing.is_none(), FILE_EXISTS)?;
    require(existing.is_some() || !names::is_of_folder(name), INVALID_NAME)?;
    let truncates = matches!(disposition, CREATE_ALWAYS | TRUNCATE_EXISTING);
    let creates = matches!(disposition, CREATE_NEW | CREATE_ALWAYS | OPEN_ALWAYS);
    let changes = access & WRITE != 0 || truncates;
    if let Some(found) = &existing {
        let protected = found.permissions().readonly() && (changes || delete_on_close);
        require(!found.is_dir() && !protected, ACCESS_DENIED)?;
        check_sharing(process, &path, if truncates { access | WRITE } else { access }, shared)?;
    }
    let is_new = creates && existing.is_none();
    let mut options = OpenOptions::new();
    options
        .read(access & READ != 0 || !changes)
        .write(changes || is_new)
        .truncate(truncates)
        .create(is_new)
        .create_new(disposition == CREATE_NEW);
    let permissions = &process.permissions;
    let file = permissions.open(&path, &options).map_err(names::failure(permissions, &path))?;
    if flags & READ_ONLY != 0 && (is_new || disposition == CREATE_ALWAYS) {
        permissions.set_read_only(&path, true)?;
    }
    process.last_error = if creates && !is_new { ALREADY_EXISTS } else { 0 };
    let path = permissions.canonicalize(&path).unwrap_or(path);
    let appends = rights & WRITING == 0;
    let open = OpenFile { file, path, access, shared, appends, delete_on_close };
    process.kernel.handles.add(Object::File(open))
}

/// Goes to the offset in an `OVERLAPPED`, if there is one.
fn position(call: &mut Call, handle: u32, overlapped: u32) -> Result<()> {
    if overlapped != 0
        && let Object::File(open) = call.process.kernel.handles.get(handle)?
    {
        let (words, _) = call.memory.view().bytes(overlapped, 16)?.as_chunks();
        open.file.seek(match u64::from_le_bytes(words[1]) {
            u64::MAX => SeekFrom::End(0),
            offset => SeekFrom::Start(offset),
        })?;
    }
    Ok(())
}

/// Reports how many bytes were transferred.
fn transferred(call: &mut Call, count: u32, overlapped: u32, length: usize) -> Result {
    if overlapped != 0 {
        call.memory.write(overlapped, &((length as u64) << 32).to_le_bytes())?;
    }
    call.memory.report(count, length as u32).map(|()| TRUE)
}

/// A file on disk fills the buffer if it can. A pipe or a terminal gives what it has.
fn read_input(Process { input, output, .. }: &mut Process, buffer: &mut [u8]) -> Result<usize> {
    let mut length = 0;
    while length < buffer.len() && (length == 0 || stream_type(input.file()) == TYPE_DISK) {
        match input.peek(output)? {
            Next::Byte(_) => {}
            Next::End if stream_type(input.file()) == TYPE_PIPE => return Err(BROKEN_PIPE.into()),
            Next::End => break,
            Next::Error => return Err(READ_FAULT.into()),
        }
        let part = input.pending().len().min(buffer.len() - length);
        buffer[length..][..part].copy_from_slice(&input.pending()[..part]);
        input.consume(part);
        length += part;
    }
    Ok(length)
}

fn read(call: &mut Call) -> Result {
    let [handle, buffer, most, count, overlapped] = call.arguments()?;
    call.memory.report(count, 0)?;
    position(call, handle, overlapped)?;
    let object = call.process.kernel.handles.get(handle)?;
    let buffer = call.memory.bytes_mut(buffer, most as usize)?;
    let length = match object {
        Object::Input => read_input(call.process, buffer)?,
        Object::Null => 0,
        Object::File(open) if open.access & READ != 0 => {
            // The file may be a pipe or a terminal.
            call.process.output.flush()?;
            let length = loop {
                match open.file.read(buffer) {
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    result => break result?,
                }
            };
            require(length != 0 || most == 0 || overlapped == 0, HANDLE_EOF)?;
            length
        }
        Object::File(_) | Object::Output(_) => return Err(ACCESS_DENIED.into()),
        Object::Listing(_) => return Err(INVALID_HANDLE.into()),
    };
    transferred(call, count, overlapped, length)
}

fn write(call: &mut Call) -> Result {
    let [handle, buffer, length, count, overlapped] = call.arguments()?;
    call.memory.report(count, 0)?;
    position(call, handle, overlapped)?;
    let object = call.process.kernel.handles.get(handle)?;
    let bytes = call.memory.view().bytes(buffer, length as usize)?;
    match object {
        &mut Object::Output(stream) => require(call.process.print(stream, bytes)?, WRITE_FAULT)?,
        Object::Null => {}
        Object::File(open) if open.access & WRITE != 0 => {
            if open.appends {
                open.file.seek(SeekFrom::End(0))?;
            }
            // The file may be a pipe.
            tercet_runtime::before_waiting();
            open.file.write_all(bytes)?;
        }
        Object::File(_) | Object::Input => return Err(ACCESS_DENIED.into()),
        Object::Listing(_) => return Err(INVALID_HANDLE.into()),
    }
    transferred(call, count, overlapped, length as usize)
}

/// The file on disk behind a handle, and how far the host has read ahead in it.
pub(super) fn disk_file(process: &mut Process, handle: u32) -> Result<(&File, usize)> {
    let (file, ahead) = match process.kernel.handles.get(handle)? {
        Object::File(open) => (Some(&open.file), 0),
        Object::Input => (process.input.file().disk_file(), process.input.pending().len()),
        Object::Output(stream) => {
            process.output.flush()?;
            (process.output.file(*stream).disk_file(), 0)
        }
        Object::Null => (None, 0),
        Object::Listing(_) => return Err(INVALID_HANDLE.into()),
    };
    Ok((file.ok_or(SEEK_ON_DEVICE)?, ahead))
}

/// Moves to a position, which must not be above `most`.
fn seek(process: &mut Process, handle: u32, distance: i64, origin: u32, most: u64) -> Result<u64> {
    let (mut file, ahead) = disk_file(process, handle)?;
    let from = match origin {
        0 => 0,
        1 => file.stream_position()?.saturating_sub(ahead as u64),
        2 => file.metadata()?.len(),
        _ => return Err(INVALID_PARAMETER.into()),
    };
    let position = from.checked_add_signed(distance).ok_or(NEGATIVE_SEEK)?;
    require(position <= most, INVALID_PARAMETER)?;
    file.seek(SeekFrom::Start(position))?;
    if let Object::Input = process.kernel.handles.get(handle)? {
        process.input.reset();
    }
    Ok(position)
}

/// Returns the low half of a number and stores the high half. The last error tells a low half of −1
/// from a failure.
fn halves(call: &mut Call, value: u64, high: u32) -> Result {
    call.memory.report(high, (value >> 32) as u32)?;
    if value as u32 == MINUS_ONE { Err(Error::Code(0)) } else { Ok(value as u32) }
}

fn join(low: u32, high: u32) -> i64 {
    (i64::from(high as i32) << 32) | i64::from(low)
}

fn set_pointer(call: &mut Call) -> Result {
    let [handle, low, high, origin] = call.arguments()?;
    let (distance, most) = match high {
        0 => ((low as i32).into(), u32::MAX.into()),
        _ => (join(low, call.memory.view().dword(high)?), i64::MAX as u64),
    };
    let position = seek(call.process, handle, distance, origin, most)?;
    halves(call, position, high)
}

fn set_pointer_large(call: &mut Call) -> Result {
    let [handle, low, high, result, origin] = call.arguments()?;
    let position = seek(call.process, handle, join(low, high), origin, i64::MAX as u64)?;
    if result != 0 {
        call.memory.write(result, &position.to_le_bytes())?;
    }
    Ok(TRUE)
}

fn size(call: &mut Call) -> Result {
    let [handle, high] = call.arguments()?;
    let size = disk_file(call.process, handle)?.0.metadata()?.len();
    halves(call, size, high)
}

fn size_large(call: &mut Call) -> Result {
    let [handle, result] = call.arguments()?;
    let size = disk_file(call.process, handle)?.0.metadata()?.len();
    call.memory.write(result, &size.to_le_bytes()).map(|()| TRUE)
}

/// Fails unless a handle allows writing.
pub(super) fn require_writing(process: &mut Process, handle: u32) -> Result<()> {
    let allowed = match process.kernel.handles.get(handle)? {
        Object::File(open) => open.access & WRITE != 0,
        Object::Output(_) | Object::Null => true,
        Object::Input | Object::Listing(_) => false,
    };
    require(allowed, ACCESS_DENIED)
}

fn set_end(call: &mut Call) -> Result {
    let [handle] = call.arguments()?;
    require_writing(call.process, handle)?;
    let (mut file, _) = disk_file(call.process, handle)?;
    let position = file.stream_position()?;
    file.set_len(position)?;
    Ok(TRUE)
}

fn flush(call: &mut Call) -> Result {
    let [handle] = call.arguments()?;
    require_writing(call.process, handle)?;
    match call.process.kernel.handles.get(handle)? {
        Object::File(open) => open.file.sync_data()?,
        _ => call.process.output.flush()?,
    }
    Ok(TRUE)
}

fn stream_type(stream: &Standard) -> u32 {
    match stream.disk_file() {
        Some(_) => TYPE_DISK,
        None if stream.is_device() => TYPE_CHARACTER,
        None => TYPE_PIPE,
    }
}

fn file_type(call: &mut Call) -> Result {
    let [handle] = call.arguments()?;
    Ok(match call.process.kernel.handles.get(handle)? {
        Object::Input => stream_type(call.process.input.file()),
        Object::Output(stream) => stream_type(call.process.output.file(*stream)),
        Object::Null => TYPE_CHARACTER,
        Object::File(_) => TYPE_DISK,
        Object::Listing(_) => return Err(INVALID_HANDLE.into()),
    })
}
