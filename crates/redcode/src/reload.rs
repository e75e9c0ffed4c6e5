//! The parts of saved pMARS output that are not Redcode, so that it can be read back.
//!
//! Each is recognised by its exact form, and so changes the meaning of no ordinary source.

use std::borrow::Cow;

use crate::Info;
use crate::hints::is_instruction;
use crate::listing::{END_START, LOAD_FILE_END, TRACED, origin_line};
use crate::read::{Line, Program};
use crate::token::{Kind, Operation, Token};

/// Takes a listing's heading and marks, the warnings and results around it, and a load file's
/// `END START` out of the lines.
pub(crate) fn recognise(source: &str, program: &mut Program) {
    match find_heading(&program.lines) {
        Some(index) => isolate_listing(source, index, program),
        None => drop_final_results(&mut program.lines),
    }
    let lines = &mut program.lines;
    for line in lines.iter_mut().filter(|line| line.text.ends_with(TRACED)) {
        line.traced = line.tokens.split_last().is_some_and(|(_, cell)| is_cell(cell));
        line.tokens.truncate(line.tokens.len() - usize::from(line.traced));
    }
    program.is_load_file = is_load_file(lines);
    if program.is_load_file {
        lines.retain(|line| line.text != END_START);
    }
}

/// The index of a heading that only pMARS's warnings precede.
fn find_heading(lines: &[Line]) -> Option<usize> {
    let first = lines.iter().position(|line| line.directive.is_none())?;
    if !is_warning(&lines[first].text) {
        return is_heading(&lines[first].text).then_some(first);
    }
    let index = lines.iter().position(|line| is_heading(&line.text))?;
    (!has_instruction(&lines[..index])).then_some(index)
}

/// Keeps the directives, and the code from the heading at `index` to whatever pMARS printed next.
fn isolate_listing(source: &str, index: usize, program: &mut Program) {
    let heading_text = with_plain_blanks(&program.lines[index].text).into_owned();
    let Some((name, author)) = heading(&heading_text) else { return };
    let info = &mut program.info.values;
    if info.name == Info::NO_NAME {
        info.name = name.to_owned();
    }
    if info.author == Info::NO_AUTHOR {
        info.author = author.to_owned();
    }

    let below = &program.lines[index + 1..];
    // A semicolon in the name cuts the score line's own text short.
    let own_score = format!("{name} by {author} scores ");
    let ends_listing = |line: &Line| {
        source[line.start..].starts_with(&own_score)
            || is_result(&line.text)
            || is_koth_result(&line.tokens)
            || is_warning(&line.text)
            || is_heading(&line.text)
    };
    let length = below.iter().position(ends_listing).unwrap_or(below.len());
    let (listing, after) = below.split_at(length);
    // A listing that someone has worked on may hold any text in a skipped block.
    let is_edited = listing.iter().flat_map(|line| &line.tokens).any(|it| it.kind == Kind::For);
    let mut kept = program.lines[index].number + 1..usize::MAX;
    if let Some(first_after) = after.first().filter(|_| !is_edited) {
        kept.end = first_after.number;
        let is_code = |line: &&Line| is_heading(&line.text) || is_instruction(&line.tokens);
        program.second_listing = after.iter().find(is_code).map(|line| line.place);
    }
    program.lines.retain(|line| line.directive.is_some() || kept.contains(&line.number));
}

/// A listing that has lost its heading may still have the results after it.
fn drop_final_results(lines: &mut Vec<Line>) {
    let results = lines.iter().rev().take_while(|line| is_result(&line.text)).count();
    let length = lines.len() - results;
    if results > 0 && has_instruction(&lines[..length]) {
        lines.truncate(length);
    }
}

fn has_instruction(lines: &[Line]) -> bool {
    lines.iter().any(|line| is_instruction(&line.tokens))
}

fn is_warning(text: &str) -> bool {
    text == "Warning:" || text.starts_with("Warning in line ")
}

/// result :: name " by " author " scores " number | "Results:" number+
fn is_result(text: &str) -> bool {
    let are_numbers = |text: &str| text.split(' ').all(|word| word.parse::<i64>().is_ok());
    let text = with_plain_blanks(text.trim());
    match text.rsplit_once(" scores ") {
        Some((warrior, score)) => warrior.contains(" by ") && are_numbers(score),
        None => text.strip_prefix("Results: ").is_some_and(are_numbers),
    }
}

/// koth_result :: number number+
fn is_koth_result(tokens: &[Token]) -> bool {
    tokens.len() >= 2 && tokens.iter().all(|token| matches!(token.kind, Kind::Number { .. }))
}

/// heading :: 'Program "' name '" (length ' number ') by "' author '"'
fn heading(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.trim().strip_prefix("Program \"")?.split_once("\" (length ")?;
    let (length, author) = rest.strip_suffix('"')?.split_once(") by \"")?;
    length.parse::<u32>().ok().map(|_| (name, author))
}

/// Whether a whole line is a heading. A semicolon in its name or author starts no comment.
pub(crate) fn is_heading(text: &str) -> bool {
    heading(&with_plain_blanks(text)).is_some()
}

/// A listing that is copied from a web page has non-breaking spaces.
fn with_plain_blanks(text: &str) -> Cow<'_, str> {
    if text.contains('\u{a0}') { text.replace('\u{a0}', " ").into() } else { text.into() }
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
