//! The commands, and the options that they all share.

use std::ffi::OsString;
use std::num::NonZeroUsize;

use clap::{Args, Subcommand, ValueEnum};
use tercet_corewar::operations::{Context, Dialect};

use crate::listener::STANDARD_ERROR;
use crate::program::Outcome;
use crate::{battle, compare, evolve, explain, optimize, pmars, replay, score, tournament};

/// What `cargo corewar` says of whatever it leaves out.
pub const NOT_BUILT: &str = "`cargo corewar` builds only what battles need; for this command, put \
    `cargo run --release --` in its place, or install Tercet";

/// The end of a command's help.
pub fn examples(lines: &[&str]) -> String {
    lines.iter().fold("Examples:".to_owned(), |text, line| format!("{text}\n  tercet {line}"))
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

impl Global {
    /// How an operation is carried out: on these threads, and reporting to standard error.
    pub fn context(self) -> Context<'static> {
        Context { threads: self.threads, listener: &STANDARD_ERROR }
    }
}

#[derive(Subcommand)]
pub enum CoreWarCommand {
    /// Fight Core War warriors
    #[command(after_help = examples(&["battle stone.red paper.red --rounds 250 --seed 4000", "battle a.red b.red --preset nano --exhaustive"]))]
    Battle(battle::Arguments),
    /// Write one round as a web page that plays it
    #[command(after_help = examples(&["replay stone.red paper.red -o battle.html"]))]
    Replay(replay::Arguments),
    /// Say how the rounds of a duel were decided, in terms of the two sources
    #[command(after_help = examples(&["explain stone.red paper.red", "explain stone.red --against warriors"]))]
    Explain(explain::Arguments),
    /// Score warriors against a benchmark of others
    #[command(after_help = examples(&["score stone.red --against benchmark/ --margin 1"]))]
    Score(score::Arguments),
    /// Tell which version of a warrior is better against a benchmark
    #[command(after_help = examples(&["compare old.red new.red --against benchmark/"]))]
    Compare(compare::Arguments),
    /// Rank warriors by a round robin
    #[command(after_help = examples(&["tournament hill/ --journal hill.journal -o hill.html"]))]
    Tournament(tournament::Arguments),
    /// Search for the best values of a warrior's constants
    #[command(after_help = examples(&["optimize stone.red --vary STEP=1..7999 --against benchmark/"]))]
    Optimize(optimize::Arguments),
    /// Breed new warriors that beat a set of opponents
    #[command(after_help = examples(&["evolve --against hill/ --preset nano --time 10m -o evolved"]))]
    Evolve(evolve::Arguments),
}

impl CoreWarCommand {
    pub fn run(&self, global: Global) -> Outcome {
        match self {
            Self::Battle(arguments) => battle::run(arguments, global),
            Self::Replay(arguments) => replay::run(arguments, global),
            Self::Explain(arguments) => explain::run(arguments, global),
            Self::Score(arguments) => score::run(arguments, global),
            Self::Compare(arguments) => compare::run(arguments, global),
            Self::Tournament(arguments) => tournament::run(arguments, global),
            Self::Optimize(arguments) => optimize::run(arguments, global),
            Self::Evolve(arguments) => evolve::run(arguments, global),
        }
    }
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

impl PmarsCommand {
    pub fn run(self, global: Global) -> Outcome {
        let Self::Pmars { arguments } = self;
        pmars::run(arguments, global)
    }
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
