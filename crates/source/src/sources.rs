//! The files of one compilation, and places in them.

use std::borrow::Cow;
use std::ops::{Index, Range};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use crate::decode::decode;

/// The largest file that is read as source. It also keeps every offset within a `u32`.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// Names one file of a [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The file.
    pub file: FileId,
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Span {
    /// The span of `range` in `file`.
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    /// From this span's start to `other`'s end, or this span if `other` does not follow it.
    pub fn to(self, other: Span) -> Self {
        if self.file == other.file { Self { end: self.end.max(other.end), ..self } } else { self }
    }

    /// The span as an index into the text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A line and a column, both counted from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

/// One file's text, with LF line ends whatever the file had.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    path: PathBuf,
    text: String,
    encoding: &'static Encoding,
    line_starts: Vec<u32>,
}

impl Source {
    /// Decodes a file saved as UTF-8, UTF-16, Latin-1 or Windows-1252. Messages call it `name`.
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Self {
        let (text, encoding) = decode(bytes.as_ref());
        let after_newlines = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_newlines).collect();
        let name = name.into();
        Self { path: PathBuf::from(&name), name, text, encoding, line_starts }
    }

    /// As [`Source::new`], for a file that others may be found beside.
    pub fn from_file(path: &Path, bytes: impl AsRef<[u8]>) -> Self {
        Self { path: path.to_owned(), ..Self::new(path.display().to_string(), bytes) }
    }

    /// Where the file is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Gives text from this file its original bytes back. UTF-16 comes out as UTF-8.
    pub fn encode<'a>(&self, text: &'a str) -> Cow<'a, [u8]> {
        self.encoding.encode(text).0
    }

    /// The line, counted from 1, that holds the byte at `offset`.
    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The bytes of a line, counted from 1, without its end. Lines past the last are empty.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start_of = |index: usize| self.line_starts.get(index).map(|&start| start as usize);
        let length = self.text.len();
        start_of(line.saturating_sub(1)).unwrap_or(length)
            ..start_of(line.max(1)).map_or(length, |next| next - 1)
    }

    /// Where the byte at `offset` stands.
    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_of(offset);
        let before = self.line_range(line).start..self.text.floor_char_boundary(offset as usize);
        Position { line, column: self.text[before].chars().count() + 1 }
    }
}

/// All the files that spans may point into.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    /// Adds a file.
    pub fn add(&mut self, source: Source) -> FileId {
        self.0.push(source);
        FileId(self.0.len() as u32 - 1)
    }

    /// Every file, in the order of adding.
    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.0.len() as u32).map(FileId)
    }

    /// The text of a span.
    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }
}

impl Index<FileId> for Sources {
    type Output = Source;

    fn index(&self, file: FileId) -> &Source {
        &self.0[file.0 as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters() {
        let source = Source::new("a", "x\r\né y");
        assert_eq!(source.position(5), Position { line: 2, column: 3 });
        assert_eq!(&source.text()[source.line_range(2)], "é y");
        assert!(source.line_range(9).is_empty());
    }

    #[test]
    fn code_page_bytes_survive_a_round_trip() {
        let bytes: Vec<u8> = (0x20..=0xff).collect();
        let source = Source::new("a", &bytes);
        assert_eq!(source.encode(source.text()), bytes);
    }
}
