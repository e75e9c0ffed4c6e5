//! What a word is, and what its line assembles to.

use gen_lsp_types::{Hover, MarkupContent, MarkupKind};

use super::Query;
use crate::language::Language;
use crate::protocol::Answer;
use crate::view::touches;

pub(super) fn hover(query: &Query) -> Answer<Option<Hover>> {
    let view = query.view;
    let cursor = query.cursor()?;
    let is_markdown = query.abilities.markdown;
    let code = |text: &str| match is_markdown {
        true => format!("```{}\n{text}\n```", view.language.name()),
        false => text.to_owned(),
    };
    let word = || {
        let (span, class) = view.token_at(cursor)?;
        let text = view.sources.text(span);
        let word = view.found.words.iter().filter(|word| word.class == class).find(|word| {
            word.name == text
                || view.language == Language::Redcode && word.name.eq_ignore_ascii_case(text)
        })?;
        (!word.about.is_empty()).then(|| (span, vec![code(&word.signature), word.about.clone()]))
    };
    let name = view.name_at(cursor).map(|(span, definition)| {
        (span, [vec![code(&definition.signature)], definition.about.clone()].concat())
    });
    let (span, mut parts) =
        name.or_else(word).map_or((None, Vec::new()), |(span, parts)| (Some(span), parts));
    let listing = view.found.listings.iter().find(|(line, _)| touches(*line, cursor));
    parts.extend(listing.map(|(_, text)| code(text)));
    let Some(span) = span.or(listing.map(|(line, _)| *line)) else { return Ok(None) };
    let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let contents = MarkupContent { kind, value: parts.join("\n\n") }.into();
    Ok(Some(Hover { contents, range: Some(view.range(span)) }))
}
