//! A hill in one SQLite file.
//!
//! `add` does not lock the file while it plays. It reads the hill, plays the challenges on that copy,
//! and then writes the new members in one transaction, unless the hill has changed meanwhile. If it
//! has, `add` starts again, and plays only what the change made necessary, since results are saved as
//! they come. A result belongs to two codes, not to members, so saving one changes no standing.
//! Whenever the process dies, the members are thus as before or as after.

mod check;
mod copy;
mod database;
mod read;
mod saving;
mod schema;
mod turn;
mod wait;
mod write;

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use rusqlite::Connection;
use tercet_arena::{Tournament, Workers};

use crate::history::Happening;
use crate::{
    Challenger, Error, Event, EventKind, Hill, Member, Outcome, Published, Report, Rules, Snapshot,
    lookup,
};
use database::Database;
use turn::Turn;
use wait::Waiter;
pub use wait::{OnWait, Wait};

/// A hill's file, which was found whole. It is open only during a call, and any number of processes
/// may use it at once.
#[derive(Debug)]
pub struct HillFile<'a> {
    database: Database<'a>,
    rules: Rules,
}

fn wait_in_silence() -> OnWait<'static> {
    Arc::new(|_| ControlFlow::Continue(()))
}

impl<'a> HillFile<'a> {
    const MAGIC: &'static [u8] = b"SQLite format 3\0";

    /// Whether a file that starts with these bytes is a database, and so may be a hill.
    pub fn is_database(head: &[u8]) -> bool {
        head.starts_with(Self::MAGIC)
    }

    /// Makes an empty hill. It takes the place of no file but an empty one, as a crash here leaves.
    pub fn create(path: &Path, rules: Rules) -> Result<Self, Error> {
        rules.validate()?;
        if path.metadata().is_ok_and(|found| !found.is_file() || found.len() > 0) {
            return Err(Error::Exists);
        }
        let database = Database::new(path, Waiter(wait_in_silence()))?;
        database.create(|connection| write::rules(connection, &rules))?;
        Ok(Self { database, rules })
    }

    /// As [`HillFile::open_with`], for a caller that neither announces nor interrupts waits.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::open_with(path, wait_in_silence())
    }

    /// Opens a hill of any version so far, and checks it for damage. One that may not be written can
    /// still be read. `on_wait` hears whenever this or a later call waits for another program.
    pub fn open_with(path: &Path, on_wait: OnWait<'a>) -> Result<Self, Error> {
        if !path.metadata()?.is_file() {
            return Err(Error::NotAHill);
        }
        let database = Database::new(path, Waiter(on_wait))?;
        let rules = database.read(|connection| {
            let rules = read::rules(connection)?;
            check::tables(connection, &rules)?;
            Ok(rules)
        });
        match rules {
            Ok(rules) => Ok(Self { database, rules }),
            Err(Error::NotAHill) => Err(check::why_no_hill(path)),
            Err(error) => Err(error),
        }
    }

    /// They never change.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The members, in the order of their arrival. This is quicker than [`HillFile::read`].
    pub fn members(&self) -> Result<Vec<Member>, Error> {
        self.database.read(|connection| read::members(connection, &self.rules))
    }

    /// The member that a user means by its name, its file's name or `id:N`.
    pub fn member(&self, text: &str) -> Result<Member, Error> {
        self.database.read(|connection| {
            let members = read::members(connection, &self.rules)?;
            lookup::find(&members, &read::history(connection)?, text).cloned()
        })
    }

    /// The hill as it is.
    pub fn read(&self) -> Result<Hill, Error> {
        self.database.read(|connection| read::hill(connection, &self.rules, &[]))
    }

    /// Oldest first.
    pub fn history(&self) -> Result<Vec<Event>, Error> {
        self.database.read(read::history)
    }

    /// The hill as it is, with its history and its former members.
    pub fn snapshot(&self) -> Result<Snapshot, Error> {
        self.database.read(|connection| {
            let hill = read::hill(connection, &self.rules, &[])?;
            let history = read::history(connection)?;
            let former_members = read::former_members(connection, &self.rules, &history)?;
            Ok(Snapshot { hill, history, former_members })
        })
    }

    /// Plays challenges in order. Either all of them take effect or none does.
    pub fn add(&mut self, challengers: &[Challenger], workers: Workers) -> Result<Report, Error> {
        let Database { path, waiter } = &self.database;
        let _turn = if self.rules.melee { waiter.for_turn(|| Turn::take(path))? } else { None };
        let mut writer = self.database.writer()?;
        let code_ids = writer.write(|connection| write::code_ids(connection, challengers))?;
        let challengers: Vec<_> = challengers.iter().zip(code_ids.iter().copied()).collect();

        // What attempts have played that another process overtook.
        let mut earlier = Report::default();
        loop {
            let (revision, mut hill) = writer.read(|connection| {
                Ok((read::revision(connection)?, read::hill(connection, &self.rules, &code_ids)?))
            })?;

            let mut report = saving::while_playing(&mut writer, workers, |referee| {
                hill.challenge(&challengers, referee)
            })?;
            report.played += earlier.played;
            report.reused = report.reused.saturating_sub(earlier.played);
            report.steps = report.steps.saturating_add(earlier.steps);

            let is_recorded = writer.write(|connection| {
                let is_unchanged = read::revision(connection)? == revision;
                if is_unchanged {
                    record_challenges(connection, &hill, &report)?;
                }
                Ok(is_unchanged)
            })?;
            if is_recorded {
                return Ok(report);
            }
            earlier = report;
        }
    }

    /// Takes members off the hill, each given as for [`HillFile::member`]. Their results and history
    /// stay.
    pub fn remove(&mut self, names: &[String]) -> Result<Vec<Member>, Error> {
        self.database.writer()?.write(|connection| {
            let members = read::members(connection, &self.rules)?;
            let history = read::history(connection)?;
            let mut removed: Vec<Member> = Vec::new();
            for name in names {
                let member = lookup::find(&members, &history, name)?;
                if removed.iter().all(|earlier| earlier.id != member.id) {
                    connection.execute("DELETE FROM members WHERE warrior = ?", [member.id])?;
                    write::event(connection, &Happening::plain(EventKind::Removed, member))?;
                    removed.push(member.clone());
                }
            }
            Ok(removed)
        })
    }

    /// Fills an empty hill with published scores, and plays nothing. Each warrior gets the one of
    /// `sources` that has its file's name, and if that is not enough, its name and author too.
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
        let members = published.members(sources)?;
        self.database.writer()?.write(|connection| {
            if connection.prepare("SELECT 1 FROM members")?.exists([])? {
                return Err(Error::NotEmpty);
            }
            write::import(connection, published, members.clone())
        })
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

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}
