//! Koenigstuhl's two files, `hill32.dat` and `hill32.scores`.

use std::path::{Path, PathBuf};

use tercet_hill::Published;

use super::challenge::assemble;
use super::{HillError, Member, cannot, open};
use crate::operations::files::{EntryKind, FileSystem, read_warrior, read_warriors, walk};
use crate::operations::{Content, Context, EXTENSIONS, Error, Notice, WarriorInput};

const LIST_FILE: &str = "hill32.dat";
const SCORES_FILE: &str = "hill32.scores";

/// Fill an empty hill with published scores.
#[derive(Clone, Debug)]
pub struct ImportRequest {
    /// The hill's file.
    pub hill: PathBuf,
    /// The folder of the two files, or one of them.
    pub from: PathBuf,
    /// Files, folders, archives or hills with the sources. The default is the folder of the two
    /// files, which need hold none.
    pub warriors: Vec<PathBuf>,
    /// Whether every subfolder of those counts.
    pub recursive: bool,
}

/// The members that came with published scores.
#[derive(Clone, Debug)]
pub struct Imported {
    /// In the order of the list.
    pub members: Vec<Member>,
    /// The files that may have been their sources, but cannot play.
    pub left_out: Vec<String>,
}

impl ImportRequest {
    /// Plays nothing. The listener hears if some members have no source.
    pub fn run(&self, files: &dyn FileSystem, context: Context) -> Result<Imported, HillError> {
        let mut file = open(&self.hill, context)?;
        let list_path = match files.kind(&self.from) {
            EntryKind::Folder => self.from.join(LIST_FILE),
            _ => self.from.with_extension("dat"),
        };
        let list = read_whole(files, &list_path, Published::MOST_LIST_BYTES)?;
        let scores = read_whole(files, &list_path.with_extension("scores"), Published::MOST_BYTES)?;
        let published = Published::read(&list, &scores).map_err(cannot("import", &list_path))?;

        let mut sources = Vec::new();
        for place in &self.warriors {
            sources.extend(self.sources_in(files, place, &published, context)?);
        }
        if self.warriors.is_empty() {
            let beside = list_path.with_file_name("").join(".");
            sources = self.sources_in(files, &beside, &published, context).unwrap_or_default();
        }
        let field = assemble(&sources, file.rules(), context)?;
        let imported = file.import(&published, &field.members);
        let members = imported.map_err(cannot("import into", &self.hill))?;

        let without_source = members.iter().filter(|member| member.source.is_none()).count();
        if without_source > 0 {
            context.notify(Notice::SourcesMissing(without_source));
        }
        Ok(Imported { members, left_out: field.left_out })
    }

    /// The warriors of a place whose files the list names. In a folder, any extension that the list
    /// has counts too, since a warrior can join a hill from a file of any name.
    fn sources_in(
        &self,
        files: &dyn FileSystem,
        place: &Path,
        published: &Published,
        context: Context,
    ) -> Result<Vec<WarriorInput>, Error> {
        let is_listed = published.source_filter();
        if files.kind(place) != EntryKind::Folder {
            let mut found = read_warriors(files, &[place.to_owned()], self.recursive, context)?;
            let is_unreadable =
                |input: &WarriorInput| matches!(input.content, Content::Unreadable(_));
            found.retain(|input| is_listed(&input.file) || is_unreadable(input));
            return Ok(found);
        }
        let mut extensions = published.extensions();
        extensions.retain(|extension| !EXTENSIONS.contains(extension));
        let found = walk(files, place, &[EXTENSIONS, &extensions].concat(), self.recursive)?;
        if found.files.is_empty() {
            return Err(Error::Failed(found.why_empty(true)));
        }
        found.notice_of_subfolders().into_iter().for_each(|notice| context.notify(notice));
        let listed = found.files.iter().filter(|path| is_listed(&files.name(path)));
        let read = |path: &PathBuf| WarriorInput {
            may_be_left_out: true,
            ..read_warrior(files, path, context)
        };
        Ok(listed.map(read).collect())
    }
}

/// Reads a file of at most `limit` bytes.
fn read_whole(files: &dyn FileSystem, path: &Path, limit: usize) -> Result<Vec<u8>, Error> {
    let why = match files.read_start(path, limit + 1) {
        Ok(bytes) if bytes.len() <= limit => return Ok(bytes),
        Ok(_) => format!("it is over the limit of {} MiB", limit >> 20),
        Err(why) => why,
    };
    Err(Error::Failed(format!("cannot read `{}`: {why}", files.name(path))))
}

/// Put a hill's members and scores into the form that Koenigstuhl publishes.
#[derive(Clone, Debug)]
pub struct ExportRequest {
    /// The hill's file.
    pub hill: PathBuf,
}

/// The two files, each as its name and its content.
#[derive(Clone, Debug)]
pub struct Exported {
    /// `hill32.dat`
    pub list: (&'static str, Vec<u8>),
    /// `hill32.scores`
    pub scores: (&'static str, Vec<u8>),
}

impl ExportRequest {
    /// Writes nothing.
    pub fn run(&self, context: Context) -> Result<Exported, HillError> {
        let read = open(&self.hill, context)?.read();
        let published = read.and_then(|hill| Published::of(&hill));
        let published = published.map_err(cannot("export", &self.hill))?;
        let list = (LIST_FILE, published.dat().into_bytes());
        Ok(Exported { list, scores: (SCORES_FILE, published.scores()) })
    }
}
