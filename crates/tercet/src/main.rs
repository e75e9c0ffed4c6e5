//! The `tercet` command: arguments, files and printing. The other crates compute the results.
//!
//! Most of the Core War commands, and what all commands share, are in `tercet-corewar-cli`.

mod build;
mod check;
mod chlore;
mod cli;
mod corewar;
mod frame;
mod language;
mod lsp;
mod manual;
mod run;

use std::process::ExitCode;

use tercet_corewar_cli::program::{self, Outcome};
use tercet_corewar_cli::{failure, files, table, terminal};

fn main() -> ExitCode {
    program::main(start)
}

fn start() -> Outcome {
    run::standalone().unwrap_or_else(program::run_arguments::<cli::Cli>)
}
