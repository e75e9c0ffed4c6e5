//! The routines that take only paths.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tercet_runtime::Permissions;
use tercet_runtime::files::{Metadata, OpenOptions};

use super::give_text;
use super::handles::{DELETE, READ, WRITE, check_sharing};
use super::names::{self, argument, failure, shown};
use crate::error::{
    ACCESS_DENIED, ALREADY_EXISTS, DIRECTORY, FILE_EXISTS, Result, SHARING_VIOLATION, require,
};
use crate::{Call, MINUS_ONE, Process, Routine, TRUE, routine};

pub(super) const ROUTINES: &[Routine] = &[
    routine("DeleteFileA", delete::<1>),
    routine("DeleteFileW", delete::<2>),
    routine("MoveFileA", |call| rename::<1>(call, 0)),
    routine("MoveFileW", |call| rename::<2>(call, 0)),
    routine("MoveFileExA", |call| call.arguments().and_then(|[_, _, how]| rename::<1>(call, how))),
    routine("MoveFileExW", |call| call.arguments().and_then(|[_, _, how]| rename::<2>(call, how))),
    routine("CopyFileA", copy::<1>),
    routine("CopyFileW", copy::<2>),
    routine("GetFileAttributesA", get_attributes::<1>).failing_with(MINUS_ONE),
    routine("GetFileAttributesW", get_attributes::<2>).failing_with(MINUS_ONE),
    routine("SetFileAttributesA", set_attributes::<1>),
    routine("SetFileAttributesW", set_attributes::<2>),
    routine("CreateDirectoryA", create_directory::<1>),
    routine("CreateDirectoryW", create_directory::<2>),
    routine("RemoveDirectoryA", remove_directory::<1>),
    routine("RemoveDirectoryW", remove_directory::<2>),
    routine("GetCurrentDirectoryA", get_directory::<1>),
    routine("GetCurrentDirectoryW", get_directory::<2>),
    routine("SetCurrentDirectoryA", set_directory::<1>),
    routine("SetCurrentDirectoryW", set_directory::<2>),
    routine("GetTempPathA", temporary_directory::<1>),
    routine("GetTempPathW", temporary_directory::<2>),
];

pub(crate) const READ_ONLY: u32 = 1;
const IS_DIRECTORY: u32 = 0x10;
const ARCHIVE: u32 = 0x20;
const REPLACE_EXISTING: u32 = 1;
const DELAY_UNTIL_REBOOT: u32 = 4;
const ANY_SHARING: u32 = READ | WRITE | DELETE;

/// The path that is the first argument, and what is there.
fn existing<const N: usize>(call: &mut Call) -> Result<(PathBuf, Metadata)> {
    let [name] = call.arguments()?;
    let path = argument::<N>(call, name)?;
    let permissions = &call.process.permissions;
    let found = match permissions.metadata(&path) {
        Err(error) if error.kind() != ErrorKind::PermissionDenied => {
            permissions.symlink_metadata(&path)
        }
        found => found,
    };
    let found = found.map_err(failure(permissions, &path))?;
    Ok((path, found))
}

pub(super) fn attributes(found: &Metadata) -> u32 {
    match (found.is_dir(), found.permissions().readonly()) {
        (true, _) => IS_DIRECTORY,
        (false, true) => ARCHIVE | READ_ONLY,
        (false, false) => ARCHIVE,
    }
}

fn is_plain_file(found: &Metadata) -> bool {
    attributes(found) == ARCHIVE
}

pub(crate) fn delete<const N: usize>(call: &mut Call) -> Result {
    let (path, found) = existing::<N>(call)?;
    require(is_plain_file(&found), ACCESS_DENIED)?;
    check_sharing(call.process, &path, DELETE, ANY_SHARING)?;
    call.process.permissions.remove_file(&path)?;
    Ok(TRUE)
}

pub(crate) fn rename<const N: usize>(call: &mut Call, how: u32) -> Result {
    let [_, name] = call.arguments()?;
    // On Windows, only an administrator may ask for that.
    require(how & DELAY_UNTIL_REBOOT == 0, ACCESS_DENIED)?;
    let (from, source) = existing::<N>(call)?;
    let name = names::text::<N>(call, name)?;
    let process = &mut *call.process;
    let mut to = names::resolve(process, &name)?;
    check_sharing(process, &from, DELETE, ANY_SHARING)?;
    if to == from {
        // Only the case of the name may change.
        let written = name.replace('\\', "/");
        if let Some(last) = Path::new(written.trim_end_matches(['.', ' '])).file_name() {
            to.set_file_name(last);
        }
    } else if let Ok(found) = process.permissions.symlink_metadata(&to) {
        require(how & REPLACE_EXISTING != 0, ALREADY_EXISTS)?;
        let unused = check_sharing(process, &to, DELETE, 0).is_ok();
        require(is_plain_file(&found) && unused, ACCESS_DENIED)?;
    }

    let permissions = &process.permissions;
    let old = permissions.canonicalize(&from).unwrap_or_default();
    match permissions.rename(&from, &to) {
        Err(error) if error.kind() == ErrorKind::CrossesDevices && source.is_file() => {
            copy_file(permissions, &from, &to)?;
            permissions.remove_file(&from)?;
        }
        result => result.map_err(failure(permissions, &to))?,
    }
    let new = permissions.canonicalize(&to).unwrap_or(to);
    for open in process.kernel.handles.files(&old) {
        open.path.clone_from(&new);
    }
    Ok(TRUE)
}

/// The copy has the original's permissions and time of writing.
fn copy_file(permissions: &Permissions, from: &Path, to: &Path) -> io::Result<()> {
    let mut source = permissions.open(from, OpenOptions::new().read(true))?;
    let original = source.metadata()?;
    let mut copy =
        permissions.open(to, OpenOptions::new().write(true).create(true).truncate(true))?;
    if !copy.metadata()?.is_file() {
        return io::copy(&mut source, &mut copy).map(drop);
    }
    copy.set_permissions(original.permissions())?;
    io::copy(&mut source, &mut copy)?;
    copy.set_modified(original.modified()?)
}

fn copy<const N: usize>(call: &mut Call) -> Result {
    let [_, name, must_be_new] = call.arguments()?;
    let (from, source) = existing::<N>(call)?;
    let to = argument::<N>(call, name)?;
    let process = &mut *call.process;
    require(!source.is_dir(), ACCESS_DENIED)?;
    check_sharing(process, &from, READ, ANY_SHARING)?;
    if let Ok(found) = process.permissions.metadata(&to) {
        require(must_be_new == 0, FILE_EXISTS)?;
        require(is_plain_file(&found), ACCESS_DENIED)?;
        let real = |path| process.permissions.canonicalize(path);
        require(real(&from)? != real(&to)?, SHARING_VIOLATION)?;
        check_sharing(process, &to, WRITE, READ | WRITE)?;
    }
    copy_file(&process.permissions, &from, &to).map_err(failure(&process.permissions, &to))?;
    Ok(TRUE)
}

pub(crate) fn get_attributes<const N: usize>(call: &mut Call) -> Result {
    Ok(attributes(&existing::<N>(call)?.1))
}

fn set_attributes<const N: usize>(call: &mut Call) -> Result {
    let [_, wanted] = call.arguments()?;
    let (path, found) = existing::<N>(call)?;
    if !found.is_dir() {
        call.process.permissions.set_read_only(&path, wanted & READ_ONLY != 0)?;
    }
    Ok(TRUE)
}

pub(crate) fn create_directory<const N: usize>(call: &mut Call) -> Result {
    let [name] = call.arguments()?;
    let path = argument::<N>(call, name)?;
    let permissions = &call.process.permissions;
    permissions.create_dir(&path).map_err(failure(permissions, &path))?;
    Ok(TRUE)
}

fn existing_directory<const N: usize>(call: &mut Call) -> Result<PathBuf> {
    let (path, found) = existing::<N>(call)?;
    require(found.is_dir(), DIRECTORY).map(|()| path)
}

pub(crate) fn remove_directory<const N: usize>(call: &mut Call) -> Result {
    let path = existing_directory::<N>(call)?;
    require(path != call.process.kernel.directory, SHARING_VIOLATION)?;
    call.process.permissions.remove_dir(&path)?;
    Ok(TRUE)
}

pub(crate) fn set_directory<const N: usize>(call: &mut Call) -> Result {
    call.process.kernel.directory = existing_directory::<N>(call)?;
    Ok(TRUE)
}

/// A sandbox tells the name only of a folder that it grants.
pub(crate) fn current_directory(process: &Process) -> Result<String> {
    if process.permissions.is_sandboxed() {
        process.permissions.metadata(&process.kernel.directory)?;
    }
    Ok(shown(&process.kernel.directory))
}

fn get_directory<const N: usize>(call: &mut Call) -> Result {
    let [room, buffer] = call.arguments()?;
    let path = current_directory(call.process)?;
    give_text::<N>(call, buffer, room, &path)
}

fn temporary_directory<const N: usize>(call: &mut Call) -> Result {
    let [room, buffer] = call.arguments()?;
    call.process.permissions.environment()?;
    give_text::<N>(call, buffer, room, &shown(&std::env::temp_dir().join("")))
}
