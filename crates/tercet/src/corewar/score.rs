//! `tercet score`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};
use tercet_arena::{Battle, Duel, Estimate};

use super::entrants::{self, Entrant};
use super::field::Field;
use super::rules::{Rules, Series, battle_json, seed_text};
use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::table::Table;
use crate::terminal::{self, counted};

#[derive(Args)]
pub struct Arguments {
    /// The warrior to score
    warrior: PathBuf,
    /// The opponents: folders, or files
    #[arg(long, required = true, num_args = 1.., value_name = "DIR")]
    against: Vec<PathBuf>,
    #[command(flatten)]
    series: Series,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let battle = arguments.series.repeatable_battle(arguments.rules.settings(global, 2)?);
    let entrant = Entrant::read(&arguments.warrior, &entrants::options(&battle, 2, 0))?;
    let field = Field::opponents(&arguments.against, &battle)?;
    let opponents = field.seconds();
    let duels =
        terminal::with_progress(global, battle.rounds * opponents.len() as u64, |workers| {
            battle.duels(opponents.len(), |index| [&entrant.warrior, opponents[index]], workers)
        })?;
    match arguments.format {
        Format::Text => terminal::print(text(&battle, &entrant, &field, &duels))?,
        Format::Json => terminal::print_json(&json(&battle, &entrant, &field, &duels))?,
    }
    Ok(field.status())
}

fn text(battle: &Battle, entrant: &Entrant, field: &Field, duels: &[Duel]) -> String {
    let mut table = Table::new(1, ["Opponent", "Wins", "Losses", "Ties", "Score", "95% interval"]);
    let mut row = |name: &str, duels: &[Duel]| {
        let (sum, estimate) = (duels.iter().copied().sum::<Duel>(), Estimate::of(duels, battle));
        let [low, high] = estimate.interval();
        let interval = if estimate.margin == 0.0 {
            "exact".to_owned()
        } else {
            format!("{low:5.1} to {high:5.1}")
        };
        table.row([
            name.to_owned(),
            sum.wins.to_string(),
            sum.losses.to_string(),
            sum.ties.to_string(),
            format!("{:.1}", estimate.value),
            interval,
        ]);
    };
    field
        .members
        .iter()
        .zip(duels.chunks(1))
        .for_each(|(member, duel)| row(member.entrant.title(), duel));
    row("Total", duels);
    let (name, score) = (tercet_source::excerpt(entrant.title()), Estimate::of(duels, battle));
    let (rounds, opponents) =
        (counted(battle.rounds, "round"), counted(duels.len() as u64, "opponent"));
    format!(
        "{table}\n{name} scores {:.1} ± {:.1} against {opponents}, {rounds} each, {}\n",
        score.value,
        score.margin,
        seed_text(&battle.seed)
    )
}

/// Adds the counts, the score and the interval of some duels to an object.
pub fn with_result(mut object: Value, duels: &[Duel], battle: &Battle) -> Value {
    let (sum, estimate) = (duels.iter().copied().sum::<Duel>(), Estimate::of(duels, battle));
    for (key, value) in [("wins", sum.wins), ("losses", sum.losses), ("ties", sum.ties)] {
        object[key] = value.into();
    }
    (object["score"], object["interval"]) = (estimate.value.into(), json!(estimate.interval()));
    object
}

fn json(battle: &Battle, entrant: &Entrant, field: &Field, duels: &[Duel]) -> Value {
    let mut result = with_result(battle_json(battle), duels, battle);
    result["warrior"] = entrant.json();
    result["opponents"] = field
        .members
        .iter()
        .zip(duels.chunks(1))
        .map(|(member, duel)| with_result(member.entrant.json(), duel, battle))
        .collect();
    result["left_out"] = json!(field.left_out);
    result
}
