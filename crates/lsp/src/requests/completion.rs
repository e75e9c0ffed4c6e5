//! The words that can be written at the cursor. The client picks those that match.

use gen_lsp_types::{CompletionItem, CompletionItemKind, TextEdit};
use tercet_source::{Class, Completion};

use super::Query;
use crate::protocol::Answer;

pub(super) fn complete(query: &Query) -> Answer<Vec<CompletionItem>> {
    let view = query.view;
    let (typed, completions) = view.found.completions(
        &view.sources,
        query.cursor()?,
        |c| view.language.is_in_name(c),
        |span| view.is_built_in(span),
    );
    let range = view.range(typed);
    let mut items = Vec::new();
    for Completion { text, class, detail, about } in completions {
        items.push(CompletionItem {
            label: text.clone(),
            kind: Some(kind(class)),
            text_edit: Some(TextEdit { range, new_text: text }.into()),
            detail: (!detail.is_empty()).then_some(detail),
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
