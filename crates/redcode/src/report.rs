//! Where problems go, how they point through expansions, and when to stop looking for more.

use tercet_source::{Diagnostic, Diagnostics, FileId, Span, excerpt};

use crate::Expansion;
use crate::foreign::ForeignComments;
use crate::limits::{MAX_NESTING, MAX_RELATED, MAX_STEPS, STEPS_PER_MESSAGE};
use crate::pmars::Log;
use crate::read::Line;
use crate::token::{Place, Trail};

/// The problems that an EQU without text can cause.
const FOR_WANT_OF_TEXT: [&str; 5] =
    ["missing-operand", "missing-comma", "bad-expression", "invalid-assertion", "unknown-modifier"];

/// A use of an EQU that has no text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EmptyEqu {
    pub(crate) used: Place,
    pub(crate) definition: Place,
}

pub(crate) struct Reporter<'a> {
    file: FileId,
    pub(crate) source: &'a str,
    foreign: ForeignComments,
    /// One that is part of the statement at hand.
    pub(crate) empty_equ: Option<EmptyEqu>,
    /// The line at which pMARS would report a problem now.
    pub(crate) line: Option<&'a Line<'a>>,
    /// Each trail's last expansion, and the trail before it.
    trails: Vec<(Expansion, Trail)>,
    diagnostics: Diagnostics,
    log: Log,
    steps: usize,
    halted: bool,
}

impl<'a> Reporter<'a> {
    pub(crate) fn new(file: FileId, source: &'a str, foreign: ForeignComments) -> Self {
        Self {
            file,
            source,
            foreign,
            empty_equ: None,
            line: None,
            trails: Vec::new(),
            diagnostics: Diagnostics::default(),
            log: Log::default(),
            steps: 0,
            halted: false,
        }
    }

    pub(crate) fn span(&self, place: Place) -> Span {
        Span { file: self.file, start: place.start, end: place.end }
    }

    /// The source's text at a place.
    pub(crate) fn text(&self, place: Place) -> &'a str {
        self.source.get(self.span(place).range()).unwrap_or_default()
    }

    /// That text, fit for a message.
    pub(crate) fn quote(&self, place: Place) -> String {
        excerpt(self.text(place))
    }

    /// Whether a place is in the first column.
    pub(crate) fn starts_line(&self, place: Place) -> bool {
        place.start == 0 || self.source[..place.start as usize].ends_with('\n')
    }

    pub(crate) fn is_in_foreign_comment(&mut self, place: Place) -> bool {
        self.foreign.around(place.start).is_some()
    }

    /// The trail into the text of the EQU named at `place`.
    pub(crate) fn enter_equ(&mut self, place: Place) -> Trail {
        self.trails.push((Expansion::Equ { span: self.span(place) }, place.trail));
        Trail(self.trails.len() as u32)
    }

    /// The trail into one pass of the loop at `place`.
    pub(crate) fn enter_pass(&mut self, place: Place, pass: u32) -> Trail {
        self.trails.push((Expansion::For { span: self.span(place), pass }, place.trail));
        Trail(self.trails.len() as u32)
    }

    /// The expansions of a trail, innermost first.
    pub(crate) fn expansions(&self, mut trail: Trail) -> impl Iterator<Item = Expansion> {
        std::iter::from_fn(move || {
            let (expansion, outer) = self.trails[(trail.0 as usize).checked_sub(1)?];
            trail = outer;
            Some(expansion)
        })
    }

    pub(crate) fn error(
        &self,
        code: &'static str,
        at: Place,
        text: impl Into<String>,
    ) -> Diagnostic {
        self.with_trail(Diagnostic::error(code, self.span(at), text), at.trail)
    }

    pub(crate) fn warning(
        &self,
        code: &'static str,
        at: Place,
        text: impl Into<String>,
    ) -> Diagnostic {
        self.with_trail(Diagnostic::warning(code, self.span(at), text), at.trail)
    }

    /// Points at the innermost expansions, and at the outermost, which is where it all began.
    fn with_trail(&self, mut diagnostic: Diagnostic, trail: Trail) -> Diagnostic {
        let mut expansions = self.expansions(trail);
        let mut shown: Vec<_> = expansions.by_ref().take(MAX_RELATED - 1).collect();
        shown.extend(expansions.last());
        for expansion in shown {
            diagnostic = match expansion {
                Expansion::Equ { span } => {
                    let name = excerpt(self.source.get(span.range()).unwrap_or_default());
                    diagnostic.with_related(span, format!("in the text of `{name}`, used here"))
                }
                Expansion::For { span, pass } => {
                    diagnostic.with_related(span, format!("in pass {pass} of this loop"))
                }
            };
        }
        diagnostic
    }

    /// Reports a problem that pMARS reports at the current line.
    pub(crate) fn emit(&mut self, diagnostic: Diagnostic) {
        if let Some(diagnostic) = self.traced_to_cause(diagnostic) {
            self.log.push(&diagnostic, self.line);
            self.advise(diagnostic);
        }
    }

    /// Blames a foreign comment or an empty EQU for what it causes. `None` if that has been said.
    fn traced_to_cause(&mut self, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        if diagnostic.is_error()
            && !self.halted
            && let Some(comment) = self.foreign.around(diagnostic.span.start)
        {
            if comment.is_reported {
                return None;
            }
            comment.is_reported = true;
            let opening = comment.opening;
            let message = format!("comments start with `;`, not `{}`", self.quote(opening));
            return Some(self.error("foreign-comment", opening, message));
        }
        if let Some(EmptyEqu { used, definition }) = self.empty_equ
            && FOR_WANT_OF_TEXT.contains(&diagnostic.code)
        {
            diagnostic.message += &format!("; the EQU `{}` is empty", self.quote(used));
            diagnostic = diagnostic
                .with_related(self.span(definition), "nothing follows EQU here")
                .with_help("give the EQU a value");
        }
        Some(diagnostic)
    }

    /// Reports a problem that pMARS reports without a line.
    pub(crate) fn emit_for_file(&mut self, diagnostic: Diagnostic) {
        self.line = None;
        self.emit(diagnostic);
    }

    /// Reports what pMARS passes over in silence.
    pub(crate) fn advise(&mut self, diagnostic: Diagnostic) {
        self.steps += STEPS_PER_MESSAGE;
        self.diagnostics.push(diagnostic);
        self.halted |= self.diagnostics.is_full();
    }

    /// Reports what only pMARS finds worth a message.
    pub(crate) fn log_only(&mut self, diagnostic: Diagnostic) {
        self.steps += STEPS_PER_MESSAGE;
        self.log.push(&diagnostic, self.line);
    }

    /// Reports an error after which nothing more is assembled.
    pub(crate) fn halt(&mut self, diagnostic: Diagnostic) {
        if !self.halted {
            self.halted = true;
            self.emit(diagnostic);
        }
    }

    pub(crate) fn is_halted(&self) -> bool {
        self.halted
    }

    pub(crate) fn steps(&self) -> usize {
        self.steps
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.diagnostics.has_errors()
    }

    /// Counts work done at `place`, and says whether to go on.
    pub(crate) fn spend(&mut self, steps: usize, place: Place) -> bool {
        self.steps += steps;
        if self.steps > MAX_STEPS && !self.halted {
            self.out_of_steps(place);
        }
        !self.halted
    }

    #[cold]
    pub(crate) fn out_of_steps(&mut self, place: Place) {
        let message = format!("the source expands to more than the limit of {MAX_STEPS} tokens");
        let help = "look for a huge FOR count, or for EQUs that each repeat the one before";
        self.halt(self.error("expansion-limit", place, message).with_help(help));
    }

    /// Says whether an EQU or a loop may be entered at `place`, inside `depth` others.
    pub(crate) fn may_nest(&mut self, depth: usize, place: Place) -> bool {
        if depth >= MAX_NESTING {
            let message = format!("EQUs and loops nest deeper than the limit of {MAX_NESTING}");
            self.halt(self.error("nesting-limit", place, message));
        }
        !self.halted
    }

    pub(crate) fn finish(self) -> (Vec<Diagnostic>, Log) {
        (self.diagnostics.into_vec(), self.log)
    }
}
