//! A statement while it is put together, and when it is finished.

use crate::Mark;
use crate::read::Line;
use crate::report::EmptyEqu;
use crate::token::{Kind, Operation, Place, Token};

/// An instruction, `ORG`, `END` or `PIN`, in which only forward references are still names.
pub(crate) struct Statement<'a> {
    pub(crate) operation: Operation,
    /// From the operation to the end of the text that holds it.
    pub(crate) place: Place,
    pub(crate) line: &'a Line<'a>,
    /// What follows the operation.
    pub(crate) tokens: Vec<Token>,
    pub(crate) mark: Option<Mark>,
    /// The first number that was made of two with a blank between them.
    pub(crate) joined: Option<Place>,
    pub(crate) empty_equ: Option<EmptyEqu>,
    /// An error in it has been reported.
    pub(crate) broken: bool,
}

/// How far a statement has got, which decides what a token means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// Before the operation: an unknown word is a label.
    Head,
    /// In an expression where a label is its distance from the current instruction.
    Operands,
    /// After `ORG`, `END` or `PIN`, where a label is its distance from the first instruction.
    Addresses,
    /// The text that held the operation has ended. What follows an EQU's name still belongs to it.
    Complete(Operation, Place),
    /// It is a ROF.
    Rof(Place),
    /// It was a definition or a whole loop, which leave no statement.
    Spent,
    /// It made no sense, and the rest of it is not read.
    Abandoned,
}

pub(super) struct Draft {
    pub(super) state: State,
    pub(super) tokens: Vec<Token>,
    /// How many of the pending labels were written in this statement.
    pub(super) labels: usize,
    pub(super) broken: bool,
    pub(super) empty_equ: Option<EmptyEqu>,
    joined: Option<Place>,
    /// Whether the last token may fuse with the next. A blank after a name prevents that, but a
    /// blank after a number or a sign does not.
    open_ended: bool,
}

impl Draft {
    pub(super) fn new(state: State) -> Self {
        Self {
            state,
            tokens: Vec::new(),
            labels: 0,
            broken: false,
            empty_equ: None,
            joined: None,
            open_ended: false,
        }
    }

    /// Adds a token that fuses with neither neighbour.
    pub(super) fn push_verbatim(&mut self, token: Token) {
        self.tokens.push(token);
        self.open_ended = false;
    }

    /// Adds a number or a sign.
    pub(super) fn push_literal(&mut self, token: Token) {
        if std::mem::replace(&mut self.open_ended, true)
            && let Some(last) = self.tokens.last_mut()
            && let Some(kind) = fused(last.kind, token.kind)
        {
            let place = last.place.to(token.place);
            if last.spaced && matches!(kind, Kind::Number { .. }) {
                self.joined.get_or_insert(place);
            }
            *last = Token { kind, place, spaced: token.spaced };
        } else {
            self.tokens.push(token);
        }
    }

    /// Adds the number that `name` stands for, with at least `width` digits.
    pub(super) fn push_value(&mut self, name: Token, value: i64, width: u32) {
        name.replaced_by(value, width).for_each(|token| self.push_literal(token));
        self.end_name(name);
    }

    /// Notes that all that `name` stands for has been added.
    pub(super) fn end_name(&mut self, name: Token) {
        self.open_ended &= !name.spaced;
    }

    pub(super) fn into_statement<'a>(
        self,
        operation: Operation,
        place: Place,
        line: &'a Line<'a>,
        mark: Option<Mark>,
    ) -> Statement<'a> {
        let Self { tokens, joined, empty_equ, broken, .. } = self;
        Statement { operation, place, line, tokens, mark, joined, empty_equ, broken }
    }
}

/// The one token that two are read as when nothing separates them.
fn fused(left: Kind, right: Kind) -> Option<Kind> {
    match (left, right) {
        (Kind::Sign('&'), Kind::Sign('&')) => Some(Kind::And),
        (Kind::Sign('|'), Kind::Sign('|')) => Some(Kind::Or),
        (Kind::Number { value: high, digits: first }, Kind::Number { value: low, digits }) => {
            let value = high.saturating_mul(10_i64.saturating_pow(digits)).saturating_add(low);
            Some(Kind::Number { value, digits: first.saturating_add(digits) })
        }
        _ => None,
    }
}
