//! `tercet tournament`

pub mod formats;
mod report;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use tercet_corewar::operations::disk::JournalFile;
use tercet_corewar::operations::{JournalStore, Ranking, TournamentRequest};

use crate::cli::Global;
use crate::failure::Failure;
use crate::rules::Rules;
use crate::schedule::Rounds;
use crate::warriors::{self, Folders};
use crate::{files, terminal};
use report::Report;

#[derive(Args)]
pub struct Arguments {
    /// The warriors: files, folders, archives or hills
    #[arg(required = true, value_name = "DIR|FILES")]
    warriors: Vec<PathBuf>,
    #[command(flatten)]
    folders: Folders,
    #[command(flatten)]
    schedule: Rounds,
    /// Rank in this way, and show its score beside the mean [default: by the mean alone]
    #[arg(long, value_name = "RANKING", value_parser = ranking_parser())]
    rank: Option<Ranking>,
    /// Keep each result in this file as it comes, and play only what it lacks
    #[arg(long, value_name = "FILE")]
    journal: Option<PathBuf>,
    /// The form of the result [default: by the output's extension, or text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Where to write the result
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    rules: Rules,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// The ranking and the matrix, as tables
    #[value(alias = "table")]
    Text,
    /// A row for each warrior: its rank, its totals and its score against each other
    Csv,
    /// For programs
    Json,
    /// A page with a heat map
    Html,
}

pub fn ranking_parser() -> impl TypedValueParser<Value = Ranking> {
    PossibleValuesParser::new(Ranking::ALL.map(Ranking::name)).try_map(|name| name.parse())
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let request = TournamentRequest {
        warriors: arguments.folders.read(&arguments.warriors, global)?,
        options: arguments.schedule.repeatable(&arguments.rules, global),
        ranking: arguments.rank.unwrap_or_default(),
    };
    let mut inputs = warriors::files_of(&arguments.warriors, &request.warriors);
    inputs.extend(arguments.journal.clone());
    files::prepare_output(&arguments.output, &inputs)?;

    let mut journal = arguments.journal.as_deref().map(JournalFile::new);
    let store = journal.as_mut().map(|file| file as &mut dyn JournalStore);
    let result = request.run(store, global.context())?;
    if journal.is_some() {
        let played = terminal::counted(result.played as u64, "pairing");
        let kept = result.from_journal;
        terminal::note(&format!("played {played}, and took {kept} from the journal"));
    }

    let report = Report::new(&result, arguments.rank);
    let by_extension = arguments
        .output
        .extension()
        .and_then(|extension| Format::from_str(extension.to_str()?, true).ok());
    files::write_with(&arguments.output, |out| {
        match arguments.format.or(by_extension).unwrap_or(Format::Text) {
            Format::Text => report.text(out, files::is_standard_stream(&arguments.output)),
            Format::Csv => report.csv(out),
            Format::Json => report.json(out),
            Format::Html => {
                let page =
                    tercet_pages::heat_map(&result, &report.summary(), arguments.rank.is_some());
                out.write_all(page.as_bytes())
            }
        }
    })?;
    Ok(warriors::status(&result.left_out))
}
