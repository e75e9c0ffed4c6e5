//! `tercet battle`

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};
use tercet_arena::{Battle, Entrant, Points, Schedule, Series, Tally, Workers, trace};

use super::entrants::{self, WarriorFiles};
use super::rules::Rules;
use super::schedule::{Rounds, seed_text, warn_if_frozen};
use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::files;
use crate::table::Table;
use crate::terminal::{self, counted};

#[derive(Args)]
pub struct Arguments {
    /// From 1 to 36 Redcode files, which share one core
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    schedule: Rounds,
    /// What a round with S survivors of W warriors gives each of them, as pMARS's -= takes it
    /// [default: the preset's, or (W*W-1)/S]
    #[arg(short = '=', long, alias = "score", alias = "score-formula", allow_hyphen_values = true)]
    formula: Option<String>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Write every event as JSON Lines; with -, the result goes to standard error
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let count = arguments.files.len();
    let warrior_files = WarriorFiles::open(&arguments.files);
    let settings = arguments.rules.settings(global, count, warrior_files.first_text())?;
    let hill = arguments.rules.hill(global, warrior_files.first_text())?;
    let formula = arguments.formula.as_deref().or(hill.and_then(|hill| hill.formula));
    let points = Points::chosen(formula, count, settings.dialect)?;
    let battle = arguments.schedule.battle(settings, Schedule::USUAL_ROUNDS);
    let trace = arguments.trace.as_deref();
    if let Some(path) = trace {
        files::prepare_output(path, &arguments.files)?;
    }
    let entrants = warrior_files.assemble(&battle)?;
    warn_if_frozen(&battle, count);

    let tally = terminal::with_progress(global, battle.rounds, |workers| match trace {
        Some(path) => play_traced(&battle, &entrants, path, workers),
        None => Ok(battle.play(&entrants::warriors(&entrants), workers)?),
    })?;
    let report = Report { battle, entrants, tally, formula, points };
    let result = match arguments.format {
        Format::Text => report.text(),
        Format::Json => format!("{:#}\n", report.json()),
    };
    match trace.is_some_and(files::is_standard_stream) {
        true => terminal::note(result.trim_end()),
        false => terminal::print(result)?,
    }
    Ok(0)
}

fn play_traced(
    battle: &Battle,
    entrants: &[Entrant],
    path: &Path,
    workers: Workers,
) -> Result<Tally, Failure> {
    let series = Series::new(battle, &entrants::warriors(entrants))?;
    let mut tally = Tally::new(entrants.len());
    files::write_with(path, |out| {
        tally = trace::json_lines(series, entrants, out, workers)?;
        Ok(())
    })?;
    Ok(tally)
}

struct Report<'a> {
    battle: Battle,
    entrants: Vec<Entrant>,
    tally: Tally,
    formula: Option<&'a str>,
    points: Points,
}

impl Report<'_> {
    fn text(&self) -> String {
        let Self { battle, tally, .. } = self;
        let mut table = Table::new(2, ["Warrior", "Author", "Wins", "Losses", "Ties", "Score"]);
        for (index, entrant) in self.entrants.iter().enumerate() {
            table.row([
                entrant.title().to_owned(),
                entrant.warrior.author.clone(),
                tally.wins(index).to_string(),
                tally.losses(index).to_string(),
                tally.ties(index).to_string(),
                self.points.score(tally.survivals(index)).to_string(),
            ]);
        }
        let rounds = counted(battle.rounds, "round");
        let size = battle.settings.core_size;
        let mut summary = format!("{rounds}, core size {size}, {}", seed_text(&battle.seed));
        if let Some(formula) = self.formula {
            summary += &format!(", scored by {}", tercet_source::excerpt(formula));
        }
        format!("{table}\n{summary}\n")
    }

    fn json(&self) -> Value {
        let tally = &self.tally;
        let mut warriors = Vec::new();
        for (index, entrant) in self.entrants.iter().enumerate() {
            let mut object = entrant.json();
            object["wins"] = tally.wins(index).into();
            object["losses"] = tally.losses(index).into();
            object["ties"] = tally.ties(index).into();
            object["score"] = self.points.score(tally.survivals(index)).into();
            object["survivals"] = json!(tally.survivals(index));
            warriors.push(object);
        }
        let mut result = self.battle.json();
        if let Some(formula) = self.formula {
            result["formula"] = formula.into();
        }
        result["instructions"] = tally.steps().into();
        result["warriors"] = warriors.into();
        result
    }
}
