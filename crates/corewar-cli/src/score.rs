//! `tercet score`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};
use tercet_corewar::operations::source::excerpt;
use tercet_corewar::operations::{Battle, Estimate, Figures, ScoreRequest, Scored};

use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::rules::Rules;
use crate::schedule::{Rounds, seed_text};
use crate::table::Table;
use crate::terminal::{self, counted};
use crate::warriors::{self, Folders};

#[derive(Args)]
pub struct Arguments {
    /// The warrior to score
    warrior: PathBuf,
    /// The opponents: files, folders, archives or hills
    #[arg(long, required = true, num_args = 1.., value_name = "DIR")]
    against: Vec<PathBuf>,
    #[command(flatten)]
    folders: Folders,
    #[command(flatten)]
    schedule: Rounds,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let request = ScoreRequest {
        warrior: warriors::read_one(&arguments.warrior, global),
        opponents: arguments.folders.read(&arguments.against, global)?,
        options: arguments.schedule.repeatable(&arguments.rules, global),
    };
    let scored = request.run(global.context())?;
    match arguments.format {
        Format::Text => terminal::print(text(&scored))?,
        Format::Json => terminal::print_json(&json(&scored))?,
    }
    Ok(warriors::status(&scored.left_out))
}

fn text(scored: &Scored) -> String {
    let battle = &scored.battle;
    let mut table = Table::new(1, ["Opponent", "Wins", "Losses", "Ties", "Score", "95% interval"]);
    for opponent in &scored.opponents {
        table.row(row(opponent.entrant.title(), &opponent.figures, battle));
    }
    table.row(row("Total", &scored.total, battle));
    let name = excerpt(scored.warrior.title());
    let Estimate { value, margin } = scored.total.estimate;
    let opponents = counted(scored.opponents.len() as u64, "opponent");
    let rounds = counted(battle.rounds, "round");
    let seed = seed_text(&battle.seed);
    format!(
        "{table}\n{name} scores {value:.1} ± {margin:.1} against {opponents}, {rounds} each, {seed}\n"
    )
}

fn row(name: &str, Figures { duel, estimate }: &Figures, battle: &Battle) -> [String; 6] {
    let [low, high] = estimate.interval();
    let interval =
        if battle.is_exact() { "exact".to_owned() } else { format!("{low:5.1} to {high:5.1}") };
    [
        name.to_owned(),
        duel.wins.to_string(),
        duel.losses.to_string(),
        duel.ties.to_string(),
        format!("{:.1}", estimate.value),
        interval,
    ]
}

/// Adds the counts, the score and the interval to an object.
fn with_figures(mut object: Value, Figures { duel, estimate }: &Figures) -> Value {
    object["wins"] = duel.wins.into();
    object["losses"] = duel.losses.into();
    object["ties"] = duel.ties.into();
    object["score"] = estimate.value.into();
    object["interval"] = json!(estimate.interval());
    object
}

fn json(scored: &Scored) -> Value {
    let mut opponents = Vec::new();
    for opponent in &scored.opponents {
        opponents.push(with_figures(opponent.entrant.json(), &opponent.figures));
    }
    let mut result = with_figures(scored.battle.json(), &scored.total);
    result["warrior"] = scored.warrior.json();
    result["opponents"] = opponents.into();
    result["left_out"] = json!(scored.left_out);
    result
}
