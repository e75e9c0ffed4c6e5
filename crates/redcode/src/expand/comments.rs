//! The comments that act: assertions, and the marks for the debugger.

use tercet_source::{Diagnostic, Severity};

use super::{Cursor, Expander};
use crate::limits::STEPS_PER_SOLVED_TOKEN;
use crate::read::Directive;
use crate::symbols::Text;
use crate::token::{Place, Token};
use crate::{DebugMode, Mark};

impl<'a> Expander<'_, 'a> {
    /// comment_stmt :: assertion | debug_comment
    pub(super) fn directive(
        &mut self,
        kind: Directive,
        text: Text<'a>,
        cursor: &mut Cursor<'_, 'a>,
    ) {
        match (kind, self.skipped) {
            (Directive::Assert, None) => self.assertion(text, cursor),
            (Directive::Assert, Some(_)) => {
                _ = self.skipped_assertion.get_or_insert(text.line.place)
            }
            (_, None) => self.debug_comment(kind, text),
            (_, Some(_)) => {}
        }
    }

    fn place_of(&self, text: Text) -> Place {
        Place { trail: self.trail, ..text.line.place }
    }

    /// assertion :: ";" "assert" expression
    fn assertion(&mut self, text: Text<'a>, cursor: &mut Cursor<'_, 'a>) {
        let place = self.place_of(text);
        let Some(tokens) = self.expression(text.tokens, cursor) else { return };
        match self.cx.value(&tokens, place) {
            Ok(value) => {
                self.has_assertion = true;
                if value == 0 && !self.may_hold_in_battle(&tokens, place) {
                    self.failed_assertion(text, place);
                    self.cx.false_assertion.get_or_insert(tokens);
                }
            }
            Err(error) => self.cx.report.emit(Diagnostic {
                severity: Severity::Warning,
                code: "invalid-assertion",
                message: format!("the assertion is not checked: {}", error.message),
                ..*error
            }),
        }
    }

    /// Whether a false assertion could be true, or be skipped, for some rounds and warriors.
    fn may_hold_in_battle(&mut self, tokens: &[Token], place: Place) -> bool {
        if self.open_loops > 0 {
            return true;
        }
        self.cx.judge().is_open(tokens)
            && self.cx.report.spend(tokens.len() * STEPS_PER_SOLVED_TOKEN, place)
            && self.cx.judge().may_hold(tokens)
    }

    fn failed_assertion(&mut self, text: Text, place: Place) {
        let mut error = self.cx.report.error("assertion-failed", place, "the assertion is false");
        for token in text.tokens {
            if let Some(value) = self.cx.symbols.predefined_value(token) {
                let note = format!("{} is {value}", self.cx.report.quote(token.place));
                if !error.notes.contains(&note) {
                    error.notes.push(note);
                }
                error.help = Some("the warrior may be meant for another hill's settings".into());
            }
        }
        self.cx.report.emit(error);
    }

    pub(super) fn assertion_after_equ(&mut self, text: Text) {
        let message = "an assertion right after an EQU is never checked";
        let warning = self.cx.report.warning("skipped-assertion", self.place_of(text), message);
        self.cx.report.advise(warning.with_help("move it above the EQUs, or below an instruction"));
    }

    /// pMARS asks every warrior for an assertion.
    pub(super) fn require_assertion(&mut self) {
        if !self.has_assertion {
            let report = &mut self.cx.report;
            let message = "no `;assert` says which settings the warrior is meant for";
            report.line = None;
            report.log_only(report.warning("missing-assertion", Place::default(), message));
        }
    }

    /// debug_comment :: ";" ("debug" ["off" | "static"] | "trace" ["off"] | "break")
    pub(super) fn debug_comment(&mut self, kind: Directive, text: Text) {
        let argument = text.tokens.first();
        let says = |word: &str| {
            argument
                .is_some_and(|token| self.cx.report.text(token.place).eq_ignore_ascii_case(word))
        };
        match kind {
            Directive::Debug if says("off") => return self.out.debug = DebugMode::Off,
            Directive::Debug if says("static") => return self.out.debug = DebugMode::Static,
            Directive::Debug => self.out.debug = DebugMode::On,
            _ if self.out.debug == DebugMode::Off => return,
            Directive::Trace if says("off") => return self.marking = None,
            Directive::Trace => self.marking = Some(Mark::Trace),
            Directive::Break => self.marking = Some(Mark::Break),
            Directive::Assert => return,
        }
        if let Some(&Token { place, .. }) = argument {
            let message =
                "this comment is a command to the debugger, and the rest of it is ignored";
            let place = Place { end: text.line.place.end, trail: self.trail, ..place };
            let warning = self.cx.report.warning("debug-comment", place, message);
            self.cx
                .report
                .emit(warning.with_help("start an ordinary comment with `;;` or another word"));
        }
    }
}
