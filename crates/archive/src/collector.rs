//! Sorts an archive's entries into those that are wanted and the rest, within the limits.

use std::io::Read;

use crate::{Contents, Error, File, LONGEST_NAME, MOST_BYTES, MOST_ENTRIES, MOST_FILE_BYTES};

/// The contents so far, and how much of the limits is used.
pub(crate) struct Collector<'a> {
    extensions: &'a [&'a str],
    contents: Contents,
    entries: usize,
    bytes: usize,
}

impl<'a> Collector<'a> {
    pub fn new(extensions: &'a [&'a str]) -> Self {
        Self { extensions, contents: Contents::default(), entries: 0, bytes: 0 }
    }

    pub fn count_entry(&mut self) -> Result<(), Error> {
        self.entries += 1;
        if self.entries > MOST_ENTRIES { Err(Error::TooManyEntries) } else { Ok(()) }
    }

    /// Returns an entry's name if its content is wanted. If not, it notes the entry as passed over,
    /// unless that is a folder or is hidden.
    pub fn wanted_name(&mut self, path: &str, is_file: bool) -> Result<Option<String>, Error> {
        let path = path.replace('\\', "/");
        let is_hidden = |part: &str| part.starts_with('.') && part != "." && part != "..";
        if path.ends_with('/') || path.split('/').any(is_hidden) {
            return Ok(None);
        }
        let name = path.trim_start_matches("./");
        if !is_file || !self.has_wanted_extension(name) {
            let shortened = &name[..name.floor_char_boundary(LONGEST_NAME)];
            self.contents.passed_over.push(shortened.to_owned());
            return Ok(None);
        }
        if name.len() > LONGEST_NAME {
            return Err(Error::NameTooLong);
        }
        Ok(Some(name.to_owned()))
    }

    fn has_wanted_extension(&self, name: &str) -> bool {
        let Some((_, extension)) = name.rsplit_once('.') else { return false };
        self.extensions.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted))
    }

    pub fn keep(&mut self, name: String, content: impl Read) -> Result<(), Error> {
        let mut bytes = Vec::new();
        content.take(MOST_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > MOST_FILE_BYTES {
            return Err(Error::FileTooLarge(name));
        }
        self.bytes += bytes.len();
        if self.bytes > MOST_BYTES {
            return Err(Error::TooLarge);
        }
        self.contents.files.push(File { name, bytes });
        Ok(())
    }

    pub fn finish(mut self) -> Contents {
        self.contents.files.sort_by(|one, other| one.name.cmp(&other.name));
        self.contents.passed_over.sort();
        self.contents
    }
}
