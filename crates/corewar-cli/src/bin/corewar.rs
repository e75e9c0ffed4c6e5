//! The program behind `cargo corewar`: `tercet` with only the commands that are quick to build.

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use tercet_corewar::operations::files::has_extension;
use tercet_corewar_cli::cli::{CoreWarCommand, Global, NOT_BUILT, PmarsCommand};
use tercet_corewar_cli::failure::Failure;
use tercet_corewar_cli::program::{self, CommandLine, Outcome};

/// The Core War commands of Tercet.
#[derive(Parser)]
#[command(name = "tercet", bin_name = "tercet", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    CoreWar(Box<CoreWarCommand>),
    #[command(flatten)]
    Pmars(PmarsCommand),
    #[command(name = "run", hide = true, disable_help_flag = true)]
    #[command(aliases = ["build", "check", "completions", "debug", "hill", "lsp", "man"])]
    NotBuilt {
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<OsString>,
    },
}

impl CommandLine for Cli {
    fn is_command(word: &str) -> bool {
        word == "help" || Command::has_subcommand(word)
    }

    fn is_other_language(path: &Path) -> bool {
        has_extension(path, &["chlore", "frame"])
    }

    fn run(self) -> Outcome {
        match self.command {
            Command::CoreWar(command) => command.run(self.global),
            Command::Pmars(command) => command.run(self.global),
            Command::NotBuilt { .. } => Err(Failure::new(NOT_BUILT)),
        }
    }
}

fn main() -> ExitCode {
    program::main(program::run_arguments::<Cli>)
}
