//! Files that stand for many warriors: archives and hills.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tercet_hill::HillFile;
use tercet_mars::Settings;
use tercet_source::{Source, excerpt};

use super::super::field::Gathered;
use super::{failure, open};
use crate::failure::Failure;
use crate::files;

enum Kind {
    Archive,
    Hill,
}

/// The content decides. The extension only sees to it that a damaged file gets a fitting message.
fn kind(path: &Path) -> Option<Kind> {
    // What is read from a pipe would be lost.
    if files::is_standard_stream(path) || !path.is_file() {
        return None;
    }
    let head = read_start(path, tercet_archive::HEAD_BYTES).ok()?;
    if HillFile::is_database(&head) || files::has_extension(path, &["hill"]) {
        return Some(Kind::Hill);
    }
    let is_named_so = files::has_extension(path, &["gz", "tgz", "tar", "zip"]);
    (tercet_archive::is_archive(&head) || is_named_so).then_some(Kind::Archive)
}

/// The warriors of an archive or a hill, or `None` if the path is neither.
pub fn read(path: &Path) -> Result<Option<Vec<Gathered>>, Failure> {
    match kind(path) {
        Some(Kind::Archive) => read_archive(path).map(Some),
        Some(Kind::Hill) => read_hill(path).map(Some),
        None => Ok(None),
    }
}

/// The settings of the first hill among some paths.
pub fn hill_settings(paths: &[PathBuf]) -> Result<Option<Settings>, Failure> {
    let hill = paths.iter().find(|path| matches!(kind(path), Some(Kind::Hill)));
    hill.map(|path| Ok(open(path)?.rules().settings)).transpose()
}

fn read_archive(path: &Path) -> Result<Vec<Gathered>, Failure> {
    let bytes = read_file(path, tercet_archive::MOST_BYTES)?;
    let found = tercet_archive::read(&bytes, tercet_redcode::EXTENSIONS)
        .map_err(|error| unreadable(path, error))?
        .files;
    if found.is_empty() {
        return Err(Failure::new(format!(
            "`{}` has no .red, .rc, .redcode or .war file",
            path.display()
        )));
    }
    let mut all = Vec::new();
    for file in found {
        let name = format!("{}/{}", path.display(), file.name);
        all.push((name.clone(), Ok(Source::new(name, file.bytes))));
    }
    Ok(all)
}

fn read_hill(path: &Path) -> Result<Vec<Gathered>, Failure> {
    let mut all = Vec::new();
    for member in open(path)?.members().map_err(failure("read", path))? {
        let name = format!("{}/{}", path.display(), member.file);
        let source = member.source.map(|text| Source::new(&name, text.as_bytes()));
        let lacking = || Failure::new(format!("`{}` has no source", excerpt(&member.name)));
        all.push((name, source.ok_or_else(lacking)));
    }
    Ok(all)
}

/// Reads a whole file, of at most `limit` bytes.
pub(super) fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    let bytes =
        read_start(path, limit + 1).map_err(|error| unreadable(path, files::reason(&error)))?;
    if bytes.len() > limit {
        return Err(unreadable(path, format!("it is over the limit of {} MiB", limit >> 20)));
    }
    Ok(bytes)
}

pub(super) fn read_start(path: &Path, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(count as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn unreadable(path: &Path, why: impl std::fmt::Display) -> Failure {
    Failure::new(format!("cannot read `{}`: {why}", path.display()))
}
