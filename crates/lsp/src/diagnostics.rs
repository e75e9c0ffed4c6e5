//! Keeps the client's errors and warnings up to date.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use gen_lsp_types::{
    Code, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, PublishDiagnosticsParams,
    Range,
};
use tercet_source::{Setting, in_plain_words};

use crate::language::Language;
use crate::view::{Checked, View};
use crate::workspace::Workspace;

type ByFile = BTreeMap<PathBuf, Vec<Diagnostic>>;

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
    pub(crate) fn refresh(&mut self, workspace: &Workspace) -> Vec<PublishDiagnosticsParams> {
        let changed = std::mem::take(&mut self.changed);
        let mut news = Vec::new();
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
                    || files.values().flatten().any(is_missing_file)
            };
            if !(affected.contains(path) || self.programs.get(path).is_none_or(is_stale)) {
                continue;
            }
            let files = check(path, document.language, workspace);
            news.push(PublishDiagnosticsParams {
                uri: document.uri.clone(),
                version: Some(document.version),
                diagnostics: files[path].clone(),
            });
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
            if closed.get(path) != self.closed.get(path)
                && !workspace.documents.contains_key(path)
                && let Some(uri) = workspace.uri(path)
            {
                let diagnostics = closed.get(path).cloned().unwrap_or_default();
                news.push(PublishDiagnosticsParams { uri, version: None, diagnostics });
            }
        }
        self.closed = closed;
        news
    }
}

fn is_missing_file(diagnostic: &Diagnostic) -> bool {
    matches!(&diagnostic.code, Some(Code::String(code)) if code == "missing-file")
}

/// The result has an entry for `path`.
fn check(path: &Path, language: Language, workspace: &Workspace) -> ByFile {
    let read = AssertUnwindSafe(|| View::around(path, language, workspace, Language::check));
    let view = match catch_unwind(read).unwrap_or_else(|_| Err("Tercet has a bug".to_owned())) {
        Ok((view, _)) => view,
        Err(reason) => {
            let error =
                error_at_start("unreadable-file", format!("cannot check this file: {reason}"));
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

fn error_at_start(code: &str, message: String) -> Diagnostic {
    Diagnostic {
        range: Range::default(),
        severity: Some(DiagnosticSeverity::Error),
        code: Some(Code::String(code.to_owned())),
        source: Some("tercet".to_owned()),
        message: message.into(),
        ..Diagnostic::default()
    }
}

fn convert(found: &tercet_source::Diagnostic, view: &Checked, workspace: &Workspace) -> Diagnostic {
    let mut message = found.message.clone();
    message.extend(found.notes.iter().map(|note| format!("\nnote: {note}")));
    let remedy = found.remedy.as_ref().map(|remedy| remedy.sentence(in_editors_terms));
    let help = remedy.as_ref().or(found.help.as_ref());
    message.extend(help.map(|help| format!("\nhelp: {help}")));
    let mut diagnostic = error_at_start(found.code, message);
    if !found.is_error() {
        diagnostic.severity = Some(DiagnosticSeverity::Warning);
    }
    if !view.is_built_in(found.span) {
        diagnostic.range = view.range(found.span);
    }
    let related = found.related.iter().filter_map(|(span, remark)| {
        let location = view.location(*span, workspace)?;
        Some(DiagnosticRelatedInformation { location, message: remark.clone() })
    });
    diagnostic.related_information = Some(related.collect());
    diagnostic
}

/// In an editor, only the hill and the dialect can be chosen.
fn in_editors_terms(settings: &[Setting]) -> String {
    match settings {
        [Setting { name: "preset", value }] => {
            format!("the hill that a first line `;redcode-{value}` chooses")
        }
        [Setting { name: "dialect", value }] => {
            format!("the setting `tercet.dialect` at `{value}`")
        }
        _ => format!("{} (which the editor cannot set)", in_plain_words(settings)),
    }
}
