//! `tercet run`
#![cfg_attr(
    not(any(feature = "chlore", feature = "frame")),
    allow(unused, reason = "a build with no host reads the same arguments, and then refuses")
)]

mod input;
#[cfg(any(feature = "chlore", feature = "frame"))]
mod launch;
#[cfg(any(feature = "chlore", feature = "frame"))]
mod standalone;
mod words;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args};
use serde::{Deserialize, Serialize};

pub use self::input::Input;
#[cfg(any(feature = "chlore", feature = "frame"))]
pub use self::launch::Launch;
use self::words::Words;
use crate::failure::Failure;
use crate::language::{Choice, Language};

#[derive(Args)]
pub struct Arguments {
    /// The program's source files; `-` is standard input
    #[arg(required_unless_present = "arguments")]
    files: Vec<PathBuf>,
    /// The program's own arguments
    #[arg(last = true)]
    arguments: Vec<OsString>,
    #[command(flatten)]
    language: Choice,
    /// Print each statement on standard error, with the top of the stack (Chlore) or what it assigned (Frame)
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    powers: Powers,
    #[command(flatten)]
    options: Options,
}

#[derive(Args)]
#[command(next_help_heading = "Powers")]
#[command(group = ArgGroup::new("sandboxed").multiple(true).conflicts_with("allow_native"))]
pub struct Powers {
    /// Deny files, the network, the environment and native code. Without this, a program can read,
    /// change and delete every file that you can, use the network and read your environment
    #[arg(long, group = "sandboxed")]
    sandbox: bool,
    /// Grant a folder and all that is in it, to read and to change; implies --sandbox
    #[arg(long, value_name = "DIR", group = "sandboxed")]
    allow_dir: Vec<PathBuf>,
    /// Grant connections to one port of one host; implies --sandbox
    #[arg(long, value_name = "HOST:PORT", group = "sandboxed")]
    allow_net: Vec<String>,
    /// Stop the program after this long, with its source line and status 124
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

/// What `run` and `build` both take, and an executable keeps.
#[derive(Args, Clone, Default, Serialize, Deserialize)]
#[group(skip)]
pub struct Options {
    #[command(flatten)]
    pub frame: crate::frame::Options,
    #[command(flatten)]
    pub chlore: crate::chlore::RunOptions,
}

/// The languages whose programs run by themselves.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Runner {
    Chlore,
    Frame,
}

impl Runner {
    /// The failure of a build of Tercet that lacks the language's host.
    #[cfg(not(all(feature = "chlore", feature = "frame")))]
    fn missing(self) -> Failure {
        let name = if self == Self::Chlore { "Chlore" } else { "Frame" };
        Failure::new(format!(
            "this build of Tercet cannot run {name} programs; install it again without \
             `--no-default-features`, or with `--features {}`",
            name.to_lowercase()
        ))
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number above 0, as in `2.5`")
}

pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let words = Words::new(&arguments.files, &arguments.arguments, &arguments.language)?;
    let runner = match words.language {
        Language::Redcode => return Err(Failure::usage("warriors are run by `tercet battle`")),
        Language::Chlore => Runner::Chlore,
        Language::Frame => Runner::Frame,
    };
    #[cfg(any(feature = "chlore", feature = "frame"))]
    return launch::run(runner, &words, arguments);
    #[cfg(not(any(feature = "chlore", feature = "frame")))]
    Err(runner.missing())
}

/// A program as one executable for this system.
pub fn package(runner: Runner, files: &[PathBuf], options: &Options) -> Result<Vec<u8>, Failure> {
    #[cfg(any(feature = "chlore", feature = "frame"))]
    return standalone::package(runner, files, options);
    #[cfg(not(any(feature = "chlore", feature = "frame")))]
    Err(runner.missing())
}

/// If this executable was made by [`package`], runs its program.
pub fn standalone() -> Option<Result<u8, Failure>> {
    #[cfg(any(feature = "chlore", feature = "frame"))]
    return standalone::run();
    #[cfg(not(any(feature = "chlore", feature = "frame")))]
    None
}
