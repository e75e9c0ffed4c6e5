//! The open documents, the files around them, and which of them brings in which.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use tercet_corewar::operations::Settings;
use tercet_source::{Loader, MAX_SOURCE_BYTES, Source};
use url::Url;

use crate::language::Language;
use crate::{position, uri};

/// The most folder entries that one search for importers looks at, the nearest first.
const MOST_ENTRIES: usize = 20_000;

pub(crate) struct Document {
    pub uri: Url,
    pub language: Language,
    pub version: i32,
    /// As the editor has it.
    pub text: String,
    /// The names of the files that it brings in.
    pub imports: Vec<String>,
}

/// A file on the disk, as it was when last read.
struct Scanned {
    stamp: Option<(SystemTime, u64)>,
    imports: Vec<String>,
}

/// Files are known by their [`identity`].
pub(crate) struct Workspace<'a> {
    disk: &'a dyn Loader,
    pub settings: Settings,
    pub folders: Vec<PathBuf>,
    pub documents: BTreeMap<PathBuf, Document>,
    scanned: BTreeMap<PathBuf, Scanned>,
}

/// The one name of a file, which need not have been saved yet.
pub(crate) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        let mut known = PathBuf::new();
        for part in path.components() {
            match part {
                Component::ParentDir if known.pop() => {}
                _ => known.push(part),
            }
            known = known.canonicalize().unwrap_or(known);
        }
        known
    })
}

/// The quoted texts that follow the language's keyword. One in a comment does no harm.
pub(crate) fn imports(language: Language, text: &str) -> Vec<String> {
    let Some(word) = language.import_word() else { return Vec::new() };
    let quoted = |(at, _): (usize, &str)| {
        let (name, _) = text[at + word.len()..].trim_start().strip_prefix('"')?.split_once('"')?;
        Some(name.replace('\\', "/"))
    };
    text.match_indices(word).filter_map(quoted).collect()
}

impl<'a> Workspace<'a> {
    pub(crate) fn new(disk: &'a dyn Loader, settings: Settings) -> Self {
        let (folders, documents, scanned) = Default::default();
        Self { disk, settings, folders, documents, scanned }
    }

    /// The identity of a document. One that is no file goes by its URI.
    pub(crate) fn path(&self, uri: &Url) -> PathBuf {
        match self.documents.iter().find(|(_, document)| document.uri == *uri) {
            Some((path, _)) => path.clone(),
            None => uri::to_path(uri).map_or_else(|| uri.as_str().into(), |path| identity(&path)),
        }
    }

    /// The client's own name for a file, if it has given one.
    pub(crate) fn uri(&self, path: &Path) -> Option<Url> {
        match self.documents.get(path) {
            Some(document) => Some(document.uri.clone()),
            None => Url::from_file_path(path).ok(),
        }
    }

    /// Learns the imports of the files beside `path`, in the folder above, and in the workspace.
    pub(crate) fn scan(&mut self, path: &Path) {
        let near = path.ancestors().skip(1).take(2).filter(|folder| folder.is_absolute());
        let near = near.map(|folder| (folder.to_owned(), false));
        let mut queue: VecDeque<_> =
            near.chain(self.folders.iter().map(|folder| (folder.clone(), true))).collect();
        self.scanned.retain(|path, _| path.is_file());
        let mut room = MOST_ENTRIES;
        while let Some((folder, is_deep)) = queue.pop_front().filter(|_| room > 0) {
            for entry in folder.read_dir().into_iter().flatten().flatten().take(room) {
                room -= 1;
                let name = entry.file_name();
                if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    self.scan_file(&entry.path());
                } else if is_deep
                    && !name.as_encoded_bytes().starts_with(b".")
                    && name != "target"
                    && name != "node_modules"
                {
                    queue.push_back((entry.path(), true));
                }
            }
        }
    }

    fn scan_file(&mut self, path: &Path) -> Option<()> {
        let language = Language::of(path).filter(|language| language.import_word().is_some())?;
        let path = self.disk.identify(path)?;
        let stamp = path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok();
        if self.scanned.get(&path).is_none_or(|known| stamp.is_none() || known.stamp != stamp) {
            let source = Source::new("", self.disk.read(&path, MAX_SOURCE_BYTES).ok()?);
            self.scanned.insert(path, Scanned { stamp, imports: imports(language, source.text()) });
        }
        Some(())
    }

    /// The file that `importer` means by `name`.
    pub(crate) fn imported(&self, importer: &Path, name: &str) -> Option<PathBuf> {
        self.identify(&importer.with_file_name(name)).or_else(|| self.identify(name.as_ref()))
    }

    fn importers(&self, path: &Path) -> Vec<&Path> {
        let open = self.documents.iter().map(|(path, document)| (path, &document.imports));
        let closed = self.scanned.iter().filter(|(path, _)| !self.documents.contains_key(*path));
        let all = open.chain(closed.map(|(path, scanned)| (path, &scanned.imports)));
        all.filter(|(importer, names)| {
            let mut names =
                names.iter().filter(|name| Path::new(name).file_name() == path.file_name());
            names.any(|name| self.imported(importer, name).is_some_and(|found| found == path))
        })
        .map(|(importer, _)| importer.as_path())
        .collect()
    }

    /// The files that bring `path` in, directly or not, and that nothing else brings in.
    /// The open ones come first.
    pub(crate) fn programs(&self, path: &Path) -> Vec<PathBuf> {
        let (mut seen, mut programs) = (BTreeSet::from([path]), Vec::new());
        let mut queue = VecDeque::from([path]);
        while let Some(next) = queue.pop_front() {
            let importers = self.importers(next);
            if importers.is_empty() && next != path {
                programs.push(next.to_owned());
            }
            queue.extend(importers.into_iter().filter(|&importer| seen.insert(importer)));
        }
        programs.sort_by_key(|program| !self.documents.contains_key(program));
        programs
    }
}

/// An open document hides the file on the disk.
impl Loader for Workspace<'_> {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        let own = if self.documents.contains_key(path) { path.to_owned() } else { identity(path) };
        if self.documents.contains_key(&own) { Some(own) } else { self.disk.identify(path) }
    }

    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, String> {
        match self.identify(path).and_then(|path| self.documents.get(&path)) {
            Some(document) if document.text.len() > limit => {
                Err(format!("it is over the limit of {} MiB", limit >> 20))
            }
            Some(document) => Ok(position::to_bytes(&document.text)),
            None => self.disk.read(path, limit),
        }
    }
}
