//! Windows paths on the host's file system.

use std::io::{self, ErrorKind};
use std::path::{Component, MAIN_SEPARATOR_STR, Path, PathBuf};

use tercet_runtime::Permissions;

use crate::error::{Error, INVALID_NAME, NAME_TOO_LONG, PATH_NOT_FOUND, Result, require};
use crate::{Call, Process};

const MOST_PATH_BYTES: usize = 32767;

/// The entry of a folder that a name stands for. As on Windows, case does not matter, and nor do
/// dots and spaces at the end. The host may have just that name, though, and then it is that.
fn entry(permissions: &Permissions, folder: &Path, name: &str) -> PathBuf {
    let exists = |name: &str| permissions.symlink_metadata(&folder.join(name)).is_ok();
    let bare = name.trim_end_matches(['.', ' ']);
    if !permissions.reaches(folder) {
        return if permissions.reaches(&folder.join(name)) { name } else { bare }.into();
    }
    if exists(name) {
        return name.into();
    }
    if exists(bare) {
        return bare.into();
    }
    let wanted = bare.to_lowercase();
    let names = permissions.read_dir(folder).unwrap_or_default().into_iter();
    let other_case = names.filter(|found| found.to_string_lossy().to_lowercase() == wanted).min();
    other_case.map_or_else(|| bare.into(), PathBuf::from)
}

/// Whether a path ends in a separator, and so cannot be that of a file.
pub(super) fn is_of_folder(name: &str) -> bool {
    name.ends_with(['\\', '/'])
}

/// The host's path for a program's. As on Windows, `..` is taken by its text.
pub(super) fn resolve(process: &Process, name: &str) -> Result<PathBuf> {
    let name = name.strip_prefix(r"\\?\").unwrap_or(name);
    require(name.len() <= MOST_PATH_BYTES, NAME_TOO_LONG)?;
    let has_drive = matches!(name.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic());
    require(!name.is_empty() && (cfg!(windows) || !has_drive), PATH_NOT_FOUND)?;
    require(!name.contains(|found| found < ' ' || "<>\"|?*".contains(found)), INVALID_NAME)?;
    let permissions = &process.permissions;
    let mut path = process.kernel.directory.clone();
    for component in Path::new(&name.replace('\\', MAIN_SEPARATOR_STR)).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = path.pop(),
            Component::Normal(part) => {
                path.push(entry(permissions, &path, &part.to_string_lossy()))
            }
            Component::Prefix(_) | Component::RootDir => path.push(component),
        }
    }
    if is_of_folder(name) && permissions.metadata(&path).is_ok_and(|found| !found.is_dir()) {
        return Err(INVALID_NAME.into());
    }
    Ok(path)
}

/// The text of a path that is an argument.
pub(crate) fn text<const N: usize>(call: &mut Call, pointer: u32) -> Result<String> {
    require(pointer != 0, PATH_NOT_FOUND)?;
    call.memory.view().text::<N>(pointer)
}

pub(super) fn argument<const N: usize>(call: &mut Call, pointer: u32) -> Result<PathBuf> {
    let name = text::<N>(call, pointer)?;
    resolve(call.process, &name)
}

/// Windows tells a missing folder from a missing file.
pub(super) fn failure(permissions: &Permissions, path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |error| {
        let is_folder = |path| permissions.metadata(path).is_ok_and(|found| found.is_dir());
        if error.kind() == ErrorKind::NotFound && !path.parent().is_some_and(is_folder) {
            return PATH_NOT_FOUND.into();
        }
        error.into()
    }
}

/// A host's path as a program sees it.
pub(super) fn shown(path: &Path) -> String {
    path.to_string_lossy().replace('/', "\\")
}
