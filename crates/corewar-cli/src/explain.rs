//! `tercet explain`

use std::path::{Path, PathBuf};

use clap::Args;
use tercet_corewar::operations::source::printable;
use tercet_corewar::operations::{
    Battle, Entrant, ExplainFieldRequest, ExplainRequest, Explained, Schedule, Seed, WarriorInput,
};

use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::rules::{Rules, settings_options};
use crate::schedule::Rounds;
use crate::terminal;
use crate::warriors::{self, Folders};

#[derive(Args)]
pub struct Arguments {
    /// Your warrior
    warrior: PathBuf,
    /// Its opponent, or a folder of opponents
    #[arg(required_unless_present = "against", conflicts_with = "against")]
    opponent: Option<PathBuf>,
    /// Many opponents: files, folders, archives or hills. Says what costs the most points
    #[arg(long, num_args = 1.., value_name = "DIR")]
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
    match &arguments.opponent {
        Some(folder) if folder.is_dir() => field(arguments, std::slice::from_ref(folder), global),
        Some(opponent) => duel(arguments, opponent, global),
        None => field(arguments, &arguments.against, global),
    }
}

fn duel(arguments: &Arguments, opponent: &Path, global: Global) -> Result<u8, Failure> {
    let paths = [arguments.warrior.clone(), opponent.to_owned()];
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

fn field(arguments: &Arguments, opponents: &[PathBuf], global: Global) -> Result<u8, Failure> {
    let request = ExplainFieldRequest {
        warrior: warriors::read_one(&arguments.warrior, global),
        opponents: arguments.folders.read(opponents, global)?,
        options: arguments.schedule.repeatable(&arguments.rules, global),
    };
    let explained = request.run(global.context())?;

    let mut commands = Vec::new();
    for &index in &explained.indexes {
        let paths = [arguments.warrior.clone(), as_argument(&request.opponents[index])];
        commands.push(debug_command(&paths, &explained.battle));
    }
    let show = |opponent: usize, round| format!("{} --round {round}", commands[opponent]);
    match arguments.format {
        Format::Text => terminal::print(explained.explanation.text(&show))?,
        Format::Json => {
            let mut result = explained.battle.json();
            result["warrior"] = explained.warrior.json();
            result["left_out"] = explained.left_out.clone().into();
            let about = |opponent: usize| explained.opponents[opponent].json();
            terminal::print_json(&explained.explanation.json(result, &about, &show))?;
        }
    }
    Ok(warriors::status(&explained.left_out))
}

/// How a command names one warrior. The file of a hill's member is `HILL/MEMBER`, but its argument
/// is `HILL:MEMBER`.
fn as_argument(warrior: &WarriorInput) -> PathBuf {
    let path = Path::new(&warrior.file);
    if warrior.hill_settings.is_some()
        && let Some(hill) = path.ancestors().skip(1).find(|ancestor| ancestor.is_file())
        && let Ok(member) = path.strip_prefix(hill)
    {
        return format!("{}:{}", hill.display(), member.display()).into();
    }
    path.to_owned()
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
