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
            Paragraph::Code(code) if is_markdown => {
                format!("```{}\n{code}\n```", view.language.name())
            }
            Paragraph::Code(text) | Paragraph::Prose(text) => text,
        });
    }
    let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let contents = MarkupContent { kind, value: parts.join("\n\n") }.into();
    Ok(Some(Hover { contents, range: Some(view.range(span)) }))
}
