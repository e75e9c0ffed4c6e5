//! The `tercet` command: arguments, files and printing. The other crates compute the results.

mod build;
mod check;
mod chlore;
mod cli;
mod corewar;
mod failure;
mod files;
mod frame;
mod language;
mod lsp;
mod manual;
mod pmars;
mod run;
mod signals;
mod table;
mod terminal;

use std::ffi::OsString;
use std::process::ExitCode;

use cli::{Cli, Command, PmarsCommand};
use failure::Failure;

fn main() -> ExitCode {
    let result = run::standalone().unwrap_or_else(|| {
        // On Windows, where the shell does not, `wild` expands wildcards.
        dispatch(pmars::with_command(wild::args_os().collect()))
    });
    match result {
        Ok(status) => ExitCode::from(status),
        Err(failure) => failure.report(),
    }
}

fn dispatch(arguments: Vec<OsString>) -> Result<u8, Failure> {
    let Cli { command, global } = Cli::read(arguments);
    match command {
        Command::Battle(arguments) => corewar::battle::run(&arguments, global),
        Command::Replay(arguments) => corewar::replay::run(&arguments, global),
        Command::Debug(arguments) => corewar::debug::run(&arguments, global),
        Command::Explain(arguments) => corewar::explain::run(&arguments, global),
        Command::Score(arguments) => corewar::score::run(&arguments, global),
        Command::Tournament(arguments) => corewar::tournament::run(&arguments, global),
        Command::Optimize(arguments) => corewar::optimize::run(&arguments, global),
        Command::Build(arguments) => build::run(&arguments, global),
        Command::Check(arguments) => check::run(&arguments, global),
        Command::Run(arguments) => run::run(&arguments),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man_page(),
        Command::Lsp { .. } => lsp::run(global),
        Command::Pmars(PmarsCommand::Pmars { arguments }) => pmars::run(arguments, global),
    }
}
