//! From a name to its definition and its uses.

use std::collections::BTreeMap;
use std::path::PathBuf;

use gen_lsp_types::{DocumentHighlight, Location, Range, ReferenceContext};
use tercet_source::{Class, Span};

use super::Query;
use crate::language::Language;
use crate::protocol::{Answer, parse};
use crate::view::View;

/// One place where a name is written.
pub(super) struct Occurrence {
    pub bytes: std::ops::Range<usize>,
    pub text: String,
    pub is_definition: bool,
}

pub(super) type Occurrences = BTreeMap<(PathBuf, Range), Occurrence>;

pub(super) fn definition(query: &Query) -> Answer<Option<Location>> {
    let cursor = query.cursor()?;
    Ok(match query.view.found.name_at(cursor) {
        Some((_, definition)) => query.view.location(definition.span, query.workspace),
        None => imported_file(query, cursor),
    })
}

/// The start of the file whose name is at the cursor.
fn imported_file(query: &Query, cursor: Span) -> Option<Location> {
    let Query { view, workspace, .. } = *query;
    let (span, _) = view.found.token_at(cursor).filter(|&(_, class)| class == Class::Text)?;
    let name = view.sources.text(span).trim_matches('"').replace('\\', "/");
    let path = workspace.imported(&view.paths[&query.file], &name)?;
    view.file(&path)?;
    Some(Location { uri: workspace.uri(&path)?, range: Range::default() })
}

pub(super) fn references(query: &Query) -> Answer<Option<Vec<Location>>> {
    let Some((_, definition)) = query.view.found.name_at(query.cursor()?) else { return Ok(None) };
    let context = parse::<ReferenceContext>(&query.params["context"]).ok();
    let wants_definition = context.is_none_or(|context| context.include_declaration);
    let mut locations = Vec::new();
    for ((path, range), occurrence) in occurrences(query, definition.span) {
        if wants_definition || !occurrence.is_definition {
            locations.extend(query.workspace.uri(&path).map(|uri| Location { uri, range }));
        }
    }
    Ok(Some(locations))
}

pub(super) fn highlights(query: &Query) -> Answer<Option<Vec<DocumentHighlight>>> {
    let view = query.view;
    let Some((_, definition)) = view.found.name_at(query.cursor()?) else { return Ok(None) };
    let mut all = Occurrences::new();
    collect(view, definition.span, &mut all);
    let own = all.keys().filter(|(path, _)| *path == view.paths[&query.file]);
    Ok(Some(own.map(|&(_, range)| DocumentHighlight { range, kind: None }).collect()))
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
    for (span, _) in view.found.names().filter(|&(_, definition)| definition == target) {
        if let Some(path) = view.paths.get(&span.file) {
            let text = view.sources.text(span).to_owned();
            let occurrence =
                Occurrence { bytes: span.range(), text, is_definition: span == target };
            all.insert((path.clone(), view.range(span)), occurrence);
        }
    }
}
