//! Reserved words that are used as names.

use super::Expander;
use super::statement::Draft;
use crate::token::{Kind, Operation, Token};

impl Expander<'_, '_> {
    /// Whether a reserved word that starts a statement is meant as a label.
    ///
    /// It is in `div: ...`, `div equ 2` and `div add #9, 2`, but not in `jmp div` or `mov div, 2`.
    pub(super) fn is_meant_as_label(&self, word: Token, rest: &[Token]) -> bool {
        let [second, operands @ ..] = rest else { return false };
        match (second.kind, operands.first()) {
            (Kind::Sign(':') | Kind::Equ, _) => true,
            (Kind::Operation(_) | Kind::For, Some(next)) => match next.kind {
                Kind::Sign(',' | '/' | '%' | '=' | ')') | Kind::And | Kind::Or => false,
                // Only the layout tells `div jmp -1` from `jmp div -1`.
                Kind::Sign('+' | '-' | '*' | '<' | '>') => {
                    second.spaced && self.cx.report.starts_line(word.place)
                }
                _ => true,
            },
            _ => false,
        }
    }

    /// Reports such a word, and returns the tokens from which the statement goes on.
    pub(super) fn reserved_label<'t>(&mut self, word: Token, rest: &'t [Token]) -> &'t [Token] {
        let message = format!("{}, so it cannot be a label", self.what_it_is(word));
        let error = self.cx.report.error("reserved-word", word.place, message);
        self.cx.report.emit(error.with_help("give the label another name, wherever it is used"));
        if !self.reserved_labels.contains(&word.kind) {
            self.reserved_labels.push(word.kind);
        }
        let rest = match rest {
            [colon, after @ ..] if colon.is(':') => after,
            _ => rest,
        };
        // An EQU without its name would only cause another message.
        if rest.first().is_some_and(|next| next.kind == Kind::Equ) { &[] } else { rest }
    }

    pub(super) fn reserved_in_operand(&mut self, word: Token, draft: &mut Draft) {
        if !draft.broken && !self.reserved_labels.contains(&word.kind) {
            let message = format!("{}, and cannot be part of an operand", self.what_it_is(word));
            let help = "a line holds one statement, and no label may be spelt like an opcode";
            let error = self.cx.report.error("reserved-word", word.place, message);
            self.cx.report.emit(error.with_help(help));
        }
        draft.broken = true;
    }

    fn what_it_is(&self, word: Token) -> String {
        let spelling = self.cx.report.quote(word.place);
        match word.kind {
            Kind::Operation(Operation::Instruction(_)) => format!("`{spelling}` is an opcode"),
            _ => format!("`{spelling}` is a pseudo-opcode"),
        }
    }
}
