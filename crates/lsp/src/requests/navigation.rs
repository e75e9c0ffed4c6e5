//! From a name to its definition and its uses.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::{Value, json};
use tercet_source::{Class, Span};

use super::Query;
use crate::language::Language;
use crate::protocol::{Answer, Range};
use crate::view::View;

/// One place where a name is written.
pub(super) struct Occurrence {
    pub bytes: std::ops::Range<usize>,
    pub text: String,
    pub is_definition: bool,
}

pub(super) type Occurrences = BTreeMap<(PathBuf, Range), Occurrence>;

pub(super) fn definition(query: &Query) -> Answer {
    let (Query { view, workspace, .. }, cursor) = (*query, query.cursor()?);
    if let Some((_, definition)) = view.name_at(cursor) {
        return Ok(view.location(definition.span, workspace).into());
    }
    let imported = view.token_at(cursor).and_then(|(span, class)| {
        let name = view.sources.text(span).trim_matches('"').replace('\\', "/");
        let path = workspace.imported(&view.paths[&query.file], &name)?;
        (class == Class::Text && view.file(&path).is_some())
            .then(|| json!({ "uri": workspace.uri(&path), "range": Range::default() }))
    });
    Ok(imported.into())
}

pub(super) fn references(query: &Query) -> Answer {
    let Some((_, definition)) = query.view.name_at(query.cursor()?) else { return Ok(Value::Null) };
    let wants_definition = query.params["context"]["includeDeclaration"] != false;
    let all = occurrences(query, definition.span).into_iter();
    Ok(all
        .filter(|(_, occurrence)| wants_definition || !occurrence.is_definition)
        .map(|((path, range), _)| json!({ "uri": query.workspace.uri(&path), "range": range }))
        .collect())
}

pub(super) fn highlights(query: &Query) -> Answer {
    let view = query.view;
    let Some((_, definition)) = view.name_at(query.cursor()?) else { return Ok(Value::Null) };
    let mut all = Occurrences::new();
    collect(view, definition.span, &mut all);
    let own = all.keys().filter(|(path, _)| *path == view.paths[&query.file]);
    Ok(own.map(|(_, range)| json!({ "range": range })).collect())
}

/// The name that is defined at `target`, in every program that has its file.
pub(super) fn occurrences(query: &Query, target: Span) -> Occurrences {
    let (Query { view, workspace, .. }, mut all) = (*query, Occurrences::new());
    collect(view, target, &mut all);
    let Some(home) = view.paths.get(&target.file) else { return all };
    for root in workspace.programs(home) {
        let other = View::new(&root, view.language, workspace, workspace.settings, Language::index);
        if let Ok(other) = other
            && let Some(file) = other.file(home)
        {
            collect(&other, Span { file, ..target }, &mut all);
        }
    }
    all
}

fn collect(view: &View, target: Span, all: &mut Occurrences) {
    for (span, _) in view.names().filter(|&(_, definition)| definition == target) {
        if let Some(path) = view.paths.get(&span.file) {
            let text = view.sources.text(span).to_owned();
            let occurrence =
                Occurrence { bytes: span.range(), text, is_definition: span == target };
            all.insert((path.clone(), view.range(span)), occurrence);
        }
    }
}
