//! Reads the `.res` file that a resource compiler writes.

use std::collections::BTreeMap;
use std::fmt;

/// An empty entry, with which every 32-bit file starts.
const SIGNATURE: &[u8] = b"\0\0\0\0\x20\0\0\0\xFF\xFF\0\0\xFF\xFF\0\0";
/// So that the resources fit in the address space beside the largest data and stack.
const MAX_BYTES: usize = 128 << 20;
/// A directory counts its entries in 16 bits, and two are kept for the version and the manifest.
const MAX_ENTRIES: usize = u16::MAX as usize - 2;

/// Ordered as Windows searches a directory: texts first, by their UTF-16 units.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Name {
    /// In capitals.
    Text(Vec<u16>),
    /// An ordinal.
    Number(u16),
}

/// What tells one resource from all others.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    /// Its type.
    pub kind: Name,
    /// Its name within the type.
    pub name: Name,
    /// A Windows language identifier.
    pub language: u16,
}

/// The data of each resource.
pub type Resources<'a> = BTreeMap<Key, &'a [u8]>;

/// Why a file cannot be linked.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each has its message")]
pub enum Error {
    #[error("{0}")]
    OtherFormat(&'static str),
    #[error("it is larger than {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("the entry at byte {offset} {reason}")]
    BadEntry { offset: usize, reason: &'static str },
    #[error("it has two resources of type {}, name {} and language {}", .0.kind, .0.name, .0.language)]
    Repeated(Key),
    #[error("it has more than {MAX_ENTRIES} resources")]
    TooMany,
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Text(units) => write!(f, "{:?}", String::from_utf16_lossy(units)),
            Self::Number(number) => write!(f, "{number}"),
        }
    }
}

/// The resources in a file's bytes.
pub fn read(bytes: &[u8]) -> Result<Resources<'_>, Error> {
    if !bytes.starts_with(SIGNATURE) {
        return Err(Error::OtherFormat(what_it_is(bytes)));
    }
    if bytes.len() > MAX_BYTES {
        return Err(Error::TooLarge);
    }
    let mut resources = Resources::new();
    let mut offset = 0;
    // Some compilers pad the file with zeros, and some leave out the last entry's padding.
    while let Some(rest) = bytes.get(offset..)
        && rest.iter().any(|&byte| byte != 0)
    {
        let (key, data, size) = entry(rest).map_err(|reason| Error::BadEntry { offset, reason })?;
        offset += size.next_multiple_of(4);
        // The signature recurs where files have been joined.
        if key.kind == Name::Number(0) && data.is_empty() {
            continue;
        }
        if resources.contains_key(&key) {
            return Err(Error::Repeated(key));
        }
        if resources.len() == MAX_ENTRIES {
            return Err(Error::TooMany);
        }
        resources.insert(key, data);
    }
    Ok(resources)
}

fn what_it_is(bytes: &[u8]) -> &'static str {
    match bytes {
        [] => "it is empty",
        _ if SIGNATURE.starts_with(bytes) => "it is truncated",
        [0x4C, 0x01, ..] | [0x64, 0x86, ..] => {
            "it is a COFF object, not a .res file (give windres `-O res`)"
        }
        // A numeric type. With $FE after it, this is the byte order mark of a script.
        [0xFF, ..=0xFD, ..] => "it is a 16-bit .res file; compile its script for Win32",
        _ => "it is not a 32-bit .res file (a resource script must be compiled first)",
    }
}

/// The first entry of `bytes`: its key, its data, and its size without padding.
fn entry(bytes: &[u8]) -> Result<(Key, &[u8], usize), &'static str> {
    const TRUNCATED: &str = "is truncated";
    let size = |offset: usize| {
        let field = bytes.get(offset..).and_then(<[u8]>::first_chunk).ok_or(TRUNCATED);
        field.map(|&field| u32::from_le_bytes(field) as usize)
    };
    let (data_size, header_size) = (size(0)?, size(4)?);
    let (header, rest) = bytes.split_at_checked(header_size).ok_or(TRUNCATED)?;
    let data = rest.get(..data_size).ok_or(TRUNCATED)?;
    Ok((key(header).ok_or("has a damaged header")?, data, header_size + data_size))
}

/// After the two sizes come the type, the name, padding, and 16 bytes with the language in them.
fn key(header: &[u8]) -> Option<Key> {
    let mut units = header.get(8..)?.as_chunks().0.iter().map(|&unit| u16::from_le_bytes(unit));
    let count = units.len();
    let (kind, name) = (name(&mut units)?, name(&mut units)?);
    let padding = (count - units.len()) % 2;
    let language = units.nth(padding + 3)?;
    (units.len() >= 4).then_some(Key { kind, name, language })
}

fn name(units: &mut impl Iterator<Item = u16>) -> Option<Name> {
    let mut unit = units.next()?;
    if unit == 0xFFFF {
        return units.next().map(Name::Number);
    }
    let mut text = Vec::new();
    while unit != 0 {
        // `FindResource` looks for the name in capitals.
        text.push(u8::try_from(unit).map_or(unit, |byte| byte.to_ascii_uppercase().into()));
        unit = units.next()?;
    }
    (text.len() <= u16::MAX.into()).then_some(Name::Text(text))
}
