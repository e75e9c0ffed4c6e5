//! Reads the `.res` file that a resource compiler writes.

use std::collections::BTreeMap;
use std::fmt;

/// An empty entry, with which every 32-bit file starts.
const SIGNATURE: &[u8] = b"\0\0\0\0\x20\0\0\0\xFF\xFF\0\0\xFF\xFF\0\0";
/// So that the resources fit in the address space beside the largest data and stack.
const MAX_BYTES: usize = 128 << 20;
/// A directory counts its entries in 16 bits, and one entry is kept for the version resource.
const MAX_ENTRIES: usize = u16::MAX as usize - 1;

/// Ordered as Windows searches a directory: texts first, by their UTF-16 units.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Name {
    Text(Vec<u16>),
    Number(u16),
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    pub kind: Name,
    pub name: Name,
    pub language: u16,
}

pub(super) type Resources<'a> = BTreeMap<Key, &'a [u8]>;

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Text(units) => write!(f, "{:?}", String::from_utf16_lossy(units)),
            Self::Number(number) => write!(f, "{number}"),
        }
    }
}

pub(super) fn read(bytes: &[u8]) -> Result<Resources<'_>, String> {
    if !bytes.starts_with(SIGNATURE) {
        return Err(what_it_is(bytes).to_owned());
    }
    if bytes.len() > MAX_BYTES {
        return Err(format!("it is larger than {} MiB", MAX_BYTES >> 20));
    }
    let mut resources = Resources::new();
    let mut offset = 0;
    // Some compilers pad the file with zeros, and some leave out the last entry's padding.
    while let Some(rest) = bytes.get(offset..)
        && rest.iter().any(|&byte| byte != 0)
    {
        let (key, data, size) =
            entry(rest).map_err(|reason| format!("the entry at byte {offset} {reason}"))?;
        offset += size.next_multiple_of(4);
        // The signature recurs where files have been joined.
        if key.kind == Name::Number(0) && data.is_empty() {
            continue;
        }
        if resources.contains_key(&key) {
            let Key { kind, name, language } = key;
            return Err(format!(
                "it has two resources of type {kind}, name {name} and language {language}"
            ));
        }
        if resources.len() == MAX_ENTRIES {
            return Err(format!("it has more than {MAX_ENTRIES} resources"));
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

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    /// A name that is not a number is a text.
    fn entry(kind: &str, name: &str, language: u16, data: &[u8]) -> Vec<u8> {
        let mut units = Vec::new();
        for name in [kind, name] {
            match name.parse() {
                Ok(number) => units.extend([0xFFFF, number]),
                Err(_) => units.extend(name.encode_utf16().chain([0])),
            }
        }
        units.resize(units.len().next_multiple_of(2), 0);
        units.extend([0, 0, 0, language, 0, 0, 0, 0]);
        let sizes = [data.len() as u32, 8 + 2 * units.len() as u32];
        let mut bytes = sizes.map(u32::to_le_bytes).concat();
        bytes.extend(units.into_iter().flat_map(u16::to_le_bytes));
        bytes.extend(data);
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        bytes
    }

    fn file(entries: &[Vec<u8>]) -> Vec<u8> {
        [entry("0", "0", 0, b""), entries.concat()].concat()
    }

    fn listing(bytes: &[u8]) -> Vec<String> {
        let line = |(key, data): (Key, &[u8])| {
            format!("{} {} {} {}", key.kind, key.name, key.language, data.escape_ascii())
        };
        read(bytes).unwrap().into_iter().map(line).collect()
    }

    fn sample() -> Vec<u8> {
        file(&[
            entry("10", "7", 1033, b"seven"),
            entry("10", "7", 1031, b"sieben"),
            entry("10", "A_", 0, b""),
            entry("10", "ab", 0, b"x"),
            entry("Notes", "Ω", 9, b"last"),
        ])
    }

    #[test]
    fn entries_come_in_the_order_of_a_directory() {
        let expected = [
            r#""NOTES" "Ω" 9 last"#,
            r#"10 "AB" 0 x"#,
            r#"10 "A_" 0 "#,
            "10 7 1031 sieben",
            "10 7 1033 seven",
        ];
        assert_eq!(listing(&sample()), expected);
    }

    #[test]
    fn files_may_be_empty_joined_padded_or_unpadded() {
        assert!(listing(&file(&[])).is_empty());
        let [a, b] = ["1", "2"].map(|name| file(&[entry("10", name, 0, b"x")]));
        assert_eq!(listing(&[&a[..], &b, &[0; 13]].concat()), ["10 1 0 x", "10 2 0 x"]);
        assert_eq!(listing(&a[..a.len() - 3]), ["10 1 0 x"]);
    }

    #[test]
    fn a_bad_file_gets_its_reason() {
        let twice = file(&[entry("10", "a", 9, b"1"), entry("10", "A", 9, b"2")]);
        let mut short_header = sample();
        short_header[36] = 28;
        let many = (0..=u16::MAX).map(|name| entry("10", &name.to_string(), 0, b""));
        for (bytes, reason) in [
            (&b""[..], "empty"),
            (b"1 RCDATA { \"x\" }", "compiled first"),
            (b"\xFF\xFE1\0", "compiled first"),
            (b"\xFF\x0A\0\xFF\x01\0\x30\x10\x01\0\0\0x", "16-bit"),
            (b"\x4C\x01\x01\0", "COFF"),
            (&sample()[..9], "truncated"),
            (&sample()[..66], "byte 32 is truncated"),
            (&short_header, "byte 32 has a damaged header"),
            (&file(&[entry("10", &"n".repeat(1 << 16), 0, b"")]), "damaged header"),
            (&twice, r#"two resources of type 10, name "A" and language 9"#),
            (&file(&many.collect::<Vec<_>>()), "more than 65534"),
        ] {
            let error = read(bytes).unwrap_err();
            assert!(error.contains(reason), "wanted {reason:?}: {error}");
        }
    }

    #[test]
    fn a_mutated_file_is_refused_or_linked_whole() {
        let mut random = SmallRng::seed_from_u64(1);
        let mut accepted = 0;
        for _ in 0..20_000 {
            let mut bytes = sample();
            for _ in 0..random.random_range(1..4) {
                let at = random.random_range(0..bytes.len());
                bytes[at] = [0, 0xFF, random.random()][random.random_range(0..3)];
            }
            if random.random_ratio(1, 4) {
                bytes.truncate(random.random_range(0..bytes.len()));
            }
            if let Ok(resources) = read(&bytes) {
                let section = crate::pe::resources::section(&resources, 0x1000);
                let is_linked = |data: &&[u8]| memchr::memmem::find(&section, data).is_some();
                assert!(resources.values().all(is_linked));
                accepted += 1;
            }
        }
        assert!((2_000..18_000).contains(&accepted), "{accepted}");
    }
}
