//! What the report's page shows, as plain data.

use tercet_arena::{Battle, Duel, ReplayData, Workers, replay};
use tercet_mars::Warrior;

use super::Report;
use crate::{Error, Milestone};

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

impl Report<'_> {
    /// What its page shows. This plays three rounds, for the replays.
    pub fn page_data(&self, workers: Workers) -> Result<ReportPage, Error> {
        let best = &self.conclusion.finalists[0];
        let order = self.hardest_first();
        let opponent = |&index: &usize| ReportOpponent {
            name: self.search.opponents[index].name.clone(),
            duel: best.samples[index].duel(),
            is_held_out: self.search.is_held_out(index),
        };
        let mut warriors = Vec::new();
        for ((file, source), finalist) in
            self.warrior_files().into_iter().zip(&self.conclusion.finalists)
        {
            warriors.push(ReportWarrior { file, source, score: Some(finalist.score.value) });
        }

        let named =
            Warrior { name: self.search.name(0), author: "Tercet".into(), ..best.warrior.clone() };
        let battle = Battle { rounds: 1, ..self.conclusion.battle.clone() };
        let mut replays = Vec::new();
        for (label, opponent) in
            [("hardest", 0), ("middling", order.len() / 2), ("easiest", order.len() - 1)]
        {
            match replay(&battle, &[&named, &self.search.opponents[order[opponent]]], 1, workers) {
                Ok(data) => replays.push(ReportReplay { label, opponent, data }),
                // The round is too large for a page, which is no reason to lose the report.
                Err(error) if error.is_bad_request() => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(ReportPage {
            sentences: self.sentences().into(),
            history: self.state.history().to_vec(),
            rounds: self.state.rounds(),
            warriors,
            opponents: order.iter().map(opponent).collect(),
            replays,
        })
    }
}
