//! Renaming. The result is read again, and refused if any name has come to mean something else.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use gen_lsp_types::{PrepareRenamePlaceholder, RenameParams, TextEdit, WorkspaceEdit};
use tercet_source::{Class, Definition, Loader, MAX_SOURCE_BYTES, Reach, Source, Span, excerpt};

use super::Query;
use super::navigation::{Occurrences, occurrences};
use crate::language::Language;
use crate::protocol::{Answer, Refusal, parse};
use crate::view::View;

pub(super) fn prepare(query: &Query) -> Answer<PrepareRenamePlaceholder> {
    let (span, definition, _) = target(query)?;
    let range = query.view.range(span);
    Ok(PrepareRenamePlaceholder { range, placeholder: definition.name.clone() })
}

pub(super) fn rename(query: &Query) -> Answer<WorkspaceEdit> {
    let RenameParams { new_name, .. } = parse(query.params)?;
    let (_, definition, all) = target(query)?;
    if new_name != definition.name {
        check_name(query.view, definition, &new_name)?;
        try_out(query, &all, &new_name)?;
    }
    let mut changes = HashMap::<_, Vec<_>>::new();
    for (path, range) in all.into_keys() {
        let Some(uri) = query.workspace.uri(&path) else {
            return refuse(&definition.name, "is used in a file that has no URI");
        };
        changes.entry(uri).or_default().push(TextEdit { range, new_text: new_name.clone() });
    }
    Ok(WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() })
}

fn refuse<T>(name: &str, reason: &str) -> Answer<T> {
    Err(Refusal::failed(format!("`{}` {reason}", excerpt(name))))
}

/// The name at the cursor, if it can be renamed.
fn target<'a>(query: &Query<'a>) -> Answer<(Span, &'a Definition, Occurrences)> {
    let (view, cursor) = (query.view, query.cursor()?);
    let Some((span, definition)) = view.found.name_at(cursor) else {
        return Err(Refusal::failed("only a name that the program defines can be renamed"));
    };
    if view.is_built_in(definition.span) {
        return refuse(&definition.name, "is built in, and cannot be renamed");
    }
    if definition.class == Class::Function && view.language.entry() == Some(&definition.name) {
        return refuse(&definition.name, "is where the program starts, and cannot be renamed");
    }
    let all = occurrences(query, definition.span);
    if let Some(other) = all.values().find(|each| each.text != definition.name) {
        let reason = format!("is also written `{}`, and cannot be renamed", excerpt(&other.text));
        return refuse(&definition.name, &reason);
    }
    Ok((span, definition, all))
}

fn check_name(view: &View, renamed: &Definition, name: &str) -> Answer<()> {
    let is_field = matches!(renamed.reach, Reach::FieldOf(_));
    let mut words = view.found.words.iter().filter(|word| word.class != Class::Modifier);
    match words.find(|word| word.name == name) {
        Some(word) if word.class == Class::Constant => return refuse(name, "is built in"),
        Some(_) => return refuse(name, "is a keyword"),
        None if !view.language.is_name(name) => return refuse(name, "is reserved, or not a name"),
        None => {}
    }
    for other in view.found.definitions.iter().filter(|other| other.name == name) {
        if view.is_built_in(other.span) && other.reach == Reach::Everywhere && !is_field {
            return refuse(name, "is built in");
        }
        if other.reach == renamed.reach {
            return refuse(name, "is already defined");
        }
    }
    Ok(())
}

/// The files as they would be.
struct Edited<'a> {
    texts: HashMap<PathBuf, String>,
    rest: &'a dyn Loader,
}

impl Loader for Edited<'_> {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        self.rest.identify(path)
    }

    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, String> {
        match self.identify(path).and_then(|path| self.texts.get(&path)) {
            Some(text) => Ok(text.clone().into_bytes()),
            None => self.rest.read(path, limit),
        }
    }
}

fn try_out(query: &Query, all: &Occurrences, name: &str) -> Answer<()> {
    let workspace = query.workspace;
    let mut edited = Edited { texts: HashMap::new(), rest: workspace };
    let mut roots = BTreeSet::from_iter(query.view.paths.values().next().cloned());
    for ((path, _), occurrence) in all.iter().rev() {
        if !edited.texts.contains_key(path) {
            let bytes = workspace.read(path, MAX_SOURCE_BYTES).map_err(Refusal::failed)?;
            edited.texts.insert(path.clone(), Source::new("", bytes).text().to_owned());
            roots.extend(workspace.programs(path));
        }
        if let Some(text) = edited.texts.get_mut(path) {
            text.replace_range(occurrence.bytes.clone(), name);
        }
    }
    for root in &roots {
        let (old_errors, old_uses) = shape(query, root, workspace).map_err(Refusal::failed)?;
        let (errors, uses) = shape(query, root, &edited).map_err(Refusal::failed)?;
        // A name that was undefined may have found its definition.
        let is_mended = errors < old_errors
            && uses.len() == old_uses.len()
            && uses.iter().zip(&old_uses).all(|(new, old)| new >= old);
        if errors > old_errors || uses != old_uses && !is_mended {
            let file = root.file_name().unwrap_or_default().display();
            return refuse(name, &format!("would clash with another name in `{file}`"));
        }
    }
    Ok(())
}

/// A program's number of errors, and the number of uses of each definition.
fn shape(query: &Query, root: &Path, loader: &dyn Loader) -> Result<(usize, Vec<usize>), String> {
    let (language, settings) = (query.view.language, query.workspace.settings);
    let diagnostics = View::new(root, language, loader, settings, Language::check)?.found;
    let index = View::new(root, language, loader, settings, Language::index)?.found;
    let mut uses = HashMap::<Span, usize>::new();
    for (_, definition) in index.references {
        *uses.entry(definition).or_default() += 1;
    }
    let counts = index.definitions.iter().map(|each| uses.get(&each.span).copied().unwrap_or(0));
    Ok((diagnostics.iter().filter(|each| each.is_error()).count(), counts.collect()))
}
