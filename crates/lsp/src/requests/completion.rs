//! The words that can be written at the cursor. The client picks those that match.

use std::collections::HashSet;

use gen_lsp_types::{CompletionItem, CompletionItemKind, TextEdit};
use tercet_source::{Class, Definition, Reach, Span};

use super::Query;
use crate::language::Language;
use crate::protocol::Answer;
use crate::view::touches;

pub(super) fn complete(query: &Query) -> Answer<Vec<CompletionItem>> {
    let (view, cursor) = (query.view, query.cursor()?);
    let (index, language) = (&view.found, view.language);
    let is_prose = |&(span, class): &(Span, Class)| {
        touches(span, cursor)
            && span.start < cursor.start
            && (class == Class::Comment || class == Class::Text && cursor.start < span.end)
    };
    if index.tokens.iter().any(is_prose) {
        return Ok(Vec::new());
    }
    let before = &view.sources[query.file].text()[..cursor.start as usize];
    let stem = before.trim_end_matches(|c| language.is_in_name(c));
    let typed = Span { start: stem.len() as u32, ..cursor };
    let after_dot = stem.ends_with('.') && !stem.ends_with("..");
    let record =
        index.dots.iter().find(|(dot, _)| (dot.file, dot.start) == (typed.file, typed.start));
    // A Frame name may itself have dots, and then only its rest is offered.
    let dotted = match after_dot && record.is_none() {
        true => &stem[stem.trim_end_matches(|c| c == '.' || language.is_in_name(c)).len()..],
        false => "",
    };

    let is_offered = |definition: &&Definition| match (definition.reach, record) {
        (reach, Some(&(_, record))) => reach == Reach::FieldOf(record),
        (Reach::Everywhere, _) => true,
        (Reach::Within(span), _) => touches(span, cursor),
        (Reach::FieldOf(_), _) => false,
    };
    let mut names: Vec<_> = index.definitions.iter().filter(is_offered).collect();
    names.retain(|definition| !touches(definition.span, cursor));
    // A nearer name hides a farther one.
    names.sort_by_key(|each| (each.reach == Reach::Everywhere, view.is_built_in(each.span)));
    let names = names.into_iter().filter_map(|each| {
        let name = each.name.strip_prefix(dotted)?;
        Some((name, each.class, &each.signature, each.about.join("\n\n")))
    });
    let words = index.words.iter().filter(|word| (word.class == Class::Modifier) == after_dot);
    let words =
        words.map(|word| (word.name.as_str(), word.class, &word.signature, word.about.clone()));

    // Redcode's own words may be in any case, and follow that of what is typed.
    let is_lower = language == Language::Redcode
        && before[stem.len() - dotted.len()..].starts_with(|c: char| c.is_ascii_lowercase());
    let range = view.range(typed);
    let mut seen = HashSet::new();
    let mut items = Vec::new();
    for (name, class, signature, about) in names.chain(words) {
        if !seen.insert(name) {
            continue;
        }
        let is_word = matches!(class, Class::Keyword | Class::Instruction | Class::Modifier);
        let text = if is_lower && is_word { name.to_ascii_lowercase() } else { name.to_owned() };
        let detail = signature.lines().next().unwrap_or_default().trim_end_matches(" {");
        items.push(CompletionItem {
            label: text.clone(),
            kind: Some(kind(class)),
            text_edit: Some(TextEdit { range, new_text: text }.into()),
            detail: (!detail.is_empty()).then(|| detail.to_owned()),
            documentation: (!about.is_empty()).then(|| about.into()),
            ..CompletionItem::default()
        });
    }
    Ok(items)
}

fn kind(class: Class) -> CompletionItemKind {
    match class {
        Class::Function => CompletionItemKind::Function,
        Class::Field => CompletionItemKind::Field,
        Class::Variable | Class::Parameter => CompletionItemKind::Variable,
        Class::Label => CompletionItemKind::Reference,
        Class::Constant => CompletionItemKind::Constant,
        Class::Record => CompletionItemKind::Struct,
        _ => CompletionItemKind::Keyword,
    }
}
