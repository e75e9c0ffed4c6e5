//! Values that do not fit their push.

use tercet_source::{Diagnostic, Span};

use crate::front::lex::Spelling;
use crate::front::resolve::Value;
use crate::graph::Type;

/// The warning for a push that loses bits, if it does.
pub(super) fn loss(kind: Type, value: Value, span: Span) -> Option<Diagnostic> {
    let what = match value {
        Value::Number(number, _) => {
            let fits = |signed| Type { signed, ..kind }.narrow(number) == number;
            return (!fits(true) && !fits(false)).then(|| changed(kind, number, span));
        }
        // Every address fits 31 bits.
        _ if kind.bytes >= 4 => return None,
        Value::Text(_) => "a string",
        Value::Label { .. } => "a label",
    };
    let message = format!("{what} is an address, which does not fit `push{}`", kind.name());
    let help = match value {
        Value::Text(_) => "push it with `pushp`; a character is written in single quotes",
        _ => "push it with `pushp`",
    };
    Some(Diagnostic::warning("narrowed", span, message).with_help(help))
}

fn changed(kind: Type, number: i64, span: Span) -> Diagnostic {
    let name = kind.name();
    let message =
        format!("{number} does not fit `push{name}`, which pushes {}", kind.narrow(number));
    Diagnostic::warning("narrowed", span, message).with_help("push it with `pushl`")
}

/// A number that keeps all its bits but changes its sign, as in `pushc 200` and `pushuc -1`.
/// Whether that matters depends on its use: not to `storec`, but to `addl`.
#[derive(Clone, Copy)]
pub(super) struct Reinterpreted {
    kind: Type,
    number: i64,
    spelling: Spelling,
    span: Span,
}

impl Reinterpreted {
    /// For a push that has no [`loss`]. A character is a byte, whatever its sign.
    pub(super) fn new(kind: Type, value: Value, span: Span) -> Option<Self> {
        let Value::Number(number, spelling) = value else { return None };
        let changes = kind.narrow(number) != number && spelling != Spelling::Character;
        changes.then_some(Self { kind, number, spelling, span })
    }

    /// Whether the change shows in this many bytes of the cell.
    pub(super) fn shows_at(self, width: Type) -> bool {
        width.bytes > self.kind.bytes
    }

    /// Whether it is written as bits, like `0xff`, so that its sign may well be of no interest.
    pub(super) fn is_bit_pattern(self) -> bool {
        self.spelling == Spelling::Bits
    }

    pub(super) fn warning(self) -> Diagnostic {
        changed(self.kind, self.number, self.span)
    }
}
