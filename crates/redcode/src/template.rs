//! A template outside the optimiser: it is assembled with the start values of its markers.
//!
//! The values are written into a copy of the text, just as the optimiser writes them. That copy is
//! assembled, and every place in the result is then moved back to the user's own text:
//!
//! ```text
//! template   add #!(1..39):7, typo
//! filled     add #7, typo
//!                    ^^^^ an error here is reported nine columns further on
//! ```

use std::ops::Range;

use tercet_source::{Diagnostic, Diagnostics, Span};

use crate::markers::{self, BadMarker, Marker, Values};
use crate::stages::Part;
use crate::token::{Kind, Names, lex};
use crate::{Assembly, Expansion, Options, lenient};

/// The tokens at the start of a line among which its opcode is sought: seven labels with colons.
const LEADING_TOKENS: usize = 15;

/// The assembly of a template, or else `plain`, which is that of the text as it stands.
///
/// A `!` is also Redcode's own, and ends sentences. So a text is a template only if it has an error
/// on a line with a marker, and filling the markers in changes that line's errors.
pub(crate) fn prefer_start_values(whole: &Part, options: &Options, plain: Assembly) -> Assembly {
    if plain.warrior.is_some() {
        return plain;
    }
    let offset = plain.range.start;
    let in_file = |range: &Range<usize>| offset + range.start..offset + range.end;
    let mut markers = match markers::find(&whole.source[plain.range.clone()], options) {
        Ok(markers) if markers.is_empty() => return plain,
        Ok(markers) => markers,
        Err(bad) => {
            return refuse_marker(whole, BadMarker { range: in_file(&bad.range), ..bad }, plain);
        }
    };
    for marker in &mut markers {
        marker.range = in_file(&marker.range);
    }

    let filled = Filled::new(whole.source, &markers);
    let mut assembly = lenient(&Part::whole(&filled.text, whole.file), options, None);
    filled.move_back(&mut assembly);
    let is_mended = |error: &Diagnostic| {
        let line = line_around(whole.source, error.span.start as usize);
        let next = markers.partition_point(|marker| marker.range.start < line.start);
        let has_marker = markers.get(next).is_some_and(|marker| marker.range.start < line.end);
        let remains =
            |other: &Diagnostic| (other.code, other.span.start) == (error.code, error.span.start);
        has_marker && has_code(&whole.source[line]) && !assembly.diagnostics.iter().any(remains)
    };
    if !plain.diagnostics.iter().filter(|each| each.is_error()).any(is_mended) {
        return plain;
    }
    announce(whole, &markers, &mut assembly);
    assembly
}

/// Says that the text is a template. Unless every marker has a start value, it is no warrior.
fn announce(whole: &Part, markers: &[Marker], assembly: &mut Assembly) {
    let span = |marker: &Marker| Span::new(whole.file, marker.range.clone());
    assembly.is_template = true;
    let Some(open) = markers.iter().find(|marker| marker.start.is_none()) else {
        let message = "this is a template, and its markers take their start values";
        let warning = Diagnostic::warning("template", span(&markers[0]), message);
        return assembly.add(warning.with_help("markers are for `optimize`, which tunes them"));
    };
    // A value that only stands in for a missing start value may well be zero.
    assembly.diagnostics.retain(|each| each.code != "division-by-zero");
    assembly.warrior = None;
    let message = "this is a template, and this marker has no start value";
    let help = "markers are for `optimize`; to play the text as it is, end each with `:VALUE`";
    assembly.add(Diagnostic::error("template", span(open), message).with_help(help));
}

/// Reports a marker that cannot be read, in place of the syntax errors that all the markers cause.
fn refuse_marker(whole: &Part, bad: BadMarker, mut plain: Assembly) -> Assembly {
    let line = line_around(whole.source, bad.range.start);
    let is_on_line = |each: &Diagnostic| each.is_error() && line.contains(&each.span.range().start);
    let may_be_cut_short = plain.diagnostics.len() >= Diagnostics::LIMIT;
    let has_error = may_be_cut_short || plain.diagnostics.iter().any(is_on_line);
    if has_error && has_code(&whole.source[line]) {
        let span = Span::new(whole.file, bad.range);
        plain.diagnostics = vec![Diagnostic::error("bad-marker", span, bad.reason)];
        plain.is_template = true;
    }
    plain
}

/// Whether a line has an opcode, EQU or FOR, perhaps in a marker's list, as prose seldom does.
fn has_code(line: &str) -> bool {
    let mut names = Names::default();
    let mut leading = lex(line, &mut names).take(LEADING_TOKENS);
    leading.any(|token| matches!(token.kind, Kind::Operation(_) | Kind::Equ | Kind::For))
}

fn line_around(text: &str, offset: usize) -> Range<usize> {
    let start = text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
    let end = text[offset..].find('\n').map_or(text.len(), |length| offset + length);
    start..end
}

/// A template's text with a value in the place of each marker.
struct Filled {
    text: String,
    /// In the order of the text.
    replacements: Vec<Replacement>,
}

struct Replacement {
    /// In the template.
    marker: Range<usize>,
    /// In the filled text.
    value: Range<usize>,
}

impl Filled {
    /// A marker without a start value gets its first, so that the rest of the text can be checked.
    fn new(template: &str, markers: &[Marker]) -> Self {
        let mut text = String::new();
        let mut replacements = Vec::new();
        let mut copied = 0;
        for marker in markers {
            text += &template[copied..marker.range.start];
            let start = text.len();
            match (&marker.start, &marker.values) {
                (Some(value), _) => text += value,
                (None, Values::Range { low, .. }) => text += &low.to_string(),
                (None, Values::List(words)) => text += &words[0],
            }
            replacements
                .push(Replacement { marker: marker.range.clone(), value: start..text.len() });
            copied = marker.range.end;
        }
        text += &template[copied..];
        Self { text, replacements }
    }

    /// Where bytes of the filled text are in the template. Any part of a value is its whole marker.
    fn in_template(&self, range: Range<usize>) -> Range<usize> {
        let last_before = |offset: usize| {
            let count = self.replacements.partition_point(|each| each.value.start < offset);
            self.replacements[..count].last()
        };
        let start = match last_before(range.start + 1) {
            Some(last) if range.start < last.value.end => last.marker.start,
            Some(last) => last.marker.end + (range.start - last.value.end),
            None => range.start,
        };
        let end = match last_before(range.end) {
            Some(last) => last.marker.end + range.end.saturating_sub(last.value.end),
            None => range.end,
        };
        start..end
    }

    /// Makes every place in an assembly of the filled text point into the template.
    fn move_back(&self, assembly: &mut Assembly) {
        let move_back =
            |span: &mut Span| *span = Span::new(span.file, self.in_template(span.range()));
        for diagnostic in &mut assembly.diagnostics {
            move_back(&mut diagnostic.span);
            diagnostic.related.iter_mut().for_each(|(span, _)| move_back(span));
        }
        for origin in &mut assembly.origins {
            move_back(&mut origin.span);
            for Expansion::Equ { span } | Expansion::For { span, .. } in &mut origin.expansions {
                move_back(span);
            }
        }
        for symbol in &mut assembly.symbols {
            move_back(&mut symbol.span);
            symbol.text.iter_mut().chain(&mut symbol.uses).for_each(move_back);
        }
        assembly.range = self.in_template(assembly.range.clone());
        assembly.false_assertion = None;
    }
}
