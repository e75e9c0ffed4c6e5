//! `tercet replay`

use std::path::PathBuf;

use clap::Args;
use tercet_mars::Warrior;

use super::entrants::{self, Entrant};
use super::rules::{Rules, Series, seed_text};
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
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..1 << 40))]
    round: u64,
    #[command(flatten)]
    series: Series,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let &Arguments { ref files, ref output, round, .. } = arguments;
    let settings = arguments.rules.settings(global, files.len())?;
    let battle = arguments.series.battle(settings, round.max(100));
    files::prepare_output(output, files)?;
    let titled =
        |entrant: &Entrant| Warrior { name: entrant.title().to_owned(), ..entrant.warrior.clone() };
    let warriors: Vec<_> =
        entrants::read_all::<entrants::Entrant>(files, &battle)?.iter().map(titled).collect();
    let page = terminal::with_progress(global, round, |workers| {
        tercet_arena::replay(&battle, &Vec::from_iter(&warriors), round, workers)
    })?;
    files::write(output, page.as_bytes())?;
    if !files::is_standard_stream(output) {
        let (output, seed) = (output.display().to_string(), seed_text(&battle.seed));
        let output = tercet_source::printable(&output);
        terminal::print(format!("Wrote round {round} to `{output}`, {seed}\n"))?;
    }
    Ok(0)
}
