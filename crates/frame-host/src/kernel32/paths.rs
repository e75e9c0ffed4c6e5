//! Windows paths on the host's file system, and the routines that take only paths.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Component, MAIN_SEPARATOR_STR, Path, PathBuf};

use super::give_text;
use super::handles::{DELETE, READ, WRITE};
use crate::error::{
    ACCESS_DENIED, ALREADY_EXISTS, DIRECTORY, Error, FILE_EXISTS, INVALID_NAME, NAME_TOO_LONG,
    PATH_NOT_FOUND, Result, SHARING_VIOLATION, require,
};
use crate::{Call, MINUS_ONE, Routine, TRUE, routine};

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

pub(super) const READ_ONLY: u32 = 1;
const IS_DIRECTORY: u32 = 0x10;
const ARCHIVE: u32 = 0x20;
const REPLACE_EXISTING: u32 = 1;
const MOST_PATH_BYTES: usize = 32767;
const ANY_SHARING: u32 = READ | WRITE | DELETE;

/// The entry of a folder that has this name in another case, if none has it exactly.
fn other_case(folder: &Path, name: &str) -> Option<PathBuf> {
    folder.join(name).symlink_metadata().err()?;
    let name = name.to_lowercase();
    let names = folder.read_dir().ok()?.flatten().map(|entry| entry.file_name());
    names.filter(|found| found.to_string_lossy().to_lowercase() == name).min().map(PathBuf::from)
}

/// The host's path for a program's. As on Windows, `..` is taken by its text and case does not matter.
pub(super) fn resolve(directory: &Path, name: &str) -> Result<PathBuf> {
    let name = name.strip_prefix(r"\\?\").unwrap_or(name);
    require(name.len() <= MOST_PATH_BYTES, NAME_TOO_LONG)?;
    let has_drive = matches!(name.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic());
    require(!name.is_empty() && (cfg!(windows) || !has_drive), PATH_NOT_FOUND)?;
    require(!name.contains(|found| found < ' ' || "<>\"|?*".contains(found)), INVALID_NAME)?;
    let mut path = directory.to_owned();
    for component in Path::new(&name.replace('\\', MAIN_SEPARATOR_STR)).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = path.pop(),
            Component::Normal(part) => {
                let found = other_case(&path, &part.to_string_lossy());
                path.push(found.as_deref().unwrap_or(part.as_ref()));
            }
            Component::Prefix(_) | Component::RootDir => path.push(component),
        }
    }
    Ok(path)
}

pub(super) fn argument<const N: usize>(call: &mut Call, pointer: u32) -> Result<PathBuf> {
    require(pointer != 0, PATH_NOT_FOUND)?;
    resolve(&call.process.kernel.directory, &call.memory.view().text::<N>(pointer)?)
}

/// Windows tells a missing folder from a missing file.
pub(super) fn failure(error: io::Error, path: &Path) -> Error {
    if error.kind() == ErrorKind::NotFound && !path.parent().is_some_and(Path::is_dir) {
        return PATH_NOT_FOUND.into();
    }
    error.into()
}

/// The path that is the first argument, and what is there.
fn existing<const N: usize>(call: &mut Call) -> Result<(PathBuf, Metadata)> {
    let [name] = call.arguments()?;
    let path = argument::<N>(call, name)?;
    let found = path.metadata().or_else(|_| path.symlink_metadata());
    found.map_err(|error| failure(error, &path)).map(|found| (path, found))
}

pub(super) fn attributes(found: &Metadata) -> u32 {
    match (found.is_dir(), found.permissions().readonly()) {
        (true, _) => IS_DIRECTORY,
        (false, true) => ARCHIVE | READ_ONLY,
        (false, false) => ARCHIVE,
    }
}

/// Sets or clears the read-only attribute.
pub(super) fn protect(path: &Path, read_only: bool) -> Result<()> {
    let mut permissions = path.metadata()?.permissions();
    match read_only {
        // Clearing it in the portable way would let everybody write.
        #[cfg(unix)]
        false => {
            use std::os::unix::fs::PermissionsExt;
            permissions.set_mode(permissions.mode() | 0o200);
        }
        _ => permissions.set_readonly(read_only),
    }
    Ok(fs::set_permissions(path, permissions)?)
}

fn is_plain_file(found: &Metadata) -> bool {
    attributes(found) == ARCHIVE
}

fn delete<const N: usize>(call: &mut Call) -> Result {
    let (path, found) = existing::<N>(call)?;
    require(is_plain_file(&found), ACCESS_DENIED)?;
    call.process.kernel.handles.check_sharing(&path, DELETE, ANY_SHARING)?;
    fs::remove_file(path)?;
    Ok(TRUE)
}

fn rename<const N: usize>(call: &mut Call, how: u32) -> Result {
    let [_, name] = call.arguments()?;
    let ((from, _), mut to) = (existing::<N>(call)?, argument::<N>(call, name)?);
    let handles = &mut call.process.kernel.handles;
    handles.check_sharing(&from, DELETE, ANY_SHARING)?;
    if to == from {
        // Only the case of the name may change.
        let written = call.memory.view().text::<N>(name)?.replace('\\', "/");
        if let Some(last) = Path::new(&written).file_name() {
            to.set_file_name(last);
        }
    } else if let Ok(found) = to.symlink_metadata() {
        require(how & REPLACE_EXISTING != 0, ALREADY_EXISTS)?;
        let unused = handles.check_sharing(&to, DELETE, 0).is_ok();
        require(is_plain_file(&found) && unused, ACCESS_DENIED)?;
    }
    let old = from.canonicalize().unwrap_or_default();
    match fs::rename(&from, &to) {
        Err(error) if error.kind() == ErrorKind::CrossesDevices && from.is_file() => {
            fs::copy(&from, &to)?;
            fs::remove_file(&from)?;
        }
        result => result.map_err(|error| failure(error, &to))?,
    }
    let new = to.canonicalize().unwrap_or(to);
    handles.files(&old).for_each(|open| open.path.clone_from(&new));
    Ok(TRUE)
}

fn copy<const N: usize>(call: &mut Call) -> Result {
    let [_, name, must_be_new] = call.arguments()?;
    let ((from, source), to) = (existing::<N>(call)?, argument::<N>(call, name)?);
    require(!source.is_dir(), ACCESS_DENIED)?;
    let handles = &mut call.process.kernel.handles;
    handles.check_sharing(&from, READ, ANY_SHARING)?;
    if let Ok(found) = to.metadata() {
        require(must_be_new == 0, FILE_EXISTS)?;
        require(is_plain_file(&found), ACCESS_DENIED)?;
        require(from.canonicalize()? != to.canonicalize()?, SHARING_VIOLATION)?;
        handles.check_sharing(&to, WRITE, READ | WRITE)?;
    }
    fs::copy(&from, &to).map_err(|error| failure(error, &to))?;
    Ok(TRUE)
}

fn get_attributes<const N: usize>(call: &mut Call) -> Result {
    Ok(attributes(&existing::<N>(call)?.1))
}

fn set_attributes<const N: usize>(call: &mut Call) -> Result {
    let [_, wanted] = call.arguments()?;
    let (path, found) = existing::<N>(call)?;
    if !found.is_dir() {
        protect(&path, wanted & READ_ONLY != 0)?;
    }
    Ok(TRUE)
}

fn create_directory<const N: usize>(call: &mut Call) -> Result {
    let [name, _security] = call.arguments()?;
    let path = argument::<N>(call, name)?;
    fs::create_dir(&path).map_err(|error| failure(error, &path))?;
    Ok(TRUE)
}

fn existing_directory<const N: usize>(call: &mut Call) -> Result<PathBuf> {
    let (path, found) = existing::<N>(call)?;
    require(found.is_dir(), DIRECTORY).map(|()| path)
}

fn remove_directory<const N: usize>(call: &mut Call) -> Result {
    let path = existing_directory::<N>(call)?;
    require(path != call.process.kernel.directory, SHARING_VIOLATION)?;
    fs::remove_dir(path)?;
    Ok(TRUE)
}

fn set_directory<const N: usize>(call: &mut Call) -> Result {
    call.process.kernel.directory = existing_directory::<N>(call)?;
    Ok(TRUE)
}

fn shown(path: &Path) -> String {
    path.to_string_lossy().replace('/', "\\")
}

fn get_directory<const N: usize>(call: &mut Call) -> Result {
    let [room, buffer] = call.arguments()?;
    let path = shown(&call.process.kernel.directory);
    give_text::<N>(call, buffer, room, &path)
}

fn temporary_directory<const N: usize>(call: &mut Call) -> Result {
    let [room, buffer] = call.arguments()?;
    give_text::<N>(call, buffer, room, &shown(&std::env::temp_dir().join("")))
}
