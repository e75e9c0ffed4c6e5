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
//! let files = tercet_archive::read(&tar.into_inner()?, &["red"])?;
//! assert_eq!(files.len(), 1);
//! assert_eq!(files[0].name, "nano/imp.red");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::io::{self, Read};

use flate2::bufread::{DeflateDecoder, GzDecoder};
use rawzip::{CompressionMethod, ZipArchive};

/// The largest archive, packed or unpacked. Of a zip, only the wanted files are unpacked.
pub const MOST_BYTES: usize = 64 << 20;
/// The largest wanted file.
pub const MOST_FILE_BYTES: usize = 1 << 20;
/// The most entries of any kind.
pub const MOST_ENTRIES: usize = 50_000;
/// The longest name of a wanted file, in bytes.
pub const LONGEST_NAME: usize = 1024;
/// How many of a file's first bytes [`is_archive`] looks at.
pub const HEAD_BYTES: usize = 262;

/// Why an archive cannot be read.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error("it is not a .tar.gz, .tar or .zip archive")]
    UnknownFormat,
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

enum Format {
    Gzip,
    Tar,
    Zip,
}

fn format(head: &[u8]) -> Option<Format> {
    match head {
        [0x1f, 0x8b, ..] => Some(Format::Gzip),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Format::Zip),
        // A text may have the word there too, but it has no zero byte.
        _ if head.get(257..262) == Some(b"ustar") && head[..257].contains(&0) => Some(Format::Tar),
        _ => None,
    }
}

/// Whether a file that starts with these bytes is an archive.
pub fn is_archive(head: &[u8]) -> bool {
    format(head).is_some()
}

/// The files that have one of the extensions, at any depth, in the order of their names.
///
/// Links and hidden files are passed over, such as the `._NAME.red` that macOS adds.
pub fn read(archive: &[u8], extensions: &[&str]) -> Result<Vec<File>, Error> {
    if archive.len() > MOST_BYTES {
        return Err(Error::TooLarge);
    }
    let mut found = Found { extensions, files: Vec::new(), entries: 0, bytes: 0 };
    match format(archive).ok_or(Error::UnknownFormat)? {
        Format::Gzip => read_tar(&gunzip(archive)?, &mut found)?,
        Format::Tar => read_tar(archive, &mut found)?,
        Format::Zip => read_zip(archive, &mut found)?,
    }
    found.files.sort_by(|one, other| one.name.cmp(&other.name));
    Ok(found.files)
}

/// Several gzip streams may follow each other, and padding may follow the last.
fn gunzip(mut packed: &[u8]) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    while matches!(format(packed), Some(Format::Gzip)) {
        let room = MOST_BYTES - bytes.len();
        GzDecoder::new(&mut packed).take(room as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > MOST_BYTES {
            return Err(Error::TooLarge);
        }
    }
    Ok(bytes)
}

fn read_tar(bytes: &[u8], found: &mut Found) -> Result<(), Error> {
    for entry in tar::Archive::new(bytes).entries()? {
        let entry = entry?;
        let wanted = found.next_entry(&entry.path_bytes())?;
        if let Some(name) = wanted.filter(|_| entry.header().entry_type().is_file()) {
            found.keep(name, entry)?;
        }
    }
    Ok(())
}

fn read_zip(bytes: &[u8], found: &mut Found) -> Result<(), Error> {
    let archive = ZipArchive::from_slice(bytes)?;
    let mut packed_bytes = 0;
    for header in archive.entries() {
        let header = header?;
        let wanted = found.next_entry(header.file_path().as_bytes())?;
        let Some(name) = wanted.filter(|_| !header.mode().is_symlink()) else { continue };
        let entry = archive.get_entry(header.wayfinder())?;
        // Entries can share their data, and so make a small archive take very long.
        packed_bytes += entry.data().len();
        if packed_bytes > bytes.len() {
            return Err(Error::Damaged("its files overlap".to_owned()));
        }
        match header.compression_method() {
            _ if header.flags().is_encrypted() => return Err(Error::Unsupported(name)),
            CompressionMethod::STORE => found.keep(name, entry.verifying_reader(entry.data()))?,
            CompressionMethod::DEFLATE => {
                found.keep(name, entry.verifying_reader(DeflateDecoder::new(entry.data())))?;
            }
            _ => return Err(Error::Unsupported(name)),
        }
    }
    Ok(())
}

/// The wanted files so far, and how much of the limits is used.
struct Found<'a> {
    extensions: &'a [&'a str],
    files: Vec<File>,
    entries: usize,
    bytes: usize,
}

impl Found<'_> {
    /// Counts an entry, and returns its name if that is a wanted one.
    fn next_entry(&mut self, path: &[u8]) -> Result<Option<String>, Error> {
        self.entries += 1;
        if self.entries > MOST_ENTRIES {
            return Err(Error::TooManyEntries);
        }
        let extension = path.rsplit(|&byte| byte == b'.').next().unwrap_or_default();
        let is_known = |known: &&str| extension.eq_ignore_ascii_case(known.as_bytes());
        if extension.len() == path.len() || !self.extensions.iter().any(is_known) {
            return Ok(None);
        }
        if path.len() > LONGEST_NAME {
            return Err(Error::NameTooLong);
        }
        let name = String::from_utf8_lossy(path).replace('\\', "/");
        let is_hidden = |part: &str| part.starts_with('.') && part != "." && part != "..";
        if name.split('/').any(is_hidden) {
            return Ok(None);
        }
        Ok(Some(name.trim_start_matches("./").to_owned()))
    }

    fn keep(&mut self, name: String, content: impl Read) -> Result<(), Error> {
        let mut bytes = Vec::new();
        content.take(MOST_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > MOST_FILE_BYTES {
            return Err(Error::FileTooLarge(name));
        }
        self.bytes += bytes.len();
        if self.bytes > MOST_BYTES {
            return Err(Error::TooLarge);
        }
        self.files.push(File { name, bytes });
        Ok(())
    }
}
