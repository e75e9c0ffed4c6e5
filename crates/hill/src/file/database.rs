//! Connections to a hill's file, for reading and for writing.
//!
//! A hill uses SQLite's write-ahead log, so that readers and a writer never wait for each other. The
//! log, `NAME-wal`, and its index, `NAME-shm`, exist only while the hill is in use, or after a crash.
//!
//! Reading never upgrades the file. A hill of an earlier version is copied into memory and migrated
//! there, and only the first writer migrates the file itself.

use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, MAIN_DB, OpenFlags, TransactionBehavior};

use super::wait::{PAUSE, Waiter};
use super::{check, copy, schema};
use crate::Error;

const READ_ONLY: &str = "it, or its folder, may not be written";

/// Where a hill is, and who hears of waits for it. It holds nothing open.
#[derive(Debug)]
pub(super) struct Database<'a> {
    /// It is absolute, since SQLite gives `:memory:` and `file:…` meanings of their own.
    pub path: PathBuf,
    pub waiter: Waiter<'a>,
}

impl<'a> Database<'a> {
    pub fn new(path: &Path, waiter: Waiter<'a>) -> Result<Self, Error> {
        Ok(Self { path: std::path::absolute(path)?, waiter })
    }

    /// Makes the file and its tables, and lets `fill` write to them in the same transaction.
    pub fn create(&self, fill: impl Fn(&Connection) -> Result<(), Error>) -> Result<(), Error> {
        let connection = connect(&self.path, OpenFlags::SQLITE_OPEN_CREATE)?;
        let mut writer = Writer { connection, waiter: self.waiter.clone() };
        writer.write(|connection| schema::create(connection).and_then(|()| fill(connection)))?;
        writer.use_log()
    }

    /// Lets `work` read the hill as it is at one moment, in the present schema.
    pub fn read<T>(&self, work: impl Fn(&Connection) -> Result<T, Error>) -> Result<T, Error> {
        self.waiter.for_lock(|| {
            let mut connection = match begin_reading(&self.path) {
                Err(Error::Storage(_)) => copy::of_file(&self.path)?,
                begun => begun?,
            };
            if schema::version(&connection)? < schema::VERSION {
                connection = copy::of_connection(&mut connection)?;
                schema::migrate(&connection)?;
            }
            work(&connection)
        })
    }

    /// Opens the file for writing, and brings it to the present schema.
    pub fn writer(&self) -> Result<Writer<'a>, Error> {
        let connection = connect(&self.path, OpenFlags::empty())?;
        let mut writer = Writer { connection, waiter: self.waiter.clone() };
        writer.write(schema::migrate)?;
        writer.use_log()?;
        Ok(writer)
    }
}

/// An open file that may be written.
pub(super) struct Writer<'a> {
    connection: Connection,
    waiter: Waiter<'a>,
}

impl Writer<'_> {
    /// Runs `work` while nobody else writes. All that it writes takes effect, or nothing does.
    pub fn write<T>(&mut self, work: impl Fn(&Connection) -> Result<T, Error>) -> Result<T, Error> {
        self.transact(TransactionBehavior::Immediate, work)
    }

    /// Lets `work` read the hill as it is at one moment.
    pub fn read<T>(&mut self, work: impl Fn(&Connection) -> Result<T, Error>) -> Result<T, Error> {
        self.transact(TransactionBehavior::Deferred, work)
    }

    fn transact<T>(
        &mut self,
        behavior: TransactionBehavior,
        work: impl Fn(&Connection) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.waiter.for_lock(|| {
            let transaction = self.connection.transaction_with_behavior(behavior)?;
            let result = work(&transaction)?;
            transaction.commit()?;
            Ok(result)
        })
    }

    /// The file remembers the choice.
    fn use_log(&self) -> Result<(), Error> {
        self.waiter.for_lock(|| Ok(self.connection.pragma_update(None, "journal_mode", "wal")?))
    }
}

/// A connection in a transaction that has begun to read. It fails with [`Error::Storage`] if SQLite
/// cannot do what it needs beside the file: make the log's index, or recover from a crash.
pub(super) fn begin_reading(path: &Path) -> Result<Connection, Error> {
    let connection = connect(path, OpenFlags::empty())?;
    connection.execute_batch("BEGIN")?;
    // The first read takes the lock, and undoes what a crash has left half written.
    let pages = schema::pragma(&connection, "page_count")?;
    let file_length = path.metadata()?.len();
    // The newest pages may be in the log alone.
    let has_log = side_file(path, "-wal").metadata().is_ok_and(|log| log.len() > 0);
    if pages > 0 && !has_log {
        check::length(&connection, file_length)?;
    }
    Ok(connection)
}

/// It refuses a read-only file even for reading, because SQLite would leave a read-only log and
/// index beside it, which would later keep writers out.
fn connect(path: &Path, flags: OpenFlags) -> Result<Connection, Error> {
    let flags = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(path, flags)?;
    if connection.is_readonly(MAIN_DB)? {
        return Err(Error::Storage(READ_ONLY.to_owned()));
    }
    connection.busy_timeout(PAUSE)?;
    distrust(&connection)?;
    Ok(connection)
}

/// A hill may come from a stranger, whose views and triggers could run without end.
pub(super) fn distrust(connection: &Connection) -> Result<(), Error> {
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    Ok(())
}

/// The path of a file such as `NAME-wal`. As in SQLite, it lies beside the hill, not beside a link.
pub(super) fn side_file(hill: &Path, suffix: &str) -> PathBuf {
    let mut path = hill.canonicalize().unwrap_or_else(|_| hill.to_owned()).into_os_string();
    path.push(suffix);
    path.into()
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        let storage = |reason: &str| Self::Storage(reason.to_owned());
        match error.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => Self::NotAHill,
            Some(ErrorCode::DiskFull) => storage("the disk is full"),
            Some(ErrorCode::SystemIoFailure) => storage("the disk failed, or may be full"),
            Some(ErrorCode::ReadOnly) => storage(READ_ONLY),
            Some(ErrorCode::CannotOpen) => storage("it, or its folder, cannot be opened"),
            Some(ErrorCode::DatabaseBusy) => Self::Locked,
            Some(
                ErrorCode::DatabaseCorrupt | ErrorCode::ConstraintViolation | ErrorCode::Unknown,
            )
            | None => Self::Damaged(error.to_string()),
            Some(_) => Self::Storage(error.to_string()),
        }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::NotFound => Self::Missing,
            kind => Self::Storage(kind.to_string()),
        }
    }
}
