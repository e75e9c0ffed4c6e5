//! What a word is, and what its line assembles to.

use gen_lsp_types::{Hover, MarkupContent, MarkupKind};
use tercet_source::Paragraph;

use super::Query;
use crate::protocol::Answer;

pub(super) fn hover(query: &Query) -> Answer<Option<Hover>> {
    let view = query.view;
    let Some((span, paragraphs)) = view.found.hover(&view.sources, query.cursor()?) else {
        return Ok(None);
    };
    let is_markdown = query.abilities.markdown;
    let mut parts = Vec::new();
    for paragraph in paragraphs {
        parts.push(match paragraph {
            Paragraph::Code(code) if is_markdown => fenced(&code, view.language.name()),
            Paragraph::Prose(text) if is_markdown => escaped(&text),
            Paragraph::Code(text) | Paragraph::Prose(text) => text,
        });
    }
    let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let contents = MarkupContent { kind, value: parts.join("\n\n") }.into();
    Ok(Some(Hover { contents, range: Some(view.range(span)) }))
}

/// A Markdown block of code, whose fence is longer than any run of backticks in it.
fn fenced(code: &str, language: &str) -> String {
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}{language}\n{code}\n{fence}")
}

/// Markdown that shows one line of text as it is. Signs that mean nothing where they stand are left
/// alone, because some editors show the backslashes.
fn escaped(text: &str) -> String {
    // A heading, a list or a ruler begins with its sign, perhaps after a number: `# a`, `- b`, `1. c`.
    let first_sign = text.find(|c: char| !c.is_ascii_digit());
    let mut markdown = String::new();
    for (at, c) in text.char_indices() {
        let opens_block = Some(at) == first_sign && "#+-.)".contains(c);
        if opens_block || "\\`*_~[]<>&|$".contains(c) {
            markdown.push('\\');
        }
        markdown.push(c);
    }
    markdown
}
