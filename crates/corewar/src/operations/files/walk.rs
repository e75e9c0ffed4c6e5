//! Which files a folder stands for.
//!
//! A folder stands for its own files that have a wanted extension. One that has none stands for its
//! subfolders, each by the same rule. Hidden files and folders never count, such as the
//! `._NAME.red` that macOS leaves.
//!
//! ```text
//! hill/                 has no warrior of its own, so it stands for papers/ and stones/
//!     notes.txt         is passed over, with a notice
//!     papers/
//!         silk.red      counts
//!         old/          is passed over with a notice, as papers/ has a warrior of its own
//!             v1.red    counts only if the walk is recursive
//!     stones/
//!         dwarf.red     counts
//! ```

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use super::{EntryKind, FileSystem};
use crate::operations::notice::{MOST_NAMES, some_names};
use crate::operations::{Error, Notice};

/// A walk looks at no more entries than this, so that one of `/` ends too.
const MOST_ENTRIES: usize = 200_000;
/// Nor does it go deeper than this. An archive's names could otherwise overflow the stack.
const MOST_LEVELS: usize = 64;

/// What a folder stands for, and what was passed over.
#[derive(Clone, Debug)]
pub struct Found {
    /// The files that count, in the order of their paths.
    pub files: Vec<PathBuf>,
    folder: PathBuf,
    extensions: String,
    /// Subfolders with wanted files that do not count.
    subfolders: Vec<PathBuf>,
    /// Files of other extensions, in the folders that were looked into.
    other_files: Vec<PathBuf>,
}

/// Finds the files that a folder stands for. If `recursive`, every subfolder counts.
pub fn walk(
    files: &dyn FileSystem,
    folder: &Path,
    extensions: &[&str],
    recursive: bool,
) -> Result<Found, Error> {
    let mut found = Found {
        files: Vec::new(),
        folder: folder.to_owned(),
        extensions: in_words(extensions),
        subfolders: Vec::new(),
        other_files: Vec::new(),
    };
    let mut walker = Walker { files, extensions, recursive, seen: HashSet::new(), entries: 0 };
    walker.visit(folder, 0, &mut found)?;

    // Only now, so that a folder that counts is not marked as seen by way of one that does not.
    found.subfolders.retain(|subfolder| walker.may_hold_wanted_files(subfolder, 0));
    // Comparing the bytes puts `a.red` before `a/b.red` on every system.
    found.files.sort_by_cached_key(|path| {
        let parts: Vec<_> = path.iter().map(|part| part.as_encoded_bytes()).collect();
        parts.join(&b'/')
    });
    Ok(found)
}

struct Walker<'a> {
    files: &'a dyn FileSystem,
    extensions: &'a [&'a str],
    recursive: bool,
    /// The real paths of the folders that were listed. Links can make a loop.
    seen: HashSet<PathBuf>,
    entries: usize,
}

/// The visible entries of one folder.
#[derive(Default)]
struct Listing {
    wanted: Vec<PathBuf>,
    subfolders: Vec<PathBuf>,
    others: Vec<PathBuf>,
}

impl Walker<'_> {
    fn visit(&mut self, folder: &Path, level: usize, found: &mut Found) -> Result<(), Error> {
        let listing = self.list(folder, level).map_err(|why| {
            Error::Failed(format!("cannot read `{}`: {why}", self.files.name(folder)))
        })?;
        let goes_deeper = self.recursive || listing.wanted.is_empty();
        found.files.extend(listing.wanted);
        found.other_files.extend(listing.others);
        if !goes_deeper {
            found.subfolders.extend(listing.subfolders);
            return Ok(());
        }
        listing.subfolders.iter().try_for_each(|subfolder| self.visit(subfolder, level + 1, found))
    }

    /// A folder that cannot be listed may hold anything.
    fn may_hold_wanted_files(&mut self, folder: &Path, level: usize) -> bool {
        let Ok(listing) = self.list(folder, level) else { return true };
        let mut subfolders = listing.subfolders.iter();
        !listing.wanted.is_empty()
            || subfolders.any(|subfolder| self.may_hold_wanted_files(subfolder, level + 1))
    }

    /// A folder that was listed before is empty.
    fn list(&mut self, folder: &Path, level: usize) -> Result<Listing, String> {
        let mut listing = Listing::default();
        if !self.seen.insert(self.files.real_path(folder)) {
            return Ok(listing);
        }
        if level > MOST_LEVELS {
            return Err(format!("it is more than {MOST_LEVELS} folders deep"));
        }
        if self.entries > MOST_ENTRIES {
            return Err(format!("the folders before it have more than {MOST_ENTRIES} entries"));
        }
        let mut entries = self.files.entries(folder)?;
        self.entries += entries.len();
        entries.sort();
        for entry in entries.into_iter().filter(|entry| !is_hidden(entry)) {
            let is_wanted = has_extension(&entry, self.extensions);
            match self.files.kind(&entry) {
                EntryKind::Folder => listing.subfolders.push(entry),
                // A broken link stays, so that it is reported.
                EntryKind::File | EntryKind::Missing if is_wanted => listing.wanted.push(entry),
                _ => listing.others.push(entry),
            }
        }
        Ok(listing)
    }
}

fn is_hidden(entry: &Path) -> bool {
    entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

impl Found {
    /// Names the subfolders whose files do not count, if there are any.
    pub fn notice_of_subfolders(&self) -> Option<Notice> {
        let folder = self.folder.display().to_string();
        let subfolders = self.short_names(&self.subfolders);
        (!subfolders.is_empty()).then_some(Notice::SubfoldersPassedOver { folder, subfolders })
    }

    /// Names the files that have another extension, if there are any.
    pub fn notice_of_other_files(&self) -> Option<Notice> {
        let place = self.folder.display().to_string();
        let files = self.short_names(&self.other_files);
        (!files.is_empty()).then_some(Notice::FilesPassedOver { place, files })
    }

    /// Says that no file counts, and what is there instead. If the user `can_name_files` in the
    /// folder, it shows how to name those of the commonest extension.
    pub fn why_empty(&self, can_name_files: bool) -> String {
        let mut sentence = format!("`{}` has no {} file", self.folder.display(), self.extensions);
        if !self.other_files.is_empty() {
            let names = some_names(&self.short_names(&self.other_files), MOST_NAMES);
            sentence += &format!(", only {names}");
        }
        if let Some(pattern) = self.commonest_pattern().filter(|_| can_name_files) {
            sentence += &format!("; name other files themselves, as in `{}`", pattern.display());
        }
        sentence
    }

    fn commonest_pattern(&self) -> Option<PathBuf> {
        let mut counts = BTreeMap::<PathBuf, usize>::new();
        for file in &self.other_files {
            let name = match file.extension() {
                Some(extension) => format!("*.{}", extension.display()),
                None => "*".to_owned(),
            };
            *counts.entry(file.with_file_name(name)).or_default() += 1;
        }
        counts.into_iter().max_by_key(|&(_, count)| count).map(|(pattern, _)| pattern)
    }

    /// The paths from the folder on.
    fn short_names(&self, paths: &[PathBuf]) -> Vec<String> {
        let short = |path: &PathBuf| path.strip_prefix(&self.folder).unwrap_or(path).to_owned();
        paths.iter().map(|path| short(path).display().to_string()).collect()
    }
}

/// Whether a file has one of these extensions, in any case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// `.red, .rc or .redcode`
pub fn in_words(extensions: &[&str]) -> String {
    match extensions {
        [others @ .., last] if !others.is_empty() => format!(".{} or .{last}", others.join(", .")),
        _ => format!(".{}", extensions.concat()),
    }
}
