//! `.res` files, from their reading to the resource section.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use tercet_frame::res::{Key, read};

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
        (&file(&many.collect::<Vec<_>>()), "more than 65533"),
    ] {
        let error = read(bytes).unwrap_err().to_string();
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
            let section = super::resources::section(&resources, 0x1000);
            let is_linked = |data: &&[u8]| memchr::memmem::find(&section, data).is_some();
            assert!(resources.values().all(is_linked));
            accepted += 1;
        }
    }
    assert!((2_000..18_000).contains(&accepted), "{accepted}");
}
