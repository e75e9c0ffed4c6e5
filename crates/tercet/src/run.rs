//! `tercet run`

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;

use crate::failure::Failure;
use crate::language::{Choice, Language};

#[derive(Args)]
pub struct Arguments {
    /// The program's source files; `-` is standard input
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// The program's own arguments
    #[arg(last = true)]
    pub arguments: Vec<OsString>,
    #[command(flatten)]
    language: Choice,
    #[cfg(feature = "chlore")]
    #[command(flatten)]
    pub chlore: crate::chlore::RunOptions,
}

pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    match arguments.language.of_all(&arguments.files)? {
        Some(Language::Redcode) => Err(Failure::usage("warriors are run by `tercet battle`")),
        #[cfg(feature = "chlore")]
        Some(Language::Chlore) => crate::chlore::run(arguments),
        #[cfg(feature = "frame")]
        Some(Language::Frame) => crate::frame::run(arguments),
        None => {
            Err(Failure::usage("the file's name does not show its language; give `--language`"))
        }
    }
}

/// Reports how a program ended, and returns its status.
#[cfg(any(feature = "chlore", feature = "frame"))]
pub fn conclude(
    sources: &tercet_source::Sources,
    exit: Result<tercet_runtime::Exit, tercet_runtime::Error>,
) -> Result<u8, Failure> {
    let exit = exit.map_err(Failure::new)?;
    crate::terminal::diagnostics(sources, &exit.errors);
    exit.output.map_err(|error| crate::terminal::output_failure(&error))?;
    Ok(exit.status)
}
