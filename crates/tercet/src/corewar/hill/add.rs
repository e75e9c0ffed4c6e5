//! `tercet hill add`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tercet_hill::{Challenge, Challenger, Outcome, Report};
use tercet_source::{excerpt, printable};

use super::{assemble, credit, failure, open, show};
use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::terminal::{self, counted};
use tercet_corewar_cli::warriors::{self, Folders};

#[derive(Args)]
pub struct Arguments {
    /// The hill's file
    hill: PathBuf,
    /// The challengers, in order: files, folders, .tar.gz or .zip archives, or other hills
    #[arg(required = true)]
    warriors: Vec<PathBuf>,
    #[command(flatten)]
    folders: Folders,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let failure = failure("add to", &arguments.hill);
    let mut file = open(&arguments.hill)?;
    let inputs = arguments.folders.read(&arguments.warriors, global)?;
    let field = assemble(&inputs, file.rules(), global)?;
    let challengers = &field.members;

    let members = file.members().map_err(&failure)?;
    let is_new = |challenger: &&Challenger| !members.iter().any(|member| challenger.is(member));
    let newcomers = challengers.iter().filter(is_new).count();
    let rounds = file.rules().expected_rounds(members.len(), newcomers);
    let added = global.context().playing(rounds, |workers| file.add(challengers, workers));
    let report = added.map_err(&failure)?;

    match arguments.format {
        Format::Text => terminal::print(text(&report, challengers))?,
        Format::Json => {
            let mut result = report.json(file.rules(), challengers);
            result["left_out"] = json!(field.left_out);
            terminal::print_json(&result)?;
        }
    }
    Ok(warriors::status(&field.left_out))
}

/// The table of the last challenge, and then what each challenge did.
fn text(report: &Report, challengers: &[Challenger]) -> String {
    let mut table = String::new();
    let mut lines = String::new();
    for (outcome, challenger) in report.outcomes.iter().zip(challengers) {
        match outcome {
            Outcome::AlreadyThere(member) => {
                let name = excerpt(challenger.name.trim());
                let path = printable(&challenger.path);
                lines += &format!("{name} (`{path}`) is already there, as {}\n", credit(member));
            }
            Outcome::Played(challenge) => {
                if !challenge.table.is_empty() {
                    table = format!("{}\n", show::table(&challenge.table));
                }
                lines += &verdict(challenge);
            }
        }
    }
    let played = counted(report.played, "battle");
    let reused = match report.reused {
        0 => String::new(),
        reused => format!(", and took {reused} from earlier"),
    };
    format!("{table}{lines}Played {played}{reused}\n")
}

fn verdict(challenge: &Challenge) -> String {
    let row = &challenge.challenger;
    let who = credit(&row.member);
    if !challenge.succeeded() {
        return format!("{who} comes last with {:.1}, and is pushed off\n", row.score);
    }
    let mut lines = format!("{who} enters at rank {} with {:.1}\n", row.rank, row.score);
    if let Some(last) = &challenge.pushed_off {
        lines += &format!("{} is pushed off at age {}\n", credit(&last.member), last.member.age);
    }
    for old in &challenge.retired {
        lines += &format!("{} retires at age {}\n", credit(&old.member), old.member.age);
    }
    lines
}
