//! Diagnostics for programs to read.

use serde::Serialize;

use crate::{Diagnostic, Severity, Sources, Span};

/// A span as lines and columns, counted from 1. The end is exclusive.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[allow(missing_docs)]
pub struct Location {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
}

impl Location {
    /// Resolves a span.
    pub fn new(sources: &Sources, span: Span) -> Self {
        let source = &sources[span.file];
        let (start, end) = (source.position(span.start), source.position(span.end));
        Self {
            file: source.name().to_owned(),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
        }
    }
}

/// A [`Diagnostic`] that needs no [`Sources`] to be understood.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    severity: Severity,
    code: &'static str,
    message: String,
    #[serde(flatten)]
    location: Location,
    related: Vec<Related>,
    notes: Vec<String>,
    help: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
struct Related {
    message: String,
    #[serde(flatten)]
    location: Location,
}

impl Report {
    /// Resolves a diagnostic's spans.
    pub fn new(sources: &Sources, diagnostic: &Diagnostic) -> Self {
        let Diagnostic { severity, code, message, span, related, notes, help, .. } =
            diagnostic.clone();
        let related = related
            .into_iter()
            .map(|(span, message)| Related { message, location: Location::new(sources, span) })
            .collect();
        Self {
            severity,
            code,
            message,
            location: Location::new(sources, span),
            related,
            notes,
            help,
        }
    }
}
