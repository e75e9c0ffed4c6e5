//! Tells the kind of an archive from its first bytes.

use std::fmt;
use std::io::Read;

use flate2::bufread::MultiGzDecoder;

use crate::tar_file::{self, BLOCK};

/// How many of a file's first bytes [`kind`] needs.
pub const HEAD_BYTES: usize = 4096;

/// The usual extensions of all the kinds, in lower case. A file that has one is meant as an
/// archive, even if its first bytes are damaged.
pub const EXTENSIONS: &[&str] =
    &["zip", "tar", "tgz", "gz", "xz", "txz", "bz2", "tbz2", "7z", "rar", "zst"];

pub(crate) const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

/// A kind of archive or packed file. It displays as words such as "a zip archive".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Kind {
    Zip,
    Tar,
    TarGz,
    /// One file packed by gzip, such as `imp.red.gz`.
    Gzip,
    Xz,
    Bzip2,
    SevenZip,
    Rar,
    Zstd,
    /// The `.Z` of Unix's `compress`.
    Compress,
}

impl Kind {
    /// Whether [`read`](crate::read) unpacks it.
    pub fn is_readable(self) -> bool {
        matches!(self, Self::Zip | Self::Tar | Self::TarGz)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Zip => "a zip archive",
            Self::Tar => "a tar archive",
            Self::TarGz => "a .tar.gz archive",
            Self::Gzip => "a single file packed by gzip",
            Self::Xz => "an xz archive",
            Self::Bzip2 => "a bzip2 archive",
            Self::SevenZip => "a 7z archive",
            Self::Rar => "a RAR archive",
            Self::Zstd => "a zstd archive",
            Self::Compress => "a .Z archive, packed by compress",
        })
    }
}

/// The kind of a file that starts with these bytes, if it is an archive.
pub fn kind(head: &[u8]) -> Option<Kind> {
    match head {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Kind::Zip),
        _ if head.starts_with(GZIP_MAGIC) => Some(gzip_kind(head)),
        _ if head.starts_with(b"\xfd7zXZ\0") => Some(Kind::Xz),
        _ if head.starts_with(b"7z\xbc\xaf\x27\x1c") => Some(Kind::SevenZip),
        _ if head.starts_with(b"Rar!\x1a\x07") => Some(Kind::Rar),
        _ if head.starts_with(b"\x28\xb5\x2f\xfd") => Some(Kind::Zstd),
        _ if head.starts_with(b"\x1f\x9d") => Some(Kind::Compress),
        _ if is_bzip2(head) => Some(Kind::Bzip2),
        _ if tar_file::starts_with_header(head) => Some(Kind::Tar),
        _ => None,
    }
}

/// Whether a file that starts with these bytes is an archive of any kind, readable or not.
pub fn is_archive(head: &[u8]) -> bool {
    kind(head).is_some()
}

/// A text may start with `BZh9` too, so the mark of the first block, or of the end, must follow.
fn is_bzip2(head: &[u8]) -> bool {
    match head {
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] => {
            rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17\x72\x45\x38\x50\x90")
        }
        _ => false,
    }
}

/// Unpacks one block to see whether a tar is inside. If that fails, the file counts as a
/// `.tar.gz`, and reading all of it will tell what is wrong.
fn gzip_kind(head: &[u8]) -> Kind {
    let mut block = Vec::new();
    match MultiGzDecoder::new(head).take(BLOCK as u64).read_to_end(&mut block) {
        Ok(_) if !tar_file::is_tar(&block) => Kind::Gzip,
        _ => Kind::TarGz,
    }
}
