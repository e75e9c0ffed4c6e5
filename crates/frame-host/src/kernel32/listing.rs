//! `FindFirstFile` and its companions.

use std::fs::Metadata;
use std::io;
use std::time::SystemTime;

use super::handles::Object;
use super::paths;
use crate::error::{
    FILE_NOT_FOUND, INVALID_HANDLE, NO_MORE_FILES, PATH_NOT_FOUND, Result, require,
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
/// From 1601 to 1970, in the tenths of microseconds that a `FILETIME` counts.
const UNIX_EPOCH: u64 = 116_444_736_000_000_000;

/// The entries that are left.
pub(super) type Listing = std::vec::IntoIter<(String, Metadata)>;

/// Whether a name fits a pattern with `*` and `?`.
fn fits(pattern: &[char], name: &[char]) -> bool {
    let (mut at, mut index, mut star) = (0, 0, None);
    while index < name.len() {
        match (pattern.get(at), star) {
            (Some('*'), _) => (at, star) = (at + 1, Some((at + 1, index))),
            (Some(&next), _) if next == '?' || next == name[index] => {
                (at, index) = (at + 1, index + 1);
            }
            (_, Some((after, from))) => {
                (at, index, star) = (after, from + 1, Some((after, from + 1)))
            }
            (_, None) => return false,
        }
    }
    // A name without a dot has an empty extension.
    let rest = &pattern[at..];
    let rest = rest.iter().skip_while(|&&next| next == '*').skip_while(|&&next| next == '.');
    rest.copied().all(|next| matches!(next, '*' | '?'))
}

fn file_time(time: io::Result<SystemTime>) -> u64 {
    let since = time.ok().and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok());
    since.map_or(0, |since| UNIX_EPOCH.saturating_add((since.as_nanos() / 100) as u64))
}

fn describe<const N: usize>(call: &mut Call, data: u32, entry: (String, Metadata)) -> Result<()> {
    let (name, found) = entry;
    let mut bytes = paths::attributes(&found).to_le_bytes().to_vec();
    for time in [found.created().or_else(|_| found.modified()), found.accessed(), found.modified()]
    {
        bytes.extend(file_time(time).to_le_bytes());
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
    let folder = paths::resolve(&call.process.kernel.directory, &format!("{folder}."))?;
    require(folder.is_dir(), PATH_NOT_FOUND)?;
    let folded = |name: &str| name.to_uppercase().chars().collect::<Vec<_>>();
    let mut names: Vec<_> = folder.read_dir()?.flatten().map(|entry| entry.file_name()).collect();
    names.sort_by_cached_key(|name| folded(&name.to_string_lossy()));
    let pattern = folded(pattern);
    let entries = [".".into(), "..".into()].into_iter().chain(names).filter_map(|name| {
        let shown = name.to_string_lossy().into_owned();
        fits(&pattern, &folded(&shown))
            .then(|| Some((shown, folder.join(name).metadata().ok()?)))?
    });
    let mut listing = entries.collect::<Vec<_>>().into_iter();
    describe::<N>(call, data, listing.next().ok_or(FILE_NOT_FOUND)?)?;
    call.process.kernel.handles.add(Object::Listing(listing))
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
    call.process.kernel.handles.close(handle)
}
