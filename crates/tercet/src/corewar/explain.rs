//! `tercet explain`

use std::path::{Path, PathBuf};

use clap::Args;
use tercet_arena::{Battle, Schedule};
use tercet_debugger::{Program, explain};
use tercet_mars::Seed;
use tercet_source::printable;

use super::entrants::WarriorFiles;
use super::rules::{Rules, settings_options};
use super::schedule::{Rounds, warn_if_frozen};
use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::terminal;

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
    let warrior_files = WarriorFiles::open(&paths);
    let settings = arguments.rules.settings(global, 2, warrior_files.first_text())?;
    let battle = arguments.schedule.repeatable_battle(settings);
    let programs: Vec<Program> = warrior_files.assemble(&battle)?;
    warn_if_frozen(&battle, 2);
    let explanation = terminal::with_progress(global, battle.rounds, |workers| {
        explain(&battle, [&programs[0], &programs[1]], workers)
    })?;

    let command = debug_command(&paths, &battle);
    let show = |round| format!("{command} --round {round}");
    match arguments.format {
        Format::Text => terminal::print(explanation.text(&show))?,
        Format::Json => {
            let mut result = battle.json();
            result["warriors"] = programs.iter().map(|program| program.entrant.json()).collect();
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
