//! Why a command did not finish.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use tercet_corewar::operations::{Error, Reason, Rejection, SettingsError};

use crate::cli::NOT_BUILT;
use crate::terminal;

/// A message for standard error, and the exit status that goes with it.
pub struct Failure {
    message: String,
    status: u8,
    /// If warriors cannot play, each of them is reported in place of the message.
    rejections: Vec<Rejection>,
}

/// What a shell reports for a program that SIGPIPE has ended.
const CLOSED_PIPE: u8 = 141;

impl Failure {
    /// The work could not be done.
    pub fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), status: 1, rejections: Vec::new() }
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
        for rejection in &self.rejections {
            if let Reason::NotAssembled(messages) = &rejection.reason {
                terminal::messages(messages);
            }
            terminal::error(&rejection.to_string());
        }
        if self.status != CLOSED_PIPE && self.rejections.is_empty() {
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

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let failure = Self::new(&error);
        match error {
            Error::Invalid(_) => Self::usage(error),
            Error::Rejected(rejections) => Self { rejections, ..failure },
            Error::HillsNotBuilt(_) => Self::new(NOT_BUILT),
            _ => failure,
        }
    }
}

impl From<tercet_corewar::operations::pmars::PlayError> for Failure {
    fn from(error: tercet_corewar::operations::pmars::PlayError) -> Self {
        Error::from(error).into()
    }
}
