//! FOR and ROF: repeating a block, or passing over it.

use super::labels::Label;
use super::statement::{Draft, State};
use super::{Cursor, Expander};
use crate::hints::is_instruction;
use crate::symbols::Meaning;
use crate::token::{Kind, Place, Token};

/// pMARS keeps a loop's count in 16 bits.
const COUNT_MODULUS: i64 = 1 << 16;

const NO_ROF: &str = "this loop has no ROF, so its body appears once and ends the warrior";

struct Count {
    passes: u32,
    /// It has `ROUNDS` or `WARRIORS` while that is left open.
    is_open: bool,
}

/// A block that is being passed over.
#[derive(Clone, Copy, Debug)]
pub(super) struct Skipped {
    /// Its FOR.
    pub(super) opening: Place,
    /// The FORs inside it that wait for their ROFs.
    open_inside: usize,
    /// The first word "for" inside it that may well be English.
    pub(super) prose: Option<Place>,
}

impl<'a> Expander<'_, 'a> {
    /// forrof_stmt :: labels [counter] "FOR" expression "\n" statement_list "ROF" text
    pub(super) fn repeat(
        &mut self,
        keyword: Token,
        count: &'a [Token],
        cursor: &mut Cursor<'_, 'a>,
        draft: &mut Draft,
    ) {
        draft.state = State::Spent;
        let counter = self.pending.pop();
        self.place_labels();
        match self.count(keyword, count, cursor) {
            Some(Count { passes: 0, .. }) => {
                self.skipped =
                    Some(Skipped { opening: keyword.place, open_inside: 0, prose: None });
            }
            Some(count) if self.cx.report.may_nest(self.depth, keyword.place) => {
                self.open_loops += usize::from(count.is_open);
                self.passes(count.passes, counter, keyword.place, cursor);
                self.open_loops -= usize::from(count.is_open);
            }
            _ => {
                self.broken_loops += 1;
                self.cx.casualties.extend(counter.map(|counter| counter.name));
            }
        }
    }

    /// The number of passes, unless there is an error.
    fn count(
        &mut self,
        keyword: Token,
        text: &'a [Token],
        cursor: &mut Cursor<'_, 'a>,
    ) -> Option<Count> {
        let place = keyword.place.to(text.last().unwrap_or(&keyword).via(self.trail).place);
        let tokens = self.expression(text, cursor)?;
        let count =
            self.cx.value(&tokens, place).map_err(|error| self.cx.report.emit(*error)).ok()?;
        let (report, passes) = (&mut self.cx.report, count.max(0) % COUNT_MODULUS);
        if count >= COUNT_MODULUS {
            let message = format!(
                "a loop's count is taken modulo {COUNT_MODULUS}, which leaves {passes} of {count}"
            );
            if passes == 0 {
                report.emit(report.error("count-too-large", place, message));
                return None;
            }
            report.advise(report.warning("count-too-large", place, message));
        }
        Some(Count { passes: passes as u32, is_open: self.cx.judge().is_open(&tokens) })
    }

    /// Expands an expression that is evaluated at once. There is none if that gave an error.
    pub(super) fn expression(
        &mut self,
        text: &'a [Token],
        cursor: &mut Cursor<'_, 'a>,
    ) -> Option<Vec<Token>> {
        let mut draft = Draft::new(State::Operands);
        self.scan(text, cursor, &mut draft);
        self.cx.report.empty_equ = draft.empty_equ;
        (!draft.broken && !self.cx.report.is_halted()).then_some(draft.tokens)
    }

    fn passes(
        &mut self,
        passes: u32,
        counter: Option<Label>,
        at: Place,
        cursor: &mut Cursor<'_, 'a>,
    ) {
        let hidden = counter.and_then(|Label { name, place, .. }| {
            self.cx.symbols.define(name, place, Meaning::Counter(passes), None)
        });
        let (body, outer) = (cursor.next, self.trail);
        self.depth += 1;
        for pass in 1..=passes {
            if self.is_over() {
                break;
            }
            if let Some(counter) = counter {
                self.cx.symbols.update(counter.name, Meaning::Counter(pass));
            }
            (cursor.next, self.trail) = (body, self.cx.report.enter_pass(at, pass));
            self.body(at, cursor);
        }
        self.depth -= 1;
        self.trail = outer;
        if let Some(counter) = counter {
            self.cx.symbols.bind(counter.name, hidden);
        }
    }

    /// statement_list "ROF"
    fn body(&mut self, opening: Place, cursor: &mut Cursor<'_, 'a>) {
        let broken_outside = self.broken_loops;
        while !self.is_over() {
            let Some(text) = cursor.advance() else { return self.missing_rof(opening) };
            if self.statement(text, cursor).is_some() {
                if self.broken_loops == broken_outside {
                    return;
                }
                self.broken_loops -= 1;
            }
        }
        if self.ended && !self.cx.report.is_halted() {
            self.ended_in_loop = true;
            self.cut_short(opening, cursor);
        }
    }

    fn missing_rof(&mut self, opening: Place) {
        self.cx.report.emit_for_file(self.cx.report.warning("missing-rof", opening, NO_ROF));
        self.ended = true;
    }

    /// An END inside a loop is fine as a conditional one, but not for want of a ROF.
    fn cut_short(&mut self, opening: Place, cursor: &Cursor<'_, 'a>) {
        let mut below = cursor.lines[cursor.next..].iter().flat_map(|text| text.tokens.first());
        if !below.any(|token| token.kind == Kind::Rof) {
            self.cx.report.advise(self.cx.report.warning("missing-rof", opening, NO_ROF));
        }
    }

    /// "ROF" text
    pub(super) fn rof(&mut self, keyword: Token, rest: &[Token], draft: &mut Draft) {
        draft.state = State::Rof(keyword.place);
        let report = &mut self.cx.report;
        if report.spend(rest.len(), keyword.place) && is_instruction(rest) {
            let (place, message) = (rest[0].via(self.trail).place, "text after ROF is ignored");
            let warning = report.warning("ignored-code", place, message);
            report.advise(warning.with_help("move the instruction to a line of its own"));
        }
    }

    pub(super) fn stray_rof(&mut self, place: Place) {
        match self.broken_loops.checked_sub(1) {
            Some(fewer) => self.broken_loops = fewer,
            None => {
                let error = self.cx.report.error("stray-rof", place, "this ROF closes no loop");
                self.cx.report.emit(error);
            }
        }
    }

    /// Passes over a line of a skipped block. A FOR or a ROF counts if only words precede it.
    pub(super) fn skip(&mut self, tokens: &[Token]) {
        let words = tokens.iter().take_while(|token| matches!(token.kind, Kind::Word(_))).count();
        for &token in tokens.iter().take(words + 1) {
            self.note_word(token);
        }
        let Some(skipped) = &mut self.skipped else { return };
        self.cx.report.spend(words, skipped.opening);
        match tokens.get(words).map(|token| token.kind) {
            Some(Kind::For) => {
                skipped.open_inside += 1;
                self.cx.report.spend(tokens.len() - words, skipped.opening);
                let count = &tokens[words + 1..];
                let is_loop = matches!(count, [Token { kind: Kind::Number { .. }, .. }]);
                if words > 2 || !is_loop {
                    skipped.prose.get_or_insert(tokens[words].place);
                }
            }
            Some(Kind::Rof) if skipped.open_inside == 0 => self.skipped = None,
            Some(Kind::Rof) => skipped.open_inside -= 1,
            _ => {}
        }
    }
}
