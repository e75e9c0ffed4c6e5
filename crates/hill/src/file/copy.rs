//! Copies of a hill in memory, for reading one that may not be written or has an earlier schema.

use std::path::Path;
use std::{fs, io};

use rusqlite::{Connection, MAIN_DB};

use super::database::{begin_reading, distrust, side_file};
use super::{HillFile, check};
use crate::Error;

/// The hill's own file, and those that may hold its last changes or the way to undo them.
const SUFFIXES: [&str; 3] = ["", "-wal", "-journal"];

/// A copy of the database that a connection is reading.
pub(super) fn of_connection(connection: &mut Connection) -> Result<Connection, Error> {
    in_memory(connection.serialize(MAIN_DB)?.to_vec())
}

/// A copy of a hill, made without SQLite's locks and without writing to its folder.
pub(super) fn of_file(path: &Path) -> Result<Connection, Error> {
    // Another user may be writing. If two readings agree, the files were like this at one moment,
    // and SQLite recovers from that as it does from a crash.
    let contents = read_files(path)?;
    if contents != read_files(path)? {
        return Err(Error::Locked);
    }
    if contents[1..].iter().any(|side_file| !side_file.is_empty()) {
        return recovered(&contents);
    }
    let [bytes, ..] = contents;
    let length = bytes.len() as u64;
    let connection = in_memory(bytes)?;
    check::length(&connection, length)?;
    Ok(connection)
}

fn read_files(path: &Path) -> Result<[Vec<u8>; 3], Error> {
    let mut contents = [const { Vec::new() }; 3];
    for (content, suffix) in contents.iter_mut().zip(SUFFIXES) {
        match fs::read(side_file(path, suffix)) {
            Ok(bytes) => *content = bytes,
            Err(error) if suffix.is_empty() => return Err(error.into()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => {
                let reason =
                    format!("the `{suffix}` file beside it cannot be read: {}", error.kind());
                return Err(Error::Storage(reason));
            }
        }
    }
    Ok(contents)
}

/// SQLite applies a log or a journal only to files that it may write, so they go through a
/// temporary folder.
fn recovered(contents: &[Vec<u8>; 3]) -> Result<Connection, Error> {
    let no_room = |error: io::Error| {
        Error::Storage(format!(
            "it has a journal beside it, and neither its own folder nor a temporary one can be \
            written to apply that: {}",
            error.kind()
        ))
    };
    // The hill may hold a secret, which other users must not find in the copy.
    #[cfg_attr(not(unix), expect(unused_mut, reason = "only Unix has a mode to set"))]
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    let folder = builder.tempdir().map_err(no_room)?;
    for (content, suffix) in contents.iter().zip(SUFFIXES) {
        fs::write(folder.path().join(format!("hill{suffix}")), content).map_err(no_room)?;
    }
    let mut connection = begin_reading(&folder.path().join("hill"))?;
    of_connection(&mut connection)
}

fn in_memory(mut bytes: Vec<u8>) -> Result<Connection, Error> {
    if !HillFile::is_database(&bytes) {
        return Err(Error::NotAHill);
    }
    // These two bytes of the header are 2 if the file uses a log, which one in memory cannot.
    if let Some(journal_mode) = bytes.get_mut(18..20) {
        journal_mode.fill(1);
    }
    let mut connection = Connection::open_in_memory()?;
    distrust(&connection)?;
    connection.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), false)?;
    Ok(connection)
}
