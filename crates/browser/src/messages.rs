//! The assembler's messages, and why a call has no result.

use serde::Serialize;
use tercet_corewar::operations::source::{self, Location, Setting, SettingValue, render_plain};
use tercet_corewar::operations::{Error, Messages, Reason, Rejection, Role};

pub(crate) type Answer<T> = Result<T, Failure>;

/// Why a call has no result.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Failure {
    pub message: String,
    /// The messages of a text that does not assemble.
    diagnostics: Option<Vec<Diagnostic>>,
    /// That text's place in its battle.
    warrior: Option<usize>,
}

/// An error or a warning. Lines and columns count from 1.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Diagnostic {
    severity: Severity,
    code: &'static str,
    message: String,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    notes: Vec<String>,
    help: Option<String>,
    /// The whole message, with the line that it concerns.
    rendered: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
enum Severity {
    Error,
    Warning,
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), diagnostics: None, warrior: None }
    }
}

/// Of several warriors that cannot play, the first is told.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Rejected(mut rejections) => rejections.swap_remove(0).into(),
            other => Self::new(other.to_string()),
        }
    }
}

impl From<Rejection> for Failure {
    fn from(rejection: Rejection) -> Self {
        let message = rejection.to_string();
        let place = match rejection.role {
            Role::Warrior => rejection.index,
            Role::Candidate => 0,
            Role::Opponent => 1,
        };
        match rejection.reason {
            Reason::NotAssembled(messages) => {
                let diagnostics = Diagnostic::all(&messages.reworded(as_options));
                Self { message, diagnostics: Some(diagnostics), warrior: Some(place) }
            }
            Reason::OtherCoreSize { own, wanted } => Self::new(format!(
                "{} {} was assembled for a core of {own} cells, and this one has {wanted}; give \
                 assemble() the battle's preset or settings",
                rejection.role,
                rejection.index + 1
            )),
            _ => Self::new(message),
        }
    }
}

impl Diagnostic {
    pub fn all(Messages { sources, diagnostics }: &Messages) -> Vec<Self> {
        diagnostics.iter().map(|diagnostic| Self::new(sources, diagnostic)).collect()
    }

    fn new(sources: &source::Sources, diagnostic: &source::Diagnostic) -> Self {
        let Location { line, column, end_line, end_column, .. } =
            Location::new(sources, diagnostic.span);
        let related = diagnostic.related.iter().map(|(span, message)| {
            format!("line {}: {message}", Location::new(sources, *span).line)
        });
        Self {
            severity: if diagnostic.is_error() { Severity::Error } else { Severity::Warning },
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            line,
            column,
            end_line,
            end_column,
            notes: related.chain(diagnostic.notes.iter().cloned()).collect(),
            help: diagnostic.help.clone(),
            rendered: render_plain(sources, diagnostic),
        }
    }
}

/// Settings as the npm package takes them, such as `{ preset: "nano" }`.
pub(crate) fn as_options(settings: &[Setting]) -> String {
    let option = |Setting { name, value }: &Setting| match value {
        SettingValue::Number(number) => format!("{name}: {number}"),
        SettingValue::Word(word) => format!("{name}: {word:?}"),
    };
    let options: Vec<_> = settings.iter().map(option).collect();
    format!("`{{ {} }}`", options.join(", "))
}
