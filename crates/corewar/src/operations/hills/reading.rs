//! Looking at a hill. Nothing here changes its file.

use std::path::{Path, PathBuf};

use tercet_arena::{Ranking, Scores};

use super::{Event, Hill, HillError, Member, Row, Rules, Snapshot, cannot, open};
use crate::operations::Context;

/// Rank a hill's members.
#[derive(Clone, Debug)]
pub struct ShowRequest {
    /// The hill's file.
    pub hill: PathBuf,
    /// The default is the hill's own.
    pub ranking: Option<Ranking>,
}

/// A hill's standings.
#[derive(Debug)]
pub struct Shown {
    /// The members and their results. Its rules have the ranking that was asked for.
    pub hill: Hill,
    /// Best first.
    pub rows: Vec<Row>,
}

impl ShowRequest {
    /// Plays nothing.
    pub fn run(&self, context: Context) -> Result<Shown, HillError> {
        let file = open(&self.hill, context)?;
        let ranking = self.ranking.unwrap_or(file.rules().ranking);
        let ranked = file.read().and_then(|hill| hill.ranked_by(ranking));
        let hill = ranked.map_err(cannot("read", &self.hill))?;
        Ok(Shown { rows: hill.standings(), hill })
    }
}

/// What has happened on a hill.
#[derive(Clone, Debug)]
pub struct History {
    /// The hill's rules.
    pub rules: Rules,
    /// Oldest first.
    pub events: Vec<Event>,
}

/// What has happened on a hill.
pub fn history(hill: &Path, context: Context) -> Result<History, HillError> {
    let file = open(hill, context)?;
    let events = file.history().map_err(cannot("read", hill))?;
    Ok(History { rules: file.rules().clone(), events })
}

/// A hill's rules.
pub fn rules(hill: &Path, context: Context) -> Result<Rules, HillError> {
    Ok(open(hill, context)?.rules().clone())
}

/// A hill's members, in the order of their arrival.
pub fn members(hill: &Path, context: Context) -> Result<Vec<Member>, HillError> {
    open(hill, context)?.members().map_err(cannot("read", hill))
}

/// Each member's score against each, in the order of their arrival.
pub fn scores(hill: &Path, context: Context) -> Result<Scores, HillError> {
    open(hill, context)?.read().and_then(|read| read.scores()).map_err(cannot("read", hill))
}

/// All that a hill's pages show.
pub fn snapshot(hill: &Path, context: Context) -> Result<Snapshot, HillError> {
    open(hill, context)?.snapshot().map_err(cannot("read", hill))
}
