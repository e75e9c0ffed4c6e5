//! Warnings and help for what a programmer brings along from other languages.

use tercet_source::{Diagnostic, Span, excerpt};

use super::super::ast::{Basic, Declared, Expression, Form, Operator};
use super::Lowering;
use super::expressions::Typed;
use super::names::Entity;
use super::types::Type;

/// Parts of the names of functions that take text for people, and never a path.
const PRINTERS: [&str; 5] = ["print", "puts", "MessageBox", "WriteConsole", "WriteFile"];

impl Lowering<'_> {
    /// `s = "yes"` and `"a" + "b"` work on addresses.
    pub(super) fn warn_of_operator_on_texts(
        &mut self,
        operator: Operator,
        span: Span,
        left: Typed,
        right: Typed,
    ) {
        use Operator::*;
        let is_text =
            |typed: Typed| typed.is_literal || typed.whole.is_some_and(Type::is_char_array);
        let are_texts = is_text(left) && is_text(right);
        let has_literal = left.is_literal || right.is_literal;
        let are_addresses = left.kind == Basic::Ptr && right.kind == Basic::Ptr;
        let has_character = left.kind == Basic::Char || right.kind == Basic::Char;
        let (message, help) = match operator {
            Equal | Unequal | Less | AtMost | Greater | AtLeast if has_literal && has_character => {
                ("this compares a character with an address", "a character is written as `'a'`")
            }
            Equal | Unequal | Less | AtMost | Greater | AtLeast if are_texts || has_literal => (
                "this compares addresses, not texts",
                "write `lstrcmp(a, b) = 0`, with `library windows;`",
            ),
            Add if are_texts || has_literal && are_addresses => (
                "this adds two addresses, and joins no texts",
                "append to a char array with `#`, as in `s := \"a\"; s # \"b\";`",
            ),
            _ => return,
        };
        self.report(Diagnostic::warning("operator-on-texts", span, message).with_help(help));
    }

    pub(super) fn warn_of_printed_escapes(&mut self, callee: Span, arguments: &[Expression]) {
        let name = self.text(callee);
        if !PRINTERS.iter().any(|printer| name.contains(printer)) {
            return;
        }
        for argument in arguments {
            if let Form::Text(text) = &argument.kind {
                self.warn_of_escapes(text, argument.span, true);
            }
        }
    }

    /// `"\n"` is two characters.
    pub(super) fn warn_of_escapes(&mut self, text: &str, span: Span, is_printed: bool) {
        let Some((letter, code)) = likely_escape(text, is_printed) else { return };
        let message = format!("a string has no escapes, so `\\{letter}` is two characters");
        let other_way =
            if letter == 'n' { "end a line with `newline()` or `println`, or " } else { "" };
        let help =
            format!("{other_way}give the code {code} to `print_char`, or to `%c` in a format");
        self.report(Diagnostic::warning("no-escapes", span, message).with_help(help));
    }

    /// How to reach the field that `p.field` asks of a pointer.
    pub(super) fn way_to_field(&mut self, field: Span) -> String {
        let before = &self.sources[field.file].text()[..field.start as usize - 1];
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || "_.[]".contains(c);
        let pointer = excerpt(&before[before.trim_end_matches(is_in_name).len()..]);
        let name = self.text(field);
        let (record, offset, basic) = self.record_with(name).unwrap_or(("RECORD", None, None));
        let mut help = format!(
            "a pointer has no fields: pass `{pointer}` to a frame that takes the record, as in \
             `frame use({} r);`, and write `r.{}` there",
            excerpt(record),
            excerpt(name)
        );
        if let (Some(offset), Some(basic)) = (offset, basic) {
            let memory = match basic {
                Basic::Byte | Basic::Char => "byte",
                Basic::Word => "word",
                Basic::Dword | Basic::Ptr => "dword",
                Basic::Int => "int",
            };
            help += &format!("; or write `{memory}[{pointer} + {offset}]`");
        }
        help
    }
}

impl<'a> Lowering<'a> {
    /// The last record that is declared with this field, with the field's offset and scalar type.
    fn record_with(&mut self, field: &str) -> Option<(&'a str, Option<u32>, Option<Basic>)> {
        if self.diagnostics.is_full() || self.diagnostics.is_muted() {
            return None;
        }
        let index =
            self.declarations.iter().rposition(|(_, declaration)| match &declaration.kind {
                Declared::Record(fields) => fields.iter().any(|each| self.text(each.name) == field),
                _ => false,
            })?;
        let Entity::Record(id) = self.resolve(index, self.declarations[index].1.name).ok()? else {
            return None;
        };
        let record = &self.records[id.0];
        let field = record.fields[record.by_name[field]];
        Some((record.name, Some(field.offset), field.kind.scalar()))
    }
}

/// The letter and the code of a C escape in a text, unless the text looks like a Windows path.
///
/// In `"data\names"` nothing tells which it is, so that counts only if it `is_printed`.
fn likely_escape(text: &str, is_printed: bool) -> Option<(char, u8)> {
    let (start, rest) = text.split_once('\\')?;
    let parts: Vec<&str> = rest.split('\\').collect();
    let code = |part: &str| match part.chars().next() {
        Some('n') => Some(('n', 10)),
        Some('r') => Some(('r', 13)),
        Some('t') => Some(('t', 9)),
        _ => None,
    };
    let first_word = start.rsplit(' ').next().unwrap_or_default();
    let has_root =
        matches!(first_word.as_bytes(), b"." | b".." | [b'A'..=b'Z' | b'c' | b'd', b':']);
    let has_extension = parts[parts.len() - 1].rsplit_once('.').is_some_and(|(stem, extension)| {
        stem.len() > 1 && !extension.is_empty() && !format!("{stem}{extension}").contains(' ')
    });
    let could_be_name = |part: &&str| {
        part.len() > 1
            && part.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_')
    };
    let could_be_path = !start.contains(' ') && parts.iter().all(could_be_name);
    if has_extension || could_be_path && (has_root || !is_printed) {
        return None;
    }
    // In a path, some backslash is likely to be followed by another letter.
    parts.iter().all(|part| code(part).is_some()).then(|| code(parts[0]))?
}

#[test]
fn escapes_are_told_from_paths() {
    for text in
        [r"%d\n", r"\n", r"a\tb\r\n", r"Hello\nWorld", r"two lines\nof text", r"A:\n", r"Done.\n"]
    {
        assert!(likely_escape(text, false).is_some(), "{text}");
    }
    for text in
        [r"C:\temp\new", r"data\notes.txt", r"\\.\nul", r"a\b", r"dir\", r"Software\Tools\new", "n"]
    {
        assert_eq!(likely_escape(text, true), None, "{text}");
    }
    assert!(
        likely_escape(r"one\ntwo", true).is_some() && likely_escape(r"one\ntwo", false).is_none()
    );
}
