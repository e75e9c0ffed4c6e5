//! Mistakes with `/`, which opens and closes a comment where other languages divide or write `//`.

use tercet_source::{Diagnostic, Diagnostics, FileId, Span};

use super::keyword::{Instruction, Keyword};
use super::lex::{Lexer, Token};
use crate::graph::Op;

pub(super) const HOW_TO_COMMENT: &str =
    "a comment runs from `;` to the end of the line, or from `/` to the next `/`";
const DOUBLE_SLASH: &str = "double-slash";

/// The warning for a `//` that has more after it. `line` reaches from it to the end of its line.
pub(super) fn double_slash(line: Span) -> Diagnostic {
    let message = "`//` is an empty comment, so the rest of this line is code";
    Diagnostic::warning(DOUBLE_SLASH, line, message).with_help(HOW_TO_COMMENT)
}

/// Replaces the errors in the words after each `//` by one error that gives their cause.
pub(super) fn explain_errors(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut warnings = diagnostics.clone();
    warnings.retain(|diagnostic| diagnostic.code == DOUBLE_SLASH);
    for warning in warnings {
        let line = warning.span;
        let is_in_line =
            |span: Span| span.file == line.file && (line.start + 1..line.end).contains(&span.start);
        if !diagnostics.iter().any(|other| other.is_error() && is_in_line(other.span)) {
            continue;
        }
        diagnostics.retain(|other| !is_in_line(other.span));
        if let Some(explanation) = diagnostics.iter_mut().find(|other| **other == warning) {
            let error = Diagnostic::error(DOUBLE_SLASH, line, "`//` does not start a comment");
            *explanation = error.with_help(HOW_TO_COMMENT);
        }
    }
    diagnostics
}

/// The warning for a comment whose two slashes were probably meant to divide, if it is one.
///
/// `before` is the token that precedes it, and `starts_line` tells whether that is on an earlier
/// line. Code that is put aside on purpose has its `/` at the start of a line, or after an
/// instruction that leaves nothing to divide.
pub(super) fn swallowed_code(
    comment: Span,
    inside: &str,
    before: &Token,
    starts_line: bool,
) -> Option<Diagnostic> {
    if !leaves_value(before) {
        return None;
    }
    let last = last_token_of_code(inside, comment.file)?;
    let ends_in_operand = leaves_value(&last) && !is_call(&last);
    if starts_line && !(ends_in_operand && inside.contains('\n')) {
        return None;
    }
    let opening = Span { end: comment.start + 1, ..comment };
    let closing = Span { start: comment.end - 1, ..comment };
    let message = "this `/` starts a comment, which swallows what looks like code";
    let warning = Diagnostic::warning("swallowed-code", opening, message)
        .with_related(closing, "the comment ends here")
        .with_help("to divide, write `divl`; to put code aside, start its line with `;`");
    Some(warning)
}

fn is_call(token: &Token) -> bool {
    matches!(token, Token::Keyword(Keyword::Instruction(Instruction::Op(Op::CallAt))))
}

/// Whether a statement that ends in this token may have left a cell to compute with.
fn leaves_value(token: &Token) -> bool {
    match token {
        Token::Number(..) | Token::Identifier => true,
        Token::Keyword(Keyword::Type(_) | Keyword::Instruction(Instruction::Pair(..))) => true,
        Token::Keyword(Keyword::Instruction(Instruction::Op(op))) => {
            op.effect().leaves > 0 || is_call(token)
        }
        _ => false,
    }
}

/// The last token of a text, if it reads as statements and not as words or a stack effect.
fn last_token_of_code(text: &str, file: FileId) -> Option<Token> {
    let mut muted = Diagnostics::muted();
    let mut lexer = Lexer::new(text, file, &mut muted);
    let mut last = Token::End;
    let mut operands_due = 0;
    let mut pushes = false;
    loop {
        let (token, _) = lexer.next();
        match token {
            Token::End => return pushes.then_some(last),
            Token::Invalid => return None,
            Token::Identifier
            | Token::Number(..)
            | Token::Text(_)
            | Token::Keyword(Keyword::Type(_)) => {
                if operands_due == 0 {
                    return None;
                }
                operands_due -= 1;
            }
            Token::Keyword(Keyword::Set) => operands_due = 2,
            Token::Keyword(Keyword::Push(_) | Keyword::SizeOf | Keyword::AlignOf) => {
                operands_due = 1;
                pushes = true;
            }
            Token::Keyword(Keyword::Instruction(Instruction::Op(Op::Get(_)))) => pushes = true,
            Token::Keyword(Keyword::Import) | Token::Punctuator(':' | '+' | '.') => {
                operands_due = 1
            }
            Token::Keyword(_) | Token::Punctuator(_) => {}
        }
        last = token;
    }
}
