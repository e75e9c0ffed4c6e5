//! The files of an evolver's folder: warriors as Redcode, and what the report's page shows.

mod page;

use serde_json::{Value, json};
use tercet_mars::{Preset, Settings, Warrior, signed};

use crate::{Code, Conclusion, Search, State};
pub use page::{ReportOpponent, ReportPage, ReportReplay, ReportWarrior};

/// The name of the stored [`State`] in the folder.
pub const STATE_FILE: &str = "state.json";

/// A file's name, and its text.
type File = (String, String);

/// An evolver's results, ready to be written out.
pub struct Report<'a> {
    /// What was sought.
    pub search: &'a Search<Code>,
    /// What was done.
    pub state: &'a State,
    /// What was found.
    pub conclusion: &'a Conclusion,
}

/// The file of the finalist with this rank, counted from 0.
fn file_name(rank: usize) -> String {
    if rank == 0 { "best.red".to_owned() } else { format!("other-{rank}.red") }
}

impl Search<Code> {
    /// The state and the leaders, while the search goes on. The state comes first.
    pub fn interim_files(&self, state: &State) -> Vec<File> {
        let mut files = vec![(STATE_FILE.to_owned(), state.to_json())];
        for (rank, warrior) in self.leaders(state).iter().enumerate() {
            files.push((file_name(rank), self.redcode(rank, warrior, state)));
        }
        files
    }

    fn name(&self, rank: usize) -> String {
        format!(
            "Evolved {}{}",
            self.seed,
            if rank == 0 { String::new() } else { format!("/{rank}") }
        )
    }

    fn redcode(&self, rank: usize, warrior: &Warrior, state: &State) -> String {
        let settings = &self.settings;
        let is_its_hill = |preset: &&Preset| {
            Settings { dialect: settings.dialect, ..preset.settings } == *settings
        };
        let hill = Preset::ALL.iter().find(is_its_hill).map(|preset| format!("-{}", preset.key));
        let mut lines = vec![
            format!(";redcode{}", hill.unwrap_or_default()),
            format!(";name {}", self.name(rank)),
            ";author Tercet".to_owned(),
            format!(";strategy Evolved with seed {}, in {} rounds.", self.seed, state.rounds()),
            format!(";assert CORESIZE == {}\n", settings.core_size),
        ];
        for (index, cell) in warrior.code.iter().enumerate() {
            let label = if index == warrior.start as usize { "start" } else { "" };
            let mut operation = cell.opcode.to_string();
            if !settings.icws88 {
                operation += &format!(".{}", cell.modifier);
            }
            let a = format!("{}{},", cell.a_mode, signed(cell.a, settings.core_size));
            let b = format!("{}{}", cell.b_mode, signed(cell.b, settings.core_size));
            lines.push(format!("{label:8}{:8}{a:9}{b}", operation.to_lowercase()));
        }
        lines.push(format!("{:8}{:8}start\n", "", "end"));
        lines.join("\n")
    }
}

impl Report<'_> {
    /// The finalists as Redcode, best first.
    pub fn warrior_files(&self) -> Vec<File> {
        let finalists = self.conclusion.finalists.iter().enumerate();
        let file =
            |(rank, warrior)| (file_name(rank), self.search.redcode(rank, warrior, self.state));
        finalists.map(|(rank, finalist)| (rank, &finalist.warrior)).map(file).collect()
    }

    /// The opponents, by the best warrior's points against them.
    fn hardest_first(&self) -> Vec<usize> {
        let samples = &self.conclusion.finalists[0].samples;
        let mut order = Vec::from_iter(0..samples.len());
        order.sort_by_key(|&opponent| samples[opponent].duel().points());
        order
    }

    /// The result, in a few sentences.
    pub fn sentences(&self) -> [String; 3] {
        let Conclusion { finalists, battle, held_out } = self.conclusion;
        let score = finalists[0].score;
        let opponents = self.search.opponents.len();
        let scored = match battle.is_exact() {
            true => {
                format!("{:.1} against all {opponents} opponents, over every start", score.value)
            }
            false => format!(
                "{:.1} ± {:.1} against all {opponents} opponents, {} rounds each",
                score.value, score.margin, battle.rounds
            ),
        };
        let work = format!(
            "The search made {} starts, and played {} rounds.",
            self.state.lineages(),
            self.state.rounds()
        );
        [format!("best.red scores {scored}."), held_out.sentence(), work]
    }

    /// The result, for programs.
    pub fn json(&self) -> Value {
        let Conclusion { finalists, battle, held_out } = self.conclusion;
        let mut warriors = Vec::new();
        for (rank, finalist) in finalists.iter().enumerate() {
            let score = finalist.score;
            warriors.push(json!({ "file": file_name(rank), "score": score.value, "margin": score.margin, "interval": score.interval() }));
        }
        let mut history = Vec::new();
        for milestone in self.state.history() {
            let held_out = milestone.held_out.map(|score| score as f64 / 100.0);
            history.push(json!({ "rounds": milestone.rounds, "exam": milestone.exam as f64 / 100.0, "held_out": held_out }));
        }
        let mut result = battle.json();
        result["score"] = finalists[0].score.value.into();
        result["warriors"] = warriors.into();
        result["held_out"] = held_out.json();
        result["search_seed"] = self.search.seed.into();
        result["rounds_played"] = self.state.rounds().into();
        result["history"] = history.into();
        result
    }
}
