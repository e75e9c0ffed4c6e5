//! `tercet explain`

use std::path::{Path, PathBuf};

use clap::Args;
use tercet_corewar::operations::source::printable;
use tercet_corewar::operations::{Battle, Entrant, ExplainRequest, Explained, Schedule, Seed};

use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::rules::{Rules, settings_options};
use crate::schedule::Rounds;
use crate::{terminal, warriors};

#[derive(Args)]
pub struct Arguments {
    /// Your warrior
    warrior: PathBuf,
    /// Its opponent
    opponent: PathBuf,
    #[command(flatten)]
    schedule: Rounds,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let paths = [arguments.warrior.clone(), arguments.opponent.clone()];
    let request = ExplainRequest {
        warriors: paths.each_ref().map(|path| warriors::read_one(path, global)),
        options: arguments.schedule.repeatable(&arguments.rules, global),
    };
    let Explained { battle, entrants, explanation } = request.run(global.context())?;

    let command = debug_command(&paths, &battle);
    let show = |round| format!("{command} --round {round}");
    match arguments.format {
        Format::Text => terminal::print(explanation.text(&show))?,
        Format::Json => {
            let mut result = battle.json();
            result["warriors"] = entrants.iter().map(Entrant::json).collect();
            terminal::print_json(&explanation.json(result, &show))?;
        }
    }
    Ok(0)
}

/// The command that opens this battle in the debugger. `replay` takes the same arguments.
fn debug_command(paths: &[PathBuf], battle: &Battle) -> String {
    let mut words = vec!["tercet debug".to_owned()];
    words.extend(paths.iter().map(|path| file_word(path)));
    words.extend(settings_options(&battle.settings));
    words.push(match &battle.seed {
        Seed::Position(position) => format!("--seed {position}"),
        Seed::Checksum => "--fixed-series".to_owned(),
        Seed::Text(text) => format!("--seed={}", quoted(&String::from_utf8_lossy(text))),
    });
    if battle.exhaustive {
        words.push("--exhaustive".to_owned());
    }
    if battle.exhaustive || battle.rounds != Schedule::USUAL_ROUNDS {
        words.push(format!("--rounds {}", battle.rounds));
    }
    words.join(" ")
}

fn file_word(path: &Path) -> String {
    let name = path.display().to_string();
    let looks_like_option = name.len() > 1 && name.starts_with('-');
    quoted(&if looks_like_option { format!("./{name}") } else { name })
}

/// A word as this system's shell takes it.
fn quoted(word: &str) -> String {
    let word = printable(word);
    let is_plain =
        |c: char| c.is_alphanumeric() || "-_./:".contains(c) || c == std::path::MAIN_SEPARATOR;
    if word.chars().all(is_plain) {
        word.into_owned()
    } else if cfg!(windows) {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
