//! The real file system. This is the only part of the operations that touches files.

#[cfg(feature = "hills")]
mod hill_members;
mod journal;
mod replace;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use journal::JournalFile;
pub use replace::{check_replace, remove_unfinished, replace};

use super::files::{EntryKind, FileSystem};

/// The files and folders of this machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk {
    /// Whether the path `-` stands for standard input, as it does on a command line.
    pub has_standard_input: bool,
}

impl Disk {
    fn is_standard_input(&self, path: &Path) -> bool {
        self.has_standard_input && path.as_os_str() == "-"
    }
}

impl FileSystem for Disk {
    fn kind(&self, path: &Path) -> EntryKind {
        match path.metadata() {
            _ if self.is_standard_input(path) => EntryKind::Stream,
            Ok(found) if found.is_dir() => EntryKind::Folder,
            Ok(found) if found.is_file() => EntryKind::File,
            Ok(_) => EntryKind::Stream,
            Err(_) => EntryKind::Missing,
        }
    }

    fn entries(&self, folder: &Path) -> Result<Vec<PathBuf>, String> {
        let list = || folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>();
        list().map_err(|error| reason(&error))
    }

    fn read_start(&self, path: &Path, count: usize) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::with_capacity(count.min(8192));
        let read = match self.is_standard_input(path) {
            true => io::stdin().take(count as u64).read_to_end(&mut bytes),
            false => {
                File::open(path).and_then(|file| file.take(count as u64).read_to_end(&mut bytes))
            }
        };
        read.map(|_| bytes).map_err(|error| reason(&error))
    }

    fn real_path(&self, folder: &Path) -> PathBuf {
        folder.canonicalize().unwrap_or_else(|_| folder.to_owned())
    }

    fn name(&self, path: &Path) -> String {
        if self.is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() }
    }

    #[cfg(feature = "hills")]
    fn hill_members(
        &self,
        path: &Path,
        member: Option<&str>,
        context: super::Context,
    ) -> Result<Vec<super::WarriorInput>, super::Error> {
        hill_members::read(path, member, context)
    }
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
