//! `tercet score`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};
use tercet_arena::{Battle, Duel, Entrant, Estimate, Sample};

use super::entrants::Assembled;
use super::field::{self, Field};
use super::rules::Rules;
use super::schedule::{Rounds, advise, seed_text};
use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::files;
use crate::table::Table;
use crate::terminal::{self, counted};

#[derive(Args)]
pub struct Arguments {
    /// The warrior to score
    warrior: PathBuf,
    /// The opponents: files, folders, archives or hills
    #[arg(long, required = true, num_args = 1.., value_name = "DIR")]
    against: Vec<PathBuf>,
    #[command(flatten)]
    schedule: Rounds,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let source = files::read_source(&arguments.warrior)?;
    let settings = field::settings(&arguments.rules, &arguments.against, global, source.text())?;
    let battle = arguments.schedule.repeatable_battle(settings);
    let entrant = Assembled::new(source, &battle.options(2, 0))?.entrant;
    let field = Field::opponents(&arguments.against, &battle)?;
    advise(&battle);

    let opponents = field.seconds();
    let rounds = battle.rounds.saturating_mul(opponents.len() as u64);
    let samples = terminal::with_progress(global, rounds, |workers| {
        battle.samples(&entrant.warrior, &opponents, workers)
    })?;
    match arguments.format {
        Format::Text => terminal::print(text(&battle, &entrant, &field, &samples))?,
        Format::Json => terminal::print_json(&json(&battle, &entrant, &field, &samples))?,
    }
    Ok(field.status())
}

fn text(battle: &Battle, entrant: &Entrant, field: &Field, samples: &[Sample]) -> String {
    let mut table = Table::new(1, ["Opponent", "Wins", "Losses", "Ties", "Score", "95% interval"]);
    for (member, sample) in field.members.iter().zip(samples.chunks(1)) {
        table.row(row(member.entrant.title(), sample, battle));
    }
    table.row(row("Total", samples, battle));
    let name = tercet_source::excerpt(entrant.title());
    let Estimate { value, margin } = Estimate::of(samples, battle);
    let opponents = counted(samples.len() as u64, "opponent");
    let rounds = counted(battle.rounds, "round");
    let seed = seed_text(&battle.seed);
    format!(
        "{table}\n{name} scores {value:.1} ± {margin:.1} against {opponents}, {rounds} each, {seed}\n"
    )
}

fn row(name: &str, samples: &[Sample], battle: &Battle) -> [String; 6] {
    let sum: Duel = samples.iter().map(Sample::duel).sum();
    let estimate = Estimate::of(samples, battle);
    let [low, high] = estimate.interval();
    let interval =
        if battle.is_exact() { "exact".to_owned() } else { format!("{low:5.1} to {high:5.1}") };
    [
        name.to_owned(),
        sum.wins.to_string(),
        sum.losses.to_string(),
        sum.ties.to_string(),
        format!("{:.1}", estimate.value),
        interval,
    ]
}

/// Adds the counts, the score and the interval of some duels to an object.
fn with_result(mut object: Value, samples: &[Sample], battle: &Battle) -> Value {
    let sum: Duel = samples.iter().map(Sample::duel).sum();
    let estimate = Estimate::of(samples, battle);
    object["wins"] = sum.wins.into();
    object["losses"] = sum.losses.into();
    object["ties"] = sum.ties.into();
    object["score"] = estimate.value.into();
    object["interval"] = json!(estimate.interval());
    object
}

fn json(battle: &Battle, entrant: &Entrant, field: &Field, samples: &[Sample]) -> Value {
    let mut opponents = Vec::new();
    for (member, sample) in field.members.iter().zip(samples.chunks(1)) {
        opponents.push(with_result(member.entrant.json(), sample, battle));
    }
    let mut result = with_result(battle.json(), samples, battle);
    result["warrior"] = entrant.json();
    result["opponents"] = opponents.into();
    result["left_out"] = json!(field.left_out);
    result
}
