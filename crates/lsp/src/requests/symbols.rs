//! A document's outline.

use std::collections::HashMap;

use serde_json::{Value, json};
use tercet_source::{Class, Definition, Reach, Span};

use super::Query;
use crate::protocol::Answer;

pub(super) fn outline(query: &Query) -> Answer {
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
        let flat = |each: &&Definition| {
            json!({
                "name": each.name,
                "kind": kind(each.class),
                "location": view.location(each.extent, query.workspace),
                "containerName": parent(each).map_or("", |parent| parent.name.as_str()),
            })
        };
        return Ok(own.iter().map(flat).collect());
    }
    let symbol = |each: &Definition, children: Vec<Value>| {
        json!({
            "name": each.name,
            "kind": kind(each.class),
            "detail": each.signature.lines().next().unwrap_or_default().trim_end_matches(" {"),
            "range": view.range(each.extent),
            "selectionRange": view.range(each.span),
            "children": children,
        })
    };
    let mut children = HashMap::<Span, Vec<Value>>::new();
    for &each in &own {
        if let Some(parent) = parent(each) {
            children.entry(parent.span).or_default().push(symbol(each, Vec::new()));
        }
    }
    let top = own.iter().filter(|each| parent(each).is_none());
    Ok(top.map(|each| symbol(each, children.remove(&each.span).unwrap_or_default())).collect())
}

/// The protocol's `SymbolKind`.
fn kind(class: Class) -> u8 {
    match class {
        Class::Field => 8,
        Class::Function | Class::Label => 12,
        Class::Constant => 14,
        Class::Record => 23,
        _ => 13,
    }
}
