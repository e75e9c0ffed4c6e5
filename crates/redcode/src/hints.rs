//! Guesses at what was meant. They shape messages, and never what is assembled.

use tercet_mars::Opcode;
use tercet_source::{Diagnostic, describe_char, suggest};

use crate::report::Reporter;
use crate::token::{Kind, Operation, PSEUDO_OPCODES, Place, Token};

pub(crate) const COMMA_HELP: &str = "separate the two operands with a comma";

/// The opcode or pseudo-opcode that `word` may be a slip for.
pub(crate) fn opcode_like(word: &str) -> Option<&'static str> {
    if word.len() > 4 {
        return None;
    }
    let pseudo = PSEUDO_OPCODES.iter().map(|&(name, _)| name);
    let names = Opcode::ALL.iter().map(|opcode| opcode.name()).chain(pseudo);
    let letters = word.to_ascii_uppercase();
    let missing = |name: &&str| name.chars().filter(|&c| !letters.contains(c)).count();
    // Of equally near ones the commoner is meant, and the opcodes are roughly in that order.
    names.filter(|name| missing(name) <= 1 && suggest(word, [*name]).is_some()).min_by_key(missing)
}

/// Whether two words stand side by side, as they do in no expression.
fn is_prose(tokens: &[Token]) -> bool {
    let mut pairs = tokens.windows(2);
    pairs.any(|pair| pair[0].kind.is_wordlike() && pair[1].kind.is_wordlike())
}

/// Whether a line that is not assembled looks like an instruction rather than like prose.
pub(crate) fn is_instruction(tokens: &[Token]) -> bool {
    let unlabelled = match tokens {
        [Token { kind: Kind::Word(_), .. }, colon, rest @ ..] if colon.is(':') => rest,
        [Token { kind: Kind::Word(_), .. }, rest @ ..] => rest,
        _ => tokens,
    };
    let [Token { kind: Kind::Operation(Operation::Instruction(_)), .. }, rest @ ..] = unlabelled
    else {
        return false;
    };
    match rest {
        [dot, _, operands @ ..] if dot.is('.') => !operands.is_empty() && !is_prose(operands),
        operands => !operands.is_empty() && !is_prose(operands),
    }
}

/// A token, for a message.
pub(crate) fn describe(report: &Reporter, token: &Token) -> String {
    match token.kind {
        Kind::Sign(sign) => describe_char(sign),
        _ => format!("`{}`", report.quote(token.place)),
    }
}

/// The error for an expression that stops making sense at the token `at`.
pub(crate) fn bad_expression(
    report: &Reporter,
    tokens: &[Token],
    at: usize,
    place: Place,
) -> Diagnostic {
    let error = |message: String| report.error("bad-expression", place, message);
    let after_term = tokens[..at].last().is_some_and(|last| {
        matches!(last.kind, Kind::Number { .. } | Kind::Word(_)) || last.is(')')
    });
    let Some(token) = tokens.get(at) else {
        return match (tokens.last(), unclosed_parenthesis(tokens)) {
            (_, Some(open)) if after_term => {
                report.error("bad-expression", open.place, "this `(` is never closed")
            }
            (Some(last), _) => error(format!("expected a value after {}", describe(report, last))),
            (None, _) => error("an expression is missing".into()),
        };
    };
    let expected = if after_term { "an operator" } else { "a value" };
    let found = error(format!("expected {expected}, found {}", describe(report, token)));
    match token.kind {
        Kind::Sign(')') if after_term => error("this `)` closes nothing".into()),
        Kind::Sign('=') if after_term => {
            found.with_help("compare with `==`; `=` assigns, and only to a one-letter register")
        }
        Kind::Sign('&' | '|' | '^' | '~') => found.with_note(
            "there are no bit operators; `&` joins a name to a FOR counter, as in `name&i`",
        ),
        Kind::Sign('.') if after_term => found.with_note("numbers are whole; `.` is not `,`"),
        Kind::Sign('/') => found.with_help("a comment starts with `;`"),
        _ if token.mode().is_some() && !after_term => {
            found.with_note("an operand has one mode, in front of its whole expression")
        }
        _ => found,
    }
}

fn unclosed_parenthesis(tokens: &[Token]) -> Option<&Token> {
    let mut closed = 0;
    tokens.iter().rev().find(|token| {
        closed -= token.nesting();
        closed < 0
    })
}
