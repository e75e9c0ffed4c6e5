//! `tercet battle`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};
use tercet_arena::{Battle, Tally};

use super::entrants::{self, Entrant};
use super::rules::{Rules, Series, battle_json, seed_text};
use super::trace;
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
    series: Series,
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
    let battle =
        arguments.series.battle(arguments.rules.settings(global, arguments.files.len())?, 100);
    let trace = arguments.trace.as_deref();
    trace.map_or(Ok(()), |path| files::prepare_output(path, &arguments.files))?;
    let entrants = entrants::read_all(&arguments.files, &battle)?;
    let tally = terminal::with_progress(global, battle.rounds, |workers| match trace {
        Some(path) => trace::play(&battle, &entrants, path, workers),
        None => Ok(battle.play(&entrants::warriors(&entrants), workers)?),
    })?;
    let result = match arguments.format {
        Format::Text => text(&battle, &entrants, &tally),
        Format::Json => format!("{:#}\n", json(&battle, &entrants, &tally)),
    };
    match trace.is_some_and(files::is_standard_stream) {
        true => terminal::note(result.trim_end()),
        false => terminal::print(result)?,
    }
    Ok(0)
}

fn text(battle: &Battle, entrants: &[Entrant], tally: &Tally) -> String {
    let mut table = Table::new(2, ["Warrior", "Author", "Wins", "Losses", "Ties", "Score"]);
    for (index, entrant) in entrants.iter().enumerate() {
        let counts = [Tally::wins, Tally::losses, Tally::ties, Tally::score]
            .map(|count| count(tally, index).to_string());
        table.row(
            [entrant.title(), &entrant.warrior.author]
                .into_iter()
                .chain(counts.iter().map(String::as_str)),
        );
    }
    let (rounds, seed) = (counted(battle.rounds, "round"), seed_text(&battle.seed));
    format!("{table}\n{rounds}, core size {}, {seed}\n", battle.settings.core_size)
}

fn json(battle: &Battle, entrants: &[Entrant], tally: &Tally) -> Value {
    let warrior = |(index, entrant): (usize, &Entrant)| {
        let mut object = entrant.json();
        let counts =
            [tally.wins(index), tally.losses(index), tally.ties(index), tally.score(index)];
        ["wins", "losses", "ties", "score"]
            .into_iter()
            .zip(counts)
            .for_each(|(key, count)| object[key] = count.into());
        object["survivals"] = json!(tally.survivals(index));
        object
    };
    let mut result = battle_json(battle);
    result["instructions"] = tally.steps().into();
    result["warriors"] = entrants.iter().enumerate().map(warrior).collect();
    result
}
