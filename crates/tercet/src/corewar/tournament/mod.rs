//! `tercet tournament`

pub(super) mod formats;
mod journal_file;
mod report;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use tercet_arena::{Ranking, Tournament};

use super::field::{self, Field};
use super::rules::Rules;
use super::schedule::{Rounds, advise};
use crate::cli::Global;
use crate::failure::Failure;
use crate::{files, terminal};
use journal_file::JournalFile;
use report::Report;

#[derive(Args)]
pub struct Arguments {
    /// The warriors: files, folders, archives or hills
    #[arg(required = true, value_name = "DIR|FILES")]
    warriors: Vec<PathBuf>,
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

pub(super) fn ranking_parser() -> impl TypedValueParser<Value = Ranking> {
    PossibleValuesParser::new(Ranking::ALL.map(Ranking::name)).try_map(|name| name.parse())
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let sources = field::gather(&arguments.warriors)?;
    let first = sources.first().and_then(|(_, source)| source.as_ref().ok());
    let first_text = first.map_or("", |source| source.text());
    let settings = field::settings(&arguments.rules, &arguments.warriors, global, first_text)?;
    let battle = arguments.schedule.repeatable_battle(settings);
    let field = Field::assemble(sources, &battle);
    let ranking = arguments.rank.unwrap_or_default();
    let mut tournament = Tournament::new(&battle, &field.members)?.for_ranking(ranking);
    let mut journal = arguments.journal.as_deref().map(JournalFile::open).transpose()?;
    let mut inputs = arguments.warriors.clone();
    inputs.extend(arguments.journal.clone());
    inputs.extend(field.members.iter().map(|member| PathBuf::from(&member.entrant.file)));
    inputs.extend(field.left_out.iter().map(PathBuf::from));
    files::prepare_output(&arguments.output, &inputs)?;
    advise(&battle);

    let pairings = tournament.missing();
    if let Some(journal) = &journal {
        tournament.resume(&journal.earlier);
    }
    let missing = tournament.missing();
    let keep = journal.as_mut().map(|journal| |line: &str| journal.append(line));
    let rounds = battle.rounds.saturating_mul(missing as u64);
    let standings =
        terminal::with_progress(global, rounds, |workers| tournament.play(workers, keep))?;
    if journal.is_some() {
        let played = terminal::counted(missing as u64, "pairing");
        let kept = pairings - missing;
        terminal::note(&format!("played {played}, and took {kept} from the journal"));
    }

    let report = Report::new(&battle, &field, &standings, arguments.rank);
    let by_extension = arguments
        .output
        .extension()
        .and_then(|extension| Format::from_str(extension.to_str()?, true).ok());
    files::write_with(&arguments.output, |out| {
        match arguments.format.or(by_extension).unwrap_or(Format::Text) {
            Format::Text => report.text(out, files::is_standard_stream(&arguments.output)),
            Format::Csv => report.csv(out),
            Format::Json => report.json(out),
            Format::Html => report.html(out),
        }
    })?;
    Ok(field.status())
}
