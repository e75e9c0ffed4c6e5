//! A program's sources, packed behind an executable that can compile and run them.
//!
//! ```text
//! | the runner's own bytes | the bundle, as `postcard` | its length, 8 bytes | MAGIC |
//! ```
//!
//! A bundle is only ever read by the runner that wrote it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tercet_source::{Loader, Source};

/// The last byte is the version of the format.
const MAGIC: &[u8; 16] = b"\0tercet bundle\0\x01";
const TRAILER_BYTES: u64 = 8 + MAGIC.len() as u64;

/// The files that a compiler asked for. As a [`Loader`], it gives the same answers again.
#[derive(Default, Serialize, Deserialize)]
pub struct Files {
    /// The number of the file that each path leads to. It stands for the file's real name, which
    /// would tell of the machine that built the program.
    numbers: BTreeMap<String, usize>,
    contents: BTreeMap<usize, Vec<u8>>,
}

impl Files {
    fn number(&self, path: &Path) -> Option<usize> {
        self.numbers.get(&*path.to_string_lossy()).copied()
    }
}

impl Loader for Files {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        self.number(path).map(|number| number.to_string().into())
    }

    fn read(&self, path: &Path, _: usize) -> Result<Vec<u8>, String> {
        let content = self.number(path).and_then(|number| self.contents.get(&number));
        content.cloned().ok_or_else(|| "it is not part of the program".to_owned())
    }
}

/// A [`Loader`] that keeps the answers of another.
pub struct Recorder<'a> {
    loader: &'a dyn Loader,
    /// The number of each file, by its real name.
    identities: RefCell<BTreeMap<PathBuf, usize>>,
    files: RefCell<Files>,
}

impl<'a> Recorder<'a> {
    /// Starts with no files.
    pub fn new(loader: &'a dyn Loader) -> Self {
        Self { loader, identities: RefCell::default(), files: RefCell::default() }
    }

    /// What has been asked for.
    pub fn finish(self) -> Files {
        self.files.into_inner()
    }
}

impl Loader for Recorder<'_> {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        let identity = self.loader.identify(path)?;
        let mut identities = self.identities.borrow_mut();
        let next = identities.len();
        let number = *identities.entry(identity.clone()).or_insert(next);
        self.files.borrow_mut().numbers.insert(path.to_string_lossy().into_owned(), number);
        Some(identity)
    }

    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, String> {
        let bytes = self.loader.read(path, limit)?;
        self.identify(path);
        let mut files = self.files.borrow_mut();
        if let Some(number) = files.number(path) {
            files.contents.insert(number, bytes.clone());
        }
        Ok(bytes)
    }
}

/// A whole program, with the `settings` that say how to compile and run it.
#[derive(Serialize, Deserialize)]
pub struct Bundle<S> {
    /// Whatever the runner needs besides the files.
    pub settings: S,
    /// What the program's first files include, import or embed.
    pub files: Files,
    /// The name and the text of each file that the user named.
    roots: Vec<(String, String)>,
}

/// An executable ends as a bundle does, but holds none.
#[derive(Debug, thiserror::Error)]
#[error("this executable is damaged; build it again")]
pub struct Damaged;

impl<S: Serialize + DeserializeOwned> Bundle<S> {
    /// `roots` are the files that the user named.
    pub fn new<'a>(settings: S, roots: impl Iterator<Item = &'a Source>, files: Files) -> Self {
        let roots = roots.map(|root| (root.name().to_owned(), root.text().to_owned())).collect();
        Self { settings, files, roots }
    }

    /// The files that the user named.
    pub fn roots(&self) -> impl Iterator<Item = Source> {
        self.roots.iter().map(|(name, text)| Source::new(name, text))
    }

    /// Puts the bundle behind a runner.
    pub fn append_to(&self, executable: &mut Vec<u8>) {
        let bytes = postcard::to_stdvec(self).expect("every part of a bundle has a known length");
        executable.extend(&bytes);
        executable.extend((bytes.len() as u64).to_le_bytes());
        executable.extend(MAGIC);
    }

    /// The bundle at the end of an executable, if there is one.
    pub fn find(mut executable: impl Read + Seek) -> Option<Result<Self, Damaged>> {
        let end = executable.seek(SeekFrom::End(-(TRAILER_BYTES as i64))).ok()?;
        let mut trailer = [0; TRAILER_BYTES as usize];
        executable.read_exact(&mut trailer).ok()?;
        let (length, magic) = trailer.split_first_chunk()?;
        if magic != MAGIC {
            return None;
        }
        let bytes = read_before(executable, end, u64::from_le_bytes(*length));
        Some(bytes.ok().and_then(|bytes| postcard::from_bytes(&bytes).ok()).ok_or(Damaged))
    }
}

fn read_before(mut file: impl Read + Seek, end: u64, length: u64) -> io::Result<Vec<u8>> {
    let start = end.checked_sub(length).ok_or(io::ErrorKind::InvalidData)?;
    file.seek(SeekFrom::Start(start))?;
    let mut bytes = vec![0; length as usize];
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;
    use std::io::Cursor;

    use super::*;

    #[test]
    fn a_bundle_gives_back_what_was_read_and_nothing_else() {
        let disk = HashMap::from([("used".into(), b"1".to_vec()), ("other".into(), b"2".to_vec())]);
        let recorder = Recorder::new(&disk);
        recorder.read(Path::new("used"), 9).unwrap();
        let mut executable = b"the bytes of a runner, and more".to_vec();
        assert!(Bundle::<u8>::find(Cursor::new(&executable)).is_none());

        let root = Source::new("main", "text");
        Bundle::new(7u8, [&root].into_iter(), recorder.finish()).append_to(&mut executable);
        let bundle = Bundle::<u8>::find(Cursor::new(&executable)).unwrap().unwrap();
        assert_eq!(bundle.settings, 7);
        assert_eq!(bundle.roots().next().unwrap().text(), "text");
        assert_eq!(bundle.files.read(Path::new("used"), 9).unwrap(), b"1");
        assert_eq!(bundle.files.identify(Path::new("other")), None);

        let cut = &executable[executable.len() - 30..];
        assert!(Bundle::<u8>::find(Cursor::new(cut)).unwrap().is_err());
    }
}
