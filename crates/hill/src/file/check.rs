//! Finds damage. SQLite reads the missing end of a file as zeros, and a damaged page as fewer rows,
//! so without these checks a hill could show false standings.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use rusqlite::Connection;

use super::{HillFile, read, schema};
use crate::{Error, EventKind, Rules};

fn require(holds: bool, otherwise: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Damaged(otherwise.to_owned())) }
}

/// Checks that the file has all the pages that its header counts.
pub(super) fn length(connection: &Connection, file_length: u64) -> Result<(), Error> {
    let pages = schema::pragma(connection, "page_count")? as u64;
    let page_size = schema::pragma(connection, "page_size")? as u64;
    require(file_length >= pages * page_size, "it is cut short")
}

/// Checks that the pages are sound, and that the tables agree with each other.
pub(super) fn tables(connection: &Connection, rules: &Rules) -> Result<(), Error> {
    let verdict: String = connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    require(verdict == "ok", "a part of the file is not valid")?;
    let has_rows = |query: &str| connection.prepare(query)?.exists([]);
    require(!has_rows("PRAGMA foreign_key_check")?, "a warrior or its code is missing")?;
    require(
        !has_rows("SELECT 1 FROM warriors WHERE id NOT IN (SELECT warrior FROM history)")?,
        "a part of its history is missing",
    )?;
    let members = read::members(connection, rules)?;
    let ages: BTreeMap<_, _> = members.iter().map(|member| (member.id, member.age)).collect();
    require(ages == ages_by_history(connection)?, "its members disagree with its history")
}

/// By id, the members that the history leads to, with their ages.
fn ages_by_history(connection: &Connection) -> Result<BTreeMap<u64, u32>, Error> {
    let mut successful_challenges = 0;
    // For each member, the number of those at its arrival.
    let mut arrivals = BTreeMap::new();
    for event in read::history(connection)? {
        successful_challenges += u32::from(event.kind == EventKind::Entered);
        if event.kind.is_leaving() {
            require(arrivals.remove(&event.id).is_some(), "a part of its history is missing")?;
        } else if event.kind != EventKind::Failed {
            arrivals.insert(event.id, successful_challenges);
        }
    }
    Ok(arrivals.into_iter().map(|(id, arrival)| (id, successful_challenges - arrival)).collect())
}

/// Says more exactly what a file is, in which SQLite found no hill.
pub(super) fn why_no_hill(path: &Path) -> Error {
    const HEADER_BYTES: usize = 100;
    let mut head = Vec::new();
    if File::open(path).and_then(|file| file.take(4096).read_to_end(&mut head)).is_err() {
        return Error::NotAHill;
    }
    let is_named_hill = head.get(68..72) == Some(b"Hill");
    let text = String::from_utf8_lossy(&head);
    if head.is_empty() {
        Error::Damaged("it is empty".to_owned())
    } else if head.len() < HEADER_BYTES
        && (HillFile::is_database(&head) || HillFile::MAGIC.starts_with(&head))
    {
        Error::Damaged("it is cut short".to_owned())
    } else if is_named_hill && head.contains(&0) {
        Error::Damaged("its header is not valid".to_owned())
    } else if !head.contains(&0) && text.contains("CREATE TABLE hill ") {
        Error::Dump
    } else {
        Error::NotAHill
    }
}
