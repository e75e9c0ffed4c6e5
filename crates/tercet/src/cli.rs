//! The commands.

use std::path::Path;

use clap::{Parser, Subcommand};
use tercet_corewar_cli::cli::{CoreWarCommand, PmarsCommand, examples};
pub use tercet_corewar_cli::cli::{Format, Global};
use tercet_corewar_cli::program::{CommandLine, Outcome};

use crate::language::Language;
use crate::{build, check, corewar, lsp, manual, run};

const EXAMPLES: [&str; 6] = [
    "battle stone.red paper.red --rounds 250",
    "tournament hill/",
    "pmars -b -r 100 -F 4000 stone.red paper.red",
    "run hello.chlore",
    "build hello.frame -o hello.exe",
    "check stone.red",
];

/// One toolchain for Redcode (Core War), Chlore and Frame.
#[derive(Parser)]
#[command(name = "tercet", bin_name = "tercet", version, after_help = examples(&EXAMPLES))]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    CoreWar(CoreWarCommand),
    /// Step through a battle, forwards and backwards, in the terminal
    #[command(after_help = examples(&["debug stone.red paper.red --seed 4000"]))]
    Debug(corewar::debug::Arguments),
    /// Keep a hill in a file: challenge it, try a warrior on it, and publish it
    #[command(after_help = examples(&["hill new nano.hill --preset nano", "hill add nano.hill nano.tar.gz", "hill try nano.hill mine.red", "hill site nano.hill -o site"]))]
    #[command(subcommand)]
    Hill(corewar::hill::Command),
    /// Run a Chlore or Frame program
    #[command(after_help = examples(&["run main.chlore more.chlore -- first second", "run hello.frame", "run --sandbox --allow-dir data --timeout 5 untrusted.chlore"]))]
    Run(run::Arguments),
    /// Report errors and warnings in source files
    #[command(after_help = examples(&["check stone.red hello.frame", "check hill/ --preset auto", "check --language chlore --format json - < hello.txt"]))]
    Check(check::Arguments),
    /// Translate a source file
    #[command(after_help = examples(&["build stone.red", "build hello.frame -o hello.exe", "build hello.chlore --emit exe"]))]
    Build(build::Arguments),
    /// Print a shell's completion script
    #[command(after_help = examples(&["completions bash > ~/.local/share/bash-completion/completions/tercet"]))]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = examples(&["man > ~/.local/share/man/man1/tercet.1"]))]
    Man,
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Accepted because some editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
        /// Accepted because some editors pass it; the server ends with its input
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process_id: Option<u32>,
    },
    #[command(flatten)]
    Pmars(PmarsCommand),
}

impl CommandLine for Cli {
    fn is_command(word: &str) -> bool {
        word == "help" || Command::has_subcommand(word)
    }

    fn is_other_language(path: &Path) -> bool {
        Language::of(path).is_some_and(|language| language != Language::Redcode)
    }

    fn run(self) -> Outcome {
        let Self { command, global } = self;
        match command {
            Command::CoreWar(command) => command.run(global),
            Command::Debug(arguments) => corewar::debug::run(&arguments, global),
            Command::Hill(command) => corewar::hill::run(&command, global),
            Command::Run(arguments) => run::run(&arguments),
            Command::Check(arguments) => check::run(&arguments, global),
            Command::Build(arguments) => build::run(&arguments, global),
            Command::Completions { shell } => manual::completions(shell),
            Command::Man => manual::man_page(),
            Command::Lsp { .. } => lsp::run(global),
            Command::Pmars(command) => command.run(global),
        }
    }
}
