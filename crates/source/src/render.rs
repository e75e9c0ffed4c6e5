//! Diagnostics for people to read, in the style of rustc.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::{Diagnostic, Sources, Span, excerpt, printable};

/// A longer line is not handed to the renderer, whose time and memory grow with it.
const LONGEST_QUOTED_LINE: usize = 500;

/// Renders a diagnostic with ANSI colours, for a stream that strips them where they are unwanted.
pub fn render(sources: &Sources, diagnostic: &Diagnostic) -> String {
    render_with(&Renderer::styled(), sources, diagnostic)
}

/// As [`render`], without colours.
pub fn render_plain(sources: &Sources, diagnostic: &Diagnostic) -> String {
    render_with(&Renderer::plain(), sources, diagnostic)
}

fn render_with(renderer: &Renderer, sources: &Sources, diagnostic: &Diagnostic) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(diagnostic.message.as_str()).id(diagnostic.code);
    let mut groups = vec![quote(Group::with_title(title), sources, diagnostic.span)];
    for (span, remark) in &diagnostic.related {
        let title = Level::NOTE.secondary_title(printable(remark));
        groups.push(quote(Group::with_title(title), sources, *span));
    }
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(printable(note)));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(printable(help)));
    let last = groups.pop().map(|last| last.elements(notes.chain(help)));
    groups.extend(last);
    renderer.render(&groups)
}

/// Adds the first line of `span`, underlined.
fn quote<'a>(group: Group<'a>, sources: &'a Sources, span: Span) -> Group<'a> {
    let source = &sources[span.file];
    let (text, path) = (source.text(), printable(source.name()));
    let position = source.position(span.start);
    let line = source.line_range(position.line);
    let clamp =
        |offset: u32| text.floor_char_boundary((offset as usize).clamp(line.start, line.end));
    let (start, end) = (clamp(span.start), clamp(span.end.max(span.start)));
    if line.len() > LONGEST_QUOTED_LINE {
        let origin = Origin::path(path).line(position.line).char_column(position.column);
        let shown = format!("on a very long line, at `{}`", excerpt(&text[start..line.end]));
        return group.element(origin).element(Level::NOTE.message(shown));
    }
    // One character for one, so that the underline stays in place.
    let shown = |part: &str| part.replace(|c: char| c.is_control() && c != '\t', "\u{fffd}");
    let (before, marked) = (shown(&text[line.start..start]), shown(&text[start..end]));
    let underline = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
    let quoted = before + &marked + &shown(&text[end..line.end]) + "\n";
    group
        .element(Snippet::source(quoted).line_start(position.line).path(path).annotation(underline))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Source;

    fn rendered(text: &str, range: std::ops::Range<usize>) -> String {
        let mut sources = Sources::default();
        let file = sources.add(Source::new("a.red", text));
        render(&sources, &Diagnostic::error("code", Span::new(file, range), "wrong"))
    }

    #[test]
    fn names_the_line_and_column() {
        assert!(rendered("one\né two\n", 7..10).contains("a.red:2:3"));
        assert!(rendered("", 0..0).contains("a.red:1:1"));
        assert!(rendered("one\n", 3..3).contains("a.red:1:4"));
    }

    #[test]
    fn a_huge_line_is_not_quoted() {
        let shown = rendered(&"x".repeat(1_000_000), 900_000..1_000_000);
        assert!(shown.contains("a.red:1:900001") && shown.len() < 400, "{shown}");
    }

    #[test]
    fn escape_codes_in_the_source_stay_off_the_terminal() {
        assert!(!rendered("\x1b]0;title\x07\u{9b}", 1..2).contains(['\x07', '\u{9b}']));
    }
}
