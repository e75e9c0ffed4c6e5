//! The parts of listings and load files that are not Redcode, so that both can be read back.
//!
//! Each is recognised by its exact columns, and so changes the meaning of no ordinary source.

use crate::Info;
use crate::listing::{END_START, LOAD_FILE_END, TRACED, origin_line};
use crate::read::{Line, Program};
use crate::token::{Kind, Operation, Token};

/// Takes a listing's heading and marks, and a load file's `END START`, out of the lines.
pub(crate) fn recognise(program: &mut Program) {
    let Program { lines, info, .. } = program;
    if let Some((name, author)) = lines.first().and_then(|line| heading(&line.text)) {
        if info.name == Info::NO_NAME {
            info.name = name.to_owned();
        }
        if info.author == Info::NO_AUTHOR {
            info.author = author.to_owned();
        }
        lines.remove(0);
    }
    for line in lines.iter_mut().filter(|line| line.text.ends_with(TRACED)) {
        line.traced = line.tokens.split_last().is_some_and(|(_, cell)| is_cell(cell));
        line.tokens.truncate(line.tokens.len() - usize::from(line.traced));
    }
    program.is_load_file = is_load_file(lines);
    if program.is_load_file {
        lines.retain(|line| line.text != END_START);
    }
}

/// heading :: 'Program "' name '" (length ' number ') by "' author '"'
fn heading(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.trim().strip_prefix("Program \"")?.split_once("\" (length ")?;
    let (length, author) = rest.strip_suffix('"')?.split_once(") by \"")?;
    length.parse::<u32>().ok().map(|_| (name, author))
}

/// Whether a whole line is a heading. A semicolon in its name or author starts no comment.
pub(crate) fn is_heading(text: &str) -> bool {
    heading(text).is_some()
}

/// cell :: [label] opcode ["." modifier] field "," field
fn is_cell(tokens: &[Token]) -> bool {
    let unlabelled = match tokens {
        [Token { kind: Kind::Word(_), .. }, rest @ ..] => rest,
        _ => tokens,
    };
    let [Token { kind: Kind::Operation(Operation::Instruction(_)), .. }, rest @ ..] = unlabelled
    else {
        return false;
    };
    let fields = match rest {
        [dot, _, fields @ ..] if dot.is('.') => fields,
        _ => rest,
    };
    fields.split(|token| token.is(',')).map(is_field).eq([true, true])
}

/// field :: mode ["-"] number
fn is_field(tokens: &[Token]) -> bool {
    let [mode, sign @ .., number] = tokens else { return false };
    mode.mode().is_some()
        && sign.iter().all(|token| token.is('-'))
        && matches!(number.kind, Kind::Number { .. })
}

/// load_file :: "ORG" number cell* ["END START"] "END"
fn is_load_file(lines: &[Line]) -> bool {
    let mut code = lines.iter().filter(|line| line.directive.is_none());
    let (Some(first), Some(last)) = (code.next(), code.next_back()) else { return false };
    matches!(first.tokens[..], [_, Token { kind: Kind::Number { value, .. }, .. }]
        if first.text == origin_line(value))
        && last.text == LOAD_FILE_END
        && code.all(|line| line.text == END_START || is_cell(&line.tokens))
}
