//! Reads files out of a `.tar.gz`, `.tar` or `.zip` that is in memory. Knows nothing of the disk, so
//! no name in an archive can do harm, and nothing of what the files mean.
//!
//! ```
//! let mut tar = tar::Builder::new(Vec::new());
//! for name in ["nano/imp.red", "nano/._imp.red", "nano/index.html"] {
//!     let mut header = tar::Header::new_gnu();
//!     header.set_size(8);
//!     tar.append_data(&mut header, name, &b"mov 0, 1"[..])?;
//! }
//! let contents = tercet_archive::read(&tar.into_inner()?, &["red"])?;
//! assert_eq!(contents.files.len(), 1);
//! assert_eq!(contents.files[0].name, "nano/imp.red");
//! assert_eq!(contents.passed_over, ["nano/index.html"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod collector;
mod kind;
mod tar_file;
mod zip_file;

use std::io;

use collector::Collector;
pub use kind::{EXTENSIONS, HEAD_BYTES, Kind, is_archive, kind};

/// The largest archive, packed or unpacked. Of a zip, only the wanted files are unpacked.
pub const MOST_BYTES: usize = 64 << 20;
/// The largest wanted file.
pub const MOST_FILE_BYTES: usize = 1 << 20;
/// The most entries of any kind.
pub const MOST_ENTRIES: usize = 50_000;
/// The longest name of a wanted file, in bytes.
pub const LONGEST_NAME: usize = 1024;

/// Why an archive cannot be read.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error("it is not a .tar.gz, .tar or .zip archive")]
    UnknownFormat,
    #[error("it is {0}; unpack it first, as Tercet reads only .tar.gz, .tar and .zip archives")]
    UnreadKind(Kind),
    #[error("it is damaged ({0})")]
    Damaged(String),
    #[error("it holds more than the limit of {} MiB", MOST_BYTES >> 20)]
    TooLarge,
    #[error("it has more than the limit of {MOST_ENTRIES} entries")]
    TooManyEntries,
    #[error("a name in it is over the limit of {LONGEST_NAME} bytes")]
    NameTooLong,
    #[error("`{0}` in it is over the limit of {limit} MiB", limit = MOST_FILE_BYTES >> 20)]
    FileTooLarge(String),
    #[error("`{0}` in it is encrypted, or packed by another method than deflate")]
    Unsupported(String),
}

impl Error {
    fn damaged(reason: &str) -> Self {
        Self::Damaged(reason.to_owned())
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}

impl From<rawzip::Error> for Error {
    fn from(error: rawzip::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}

/// A file from an archive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// Its path, with `/` between the parts. It is only a label, and may hold `..`.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

/// What an archive holds, at any depth, in the order of the names.
///
/// Neither list has hidden files, such as the `._NAME.red` that macOS adds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Contents {
    /// The files that have one of the wanted extensions.
    pub files: Vec<File>,
    /// The names of the other files, and of links, which are never followed.
    pub passed_over: Vec<String>,
}

/// Unpacks the files that have one of the extensions. A damaged archive gives none of them.
pub fn read(archive: &[u8], extensions: &[&str]) -> Result<Contents, Error> {
    if archive.len() > MOST_BYTES {
        return Err(Error::TooLarge);
    }
    let mut collector = Collector::new(extensions);
    match kind(archive).ok_or(Error::UnknownFormat)? {
        Kind::TarGz | Kind::Gzip => tar_file::read_gzipped(archive, &mut collector)?,
        Kind::Tar => tar_file::read(archive, &mut collector)?,
        Kind::Zip => zip_file::read(archive, &mut collector)?,
        other => return Err(Error::UnreadKind(other)),
    }
    Ok(collector.finish())
}
