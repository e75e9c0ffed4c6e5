//! Keeps the client's errors and warnings up to date.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tercet_source::Diagnostic;

use crate::language::Language;
use crate::protocol::Range;
use crate::view::{Checked, View};
use crate::workspace::Workspace;

type ByFile = BTreeMap<PathBuf, Vec<Value>>;

#[derive(Default)]
pub(crate) struct Publisher {
    /// The files that have been opened, changed or closed since the last time.
    pub changed: BTreeSet<PathBuf>,
    /// For each open document, every file of its program, and what is wrong there.
    programs: BTreeMap<PathBuf, ByFile>,
    /// What the client has been told of files that are not open.
    closed: ByFile,
}

impl Publisher {
    /// Checks what the changes may affect, and returns the parameters of each notification.
    pub(crate) fn refresh(&mut self, workspace: &Workspace) -> Vec<Value> {
        let (changed, mut news) = (std::mem::take(&mut self.changed), Vec::new());
        if changed.is_empty() {
            return news;
        }
        self.programs.retain(|path, _| workspace.documents.contains_key(path));
        // The changed documents go first, and show which files they have come to bring in.
        let (first, others): (Vec<_>, Vec<_>) =
            workspace.documents.iter().partition(|(path, _)| changed.contains(*path));
        let mut affected = changed.clone();
        for (path, document) in first.into_iter().chain(others) {
            let is_stale = |files: &ByFile| {
                files.keys().any(|file| changed.contains(file))
                    || files.values().flatten().any(|each| each["code"] == "missing-file")
            };
            if !(affected.contains(path) || self.programs.get(path).is_none_or(is_stale)) {
                continue;
            }
            let files = check(path, document.language, workspace);
            let (uri, version, own) = (&document.uri, document.version, &files[path]);
            news.push(json!({ "uri": uri, "version": version, "diagnostics": own }));
            if changed.contains(path) {
                affected.extend(files.keys().cloned());
            }
            self.programs.insert(path.clone(), files);
        }

        let mut closed = ByFile::new();
        for (path, found) in self.programs.values().flatten() {
            if !found.is_empty() && !workspace.documents.contains_key(path) {
                closed.entry(path.clone()).or_insert_with(|| found.clone());
            }
        }
        for path in closed.keys().chain(self.closed.keys()).collect::<BTreeSet<_>>() {
            if closed.get(path) != self.closed.get(path) && !workspace.documents.contains_key(path)
            {
                let found = closed.get(path).cloned().unwrap_or_default();
                news.push(json!({ "uri": workspace.uri(path), "diagnostics": found }));
            }
        }
        self.closed = closed;
        news
    }
}

/// The result has an entry for `path`.
fn check(path: &Path, language: Language, workspace: &Workspace) -> ByFile {
    let read = AssertUnwindSafe(|| View::around(path, language, workspace, Language::check));
    let view = match catch_unwind(read).unwrap_or_else(|_| Err("Tercet has a bug".to_owned())) {
        Ok((view, _)) => view,
        Err(reason) => {
            let error = json!({
                "range": Range::default(),
                "severity": 1,
                "code": "unreadable-file",
                "source": "tercet",
                "message": format!("cannot check this file: {reason}"),
            });
            return ByFile::from([(path.to_owned(), vec![error])]);
        }
    };
    let mut files: ByFile = view.paths.values().map(|path| (path.clone(), Vec::new())).collect();
    for diagnostic in &view.found {
        let file = view.paths.get(&diagnostic.span.file).map_or(path, PathBuf::as_path);
        files.entry(file.to_owned()).or_default().push(convert(diagnostic, &view, workspace));
    }
    files
}

fn convert(diagnostic: &Diagnostic, view: &Checked, workspace: &Workspace) -> Value {
    let Diagnostic { code, span, related, notes, help, .. } = diagnostic;
    let mut message = diagnostic.message.clone();
    message.extend(notes.iter().map(|note| format!("\nnote: {note}")));
    message.extend(help.iter().map(|help| format!("\nhelp: {help}")));
    let related = related.iter().filter_map(|(span, remark)| {
        Some(json!({ "location": view.location(*span, workspace)?, "message": remark }))
    });
    json!({
        "range": if view.is_built_in(*span) { Range::default() } else { view.range(*span) },
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": code,
        "source": "tercet",
        "message": message,
        "relatedInformation": related.collect::<Vec<_>>(),
    })
}
