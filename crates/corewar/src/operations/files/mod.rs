//! The one rule for which warriors a path stands for.
//!
//! | The path is | It stands for |
//! | --- | --- |
//! | a folder | its files with a warrior's extension, as [`walk`] finds them |
//! | a `.zip`, `.tar` or `.tar.gz` | what it would stand for as a folder |
//! | a hill | its members |
//! | `NAME.hill:MEMBER` | that member |
//! | any other file | itself, whatever its extension |
//!
//! The rule reads through a [`FileSystem`], so it is the same for the disk and for the files that
//! a visitor drops on a web page.

mod memory;
mod walk;

use std::path::{Path, PathBuf};

pub use memory::MemoryFiles;
pub use tercet_archive::MOST_BYTES as MOST_ARCHIVE_BYTES;
use tercet_source::{MAX_SOURCE_BYTES, Source};
pub(super) use walk::in_words;
pub use walk::{Found, has_extension, walk};

use super::{Content, Context, EXTENSIONS, Error, Notice, WarriorInput};

/// How every SQLite file, and so every hill, begins.
const HILL_SIGNATURE: &[u8] = b"SQLite format 3\0";

/// Files and folders, wherever they are kept. An `Err` is a reason, such as "Permission denied".
pub trait FileSystem {
    /// What is at a path. Links are followed.
    fn kind(&self, path: &Path) -> EntryKind;

    /// The paths of a folder's entries, in any order.
    fn entries(&self, folder: &Path) -> Result<Vec<PathBuf>, String>;

    /// A file's first bytes: `count` of them, or all if it has fewer.
    fn read_start(&self, path: &Path, count: usize) -> Result<Vec<u8>, String>;

    /// The one true name of a folder that links can reach in several ways.
    fn real_path(&self, folder: &Path) -> PathBuf {
        folder.to_owned()
    }

    /// What messages call a path.
    fn name(&self, path: &Path) -> String {
        path.display().to_string()
    }

    /// The members of a hill, or only the one that `member` names.
    fn hill_members(
        &self,
        path: &Path,
        _member: Option<&str>,
        _context: Context,
    ) -> Result<Vec<WarriorInput>, Error> {
        Err(Error::HillsNotBuilt(self.name(path)))
    }
}

/// What is at a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    /// A folder.
    Folder,
    /// A regular file.
    File,
    /// A pipe or a device, which can be read only once and may never end.
    Stream,
    /// Nothing, or a link to nothing.
    Missing,
}

/// Reads the one warrior that a path names: a file, or `NAME.hill:MEMBER`.
///
/// If there is no such warrior the result is [unreadable](Content::Unreadable), so that a request
/// can report it together with the errors of its other warriors.
pub fn read_warrior(files: &dyn FileSystem, path: &Path, context: Context) -> WarriorInput {
    let unreadable = |why: String| WarriorInput::new(files.name(path), Content::Unreadable(why));
    if let Some((hill, member)) = member_of_hill(files, path) {
        return match files.hill_members(hill, Some(member), context) {
            Ok(mut members) if !members.is_empty() => members.remove(0),
            Ok(_) => unreadable("there is no such member".to_owned()),
            Err(error) => unreadable(error.to_string()),
        };
    }
    if files.kind(path) == EntryKind::Folder {
        return unreadable("it is a folder, not one warrior".to_owned());
    }
    match files.read_start(path, MAX_SOURCE_BYTES + 1) {
        Ok(bytes) => from_file(files, path, &bytes),
        Err(why) => unreadable(why),
    }
}

/// Reads all the warriors that some paths stand for, in order. Each of them [may be left
/// out](WarriorInput::may_be_left_out).
///
/// The listener hears of all that is passed over. A damaged archive or hill is an error, and so is
/// finding no warrior at all.
pub fn read_warriors(
    files: &dyn FileSystem,
    paths: &[PathBuf],
    recursive: bool,
    context: Context,
) -> Result<Vec<WarriorInput>, Error> {
    let mut reader = Reader { recursive, context, warriors: Vec::new(), empty_places: Vec::new() };
    for path in paths {
        reader.read(files, path)?;
    }
    let Reader { mut warriors, mut empty_places, .. } = reader;
    let failure = if warriors.is_empty() { empty_places.pop() } else { None };
    for sentence in empty_places {
        context.notify(Notice::NoWarriors(sentence));
    }
    if let Some(sentence) = failure {
        return Err(Error::Failed(sentence));
    }
    for warrior in &mut warriors {
        warrior.may_be_left_out = true;
    }
    Ok(warriors)
}

struct Reader<'a> {
    recursive: bool,
    context: Context<'a>,
    warriors: Vec<WarriorInput>,
    /// A sentence for each folder, archive or hill that has no warrior.
    empty_places: Vec<String>,
}

impl Reader<'_> {
    fn read(&mut self, files: &dyn FileSystem, path: &Path) -> Result<(), Error> {
        if files.kind(path) == EntryKind::Folder {
            return self.read_folder(files, path, true);
        }
        if is_hill(files, path) {
            return self.read_hill(files, path);
        }
        if member_of_hill(files, path).is_some() {
            self.warriors.push(read_warrior(files, path, self.context));
            return Ok(());
        }
        let name = files.name(path);
        match files.read_start(path, MOST_ARCHIVE_BYTES + 1) {
            // The content decides. The extension only sees to it that an archive whose first bytes
            // are damaged gets a fitting message.
            Ok(bytes)
                if tercet_archive::is_archive(&bytes)
                    || has_extension(path, tercet_archive::EXTENSIONS) =>
            {
                let unpacked = MemoryFiles::of_archive(&name, &bytes)?;
                return self.read_folder(&unpacked, Path::new(&name), false);
            }
            Ok(bytes) => self.warriors.push(from_file(files, path, &bytes)),
            Err(why) => self.warriors.push(WarriorInput::new(name, Content::Unreadable(why))),
        }
        Ok(())
    }

    /// The files of a real folder can be named one by one, and those of an archive cannot.
    fn read_folder(
        &mut self,
        files: &dyn FileSystem,
        folder: &Path,
        is_real: bool,
    ) -> Result<(), Error> {
        let found = walk(files, folder, EXTENSIONS, self.recursive)?;
        if found.files.is_empty() {
            self.empty_places.push(found.why_empty(is_real));
            return Ok(());
        }
        for notice in [found.notice_of_subfolders(), found.notice_of_other_files()] {
            notice.into_iter().for_each(|notice| self.context.notify(notice));
        }
        for file in &found.files {
            self.warriors.push(read_warrior(files, file, self.context));
        }
        Ok(())
    }

    fn read_hill(&mut self, files: &dyn FileSystem, path: &Path) -> Result<(), Error> {
        let members = files.hill_members(path, None, self.context)?;
        if members.is_empty() {
            self.empty_places.push(format!("`{}` has no members", files.name(path)));
        }
        self.warriors.extend(members);
        Ok(())
    }
}

fn from_file(files: &dyn FileSystem, path: &Path, bytes: &[u8]) -> WarriorInput {
    let name = files.name(path);
    match why_no_source(bytes) {
        Some(reason) => WarriorInput::new(name, Content::Unreadable(reason)),
        None => WarriorInput::from_source(Source::new(name, bytes)),
    }
}

/// Why these bytes should not be assembled as one source file, if there is a reason.
pub fn why_no_source(bytes: &[u8]) -> Option<String> {
    if bytes.starts_with(HILL_SIGNATURE) {
        return Some("it is a hill, not one warrior; `NAME.hill:MEMBER` names a member".to_owned());
    }
    if let Some(kind) = tercet_archive::kind(bytes) {
        return Some(format!("it is {kind}, not one warrior"));
    }
    let limit = MAX_SOURCE_BYTES >> 20;
    (bytes.len() > MAX_SOURCE_BYTES).then(|| format!("it is over the limit of {limit} MiB"))
}

/// The content decides. The extension only sees to it that a damaged hill gets a fitting message.
fn is_hill(files: &dyn FileSystem, path: &Path) -> bool {
    let has_signature =
        || files.read_start(path, HILL_SIGNATURE.len()).is_ok_and(|start| start == HILL_SIGNATURE);
    files.kind(path) == EntryKind::File && (has_extension(path, &["hill"]) || has_signature())
}

/// Splits `nano.hill:Dwarf: the return` into `nano.hill` and `Dwarf: the return`. A file that
/// really has such a name comes first.
fn member_of_hill<'p>(files: &dyn FileSystem, path: &'p Path) -> Option<(&'p Path, &'p str)> {
    let text = path.to_str().filter(|text| text.contains(':'))?;
    if files.kind(path) != EntryKind::Missing {
        return None;
    }
    let split_at = |(colon, _)| (Path::new(&text[..colon]), &text[colon + 1..]);
    text.match_indices(':').map(split_at).find(|(hill, _)| is_hill(files, hill))
}
