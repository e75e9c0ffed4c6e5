//! The names that were not yet defined when their statement was expanded.

use std::rc::Rc;

use super::Encoder;
use crate::expand::Statement;
use crate::symbols::Meaning;
use crate::token::{Kind, Name, Place, Token};

/// A statement's tokens as far as they are resolved.
struct Resolved {
    tokens: Vec<Token>,
    /// The address that labels are reckoned from.
    base: i64,
    depth: usize,
    broken: bool,
}

impl Encoder<'_, '_> {
    /// The statement's tokens with numbers for all names but registers, unless there is an error.
    pub(super) fn resolve(&mut self, statement: &Statement, base: i64) -> Option<Vec<Token>> {
        if statement.broken {
            return None;
        }
        let tokens = Vec::with_capacity(statement.tokens.len());
        let mut out = Resolved { tokens, base, depth: 0, broken: false };
        for &token in &statement.tokens {
            self.token(token, &mut out);
        }
        (!out.broken && !self.cx.report.is_halted()).then_some(out.tokens)
    }

    fn token(&mut self, token: Token, out: &mut Resolved) {
        let is_modifier = out.tokens.last().is_some_and(|last| last.is('.'));
        match token.kind {
            _ if self.cx.report.is_halted() => {}
            Kind::Word(name) if !is_modifier => self.name(name, token, out),
            Kind::CurLine => {
                let message = "`CURLINE` has no value here";
                let error = self.cx.report.error("undefined-label", token.place, message);
                let help =
                    "define an EQU that holds it above its use, and put a blank after the opcode";
                self.cx.report.emit(error.with_help(help));
                out.broken = true;
            }
            _ => out.tokens.push(token),
        }
    }

    fn name(&mut self, name: Name, token: Token, out: &mut Resolved) {
        match self.cx.symbols.resolve(name, token.place) {
            Some(Meaning::Label(offset)) => {
                out.tokens.extend(token.replaced_by(offset - out.base, 1))
            }
            Some(Meaning::Constant(value)) => out.tokens.extend(token.replaced_by(value, 1)),
            Some(Meaning::Equ(equ)) => self.equ(equ, token.place, out),
            _ if name.register().is_some() => out.tokens.push(token),
            _ => {
                out.broken = true;
                self.cx.report_undefined(name, token.place);
            }
        }
    }

    /// Puts in the first line of an EQU, which is all that a use above its definition gets.
    fn equ(&mut self, equ: usize, place: Place, out: &mut Resolved) {
        if self.cx.symbols.equs[equ].active {
            out.broken = true;
            return self.cx.report.emit(self.cx.recursive(place));
        }
        let lines = Rc::clone(&self.cx.symbols.equs[equ].lines);
        let report = &mut self.cx.report;
        if !report.may_nest(out.depth, place) || !report.spend(1 + lines[0].tokens.len(), place) {
            return;
        }
        report.empty_equ = report.empty_equ.or(self.cx.symbols.equs[equ].if_empty(place));
        if let Some(second) = lines.get(1) {
            self.first_line_only(place, second.line.place);
        }
        let trail = self.cx.report.enter_equ(place);
        self.cx.symbols.equs[equ].active = true;
        out.depth += 1;
        for token in lines[0].tokens {
            self.token(token.via(trail), out);
        }
        out.depth -= 1;
        self.cx.symbols.equs[equ].active = false;
    }

    fn first_line_only(&mut self, place: Place, second: Place) {
        let report = &mut self.cx.report;
        let name = report.quote(place);
        let message =
            format!("`{name}` is used above its definition, so only its first line counts");
        let warning = report.warning("ignored-code", place, message);
        report.advise(warning.with_related(report.span(second), "this line is left out"));
    }
}
