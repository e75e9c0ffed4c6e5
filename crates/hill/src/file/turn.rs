//! Lets the challengers of a melee hill take turns.
//!
//! A melee's result holds for one list of members only. If challenges overlapped, each that ended
//! would make all the others start again. So a challenge first locks the empty file `NAME-lock`. The
//! system releases that lock when its process dies. It only saves work: without it, a challenge
//! still notices that the hill has changed.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::database::side_file;
use crate::Error;

/// The right to challenge, until it is dropped.
pub(super) struct Turn {
    path: PathBuf,
    file: File,
}

impl Turn {
    /// Fails with [`Error::Locked`] during another's turn. Where files cannot be locked, there are
    /// no turns.
    pub fn take(hill: &Path) -> Result<Option<Self>, Error> {
        let path = side_file(hill, "-lock");
        // Another user's file may be read-only to us, which is enough to lock it.
        let opened = File::options().write(true).create(true).truncate(false).open(&path);
        let Ok(file) = opened.or_else(|_| File::open(&path)) else { return Ok(None) };
        match file.try_lock() {
            Ok(()) if is_deleted(&file) => Err(Error::Locked),
            Ok(()) => Ok(Some(Self { path, file })),
            Err(TryLockError::WouldBlock) => Err(Error::Locked),
            Err(TryLockError::Error(_)) => Ok(None),
        }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        // A file with content is somebody else's that happens to have the name.
        if self.file.metadata().is_ok_and(|found| found.len() == 0) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// Whether the turn before ours ended, and deleted the file, between our opening and locking it.
#[cfg(unix)]
fn is_deleted(file: &File) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.metadata().is_ok_and(|found| found.nlink() == 0)
}

#[cfg(not(unix))]
fn is_deleted(_: &File) -> bool {
    false
}
