//! The commands, and the options that they all share.

use std::ffi::OsString;
use std::num::NonZeroUsize;

use clap::{Args, Parser, Subcommand, ValueEnum};
use tercet_mars::Dialect;

use crate::corewar;
#[cfg(not(corewar_only))]
use crate::{build, check, run};

#[cfg(corewar_only)]
pub const LEFT_OUT: &str = "`cargo corewar` builds only what battles need; for this command, put \
    `cargo run --release --` in its place, or install Tercet";

const EXAMPLES: [&str; 6] = [
    "battle stone.red paper.red --rounds 250",
    "tournament hill/",
    "pmars -b -r 100 -F 4000 stone.red paper.red",
    "run hello.chlore",
    "build hello.frame -o hello.exe",
    "check stone.red",
];

fn examples(lines: &[&str]) -> String {
    lines.iter().fold("Examples:".to_owned(), |text, line| format!("{text}\n  tercet {line}"))
}

/// One toolchain for Redcode (Core War), Chlore and Frame.
#[derive(Parser)]
#[command(name = "tercet", bin_name = "tercet", version, after_help = examples(&EXAMPLES))]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub global: Global,
}

/// The command line with no command but `pmars`.
#[derive(Parser)]
struct PmarsCli {
    #[command(subcommand)]
    command: PmarsCommand,
    #[command(flatten)]
    global: Global,
}

impl Cli {
    /// Whether a word names a command.
    pub fn is_command(word: &str) -> bool {
        word == "help" || Command::has_subcommand(word)
    }

    /// Scripts start `pmars` once a battle, so it does not wait for the other commands' options
    /// to be built.
    pub fn read(arguments: Vec<OsString>) -> Result<Self, clap::Error> {
        if arguments.get(1).is_some_and(|command| command == "pmars")
            && let Ok(PmarsCli { command, global }) = PmarsCli::try_parse_from(&arguments)
        {
            return Ok(Self { command: Command::Pmars(command), global });
        }
        Self::try_parse_from(arguments)
    }
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Core War")]
pub struct Global {
    /// `standard`, or `0.9.2` for exactly the results of that pMARS
    #[arg(long, global = true, env = "TERCET_DIALECT", default_value_t)]
    pub dialect: Dialect,
    /// The most threads to use; results never depend on it [default: one for each core]
    #[arg(long, global = true, env = "TERCET_THREADS", value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Fight Core War warriors
    #[command(after_help = examples(&["battle stone.red paper.red --rounds 250 --seed 4000", "battle a.red b.red --preset nano --exhaustive"]))]
    Battle(corewar::battle::Arguments),
    /// Write one round as a web page that plays it
    #[command(after_help = examples(&["replay stone.red paper.red -o battle.html"]))]
    Replay(corewar::replay::Arguments),
    /// Step through a battle, forwards and backwards, in the terminal
    #[command(after_help = examples(&["debug stone.red paper.red --seed 4000"]))]
    #[cfg(not(corewar_only))]
    Debug(corewar::debug::Arguments),
    /// Say how the rounds of a duel were decided, in terms of the two sources
    #[command(after_help = examples(&["explain stone.red paper.red"]))]
    Explain(corewar::explain::Arguments),
    /// Score a warrior against a benchmark of others
    #[command(after_help = examples(&["score stone.red --against benchmark/"]))]
    Score(corewar::score::Arguments),
    /// Rank warriors by a round robin
    #[command(after_help = examples(&["tournament hill/ --journal hill.journal -o hill.html"]))]
    Tournament(corewar::tournament::Arguments),
    /// Keep a hill in a file: challenge it, try a warrior on it, and publish it
    #[command(after_help = examples(&["hill new nano.hill --preset nano", "hill add nano.hill nano.tar.gz", "hill try nano.hill mine.red", "hill site nano.hill -o site"]))]
    #[cfg(not(corewar_only))]
    #[command(subcommand)]
    Hill(corewar::hill::Command),
    /// Search for the best values of a warrior's constants
    #[command(after_help = examples(&["optimize stone.red --vary STEP=1..7999 --against benchmark/"]))]
    Optimize(corewar::optimize::Arguments),
    /// Breed new warriors that beat a set of opponents
    #[command(after_help = examples(&["evolve --against hill/ --preset nano --time 10m -o evolved"]))]
    Evolve(corewar::evolve::Arguments),
    /// Run a Chlore or Frame program
    #[command(after_help = examples(&["run main.chlore more.chlore -- first second", "run hello.frame", "run --sandbox --allow-dir data --timeout 5 untrusted.chlore"]))]
    #[cfg(not(corewar_only))]
    Run(run::Arguments),
    /// Report errors and warnings in source files
    #[command(after_help = examples(&["check stone.red hello.frame", "check hill/ --preset auto", "check --language chlore --format json - < hello.txt"]))]
    #[cfg(not(corewar_only))]
    Check(check::Arguments),
    /// Translate a source file
    #[command(after_help = examples(&["build stone.red", "build hello.frame -o hello.exe", "build hello.chlore --emit exe"]))]
    #[cfg(not(corewar_only))]
    Build(build::Arguments),
    /// Print a shell's completion script
    #[command(after_help = examples(&["completions bash > ~/.local/share/bash-completion/completions/tercet"]))]
    #[cfg(not(corewar_only))]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = examples(&["man > ~/.local/share/man/man1/tercet.1"]))]
    #[cfg(not(corewar_only))]
    Man,
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[cfg(not(corewar_only))]
    Lsp {
        /// Accepted because some editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
        /// Accepted because some editors pass it; the server ends with its input
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process_id: Option<u32>,
    },
    #[cfg(corewar_only)]
    #[command(name = "run", hide = true, disable_help_flag = true)]
    #[command(aliases = ["build", "check", "completions", "debug", "hill", "lsp", "man"])]
    LeftOut {
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<OsString>,
    },
    #[command(flatten)]
    Pmars(PmarsCommand),
}

#[derive(Subcommand)]
pub enum PmarsCommand {
    /// Act as pMARS, with its flags, output and exit status
    #[command(disable_help_flag = true)]
    Pmars {
        /// The arguments of pMARS; give none to list them
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<OsString>,
    },
}

/// Who a result is printed for.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    #[default]
    #[value(alias = "table", alias = "human")]
    Text,
    /// For programs
    Json,
}
