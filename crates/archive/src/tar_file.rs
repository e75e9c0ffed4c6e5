//! Tar archives, plain or packed by gzip.
//!
//! A tar is a series of blocks of 512 bytes: for each file a header and its content, and at the end
//! two blocks of zeros. Nothing counts the files, so only those zeros show that none was cut off.

use std::io::Read;

use flate2::bufread::GzDecoder;

use crate::collector::Collector;
use crate::kind::GZIP_MAGIC;
use crate::{Error, Kind, MOST_BYTES};

pub(crate) const BLOCK: usize = 512;

/// Whether these bytes start with a file's header.
pub(crate) fn starts_with_header(bytes: &[u8]) -> bool {
    // A text may have the word there too, but it has no zero byte.
    let has_magic = bytes.get(257..262) == Some(b"ustar") && bytes[..257].contains(&0);
    // The oldest format, v7, has no magic word.
    has_magic || bytes.get(..BLOCK).is_some_and(has_right_checksum)
}

fn has_right_checksum(block: &[u8]) -> bool {
    let stored = tar::Header::from_byte_slice(block);
    let mut computed = stored.clone();
    computed.set_cksum();
    block.contains(&0) && stored.cksum().is_ok_and(|sum| computed.cksum().ok() == Some(sum))
}

/// Whether unpacked bytes are a tar, which may be an empty one.
pub(crate) fn is_tar(bytes: &[u8]) -> bool {
    starts_with_header(bytes) || bytes.get(..BLOCK).is_some_and(is_zeros)
}

fn is_zeros(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}

/// Several gzip streams may follow each other, and padding may follow the last.
pub(crate) fn read_gzipped(mut packed: &[u8], collector: &mut Collector) -> Result<(), Error> {
    let mut bytes = Vec::new();
    while packed.starts_with(GZIP_MAGIC) {
        let room = MOST_BYTES - bytes.len();
        GzDecoder::new(&mut packed).take(room as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > MOST_BYTES {
            return Err(Error::TooLarge);
        }
    }
    if !is_tar(&bytes) {
        return Err(Error::UnreadKind(Kind::Gzip));
    }
    read(&bytes, collector)
}

pub(crate) fn read(bytes: &[u8], collector: &mut Collector) -> Result<(), Error> {
    let mut end_of_files = 0;
    for entry in tar::Archive::new(bytes).entries()? {
        let entry = entry?;
        let content_end = entry.raw_file_position().saturating_add(entry.header().entry_size()?);
        end_of_files = content_end.min(bytes.len() as u64).next_multiple_of(BLOCK as u64) as usize;

        collector.count_entry()?;
        let kind = entry.header().entry_type();
        if kind.is_dir() || kind.is_pax_global_extensions() {
            continue;
        }
        let path = decode_name(&entry.path_bytes());
        if let Some(name) = collector.wanted_name(&path, kind.is_file())? {
            collector.keep(name, entry)?;
        }
    }
    check_end(bytes.get(end_of_files..).unwrap_or_default())
}

/// Checks what follows the last file. Reading stops at the first block of zeros, so a header that
/// damage has turned to zeros would otherwise hide all the files after it.
fn check_end(rest: &[u8]) -> Result<(), Error> {
    if rest.len() < BLOCK {
        return Err(Error::damaged("it is cut short"));
    }
    let (end_mark, padding) = rest.split_at(rest.len().min(2 * BLOCK));
    if !is_zeros(end_mark) || padding.chunks(BLOCK).any(starts_with_header) {
        return Err(Error::damaged("files follow the mark of its end"));
    }
    Ok(())
}

/// A tar does not say how its names are encoded. Before UTF-8, most systems used Latin-1.
fn decode_name(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(name) => name.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    }
}
