//! Why a command did not finish.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use tercet_mars::SettingsError;

use crate::terminal;

/// A message for standard error, and the exit status that goes with it.
pub struct Failure {
    message: String,
    status: u8,
}

/// What a shell reports for a program that SIGPIPE has ended.
const CLOSED_PIPE: u8 = 141;

impl Failure {
    /// The work could not be done.
    pub fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), status: 1 }
    }

    /// The command line asks for something impossible. The status is that of clap's own errors.
    pub fn usage(message: impl Display) -> Self {
        Self { status: 2, ..Self::new(message) }
    }

    /// Output could not be written. A reader that has gone, as `head` does, is told nothing.
    pub fn output(error: &io::Error, message: impl Display) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self { status: CLOSED_PIPE, ..Self::new(message) },
            _ => Self::new(message),
        }
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn report(&self) -> ExitCode {
        if self.status != CLOSED_PIPE {
            terminal::error(&self.message);
        }
        ExitCode::from(self.status)
    }
}

impl From<SettingsError> for Failure {
    fn from(error: SettingsError) -> Self {
        Self::usage(error)
    }
}

impl From<tercet_arena::Error> for Failure {
    fn from(error: tercet_arena::Error) -> Self {
        if error.is_bad_request() { Self::usage(error) } else { Self::new(error) }
    }
}

impl From<tercet_evolve::Error> for Failure {
    fn from(error: tercet_evolve::Error) -> Self {
        if error.is_bad_request() { Self::usage(error) } else { Self::new(error) }
    }
}
