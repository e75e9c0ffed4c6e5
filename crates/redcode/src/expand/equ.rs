//! Defining an EQU, and putting its text in for its name.

use std::rc::Rc;

use super::statement::{Draft, State};
use super::{Cursor, Expander};
use crate::Reading;
use crate::read::Directive;
use crate::symbols::{Equ, Meaning, Text};
use crate::token::{Kind, Place, Token};

impl<'a> Expander<'_, 'a> {
    /// equ_stmt :: labels "EQU" text ("\n" "EQU" text)*
    pub(super) fn define_equ(
        &mut self,
        keyword: Token,
        tokens: &'a [Token],
        cursor: &mut Cursor<'_, 'a>,
        draft: &mut Draft,
    ) {
        draft.state = State::Spent;
        let report = &mut self.cx.report;
        if self.pending.is_empty() {
            let message = "this EQU has no name and continues no other, so it is ignored";
            return report.emit(report.warning("unnamed-equ", keyword.place, message));
        }
        if (1..self.pending.len()).contains(&draft.labels) {
            let label = self.pending[0].place;
            let message = format!("`{}` names the EQU below, not an address", report.quote(label));
            let warning = report.warning("label-on-equ", label, message);
            let warning = warning.with_related(report.span(keyword.place), "this EQU takes it");
            report.advise(warning.with_help("move the label below the EQU"));
        }
        let mut lines = vec![Text { tokens, ..cursor.lines[cursor.next - 1] }];
        self.continuations(cursor, &mut lines);
        let first = lines.iter().find_map(|text| text.tokens.first());
        let last = lines.iter().rev().find_map(|text| text.tokens.last());
        let empty = Place { start: keyword.place.end, ..keyword.place };
        let text = first.zip(last).map_or(empty, |(first, last)| first.place.to(last.place));
        let symbols = &mut self.cx.symbols;
        let equ = Meaning::Equ(symbols.equs.len());
        symbols.equs.push(Equ { lines: lines.into(), active: false });
        for label in self.pending.drain(..) {
            let spelling = symbols.names.spelling(label.name);
            let replaced = self.cx.options.overrides.iter().rfind(|(name, _)| name == spelling);
            let meaning = replaced.map_or(equ, |&(_, value)| Meaning::Constant(value));
            symbols.define(label.name, label.place, meaning, Some(text));
        }
    }

    /// Collects the unlabelled EQU lines that follow. pMARS loses an assertion that it meets here,
    /// but for its server build, which stops at it.
    fn continuations(&mut self, cursor: &mut Cursor<'_, 'a>, lines: &mut Vec<Text<'a>>) {
        while let Some(text) = cursor.peek() {
            let continues = matches!(text.tokens, [Token { kind: Kind::Equ, .. }, ..]);
            let is_passed = match text.line.directive {
                Some(_) => self.cx.options.reading != Reading::PmarsServer,
                None => continues,
            };
            if !is_passed {
                break;
            }
            cursor.advance();
            self.enter_line(text);
            match text.line.directive {
                Some(Directive::Assert) => self.assertion_after_equ(text),
                Some(directive) => self.debug_comment(directive, text),
                None => lines.push(Text { tokens: &text.tokens[1..], ..text }),
            }
        }
    }

    /// substitution :: equ_name
    ///
    /// Every line of the text but the last is a statement of its own. `rest` will continue the last.
    pub(super) fn substitute(
        &mut self,
        equ: usize,
        name: Token,
        rest: &[Token],
        draft: &mut Draft,
    ) {
        let lines = Rc::clone(&self.cx.symbols.equs[equ].lines);
        if !self.may_substitute(equ, name, rest, draft) {
            draft.broken = true;
            if draft.state == State::Head {
                self.abandon(draft, 0);
            }
            return;
        }
        draft.empty_equ = draft.empty_equ.or(self.cx.symbols.equs[equ].if_empty(name.place));
        let (outer_trail, outer_line) = (self.trail, self.cx.report.line);
        self.trail = self.cx.report.enter_equ(name.place);
        self.depth += 1;
        self.cx.symbols.equs[equ].active = true;
        let mut cursor = Cursor { lines: &lines, next: 0 };
        while let Some(text) = cursor.advance() {
            self.enter_line(text);
            self.scan(text.tokens, &mut cursor, draft);
            if cursor.peek().is_none() || self.is_over() {
                break;
            }
            self.close(std::mem::replace(draft, Draft::new(State::Head)), text);
        }
        self.cx.symbols.equs[equ].active = false;
        self.depth -= 1;
        (self.trail, self.cx.report.line) = (outer_trail, outer_line);
        draft.end_name(name);
    }

    /// Reports why an EQU cannot be put in here, if there is a reason.
    fn may_substitute(&mut self, equ: usize, name: Token, rest: &[Token], draft: &Draft) -> bool {
        let Equ { lines, active } = &self.cx.symbols.equs[equ];
        let report = &mut self.cx.report;
        let error = if *active {
            self.cx.recursive(name.place)
        } else if lines.len() > 1 && matches!(draft.state, State::Operands | State::Addresses) {
            let word = report.quote(name.place);
            let message = format!("`{word}` has several lines, and cannot be part of an operand");
            let error = report.error("multi-line-operand", name.place, message);
            error.with_related(report.span(lines[1].line.place), "this line continues it")
        } else if draft.state == State::Head && is_expression(lines[0].tokens) && defines(rest) {
            let message = format!("`{}` is already defined by EQU", report.quote(name.place));
            let error = report.error("redefined-constant", name.place, message);
            error.with_related(report.span(lines[0].line.place), "first defined here")
        } else {
            return report.may_nest(self.depth, name.place);
        };
        self.cx.report.emit(error);
        false
    }
}

/// Whether a text starts as no statement can.
fn is_expression(text: &[Token]) -> bool {
    text.first().is_some_and(|first| !first.kind.is_wordlike())
}

/// Whether a name that `rest` follows is meant as a label.
fn defines(rest: &[Token]) -> bool {
    rest.first().is_some_and(|next| {
        matches!(next.kind, Kind::Equ | Kind::For | Kind::Operation(_) | Kind::Sign(':'))
    })
}
