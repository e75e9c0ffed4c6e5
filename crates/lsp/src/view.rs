//! One program as a front end read it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gen_lsp_types::{Location, Range};
use tercet_corewar::operations::Settings;
use tercet_source::{Diagnostic, FileId, Index, Loader, MAX_SOURCE_BYTES, Source, Sources, Span};

use crate::language::Language;
use crate::position;
use crate::workspace::Workspace;

/// [`Language::check`] or [`Language::index`].
pub(crate) type Pass<T> = fn(Language, &mut Sources, FileId, &dyn Loader, Settings) -> T;

pub(crate) type Checked = View<Vec<Diagnostic>>;

pub(crate) struct View<T = Index> {
    pub language: Language,
    pub sources: Sources,
    /// The identity of each file that is not built in.
    pub paths: BTreeMap<FileId, PathBuf>,
    pub found: T,
}

impl<T> View<T> {
    /// Reads the program that starts at `root`.
    pub(crate) fn new(
        root: &Path,
        language: Language,
        loader: &dyn Loader,
        settings: Settings,
        pass: Pass<T>,
    ) -> Result<Self, String> {
        let mut sources = Sources::default();
        let file = sources.add(Source::from_file(root, loader.read(root, MAX_SOURCE_BYTES)?));
        let found = pass(language, &mut sources, file, loader, settings);
        let identify = |file: FileId| Some((file, loader.identify(sources[file].path())?));
        let paths = sources.files().filter_map(identify).collect();
        Ok(Self { language, sources, paths, found })
    }

    /// Reads a file as part of a program that brings it in, or else alone.
    pub(crate) fn around(
        path: &Path,
        language: Language,
        workspace: &Workspace,
        pass: Pass<T>,
    ) -> Result<(Self, FileId), String> {
        let read = |root: &Path| -> Result<(Self, FileId), String> {
            let view = Self::new(root, language, workspace, workspace.settings, pass)?;
            let file = view.file(path).ok_or("it is not a file")?;
            Ok((view, file))
        };
        let programs = workspace.programs(path);
        programs.iter().find_map(|root| read(root).ok()).map_or_else(|| read(path), Ok)
    }

    pub(crate) fn file(&self, path: &Path) -> Option<FileId> {
        self.paths.iter().find(|(_, own)| *own == path).map(|(&file, _)| file)
    }

    pub(crate) fn is_built_in(&self, span: Span) -> bool {
        !self.paths.contains_key(&span.file)
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        position::range(&self.sources[span.file], span)
    }

    /// Built-in text has none.
    pub(crate) fn location(&self, span: Span, workspace: &Workspace) -> Option<Location> {
        let uri = workspace.uri(self.paths.get(&span.file)?)?;
        Some(Location { uri, range: self.range(span) })
    }
}
