//! How a program starts and ends.

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use crate::cli::{Global, PmarsCommand};
use crate::failure::Failure;
use crate::pmars;

/// What a command comes to: an exit status, or why it did not finish.
pub type Outcome = Result<u8, Failure>;

/// The whole of a `main` function.
pub fn main(run: fn() -> Outcome) -> ExitCode {
    let program = move || match run() {
        Ok(status) => ExitCode::from(status),
        Err(failure) => failure.report(),
    };
    #[cfg(windows)]
    return crate::windows::host(program);
    #[cfg(not(windows))]
    program()
}

/// The command line of a program.
pub trait CommandLine: Parser {
    /// Whether a word names one of its commands.
    fn is_command(word: &str) -> bool;

    /// Whether a file's name shows that it is a program of another language, and so no warrior.
    fn is_other_language(path: &Path) -> bool;

    /// Carries out the command.
    fn run(self) -> Outcome;
}

/// The command line with no command but `pmars`.
#[derive(Parser)]
struct PmarsOnly {
    #[command(subcommand)]
    command: PmarsCommand,
    #[command(flatten)]
    global: Global,
}

/// Reads this process's arguments, and carries out their command.
pub fn run_arguments<Cli: CommandLine>() -> Outcome {
    // On Windows, where the shell does not, `wild` expands wildcards.
    let arguments = pmars::with_command::<Cli>(wild::args_os().collect());
    // Scripts start `pmars` once a battle, so it does not wait for the other commands' options to
    // be built.
    if arguments.get(1).is_some_and(|command| command == "pmars")
        && let Ok(PmarsOnly { command, global }) = PmarsOnly::try_parse_from(&arguments)
    {
        return command.run(global);
    }
    match Cli::try_parse_from(arguments) {
        Ok(cli) => cli.run(),
        // This may also be the help or the version. `main` must return, to restore the console.
        Err(message) => {
            let _ = message.print();
            Ok(message.exit_code() as u8)
        }
    }
}
