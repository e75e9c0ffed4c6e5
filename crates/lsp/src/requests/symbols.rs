//! A document's outline.

use std::collections::HashMap;

use gen_lsp_types::{
    BaseSymbolInformation, DocumentSymbol, DocumentSymbolResponse, SymbolInformation, SymbolKind,
};
use tercet_source::{Class, Definition, Reach, Span};

use super::Query;

pub(super) fn outline(query: &Query) -> DocumentSymbolResponse {
    let view = query.view;
    let mut own: Vec<_> =
        view.found.definitions.iter().filter(|each| each.span.file == query.file).collect();
    own.sort_by_key(|each| each.span);
    // A field knows its record by its name, and a local its frame by its extent.
    let outer = own.iter().filter(|each| each.reach == Reach::Everywhere);
    let outer: HashMap<Span, &Definition> =
        outer.flat_map(|&each| [(each.span, each), (each.extent, each)]).collect();
    let parent = |definition: &Definition| match definition.reach {
        Reach::Within(span) | Reach::FieldOf(span) => outer.get(&span).copied(),
        Reach::Everywhere => None,
    };
    if !query.abilities.nested_symbols {
        let flat = own.iter().filter_map(|each| flat_symbol(query, each, parent(each)));
        return flat.collect::<Vec<_>>().into();
    }
    let mut children = HashMap::<Span, Vec<DocumentSymbol>>::new();
    for &each in &own {
        if let Some(parent) = parent(each) {
            children.entry(parent.span).or_default().push(nested_symbol(query, each, Vec::new()));
        }
    }
    let mut top = Vec::new();
    for each in own.iter().filter(|each| parent(each).is_none()) {
        let children = children.remove(&each.span).unwrap_or_default();
        top.push(nested_symbol(query, each, children));
    }
    top.into()
}

#[expect(deprecated, reason = "the field `deprecated` has to be named")]
fn flat_symbol(
    query: &Query,
    definition: &Definition,
    parent: Option<&Definition>,
) -> Option<SymbolInformation> {
    Some(SymbolInformation {
        base_symbol_information: BaseSymbolInformation {
            name: definition.name.clone(),
            kind: kind(definition.class),
            tags: None,
            container_name: Some(parent.map(|parent| parent.name.clone()).unwrap_or_default()),
        },
        location: query.view.location(definition.extent, query.workspace)?,
        deprecated: None,
    })
}

#[expect(deprecated, reason = "the field `deprecated` has to be named")]
fn nested_symbol(
    query: &Query,
    definition: &Definition,
    children: Vec<DocumentSymbol>,
) -> DocumentSymbol {
    let detail = definition.signature.lines().next().unwrap_or_default().trim_end_matches(" {");
    DocumentSymbol {
        name: definition.name.clone(),
        kind: kind(definition.class),
        detail: Some(detail.to_owned()),
        range: query.view.range(definition.extent),
        selection_range: query.view.range(definition.span),
        children: Some(children),
        tags: None,
        deprecated: None,
    }
}

fn kind(class: Class) -> SymbolKind {
    match class {
        Class::Field => SymbolKind::Field,
        Class::Function | Class::Label => SymbolKind::Function,
        Class::Constant => SymbolKind::Constant,
        Class::Record => SymbolKind::Struct,
        _ => SymbolKind::Variable,
    }
}
