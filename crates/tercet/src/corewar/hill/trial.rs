//! `tercet hill try`

use std::path::PathBuf;

use clap::Args;
use tercet_corewar::operations::hills::{Figure, Opponent, Rules, Trial, Tried, TryRequest};
use tercet_corewar_cli::warriors;
use tercet_source::{excerpt, printable};

use super::{credit, failure, show};
use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::table::Table;
use crate::terminal;

/// The rows of each table in the text. JSON has all.
const SHOWN: usize = 5;

#[derive(Args)]
pub struct Arguments {
    /// The hill's file
    hill: PathBuf,
    /// The warrior to try
    warrior: PathBuf,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let warrior = warriors::read_one(&arguments.warrior, global);
    let request = TryRequest { hill: arguments.hill.clone(), warrior };
    let Tried { rules, trial } = request.run(global.context()).map_err(failure)?;
    match arguments.format {
        Format::Text => terminal::print(tables(&trial) + &verdict(&trial, &rules))?,
        Format::Json => terminal::print_json(&trial.json(&rules))?,
    }
    Ok(0)
}

fn tables(trial: &Trial) -> String {
    if !trial.table.is_empty() {
        return format!("{}\n", show::table(&trial.table));
    }
    // On a small hill, no opponent is listed twice.
    let (better, worse) = trial.opponents.split_at(trial.opponents.len() / 2);
    let mut text = results("Best against", better.iter().take(SHOWN));
    text += &results("Worst against", worse.iter().rev().take(SHOWN));
    if !trial.alike.is_empty() {
        let mut table = Table::new(2, ["Plays most like", "Author", "Rank", "Scores differ by"]);
        for alike in trial.alike.iter().take(SHOWN) {
            let member = &alike.member;
            let difference = format!("{:.1}", alike.difference);
            table.row([&member.name, &member.author, &alike.rank.to_string(), &difference]);
        }
        text += &format!("{table}\n");
    }
    text
}

fn results<'a>(heading: &str, opponents: impl ExactSizeIterator<Item = &'a Opponent>) -> String {
    if opponents.len() == 0 {
        return String::new();
    }
    let mut table = Table::new(2, [heading, "File", "Rank", "Wins", "Losses", "Ties", "Score"]);
    for Opponent { member, rank, duel, figure } in opponents {
        let mut cells = vec![member.name.clone(), member.file.clone(), rank.to_string()];
        cells.extend([duel.wins, duel.losses, duel.ties].map(|count| count.to_string()));
        cells.push(with_margin(figure));
        table.row(cells);
    }
    format!("{table}\n")
}

fn with_margin(Figure { score, margin, .. }: &Figure) -> String {
    if *margin == 0.0 { format!("{score:.1}") } else { format!("{score:.1} ± {margin:.1}") }
}

fn verdict(trial: &Trial, rules: &Rules) -> String {
    let Trial { rank, warriors, rank_interval: [best, worst], .. } = trial;
    let name = excerpt(trial.name.trim());
    let score = with_margin(&trial.score);
    let mut text = format!("{name} would rank {rank} of {warriors}, with {score}");
    let mean = with_margin(&trial.mean);
    if mean != score {
        text += &format!(" (its plain mean is {mean})");
    }
    text += &match trial.score.margin == 0.0 {
        true => "\nChance has no part in this\n".to_owned(),
        false if best == worst => {
            "\nMargins are 95%; other positions would hardly move it\n".to_owned()
        }
        false => format!("\nMargins are 95%; other positions could give rank {best} to {worst}\n"),
    };
    if let Some(twin) = &trial.same_as {
        text += &format!("It is already there, as {}\n", credit(twin));
    }
    if !trial.enters {
        text += "It would not get on the hill\n";
    }
    if let Some(last) = &trial.pushes_off {
        text += &format!("It would push off {}\n", credit(last));
    }
    format!("{text}The hill: {}\n", printable(&rules.summary()))
}
