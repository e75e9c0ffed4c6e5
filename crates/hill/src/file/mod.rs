//! A hill in one SQLite file.
//!
//! `add` holds no lock while it plays. It reads the hill, plays the challenges on that copy, and then
//! writes the new members in one transaction, unless the hill has changed meanwhile. If it has, `add`
//! starts again, and plays only what the change made necessary, since results are saved as they come.
//! A result belongs to two codes, not to members, so saving one changes no standing. Whenever the
//! process dies, the members are thus as before or as after.

mod code;
mod read;
mod saving;
mod write;

use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags, Transaction, TransactionBehavior};
use tercet_arena::{Tournament, Workers};

use crate::history::Happening;
use crate::{
    Challenger, Error, Event, EventKind, Hill, Member, Outcome, Published, Report, Rules, hill,
};

/// `Hill` in ASCII. It tells a hill from other SQLite files.
const APPLICATION_ID: i32 = 0x4869_6c6c;
/// The version of `schema.sql`, and of the JSON in its tables.
const VERSION: i32 = 1;
/// How long another process may keep the file locked. Ours lock it only to read or write.
const PATIENCE: Duration = Duration::from_secs(300);

/// An open hill file. Any number of processes may use it at once.
#[derive(Debug)]
pub struct HillFile {
    connection: Connection,
    rules: Rules,
}

impl HillFile {
    /// Whether a file that starts with these bytes is a database, and so may be a hill.
    pub fn is_database(head: &[u8]) -> bool {
        head.starts_with(b"SQLite format 3\0")
    }

    /// Makes an empty hill. It takes the place of no file but an empty one, as a crash here leaves.
    pub fn create(path: &Path, rules: Rules) -> Result<Self, Error> {
        rules.validate()?;
        if path.metadata().is_ok_and(|found| !found.is_file() || found.len() > 0) {
            return Err(Error::Exists);
        }
        let mut file = Self { connection: connect(path, OpenFlags::SQLITE_OPEN_CREATE)?, rules };
        let rules = serde_json::to_string(&file.rules)?;
        let transaction = file.lock()?;
        if pragma(&transaction, "application_id")? != 0 {
            return Err(Error::Exists);
        }
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
        transaction.pragma_update(None, "user_version", VERSION)?;
        transaction.execute_batch(include_str!("schema.sql"))?;
        transaction.execute("INSERT INTO hill VALUES (?, '[]')", [rules])?;
        transaction.commit()?;
        Ok(file)
    }

    /// Opens a hill. One that may not be written can still be read.
    pub fn open(path: &Path) -> Result<Self, Error> {
        if !path.exists() {
            return Err(Error::Missing);
        }
        if !path.is_file() {
            return Err(Error::NotAHill);
        }
        let connection = connect(path, OpenFlags::empty())?;
        if pragma(&connection, "application_id")? != APPLICATION_ID {
            return Err(Error::NotAHill);
        }
        if pragma(&connection, "user_version")? != VERSION {
            return Err(Error::UnknownVersion);
        }
        let rules = read::rules(&connection)?;
        Ok(Self { connection, rules })
    }

    /// They never change.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The members, in the order of their arrival. This is quicker than [`HillFile::read`].
    pub fn members(&self) -> Result<Vec<Member>, Error> {
        read::members(&self.connection, &self.rules)
    }

    /// The hill as it is.
    pub fn read(&self) -> Result<Hill, Error> {
        let snapshot = self.connection.unchecked_transaction()?;
        read::hill(&snapshot, &self.rules, &[])
    }

    /// Oldest first.
    pub fn history(&self) -> Result<Vec<Event>, Error> {
        read::history(&self.connection)
    }

    /// Plays challenges in order. Either all of them take effect or none does.
    pub fn add(&mut self, challengers: &[Challenger], workers: Workers) -> Result<Report, Error> {
        let transaction = self.lock()?;
        let code_ids = write::code_ids(&transaction, challengers)?;
        transaction.commit()?;
        let challengers: Vec<_> = challengers.iter().zip(code_ids.iter().copied()).collect();

        // What attempts have played that another process overtook.
        let mut earlier = Report::default();
        loop {
            let snapshot = self.connection.transaction()?;
            let revision = read::revision(&snapshot)?;
            let mut hill = read::hill(&snapshot, &self.rules, &code_ids)?;
            drop(snapshot);

            let mut report = saving::while_playing(&mut self.connection, workers, |referee| {
                hill.challenge(&challengers, referee)
            })?;
            report.played += earlier.played;
            report.reused = report.reused.saturating_sub(earlier.played);
            report.steps = report.steps.saturating_add(earlier.steps);

            let transaction = self.lock()?;
            if read::revision(&transaction)? == revision {
                record_challenges(&transaction, &hill, &report)?;
                transaction.commit()?;
                return Ok(report);
            }
            earlier = report;
        }
    }

    /// Takes members off the hill, each given by its name, its file's name or `id:N`. Their results
    /// and history stay.
    pub fn remove(&mut self, names: &[String]) -> Result<Vec<Member>, Error> {
        let transaction =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let members = read::members(&transaction, &self.rules)?;
        let mut removed: Vec<Member> = Vec::new();
        for name in names {
            let member = hill::find(&members, name)?;
            if removed.iter().all(|earlier| earlier.id != member.id) {
                transaction.execute("DELETE FROM members WHERE warrior = ?", [member.id])?;
                write::event(&transaction, &Happening::plain(EventKind::Removed, member))?;
                removed.push(member.clone());
            }
        }
        transaction.commit()?;
        Ok(removed)
    }

    /// Fills an empty hill with published scores, and plays nothing. Each warrior gets the one of
    /// `sources` that has its file's name.
    pub fn import(
        &mut self,
        published: &Published,
        sources: &[Challenger],
    ) -> Result<Vec<Member>, Error> {
        if self.rules.melee {
            return Err(Error::Melee);
        }
        let most = self.rules.size.unwrap_or(Tournament::MOST_WARRIORS);
        if published.count() > most {
            return Err(Error::TooManyMembers { most });
        }
        let transaction = self.lock()?;
        if transaction.prepare("SELECT 1 FROM members")?.exists([])? {
            return Err(Error::NotEmpty);
        }
        let members = write::import(&transaction, published, sources)?;
        transaction.commit()?;
        Ok(members)
    }

    /// A transaction during which nobody else writes.
    fn lock(&mut self) -> Result<Transaction<'_>, Error> {
        Ok(self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?)
    }
}

fn record_challenges(connection: &Connection, hill: &Hill, report: &Report) -> Result<(), Error> {
    let mut has_changed = false;
    for outcome in &report.outcomes {
        if let Outcome::Played(challenge) = outcome {
            write::warrior(connection, &challenge.challenger.member)?;
            for happening in challenge.happenings() {
                write::event(connection, &happening)?;
            }
            has_changed = true;
        }
    }
    if has_changed {
        write::members(connection, &hill.members)?;
        connection.execute("UPDATE hill SET lineup = ?", [serde_json::to_string(&hill.lineup)?])?;
    }
    Ok(())
}

/// The journal stays SQLite's usual one, which leaves one file at rest and needs no shared memory.
fn connect(path: &Path, flags: OpenFlags) -> Result<Connection, Error> {
    // SQLite gives `:memory:` and `file:…` meanings of their own.
    let path = std::path::absolute(path).map_err(|error| Error::Storage(error.to_string()))?;
    let flags = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(path, flags)?;
    connection.busy_timeout(PATIENCE)?;
    // A hill may come from a stranger, whose views and triggers could run without end.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    Ok(connection)
}

fn pragma(connection: &Connection, name: &str) -> Result<i32, Error> {
    Ok(connection.pragma_query_value(None, name, |row| row.get(0))?)
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        let storage = |reason: &str| Self::Storage(reason.to_owned());
        match error.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => Self::NotAHill,
            Some(ErrorCode::DiskFull) => storage("the disk is full"),
            Some(ErrorCode::SystemIoFailure) => storage("the disk failed, or may be full"),
            Some(ErrorCode::ReadOnly) => storage("it, or its folder, may not be written"),
            Some(ErrorCode::CannotOpen) => storage("it, or its folder, cannot be opened"),
            Some(ErrorCode::DatabaseBusy) => storage("another program keeps it locked"),
            Some(
                ErrorCode::DatabaseCorrupt | ErrorCode::ConstraintViolation | ErrorCode::Unknown,
            )
            | None => Self::Damaged(error.to_string()),
            Some(_) => Self::Storage(error.to_string()),
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}
