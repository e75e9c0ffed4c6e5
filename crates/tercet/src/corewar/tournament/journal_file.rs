//! A tournament's journal on disk.

use std::fmt::Display;
use std::fs::{File, TryLockError};
use std::io::{Read, Write};
use std::path::Path;

use tercet_arena::Journal;

use crate::failure::Failure;
use crate::files::reason;

pub struct JournalFile {
    name: String,
    file: File,
    /// What it held when it was opened.
    pub earlier: Journal,
}

fn failure(name: &str, why: impl Display) -> Failure {
    Failure::new(format!("cannot use `{name}` as the journal: {why}"))
}

impl JournalFile {
    /// Creates the file, or reads it. Any other kind of file is left untouched.
    pub fn open(path: &Path) -> Result<Self, Failure> {
        let name = path.display().to_string();
        let io = |error| failure(&name, reason(&error));
        if path.exists() && !path.is_file() {
            return Err(failure(&name, "it is not a regular file"));
        }
        let mut file =
            File::options().read(true).append(true).create(true).open(path).map_err(io)?;
        // Where there are no locks, the lines' checks still keep two writers from doing harm.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(failure(&name, "another tournament is using it"));
        }
        let mut bytes = Vec::new();
        (&file).take(64).read_to_end(&mut bytes).map_err(io)?;
        Journal::read(&bytes).map_err(|error| failure(&name, error))?;
        file.read_to_end(&mut bytes).map_err(io)?;
        let earlier = Journal::read(&bytes).map_err(|error| failure(&name, error))?;
        file.write_all(earlier.mending().as_bytes()).map_err(io)?;
        Ok(Self { name, file, earlier })
    }

    /// One unbuffered write, so that the result outlives the process however that ends.
    pub fn append(&mut self, line: &str) -> Result<(), Failure> {
        self.file.write_all(line.as_bytes()).map_err(|error| failure(&self.name, reason(&error)))
    }
}
