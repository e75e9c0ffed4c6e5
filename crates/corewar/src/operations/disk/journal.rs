//! A tournament's journal on disk.

use std::fmt::Display;
use std::fs::{File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use tercet_arena::Journal;

use super::reason;
use crate::operations::{Error, JournalStore};

/// A journal in a file, which no other tournament can use while it is open.
#[derive(Debug)]
pub struct JournalFile {
    path: PathBuf,
    file: Option<File>,
}

impl JournalFile {
    /// The file is not touched until a tournament opens it.
    pub fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), file: None }
    }

    fn failure(&self, why: impl Display) -> Error {
        Error::Failed(format!("cannot use `{}` as the journal: {why}", self.path.display()))
    }
}

impl JournalStore for JournalFile {
    /// Creates the file, or reads it. Any other kind of file is left untouched.
    fn open(&mut self) -> Result<Journal, Error> {
        let path = &self.path;
        let io = |error| self.failure(reason(&error));
        if path.exists() && !path.is_file() {
            return Err(self.failure("it is not a regular file"));
        }
        let mut file =
            File::options().read(true).append(true).create(true).open(path).map_err(io)?;
        // Where there are no locks, the lines' checks still keep two writers from doing harm.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(self.failure("another tournament is using it"));
        }
        // The first bytes show whether it is a journal, so a huge file of another kind is not read.
        let mut bytes = Vec::new();
        (&file).take(64).read_to_end(&mut bytes).map_err(io)?;
        Journal::read(&bytes).map_err(|error| self.failure(error))?;
        file.read_to_end(&mut bytes).map_err(io)?;
        let earlier = Journal::read(&bytes).map_err(|error| self.failure(error))?;
        file.write_all(earlier.mending().as_bytes()).map_err(io)?;
        self.file = Some(file);
        Ok(earlier)
    }

    /// One unbuffered write, so that the result outlives the process however that ends.
    fn append(&mut self, line: &str) -> Result<(), Error> {
        let mut file = self.file.as_ref().ok_or_else(|| self.failure("it is not open"))?;
        file.write_all(line.as_bytes()).map_err(|error| self.failure(reason(&error)))
    }
}
