//! The protocol's lines and UTF-16 units, and offsets into text.

use gen_lsp_types::{Position, Range, TextDocumentContentChangeEvent as Change};
use tercet_source::{Source, Span};

pub(crate) fn units(text: &str) -> u32 {
    if text.is_ascii() { text.len() as u32 } else { text.encode_utf16().count() as u32 }
}

/// The offset in a line of a column. One inside a character, or past the end, moves back.
fn column(line: &str, character: u32) -> usize {
    let mut passed = 0;
    let is_there = |&(_, c): &(usize, char)| {
        passed += c.len_utf16();
        passed > character as usize
    };
    line.char_indices().find(is_there).map_or(line.len(), |(at, _)| at)
}

pub(crate) fn offset(source: &Source, position: Position) -> u32 {
    let line = source.line_range(position.line as usize + 1);
    (line.start + column(&source.text()[line], position.character)) as u32
}

pub(crate) fn position(source: &Source, offset: u32) -> Position {
    let line = source.line_of(offset);
    let before = source.line_range(line).start..source.text().floor_char_boundary(offset as usize);
    Position { line: line as u32 - 1, character: units(&source.text()[before]) }
}

pub(crate) fn range(source: &Source, span: Span) -> Range {
    Range { start: position(source, span.start), end: position(source, span.end) }
}

/// Changes an editor's text, whose lines end in LF, CRLF or CR.
pub(crate) fn apply(text: &mut String, change: Change) {
    let change = match change {
        Change::TextDocumentContentChangePartial(change) => change,
        Change::TextDocumentContentChangeWholeDocument(whole) => return *text = whole.text,
    };
    let [start, end] = [change.range.start, change.range.end].map(|position| {
        let line_end = |rest: &str| rest.bytes().position(|byte| byte == b'\n' || byte == b'\r');
        let mut rest = text.as_str();
        for _ in 0..position.line {
            let Some(at) = line_end(rest) else { return text.len() };
            rest = &rest[at + if rest[at..].starts_with("\r\n") { 2 } else { 1 }..];
        }
        let line = &rest[..line_end(rest).unwrap_or(rest.len())];
        text.len() - rest.len() + column(line, position.character)
    });
    text.replace_range(start.min(end)..start.max(end), &change.text);
}

/// An editor's text as bytes whose decoding moves nothing to another line or column.
pub(crate) fn to_bytes(text: &str) -> Vec<u8> {
    let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
    if text.starts_with('\u{feff}') {
        text.replace_range(..'\u{feff}'.len_utf8(), " ");
    }
    text.into_bytes()
}

#[cfg(test)]
mod tests {
    use gen_lsp_types::TextDocumentContentChangePartial as Partial;

    use super::*;

    fn at(line: u32, character: u32) -> Position {
        Position { line, character }
    }

    #[test]
    fn columns_are_utf16_units_whatever_the_line_ends() {
        let source = Source::new("a", to_bytes("\u{feff}a\r\r\né😀x"));
        for (c, expected) in [('a', at(0, 1)), ('x', at(2, 3))] {
            let found = source.text().find(c).unwrap() as u32;
            assert_eq!(position(&source, found), expected);
            assert_eq!(offset(&source, expected), found);
        }
        assert_eq!(offset(&source, at(2, 2)), offset(&source, at(2, 1)));
        assert_eq!(offset(&source, at(u32::MAX, u32::MAX)) as usize, source.text().len());
    }

    #[test]
    fn changes_land_where_the_editor_made_them() {
        let mut text = "a\r\n😀b\rc".to_owned();
        for (start, end, new) in
            [(at(1, 2), at(1, 3), "B"), (at(0, 9), at(0, 9), "!"), (at(2, 0), at(7, 0), "d")]
        {
            let range = Range { start, end };
            let change = Partial { range, text: new.to_owned(), ..Partial::default() };
            apply(&mut text, change.into());
        }
        assert_eq!(text, "a!\r\n😀B\rd");
    }
}
