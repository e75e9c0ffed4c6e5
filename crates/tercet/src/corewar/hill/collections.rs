//! Reading the files that a hill is imported from.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::failure::Failure;
use crate::files;

/// Reads a whole file, of at most `limit` bytes.
pub(super) fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    let bytes =
        read_start(path, limit + 1).map_err(|error| unreadable(path, files::reason(&error)))?;
    if bytes.len() > limit {
        return Err(unreadable(path, format!("it is over the limit of {} MiB", limit >> 20)));
    }
    Ok(bytes)
}

pub(super) fn read_start(path: &Path, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(count as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn unreadable(path: &Path, why: impl std::fmt::Display) -> Failure {
    Failure::new(format!("cannot read `{}`: {why}", path.display()))
}
