//! Errors and warnings, as data.

use std::collections::HashSet;

use serde::Serialize;

use crate::{Remedy, Span, Spelling, in_plain_words};

/// Whether a diagnostic stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Nothing is produced.
    Error,
    /// Something is produced, but perhaps not what was meant.
    Warning,
}

/// One error or warning about the user's source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// A stable name for this kind of problem, such as `undefined-label`.
    pub code: &'static str,
    /// What is wrong, in one line.
    pub message: String,
    /// Where it is wrong.
    pub span: Span,
    /// Other places that bear on it, each with its remark.
    pub related: Vec<(Span, String)>,
    /// Background.
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
    /// The help as data, if it names settings.
    pub remedy: Option<Box<Remedy>>,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn error(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        let (related, notes) = Default::default();
        Self {
            severity: Severity::Error,
            code,
            message: message.into(),
            span,
            related,
            notes,
            help: None,
            remedy: None,
        }
    }

    /// A warning at `span`.
    pub fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, span, message) }
    }

    /// Points at another place as well.
    pub fn with_related(mut self, span: Span, remark: impl Into<String>) -> Self {
        self.related.push((span, remark.into()));
        self
    }

    /// Adds background.
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Says what to do.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Says which settings would help, in plain words until a front end [rewords](Self::reword) it.
    pub fn set_remedy(&mut self, remedy: Remedy) {
        self.remedy = Some(Box::new(remedy));
        self.reword(in_plain_words);
    }

    /// Writes any remedy into the help, as one front end spells settings.
    pub fn reword(&mut self, spell: Spelling) {
        if let Some(remedy) = &self.remedy {
            self.help = Some(remedy.sentence(spell));
        }
    }

    /// Offers a name from [`suggest`](crate::suggest), if there is one, in place of other help.
    pub fn with_suggestion(self, name: Option<&str>) -> Self {
        match name {
            Some(name) => self.with_help(format!("did you mean `{}`?", crate::excerpt(name))),
            None => self,
        }
    }

    /// Whether this is an error.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Collects diagnostics: one of a kind at each place, and no more than a person would read.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    seen: HashSet<(Severity, &'static str, Span)>,
    errors: usize,
    is_muted: bool,
}

impl Diagnostics {
    /// How many errors are kept, and how many warnings.
    pub const LIMIT: usize = 50;

    /// Keeps nothing, and so is never full. A front end then reads all it can of a broken text.
    pub fn muted() -> Self {
        Self { is_muted: true, ..Self::default() }
    }

    /// Whether it was made by [`Diagnostics::muted`].
    pub fn is_muted(&self) -> bool {
        self.is_muted
    }

    /// Adds a diagnostic, unless it repeats one or is past the limit.
    pub fn push(&mut self, mut diagnostic: Diagnostic) {
        let earlier =
            if diagnostic.is_error() { self.errors } else { self.list.len() - self.errors };
        if self.is_muted
            || earlier == Self::LIMIT
            || !self.seen.insert((diagnostic.severity, diagnostic.code, diagnostic.span))
        {
            return;
        }
        if earlier + 1 == Self::LIMIT {
            diagnostic.notes.push(format!("only the first {} are shown", Self::LIMIT));
        }
        self.errors += usize::from(diagnostic.is_error());
        self.list.push(diagnostic);
    }

    /// Whether any is an error.
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether further errors would be dropped, so that looking for them is wasted work.
    pub fn is_full(&self) -> bool {
        self.errors == Self::LIMIT
    }

    /// The diagnostics, in source order.
    pub fn into_vec(mut self) -> Vec<Diagnostic> {
        self.list.sort_by_key(|diagnostic| (diagnostic.span.file, diagnostic.span.start));
        self.list
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Source, Sources};

    #[test]
    fn a_flood_of_warnings_hides_no_error() {
        let file = Sources::default().add(Source::new("a", ""));
        let mut diagnostics = Diagnostics::default();
        for at in 0..500 {
            diagnostics.push(Diagnostic::warning("w", Span::new(file, at..at), ""));
        }
        for _ in 0..2 {
            diagnostics.push(Diagnostic::error("e", Span::new(file, 0..0), ""));
        }
        assert!(diagnostics.has_errors());
        assert_eq!(diagnostics.into_vec().len(), Diagnostics::LIMIT + 1);
    }
}
