//! Where problems go, how they point through expansions, and when to stop looking for more.

use tercet_source::{Diagnostic, Diagnostics, FileId, Span, excerpt};

use crate::Expansion;
use crate::limits::{MAX_NESTING, MAX_RELATED, MAX_STEPS, STEPS_PER_MESSAGE};
use crate::pmars::Log;
use crate::read::Line;
use crate::token::{Place, Trail};

pub(crate) struct Reporter<'a> {
    file: FileId,
    source: &'a str,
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
    pub(crate) fn new(file: FileId, source: &'a str) -> Self {
        let (trails, diagnostics, log) = Default::default();
        Self { file, source, line: None, trails, diagnostics, log, steps: 0, halted: false }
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
        self.log.push(&diagnostic, self.line);
        self.advise(diagnostic);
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
            self.emit(diagnostic);
            self.halted = true;
        }
    }

    pub(crate) fn is_halted(&self) -> bool {
        self.halted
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
