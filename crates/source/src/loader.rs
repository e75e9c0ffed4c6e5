//! How a front end reaches the files that a source names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Reads files: from the disk, or from an editor's buffers.
pub trait Loader {
    /// The one name of the file at `path`, however it is spelt, or `None` if there is no file.
    fn identify(&self, path: &Path) -> Option<PathBuf>;

    /// The file's bytes, or the reason why not, such as that there are more than `limit`.
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, String>;
}

/// Files in memory.
impl Loader for HashMap<PathBuf, Vec<u8>> {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        self.contains_key(path).then(|| path.to_owned())
    }

    fn read(&self, path: &Path, _: usize) -> Result<Vec<u8>, String> {
        self.get(path).cloned().ok_or_else(|| "there is no such file".to_owned())
    }
}
