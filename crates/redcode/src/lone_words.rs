//! A word such as `halt` that is meant as an instruction, and is read as a label.

use crate::context::Context;
use crate::hints::opcode_like;
use crate::read::Line;
use crate::token::{Kind, Operation, Token};

/// Other machines' instructions without operands, which are suspect wherever they stand.
const FOREIGN_OPCODES: [&str; 7] = ["halt", "hlt", "ret", "return", "stop", "exit", "noop"];

const TAB_WIDTH: usize = 8;

/// Warns of a line that ends in labels which nothing uses, if they stand where the opcodes do.
pub(crate) fn warn(lines: &[&Line], cx: &mut Context) {
    if cx.report.has_errors() {
        return;
    }
    let opcode_column = lines.iter().filter_map(|line| opcode_column(line)).min().unwrap_or(0);
    for line in lines {
        let Some(word) = lone_word(line, opcode_column, cx) else { continue };
        let spelling = cx.report.quote(word.place);
        let message = format!("`{spelling}` is not an opcode, so it is a label that nothing uses");
        let help = "a process ends at `dat 0`; if a label is meant, put a colon after it";
        let warning = cx.report.warning("lone-word", word.place, message);
        cx.report.advise(warning.with_help(help));
    }
}

fn lone_word(line: &Line, opcode_column: usize, cx: &Context) -> Option<Token> {
    let is_word = |token: &Token| matches!(token.kind, Kind::Word(_));
    if line.directive.is_some() || !line.tokens.iter().all(is_word) {
        return None;
    }
    // A line such as `jpm start` has a warning of its own.
    let (_, leading) = line.tokens.split_last()?;
    if leading.iter().any(|word| opcode_like(cx.report.text(word.place)).is_some()) {
        return None;
    }
    let is_unused = |word: &&Token| match word.kind {
        Kind::Word(name) => cx.symbols.is_unused_label(name, word.place),
        _ => false,
    };
    let is_suspect = |word: &&Token| {
        let spelling = cx.report.text(word.place);
        FOREIGN_OPCODES.iter().any(|opcode| opcode.eq_ignore_ascii_case(spelling))
            || column(line, word) >= opcode_column.max(1)
    };
    line.tokens.iter().rev().take_while(is_unused).filter(is_suspect).last().copied()
}

fn opcode_column(line: &Line) -> Option<usize> {
    let is_opcode =
        |token: &&Token| matches!(token.kind, Kind::Operation(Operation::Instruction(_)));
    line.tokens.iter().find(is_opcode).map(|opcode| column(line, opcode))
}

fn column(line: &Line, token: &Token) -> usize {
    let offset = (token.place.start as usize).saturating_sub(line.start);
    let mut column = 0;
    for c in line.text.get(..offset).unwrap_or_default().chars() {
        column += if c == '\t' { TAB_WIDTH - column % TAB_WIDTH } else { 1 };
    }
    column
}
