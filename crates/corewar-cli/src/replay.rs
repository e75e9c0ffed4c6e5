//! `tercet replay`

use std::path::PathBuf;

use clap::Args;
use tercet_corewar::operations::source::printable;
use tercet_corewar::operations::{Replay, ReplayRequest};

use crate::cli::Global;
use crate::failure::Failure;
use crate::rules::Rules;
use crate::schedule::{Rounds, seed_text};
use crate::{files, terminal, warriors};

#[derive(Args)]
pub struct Arguments {
    /// From 1 to 36 Redcode files, which share one core
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The page to write, or - for standard output
    #[arg(short, long, value_name = "FILE", default_value = "battle.html")]
    output: PathBuf,
    /// The round to show; P-space is as the earlier rounds leave it
    #[arg(long, value_name = "N", default_value_t = 1)]
    round: u64,
    #[command(flatten)]
    schedule: Rounds,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let &Arguments { ref files, ref output, round, .. } = arguments;
    let warriors = warriors::read_each(files, global);
    files::prepare_output(output, &warriors::files_of(files, &warriors))?;
    let options = arguments.schedule.random(&arguments.rules, global);
    let Replay { battle, data } =
        ReplayRequest { warriors, options, round }.run(global.context())?;
    files::write(output, tercet_pages::replay(&data).as_bytes())?;
    if !files::is_standard_stream(output) {
        let output = output.display().to_string();
        let output = printable(&output);
        let seed = seed_text(&battle.seed);
        terminal::print(format!("Wrote round {round} to `{output}`, {seed}\n"))?;
    }
    Ok(0)
}
