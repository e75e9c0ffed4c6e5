//! `FindFirstFile` and its companions.

use std::ffi::OsString;
use std::path::Path;

use tercet_runtime::Permissions;
use tercet_runtime::files::Metadata;

use super::handles::Object;
use super::{names, paths, time, wildcards};
use crate::error::{
    Error, FILE_NOT_FOUND, INVALID_HANDLE, NO_MORE_FILES, PATH_NOT_FOUND, Result, require,
};
use crate::{Call, MINUS_ONE, Routine, TRUE, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine("FindFirstFileA", first::<1>).failing_with(MINUS_ONE),
    routine("FindFirstFileW", first::<2>).failing_with(MINUS_ONE),
    routine("FindNextFileA", next::<1>),
    routine("FindNextFileW", next::<2>),
    routine("FindClose", close),
];

/// The units of the two names in a `WIN32_FIND_DATA`.
const NAME_UNITS: usize = 260;
const SHORT_NAME_UNITS: usize = 14;

/// The entries that are left.
pub(crate) type Listing = std::vec::IntoIter<(String, Metadata)>;

fn describe<const N: usize>(call: &mut Call, data: u32, entry: (String, Metadata)) -> Result<()> {
    let (name, found) = entry;
    let mut bytes = paths::attributes(&found).to_le_bytes().to_vec();
    for moment in time::file_times(&found) {
        bytes.extend(moment.to_le_bytes());
    }
    // The high half comes first.
    let size = if found.is_dir() { 0 } else { found.len().rotate_left(32) };
    bytes.extend(size.to_le_bytes().into_iter().chain([0; 8]));
    let end = bytes.len() + (NAME_UNITS + SHORT_NAME_UNITS) * N;
    bytes.extend(text::encode::<N>(&name).into_iter().take((NAME_UNITS - 1) * N));
    bytes.resize(end, 0);
    call.memory.write(data, &bytes)
}

fn first<const N: usize>(call: &mut Call) -> Result {
    let [name, data] = call.arguments()?;
    let name = call.memory.view().text::<N>(name)?;
    require(!name.is_empty(), PATH_NOT_FOUND)?;
    let (folder, pattern) = name.split_at(name.rfind(['\\', '/']).map_or(0, |index| index + 1));
    let folder = names::resolve(call.process, &format!("{folder}."))?;
    let permissions = &call.process.permissions;
    let mut names = permissions.read_dir(&folder).map_err(|error| match error.into() {
        Error::Code(FILE_NOT_FOUND) => Error::Code(PATH_NOT_FOUND),
        other => other,
    })?;
    names.sort_by_cached_key(|name| name.to_string_lossy().to_uppercase());
    let mut entries = Vec::new();
    for name in [".", ".."].map(OsString::from).into_iter().chain(names) {
        let shown = name.to_string_lossy().into_owned();
        if wildcards::fits(pattern, &shown) {
            entries.extend(look_at(permissions, &folder, &name).map(|found| (shown, found)));
        }
    }
    let mut listing = entries.into_iter();
    describe::<N>(call, data, listing.next().ok_or(FILE_NOT_FOUND)?)?;
    call.process.kernel.handles.add(Object::Listing(listing))
}

/// Where a sandbox ends, `..` is described as the folder itself is.
fn look_at(permissions: &Permissions, folder: &Path, name: &OsString) -> Option<Metadata> {
    let path = folder.join(name);
    permissions.metadata(if permissions.reaches(&path) { &path } else { folder }).ok()
}

fn listing<'a>(call: &'a mut Call, handle: u32) -> Result<&'a mut Listing> {
    match call.process.kernel.handles.get(handle)? {
        Object::Listing(listing) => Ok(listing),
        _ => Err(INVALID_HANDLE.into()),
    }
}

fn next<const N: usize>(call: &mut Call) -> Result {
    let [handle, data] = call.arguments()?;
    let entry = listing(call, handle)?.next().ok_or(NO_MORE_FILES)?;
    describe::<N>(call, data, entry).map(|()| TRUE)
}

fn close(call: &mut Call) -> Result {
    let [handle] = call.arguments()?;
    listing(call, handle)?;
    call.process.kernel.handles.close(handle, &call.process.permissions)
}
