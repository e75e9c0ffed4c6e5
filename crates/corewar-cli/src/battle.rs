//! `tercet battle`

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};
use tercet_corewar::operations::source::excerpt;
use tercet_corewar::operations::{BattleRequest, BattleResult, CheckedBattle, Formula};

use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::rules::Rules;
use crate::schedule::{Rounds, seed_text};
use crate::table::Table;
use crate::terminal::{self, counted};
use crate::{files, warriors};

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
    let mut options = arguments.schedule.random(&arguments.rules, global);
    options.formula = arguments.formula.clone().map_or(Formula::OfPreset, Formula::Given);
    let warriors = warriors::read_each(&arguments.files, global);
    let trace = arguments.trace.as_deref();
    if let Some(path) = trace {
        files::prepare_output(path, &warriors::files_of(&arguments.files, &warriors))?;
    }
    let battle = BattleRequest { warriors, options, measure: false }.check(global.context())?;
    let result = match trace {
        Some(path) => play_traced(battle, path, global)?,
        None => battle.play(global.context())?,
    };

    let report = match arguments.format {
        Format::Text => text(&result),
        Format::Json => format!("{:#}\n", json(&result)),
    };
    match trace.is_some_and(files::is_standard_stream) {
        true => terminal::note(report.trim_end()),
        false => terminal::print(report)?,
    }
    Ok(0)
}

fn play_traced(
    battle: CheckedBattle,
    path: &Path,
    global: Global,
) -> Result<BattleResult, Failure> {
    let mut result = None;
    files::write_with(path, |out| {
        result = Some(battle.trace(out, global.context())?);
        Ok(())
    })?;
    Ok(result.expect("the trace was written"))
}

fn text(result: &BattleResult) -> String {
    let mut table = Table::new(2, ["Warrior", "Author", "Wins", "Losses", "Ties", "Score"]);
    for (entrant, fared) in result.entrants.iter().zip(&result.warriors) {
        table.row([
            entrant.title().to_owned(),
            entrant.warrior.author.clone(),
            fared.wins.to_string(),
            fared.losses.to_string(),
            fared.ties.to_string(),
            fared.points.to_string(),
        ]);
    }
    let battle = &result.plan.battle;
    let rounds = counted(battle.rounds, "round");
    let size = battle.settings.core_size;
    let mut summary = format!("{rounds}, core size {size}, {}", seed_text(&battle.seed));
    if let Some(formula) = &result.plan.formula {
        summary += &format!(", scored by {}", excerpt(formula));
    }
    format!("{table}\n{summary}\n")
}

fn json(result: &BattleResult) -> Value {
    let mut warriors = Vec::new();
    for (index, (entrant, fared)) in result.entrants.iter().zip(&result.warriors).enumerate() {
        let mut object = entrant.json();
        object["wins"] = fared.wins.into();
        object["losses"] = fared.losses.into();
        object["ties"] = fared.ties.into();
        object["score"] = fared.points.into();
        object["survivals"] = json!(result.tally.survivals(index));
        warriors.push(object);
    }
    let mut object = result.plan.battle.json();
    if let Some(formula) = &result.plan.formula {
        object["formula"] = formula.as_str().into();
    }
    object["instructions"] = result.tally.steps().into();
    object["warriors"] = warriors.into();
    object
}
