//! `tercet tournament`

mod heat_map;
mod journal_file;
mod report;

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use tercet_arena::{Battle, Duel, Key, Standings};

use super::field::Field;
use super::rules::{Rules, Series};
use crate::cli::Global;
use crate::failure::Failure;
use crate::{files, terminal};
use journal_file::JournalFile;
use report::Report;

/// The results of more would not fit in memory, nor their matrix in a file.
const MOST_WARRIORS: usize = 10_000;

#[derive(Args)]
pub struct Arguments {
    /// The warriors: folders, or files
    #[arg(required = true, value_name = "DIR|FILES")]
    warriors: Vec<PathBuf>,
    #[command(flatten)]
    series: Series,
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

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let battle = arguments.series.repeatable_battle(arguments.rules.settings(global, 2)?);
    let field = Field::read(&arguments.warriors, &battle)?;
    if !(2..=MOST_WARRIORS).contains(&field.members.len()) {
        return Err(Failure::new(format!(
            "a tournament takes from 2 to {MOST_WARRIORS} warriors, not {}",
            field.members.len()
        )));
    }
    let mut journal = arguments.journal.as_deref().map(JournalFile::open).transpose()?;
    let inputs = field
        .members
        .iter()
        .map(|member| &member.entrant.file)
        .chain(&field.left_out)
        .map(PathBuf::from);
    files::prepare_output(
        &arguments.output,
        &Vec::from_iter(inputs.chain(arguments.journal.clone())),
    )?;

    let (standings, played) = play(&battle, &field, journal.as_mut(), global)?;
    if journal.is_some() {
        let kept = standings.duels().len() - played;
        terminal::note(&format!(
            "played {}, and took {kept} from the journal",
            terminal::counted(played as u64, "pairing")
        ));
    }
    let report = Report::new(&battle, &field, &standings);
    let by_extension = arguments
        .output
        .extension()
        .and_then(|extension| Format::from_str(extension.to_str()?, true).ok());
    files::write_with(&arguments.output, |out| {
        match arguments.format.or(by_extension).unwrap_or(Format::Text) {
            Format::Text => report.text(out, files::is_standard_stream(&arguments.output)),
            Format::Csv => report.csv(out),
            Format::Json => report.json(out),
            Format::Html => heat_map::write(&report, out),
        }
    })?;
    Ok(field.status())
}

/// Returns the results, and how many of them had to be played.
fn play(
    battle: &Battle,
    field: &Field,
    mut journal: Option<&mut JournalFile>,
    global: Global,
) -> Result<(Standings, usize), Failure> {
    let members = &field.members;
    let keys: Vec<_> = members
        .iter()
        .map(|member| [&member.entrant.warrior, &member.second].map(Key::of_warrior))
        .collect();
    let battle_key = Key::of_battle(battle);
    let key = |index| {
        let [first, second] = Standings::pair(index);
        battle_key.between(keys[first][0], keys[second][1])
    };
    let (mut duels, mut missing) =
        (vec![Duel::default(); Standings::count(members.len())], Vec::new());
    for (index, duel) in duels.iter_mut().enumerate() {
        match journal.as_ref().and_then(|journal| journal.get(key(index))) {
            Some(kept) => *duel = kept,
            None => missing.push(index),
        }
    }
    let pair = |job: usize| {
        let [first, second] = Standings::pair(missing[job]);
        [&members[first].entrant.warrior, &members[second].second]
    };
    let mut unrecorded = None;
    let played = terminal::with_progress(
        global,
        battle.rounds.saturating_mul(missing.len() as u64),
        |workers| {
            battle.each_duel(missing.len(), pair, workers, |job, duel| {
                duels[missing[job]] = duel;
                let recorded = journal
                    .as_mut()
                    .map_or(Ok(()), |journal| journal.record(key(missing[job]), duel));
                recorded.map_err(|failure| {
                    unrecorded = Some(failure);
                    tercet_arena::Error::Stopped
                })
            })
        },
    );
    unrecorded.map_or(played.map_err(Failure::from), Err)?;
    Ok((Standings::new(members.len(), duels), missing.len()))
}
