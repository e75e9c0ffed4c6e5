//! `tercet evolve`

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, value_parser};
use tercet_corewar::operations::search::{
    DEFAULT_ISLANDS, DEFAULT_SEED, DEFAULT_TIME, DiskStore, EVOLVING_ROUNDS, EvolveRequest,
    EvolveResult, ISLANDS, REPORT_FILE, Stopwatch,
};
use tercet_corewar::operations::source::printable;

use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::rules::Rules;
use crate::search::{self, parse_duration};
use crate::terminal;
use crate::warriors::{self, Folders, Weights};

#[derive(Args)]
pub struct Arguments {
    /// The opponents: files, folders, archives or hills
    #[arg(long, required = true, num_args = 1.., value_name = "DIR")]
    against: Vec<PathBuf>,
    /// Start from these warriors, not from random code
    #[arg(long, num_args = 1.., value_name = "FILE")]
    from: Vec<PathBuf>,
    #[command(flatten)]
    weights: Weights,
    #[command(flatten)]
    folders: Folders,
    #[arg(long, value_parser = parse_duration, help = time_help())]
    time: Option<Duration>,
    /// Stop once the search has played this many rounds in all; a seed then always gives one result
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u64).range(EVOLVING_ROUNDS))]
    rounds: Option<u64>,
    /// The seed of every choice
    #[arg(short = 'F', long, default_value_t = DEFAULT_SEED)]
    seed: u64,
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(ISLANDS), help = islands_help())]
    islands: Option<u64>,
    /// The folder for the warriors, the report and the state; a search that is there goes on
    #[arg(short, long, value_name = "DIR", default_value = "evolved")]
    output: PathBuf,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    rules: Rules,
}

fn time_help() -> String {
    let seconds = DEFAULT_TIME.as_secs();
    format!(
        "How long this run may take, such as 90s, 10m or 1h30m [default: {seconds}s, without --rounds]"
    )
}

fn islands_help() -> String {
    format!(
        "How many tasks breed side by side [default: {DEFAULT_ISLANDS}, or more on many cores \
         without --rounds]"
    )
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let clock = Stopwatch::start();
    let request = EvolveRequest {
        start: arguments.folders.read(&arguments.from, global)?,
        opponents: arguments.folders.read(&arguments.against, global)?,
        weights: arguments.weights.weights.clone(),
        rules: arguments.rules.overrides(global),
        time: arguments.time,
        rounds: arguments.rounds,
        seed: Some(arguments.seed),
        islands: arguments.islands,
    };
    let store = DiskStore::in_folder(&arguments.output, &arguments.against);
    let EvolveResult { evolved, left_out } =
        search::run(&clock, Some(&store), global, |context| {
            request.run(context, &tercet_pages::search_report)
        })?;

    match arguments.format {
        Format::Json => terminal::print_json(&evolved.json())?,
        Format::Text => {
            let best = &evolved.warriors[0].source;
            let sentences = evolved.sentences().join("\n");
            let report = arguments.output.join(REPORT_FILE).display().to_string();
            let report = printable(&report);
            let changes = match &evolved.start {
                Some(start) if start.changes.is_empty() => {
                    "It is the start, unchanged.\n\n".to_owned()
                }
                Some(start) => format!("Changes from the start:\n{}\n\n", start.changes.join("\n")),
                None => String::new(),
            };
            terminal::print(format!("{best}\n{changes}{sentences}\nThe report is `{report}`.\n"))?;
        }
    }
    Ok(warriors::status(&left_out))
}
