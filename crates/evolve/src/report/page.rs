//! What the report's page shows, as plain data.

use tercet_arena::{Duel, ReplayData};

use crate::Milestone;

/// What the page of a search's report shows. The page leaves out the section of an empty list.
#[derive(Clone, Debug)]
pub struct ReportPage {
    /// The result, in a few sentences.
    pub sentences: Vec<String>,
    /// Each new best of the search.
    pub history: Vec<Milestone>,
    /// How many rounds the search has played.
    pub rounds: u64,
    /// The warriors that it found, best first.
    pub warriors: Vec<ReportWarrior>,
    /// The best warrior's opponents, hardest first.
    pub opponents: Vec<ReportOpponent>,
    /// Rounds of the best warrior.
    pub replays: Vec<ReportReplay>,
}

/// A warrior that a search found.
#[derive(Clone, Debug)]
pub struct ReportWarrior {
    /// The name of its file.
    pub file: String,
    /// Its Redcode.
    pub source: String,
    /// Its score against all opponents, if that was measured.
    pub score: Option<f64>,
}

/// An opponent of a search.
#[derive(Clone, Debug)]
pub struct ReportOpponent {
    /// Its name.
    pub name: String,
    /// How the best warrior fared against it.
    pub duel: Duel,
    /// Whether the search chose its warriors without it.
    pub is_held_out: bool,
}

/// A round of the best warrior.
#[derive(Clone, Debug)]
pub struct ReportReplay {
    /// `hardest`, `middling` or `easiest`. Its file is named after this.
    pub label: &'static str,
    /// The index in [`ReportPage::opponents`].
    pub opponent: usize,
    /// The round.
    pub data: ReplayData,
}
