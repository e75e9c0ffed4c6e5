//! `tercet hill add`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tercet_corewar::operations::hills::{
    AddRequest, Added, Challenge, Challenger, Outcome, Report,
};
use tercet_corewar_cli::warriors::{self, Folders};
use tercet_source::{excerpt, printable};

use super::{credit, failure, show};
use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::terminal::{self, counted};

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
    let challengers = arguments.folders.read(&arguments.warriors, global)?;
    let request = AddRequest { hill: arguments.hill.clone(), challengers };
    let Added { rules, challengers, report, left_out } =
        request.run(global.context()).map_err(failure)?;
    match arguments.format {
        Format::Text => terminal::print(text(&report, &challengers))?,
        Format::Json => {
            let mut result = report.json(&rules, &challengers);
            result["left_out"] = json!(left_out);
            terminal::print_json(&result)?;
        }
    }
    Ok(warriors::status(&left_out))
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
