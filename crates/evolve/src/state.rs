//! The stored format: all that a search has done, as it stands in `state.json`.
//!
//! This file holds the data, and checks it when it is read. [`scheduler`](crate::scheduler) decides
//! which lineages get work, and [`algorithm`](crate::algorithm) what that work is.
//!
//! Users keep these files, so the stored names do not change. Where the code has a plainer name, a
//! `serde(rename)` gives the stored one. A change of meaning needs a new [`VERSION`], and a way to
//! read the old one. `crates/tercet/tests/released/search` holds states of version 1.

use serde::{Deserialize, Serialize};

use crate::{Error, Genome, Space};

const VERSION: u32 = 1;
/// No search counts this far, and a count below it cannot overflow when more is added.
const LARGEST_COUNT: u64 = 1 << 60;

/// All that a search has done. It is a stored format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SearchState {
    version: u32,
    /// A hash of the settings, the opponents, the space and the seed.
    #[serde(rename = "search")]
    identity: String,
    pub(crate) seed: u64,
    pub(crate) rounds: u64,
    pub(crate) epochs: u64,
    /// It also counts the lineages that have been dropped since.
    #[serde(rename = "founded")]
    pub(crate) lineages_started: u64,
    pub(crate) lineages: Vec<Lineage>,
    /// For each rung, the scores of all that have finished it, in hundredths, best first.
    #[serde(rename = "rungs")]
    pub(crate) scores_by_rung: Vec<Vec<u64>>,
    /// The best exam result of the whole search.
    pub(crate) champion: Option<ExamResult>,
    pub(crate) history: Vec<Milestone>,
}

/// One population, which descends from one start.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Lineage {
    /// Lineages are numbered from 0, in the order in which they were started.
    pub number: u64,
    pub phase: Phase,
    /// The best come first.
    pub members: Vec<Member>,
    /// Its exam score at the end of each rung that it has finished, in hundredths.
    #[serde(rename = "finishes")]
    pub rung_scores: Vec<u64>,
    /// The rounds spent on its present rung.
    pub rung_rounds: u64,
    /// The rounds spent on its present panel.
    #[serde(rename = "season_rounds")]
    pub panel_rounds_spent: u64,
    /// How many exams it has taken. Each is followed by a new panel.
    #[serde(rename = "seasons")]
    pub exams_taken: u64,
    #[serde(rename = "is_wild")]
    pub has_random_start: bool,
    /// Its best exam result.
    pub best: Option<ExamResult>,
}

/// What a lineage does in the next epoch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Phase {
    /// Its members play a new panel.
    Rating,
    /// Children compete with the members on that panel.
    Breeding,
    /// Its best member plays the exam of its rung.
    Examining,
    /// It has finished its rung, and gets no work until it is promoted.
    #[serde(rename = "Resting")]
    Waiting,
}

/// A genome, as it did on its lineage's panel.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Member {
    pub genome: Genome,
    pub points: u64,
    /// A hash of its results and of the lengths of its rounds, in the panel's first few blocks.
    pub behaviour: u64,
}

/// A genome's result in an exam.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ExamResult {
    pub genome: Genome,
    pub points: u64,
    pub rounds: u64,
}

/// A new best of the whole search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Milestone {
    /// How many rounds had been played.
    pub rounds: u64,
    /// Its score in its exam, in hundredths. It was chosen for that score, which so flatters it.
    pub exam: u64,
    /// Its score on held-out rounds, in hundredths, once it has played them.
    pub held_out: Option<u64>,
}

impl Lineage {
    /// The rung that it is on, or waits for, counted from 0.
    pub fn rung(&self) -> usize {
        self.rung_scores.len()
    }

    /// Whether it gets work.
    pub fn is_active(&self) -> bool {
        self.phase != Phase::Waiting
    }
}

impl SearchState {
    /// A state with no lineage yet.
    pub(crate) fn empty(identity: String, seed: u64) -> Self {
        Self {
            version: VERSION,
            identity,
            seed,
            rounds: 0,
            epochs: 0,
            lineages_started: 0,
            lineages: Vec::new(),
            scores_by_rung: Vec::new(),
            champion: None,
            history: Vec::new(),
        }
    }

    /// Reads what [`Self::to_json`] wrote, if that was for the search with this identity.
    pub(crate) fn from_json(
        json: &[u8],
        identity: &str,
        space: &impl Space,
    ) -> Result<Self, Error> {
        let value: serde_json::Value =
            serde_json::from_slice(json).map_err(|_| Error::NotAState)?;
        if value["version"].as_u64().is_some_and(|version| version > VERSION.into()) {
            return Err(Error::UnknownVersion);
        }
        let state: Self = serde_json::from_value(value).map_err(|_| Error::NotAState)?;
        if state.identity != identity {
            return Err(Error::OtherSearch);
        }
        if state.is_valid(space) { Ok(state) } else { Err(Error::NotAState) }
    }

    /// Whether a search can go on from here without a panic or an endless loop.
    fn is_valid(&self, space: &impl Space) -> bool {
        let mut counts = vec![self.rounds, self.epochs, self.lineages_started];
        let mut genomes = Vec::from_iter(self.champion.iter().map(|result| &result.genome));
        for lineage in &self.lineages {
            counts.extend([lineage.rung_rounds, lineage.panel_rounds_spent, lineage.exams_taken]);
            genomes.extend(lineage.members.iter().map(|member| &member.genome));
            genomes.extend(lineage.best.iter().map(|result| &result.genome));
        }
        self.lineages.iter().any(Lineage::is_active)
            && self.lineages.iter().all(|lineage| lineage.rung() <= self.scores_by_rung.len())
            && counts.into_iter().all(|count| count < LARGEST_COUNT)
            && genomes.into_iter().all(|genome| space.warrior(genome).is_some())
    }

    /// The state as it is stored.
    pub fn to_json(&self) -> String {
        serde_json::json!(self).to_string() + "\n"
    }

    /// The rounds played. A candidate that was dropped unplayed counts as one.
    pub fn rounds(&self) -> u64 {
        self.rounds
    }

    /// How many starts have been made.
    pub fn lineages(&self) -> u64 {
        self.lineages_started
    }

    /// Each new best, in order.
    pub fn history(&self) -> &[Milestone] {
        &self.history
    }
}
