//! `tercet replay`

use std::path::PathBuf;

use clap::Args;
use tercet_arena::{Battle, Entrant, Schedule};
use tercet_mars::Warrior;

use super::entrants::WarriorFiles;
use super::rules::Rules;
use super::schedule::{Rounds, seed_text};
use crate::cli::Global;
use crate::failure::Failure;
use crate::{files, terminal};

#[derive(Args)]
pub struct Arguments {
    /// From 1 to 36 Redcode files, which share one core
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The page to write, or - for standard output
    #[arg(short, long, value_name = "FILE", default_value = "battle.html")]
    output: PathBuf,
    /// The round to show; P-space is as the earlier rounds leave it
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=Battle::MOST_ROUNDS))]
    round: u64,
    #[command(flatten)]
    schedule: Rounds,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let &Arguments { ref files, ref output, round, .. } = arguments;
    let warrior_files = WarriorFiles::open(files);
    let settings = arguments.rules.settings(global, files.len(), warrior_files.first_text())?;
    let battle = arguments.schedule.battle(settings, round.max(Schedule::USUAL_ROUNDS));
    files::prepare_output(output, files)?;
    let mut warriors = Vec::new();
    for entrant in warrior_files.assemble::<Entrant>(&battle)? {
        warriors.push(Warrior { name: entrant.title().to_owned(), ..entrant.warrior });
    }
    let data = terminal::with_progress(global, round, |workers| {
        tercet_arena::replay(&battle, &Vec::from_iter(&warriors), round, workers)
    })?;
    files::write(output, tercet_pages::replay(&data).as_bytes())?;
    if !files::is_standard_stream(output) {
        let output = output.display().to_string();
        let output = tercet_source::printable(&output);
        let seed = seed_text(&battle.seed);
        terminal::print(format!("Wrote round {round} to `{output}`, {seed}\n"))?;
    }
    Ok(0)
}
