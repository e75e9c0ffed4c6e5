//! The commands, and the options that they all share.

use std::ffi::OsString;
use std::num::NonZeroUsize;

use clap::{Args, Parser, Subcommand, ValueEnum};
use tercet_mars::Dialect;

use crate::{build, check, corewar, run};

const EXAMPLES: &str = "Examples:
  tercet battle stone.red paper.red --rounds 250
  tercet check stone.red
  tercet run hello.chlore
  tercet build hello.frame -o hello.exe
  tercet pmars -b -r 100 -F 4000 stone.red paper.red";

/// One toolchain for Redcode (Core War), Chlore and Frame.
#[derive(Parser)]
#[command(name = "tercet", bin_name = "tercet", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub global: Global,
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
    Battle(corewar::battle::Arguments),
    /// Write one round as a web page that plays it
    Replay(corewar::replay::Arguments),
    /// Step through a battle, forwards and backwards, in the terminal
    Debug(corewar::debug::Arguments),
    /// Score a warrior against a benchmark of others
    Score(corewar::score::Arguments),
    /// Rank warriors by a round robin
    Tournament(corewar::tournament::Arguments),
    /// Search for the best values of a warrior's constants
    Optimize(corewar::optimize::Arguments),
    /// Run a Chlore or Frame program
    Run(run::Arguments),
    /// Report errors and warnings in source files
    Check(check::Arguments),
    /// Translate a source file
    Build(build::Arguments),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Accepted because some editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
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
