//! The `tercet` command: arguments, files and printing. The other crates compute the results.
#![cfg_attr(corewar_only, allow(dead_code, reason = "the other commands use what is left over"))]

#[cfg(not(corewar_only))]
mod build;
#[cfg(not(corewar_only))]
mod check;
#[cfg(not(corewar_only))]
mod chlore;
mod cli;
mod corewar;
mod failure;
mod files;
#[cfg(not(corewar_only))]
mod frame;
mod language;
#[cfg(not(corewar_only))]
mod lsp;
#[cfg(not(corewar_only))]
mod manual;
mod pmars;
mod replace;
#[cfg(not(corewar_only))]
mod run;
mod signals;
mod table;
mod terminal;
#[cfg(windows)]
#[allow(unsafe_code, reason = "it calls the console's functions")]
mod windows;

use std::process::ExitCode;

use cli::{Cli, Command, PmarsCommand};
use failure::Failure;

fn main() -> ExitCode {
    #[cfg(windows)]
    return windows::host(program);
    #[cfg(not(windows))]
    program()
}

fn program() -> ExitCode {
    match dispatch() {
        Ok(status) => ExitCode::from(status),
        Err(failure) => failure.report(),
    }
}

fn dispatch() -> Result<u8, Failure> {
    #[cfg(not(corewar_only))]
    if let Some(result) = run::standalone() {
        return result;
    }
    // On Windows, where the shell does not, `wild` expands wildcards.
    let arguments = pmars::with_command(wild::args_os().collect());
    let Cli { command, global } = match Cli::read(arguments) {
        Ok(cli) => cli,
        // This may also be the help or the version. `main` must return, to restore the console.
        Err(message) => {
            let _ = message.print();
            return Ok(message.exit_code() as u8);
        }
    };
    match command {
        Command::Battle(arguments) => corewar::battle::run(&arguments, global),
        Command::Replay(arguments) => corewar::replay::run(&arguments, global),
        #[cfg(not(corewar_only))]
        Command::Debug(arguments) => corewar::debug::run(&arguments, global),
        Command::Explain(arguments) => corewar::explain::run(&arguments, global),
        Command::Score(arguments) => corewar::score::run(&arguments, global),
        Command::Tournament(arguments) => corewar::tournament::run(&arguments, global),
        #[cfg(not(corewar_only))]
        Command::Hill(command) => corewar::hill::run(&command, global),
        Command::Evolve(arguments) => corewar::evolve::run(&arguments, global),
        Command::Optimize(arguments) => corewar::optimize::run(&arguments, global),
        #[cfg(not(corewar_only))]
        Command::Build(arguments) => build::run(&arguments, global),
        #[cfg(not(corewar_only))]
        Command::Check(arguments) => check::run(&arguments, global),
        #[cfg(not(corewar_only))]
        Command::Run(arguments) => run::run(&arguments),
        #[cfg(not(corewar_only))]
        Command::Completions { shell } => manual::completions(shell),
        #[cfg(not(corewar_only))]
        Command::Man => manual::man_page(),
        #[cfg(not(corewar_only))]
        Command::Lsp { .. } => lsp::run(global),
        #[cfg(corewar_only)]
        Command::LeftOut { .. } => Err(Failure::new(cli::LEFT_OUT)),
        Command::Pmars(PmarsCommand::Pmars { arguments }) => pmars::run(arguments, global),
    }
}
