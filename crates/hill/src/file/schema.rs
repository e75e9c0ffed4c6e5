//! The versions of the file's tables, and the steps from each to the next.
//!
//! To change the format, change `schema.sql`, add a file to `migrations/` and to [`MIGRATIONS`], and
//! keep hills of the version before as tests, in `tests/stored`.

use rusqlite::Connection;

use crate::Error;

/// `Hill` in ASCII. It tells a hill from other SQLite files.
const APPLICATION_ID: i32 = 0x4869_6c6c;

/// In order. The first leads from version 1 to version 2.
const MIGRATIONS: [&str; 1] = [include_str!("migrations/2.sql")];

/// The version of `schema.sql`, and of the JSON in its tables.
pub(super) const VERSION: usize = 1 + MIGRATIONS.len();

/// Makes the tables of an empty hill. The caller holds a transaction.
pub(super) fn create(connection: &Connection) -> Result<(), Error> {
    if connection.prepare("SELECT 1 FROM sqlite_schema")?.exists([])? {
        return Err(Error::Exists);
    }
    connection.execute_batch(include_str!("schema.sql"))?;
    mark_header(connection)
}

/// The version of a hill, if the database is one that can be read.
pub(super) fn version(connection: &Connection) -> Result<usize, Error> {
    let version = match pragma(connection, "application_id")? {
        APPLICATION_ID => pragma(connection, "user_version")?,
        0 => version_in_tables(connection)?,
        _ => return Err(Error::NotAHill),
    };
    match usize::try_from(version) {
        Ok(version @ 1..=VERSION) => Ok(version),
        Ok(1..) => Err(Error::UnknownVersion),
        _ => Err(Error::Damaged("its version is not valid".to_owned())),
    }
}

/// `sqlite3 .dump` leaves out the header's numbers, so a restored hill is known by its tables.
fn version_in_tables(connection: &Connection) -> Result<i32, Error> {
    let mut query = connection.prepare("SELECT name FROM pragma_table_info('hill')")?;
    let columns: Vec<String> = query.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
    let has_column = |name: &str| columns.iter().any(|column| column == name);
    if has_column("rules") && has_column("version") {
        Ok(connection.query_row("SELECT version FROM hill", [], |row| row.get(0))?)
    } else if has_column("rules") && has_column("lineup") {
        Ok(1)
    } else {
        Err(Error::NotAHill)
    }
}

/// Brings a hill to the present version. The caller holds a transaction, so that a crash leaves the
/// hill as it was.
pub(super) fn migrate(connection: &Connection) -> Result<(), Error> {
    let version = version(connection)?;
    if version == VERSION && pragma(connection, "application_id")? == APPLICATION_ID {
        return Ok(());
    }
    for migration in &MIGRATIONS[version - 1..] {
        connection.execute_batch(migration)?;
    }
    connection.execute("UPDATE hill SET version = ?", [VERSION])?;
    mark_header(connection)
}

fn mark_header(connection: &Connection) -> Result<(), Error> {
    connection.pragma_update(None, "application_id", APPLICATION_ID)?;
    Ok(connection.pragma_update(None, "user_version", VERSION)?)
}

pub(super) fn pragma(connection: &Connection, name: &str) -> Result<i32, Error> {
    Ok(connection.pragma_query_value(None, name, |row| row.get(0))?)
}
