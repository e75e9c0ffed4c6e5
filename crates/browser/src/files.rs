//! Files that a visitor brings, read by the same rule as those on a disk.
//!
//! A page cannot read a file without waiting, and the rule cannot wait. So the first call has only
//! paths and sizes. Its answer names the files that the rule tried to read, and the page calls again
//! with their bytes.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tercet_corewar::operations::files::{
    EntryKind, FileSystem, MOST_ARCHIVE_BYTES, MemoryFiles, read_warriors,
};
use tercet_corewar::operations::{Content, Notice, WarriorInput};

use crate::Exchange;
use crate::messages::{Answer, Failure};

/// What a page holds at once, however the files were packed.
const MOST_WARRIORS: usize = 5000;
const MOST_BYTES: usize = MOST_ARCHIVE_BYTES;

/// The bytes of the call are those of the files that have any, one after another.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct ReadFiles {
    files: Vec<ChosenFile>,
    recursive: bool,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct ChosenFile {
    /// It starts with the name of the folder, if a folder was chosen.
    path: String,
    size: u64,
    has_bytes: bool,
}

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct FilesRead {
    /// The indexes of files whose bytes are needed. The other fields count only if it is empty.
    wanted: Vec<usize>,
    warriors: Vec<FileText>,
    /// What was passed over, and why.
    notes: Vec<String>,
    /// Whether `recursive` would find more.
    has_unread_folders: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct FileText {
    file: String,
    text: String,
}

pub(crate) fn read_files(call: ReadFiles, exchange: &mut Exchange) -> Answer<FilesRead> {
    let chosen = Chosen::new(&call.files, exchange.input)?;
    let mut read = FilesRead::default();
    let mut room = MOST_BYTES;
    let mut surplus = 0;
    // One at a time, so that a damaged archive does not stop the others.
    for root in chosen.tree.entries(Path::new(ROOT)).unwrap_or_default() {
        let context = exchange.host.context();
        let found = read_warriors(&chosen, &[outside(&root)], call.recursive, context);
        if let Err(error) = &found {
            read.notes.push(error.to_string());
        }
        for warrior in found.unwrap_or_default() {
            match text_of(warrior) {
                Ok(file) if file.text.len() <= room && read.warriors.len() < MOST_WARRIORS => {
                    room -= file.text.len();
                    read.warriors.push(file);
                }
                Ok(_) => surplus += 1,
                Err(note) => read.notes.push(note),
            }
        }
    }
    if surplus > 0 {
        let limit = format!("{MOST_WARRIORS} warriors or {} MiB", MOST_BYTES >> 20);
        read.notes.insert(0, format!("the page holds {limit}, so {surplus} more are left out"));
    }
    for notice in exchange.host.take_notices() {
        read.has_unread_folders |= matches!(notice, Notice::SubfoldersPassedOver { .. });
        read.notes.push(notice.in_words(|_| "“Read all”".to_owned()));
    }
    let asked = chosen.asked.into_inner();
    read.wanted = asked.into_iter().filter(|&index| !call.files[index].has_bytes).collect();
    Ok(read)
}

/// An `Err` says why the file is left out.
fn text_of(warrior: WarriorInput) -> Result<FileText, String> {
    let why = match &warrior.content {
        Content::Unreadable(why) => why,
        // A picture, say. No editor could show it.
        _ if warrior.text().contains('\0') => "it is not text",
        _ => return Ok(FileText { text: warrior.text().to_owned(), file: warrior.file }),
    };
    Err(format!("`{}` is left out: {why}", warrior.file))
}

/// The chosen files, which note what is read of them.
struct Chosen<'a> {
    /// Each of its files holds only an index into `files` and `contents`.
    tree: MemoryFiles,
    files: &'a [ChosenFile],
    /// A file whose bytes were not sent has none.
    contents: Vec<&'a [u8]>,
    asked: RefCell<BTreeSet<usize>>,
    /// How many more bytes may be asked for.
    room: Cell<u64>,
}

/// The folder of the tree that holds all that was chosen. The visitor's paths do not have it.
const ROOT: &str = "chosen";

fn inside(path: &Path) -> PathBuf {
    Path::new(ROOT).join(path)
}

fn outside(path: &Path) -> PathBuf {
    path.strip_prefix(ROOT).unwrap_or(path).to_owned()
}

impl<'a> Chosen<'a> {
    fn new(files: &'a [ChosenFile], mut bytes: &'a [u8]) -> Answer<Self> {
        let mut tree = MemoryFiles::default();
        let mut contents = Vec::new();
        for (index, file) in files.iter().enumerate() {
            tree.add(&format!("{ROOT}/{}", file.path), index.to_le_bytes().to_vec());
            let size = if file.has_bytes { file.size as usize } else { 0 };
            let content = bytes.split_off(..size);
            contents.push(content.ok_or_else(|| Failure::new("a file changed while it was read"))?);
        }
        Ok(Self {
            tree,
            files,
            contents,
            asked: RefCell::default(),
            room: Cell::new(MOST_BYTES as u64),
        })
    }
}

impl FileSystem for Chosen<'_> {
    fn kind(&self, path: &Path) -> EntryKind {
        self.tree.kind(&inside(path))
    }

    fn entries(&self, folder: &Path) -> Result<Vec<PathBuf>, String> {
        Ok(self.tree.entries(&inside(folder))?.iter().map(|entry| outside(entry)).collect())
    }

    fn read_start(&self, path: &Path, count: usize) -> Result<Vec<u8>, String> {
        let index = self.tree.read_start(&inside(path), usize::MAX)?;
        let index = usize::from_le_bytes(index.try_into().expect("the tree holds indexes"));
        let mut asked = self.asked.borrow_mut();
        if !asked.contains(&index) {
            let Some(room) = self.room.get().checked_sub(self.files[index].size) else {
                return Err(format!("the page reads at most {} MiB at a time", MOST_BYTES >> 20));
            };
            self.room.set(room);
            asked.insert(index);
        }
        let content = self.contents[index];
        Ok(content[..count.min(content.len())].to_vec())
    }
}
