//! Files and folders in memory: those of an archive, or those that a visitor gives a web page.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use super::{EntryKind, FileSystem};
use crate::operations::{EXTENSIONS, Error};

/// Files in memory. A folder is there when a file is in it.
///
/// ```
/// use tercet_corewar::operations::Context;
/// use tercet_corewar::operations::files::{MemoryFiles, read_warriors};
///
/// let mut files = MemoryFiles::default();
/// files.add("hill/imps/imp.red", b"mov 0, 1".to_vec());
/// let warriors = read_warriors(&files, &["hill".into()], false, Context::default())?;
/// assert_eq!(warriors[0].file, "hill/imps/imp.red");
/// # Ok::<(), tercet_corewar::operations::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles {
    /// A file without bytes is one that an archive has, but that was not unpacked.
    files: HashMap<PathBuf, Option<Vec<u8>>>,
    /// The entries of each folder.
    folders: HashMap<PathBuf, BTreeSet<PathBuf>>,
    /// How many files got another name, because theirs was taken.
    renamed: usize,
}

impl MemoryFiles {
    /// Adds a file, whose path has `/` between its parts.
    pub fn add(&mut self, path: &str, bytes: Vec<u8>) {
        self.insert(None, path, Some(bytes));
    }

    /// An archive's files, in a folder that has the archive's name.
    pub(super) fn of_archive(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let contents = tercet_archive::read(bytes, EXTENSIONS)
            .map_err(|error| Error::Failed(format!("cannot read `{name}`: {error}")))?;
        let mut files = Self::default();
        files.folders.insert(name.into(), BTreeSet::new());
        for file in contents.files {
            files.insert(Some(name), &file.name, Some(file.bytes));
        }
        for other in contents.passed_over {
            files.insert(Some(name), &other, None);
        }
        Ok(files)
    }

    /// Parts such as `..` are dropped, so that a file stays inside its `root`.
    fn insert(&mut self, root: Option<&str>, path: &str, bytes: Option<Vec<u8>>) {
        let mut parts: Vec<_> =
            path.split('/').filter(|part| !matches!(*part, "" | "." | "..")).collect();
        let Some(file_name) = parts.pop() else { return };
        let mut folder = root.map(str::to_owned);
        for part in parts {
            let subfolder = joined(folder.as_deref(), part);
            self.list(folder.as_deref(), &subfolder);
            self.folders.entry(subfolder.as_str().into()).or_default();
            folder = Some(subfolder);
        }
        // An archive may have one name twice, and neither file should be lost.
        let mut file = joined(folder.as_deref(), file_name);
        while self.kind(Path::new(&file)) != EntryKind::Missing {
            self.renamed += 1;
            file = joined(folder.as_deref(), &format!("(copy {}) {file_name}", self.renamed));
        }
        self.list(folder.as_deref(), &file);
        self.files.insert(file.into(), bytes);
    }

    fn list(&mut self, folder: Option<&str>, entry: &str) {
        if let Some(folder) = folder {
            self.folders.entry(folder.into()).or_default().insert(entry.into());
        }
    }
}

fn joined(folder: Option<&str>, name: &str) -> String {
    folder.map_or(name.to_owned(), |folder| format!("{folder}/{name}"))
}

impl FileSystem for MemoryFiles {
    fn kind(&self, path: &Path) -> EntryKind {
        match self.files.get(path) {
            _ if self.folders.contains_key(path) => EntryKind::Folder,
            Some(Some(_)) => EntryKind::File,
            Some(None) => EntryKind::Stream,
            None => EntryKind::Missing,
        }
    }

    fn entries(&self, folder: &Path) -> Result<Vec<PathBuf>, String> {
        let entries = self.folders.get(folder).ok_or("there is no such folder")?;
        Ok(entries.iter().cloned().collect())
    }

    fn read_start(&self, path: &Path, count: usize) -> Result<Vec<u8>, String> {
        let bytes = self.files.get(path).and_then(Option::as_ref).ok_or("there is no such file")?;
        Ok(bytes[..count.min(bytes.len())].to_vec())
    }
}
