//! Why there is no result.

use std::fmt;

use tercet_source::{Location, Sources, render_plain};

use crate::operations::{self, Reason};

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The Redcode has these errors.
    #[error("{}", paragraphs(.0))]
    Assembly(Vec<Diagnostic>),
    /// The settings, a warrior or the battle cannot be played, for this reason.
    #[error("{0}")]
    Invalid(String),
}

impl Error {
    pub(crate) fn of_operation(error: operations::Error) -> Self {
        let operations::Error::Rejected(rejections) = &error else {
            return Self::Invalid(error.to_string());
        };
        let first = &rejections[0];
        Self::Invalid(match first.reason {
            Reason::Unreadable(_) => first.about("the Redcode"),
            _ => first.to_string(),
        })
    }
}

fn paragraphs(diagnostics: &[Diagnostic]) -> String {
    let texts: Vec<_> = diagnostics.iter().map(Diagnostic::to_string).collect();
    texts.join("\n\n")
}

/// An error or a warning about Redcode. It displays with its source line and any help.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    /// The name of its kind, as `tercet check` prints it.
    pub code: &'static str,
    /// What is wrong, in one line.
    pub message: String,
    /// The line where it starts, counted from 1.
    pub line: usize,
    /// The column where it starts, counted from 1.
    pub column: usize,
    rendered: String,
}

impl Diagnostic {
    pub(crate) fn new(sources: &Sources, diagnostic: &tercet_source::Diagnostic) -> Self {
        let location = Location::new(sources, diagnostic.span);
        Self {
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            line: location.line,
            column: location.column,
            rendered: render_plain(sources, diagnostic),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}
