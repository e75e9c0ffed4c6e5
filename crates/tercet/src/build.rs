//! `tercet build`

use std::path::PathBuf;

use clap::Args;
use tercet_redcode::{Options, load_file};

use crate::cli::Global;
use crate::corewar::entrants::Entrant;
use crate::corewar::rules::Rules;
use crate::failure::Failure;
use crate::files;

#[derive(Args)]
pub struct Arguments {
    /// The source file; `-` is standard input
    file: PathBuf,
    /// Where to write the load file
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    files::protect_inputs(&arguments.output, &[&arguments.file])?;
    let settings = arguments.rules.settings(global, 1)?;
    let entrant = Entrant::read(&arguments.file, &Options::new(settings))?;
    files::write(&arguments.output, load_file(&entrant.warrior, &settings).as_bytes())?;
    Ok(0)
}
