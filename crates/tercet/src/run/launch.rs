//! Starts a program on its language's host, and reports how it ended.

use std::ffi::OsString;
use std::time::Duration;

use tercet_runtime::{Endpoint, Permissions};

use super::words::Words;
use super::{Arguments, Input, Options, Powers, Runner};
use crate::failure::Failure;
use crate::files::Disk;
use crate::terminal;

/// What a run is given besides the program.
#[derive(Default)]
pub struct Launch {
    /// What the program is told that it is called.
    #[cfg_attr(not(feature = "frame"), allow(dead_code, reason = "Chlore has no use for it"))]
    pub name: OsString,
    pub arguments: Vec<OsString>,
    pub trace: bool,
    pub permissions: Permissions,
    pub timeout: Option<Duration>,
}

/// Returns the program's status.
pub(super) fn run(runner: Runner, words: &Words, arguments: &Arguments) -> Result<u8, Failure> {
    let launch = Launch {
        name: words.files[0].clone().into(),
        arguments: words.arguments.clone(),
        trace: arguments.trace,
        permissions: permissions(&arguments.powers)?,
        timeout: arguments.powers.timeout,
    };
    let extensions = match runner {
        Runner::Chlore => tercet_chlore::EXTENSIONS,
        Runner::Frame => tercet_frame::EXTENSIONS,
    };
    let loader = launch.permissions.confine(&Disk, &words.files, extensions);
    Input::read(&words.files, &loader)
        .and_then(|mut input| launch.start(runner, &mut input, &arguments.options))
        .inspect_err(|_| words.note_stray_word())
}

impl Launch {
    /// Returns the program's status.
    pub(super) fn start(
        self,
        runner: Runner,
        input: &mut Input,
        options: &Options,
    ) -> Result<u8, Failure> {
        let exit = match runner {
            #[cfg(feature = "chlore")]
            Runner::Chlore => crate::chlore::run(input, &options.chlore, self)?,
            #[cfg(feature = "frame")]
            Runner::Frame => crate::frame::run(input, &options.frame, self)?,
            #[cfg(not(all(feature = "chlore", feature = "frame")))]
            _ => return Err(runner.missing()),
        };
        terminal::diagnostics(&input.sources, &exit.errors);
        exit.output.map_err(|error| terminal::output_failure(&error))?;
        Ok(exit.status)
    }
}

fn permissions(powers: &Powers) -> Result<Permissions, Failure> {
    if !powers.sandbox && powers.allow_dir.is_empty() && powers.allow_net.is_empty() {
        return Ok(Permissions::default());
    }
    let mut endpoints = Vec::<Endpoint>::new();
    for text in &powers.allow_net {
        let refuse = |error| Failure::usage(format!("--allow-net {text}: {error}"));
        endpoints.push(text.parse().map_err(refuse)?);
    }
    Permissions::sandbox(&powers.allow_dir, &endpoints)
        .map_err(|error| Failure::usage(format!("--allow-dir: {error}")))
}
