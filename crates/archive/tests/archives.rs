//! Whole, damaged and oversized archives.

use std::io::Write;

use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder};
use rawzip::{CompressionMethod, ZipArchiveWriter};
use tercet_archive::{
    Error, HEAD_BYTES, Kind, MOST_BYTES, MOST_ENTRIES, MOST_FILE_BYTES, kind, read,
};

type Files<'a> = &'a [(&'a str, &'a [u8])];

fn tar(files: Files) -> Vec<u8> {
    tar_with(tar::Header::new_gnu, files)
}

fn tar_with(new_header: fn() -> tar::Header, files: Files) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for &(name, bytes) in files {
        let mut header = new_header();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, bytes).unwrap();
    }
    builder.into_inner().unwrap()
}

fn tar_gz(files: Files) -> Vec<u8> {
    gzip(&tar(files))
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(files: Files) -> Vec<u8> {
    let mut output = Vec::new();
    let mut archive = ZipArchiveWriter::new(&mut output);
    for &(name, bytes) in files {
        let file = archive.new_file(name).compression_method(CompressionMethod::DEFLATE);
        let (mut entry, config) = file.start().unwrap();
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::fast()));
        writer.write_all(bytes).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    output
}

const HILL: Files = &[
    ("hill/b.RED", b"jmp 0"),
    ("hill/._b.red", b"\0\x05\x16\x07"),
    ("hill/deep/a.red", b"mov 0, 1"),
    ("hill/.old/c.red", b"dat 0"),
    ("hill/index.html", b"<p>"),
    ("red", b"no extension"),
];

#[test]
fn every_format_gives_the_visible_warriors_in_order() {
    let padded = [tar_gz(HILL), vec![0; 500]].concat();
    let v7 = tar_with(tar::Header::new_old, HILL);
    for archive in [tar(HILL), tar_gz(HILL), padded, zip(HILL), gzip(&v7), v7] {
        assert!(kind(&archive[..archive.len().min(HEAD_BYTES)]).unwrap().is_readable());
        let contents = read(&archive, &["red"]).unwrap();
        assert_eq!(contents.passed_over, ["hill/index.html", "red"]);
        let files = contents.files;
        let found: Vec<_> = files.iter().map(|file| (&file.name[..], &file.bytes[..])).collect();
        assert_eq!(found, [HILL[0], HILL[2]]);
    }
}

#[test]
fn a_link_is_not_followed() {
    let mut builder = tar::Builder::new(Vec::new());
    let mut header = tar::Header::new_gnu();
    header.set_entry_type(tar::EntryType::Symlink);
    header.set_size(0);
    builder.append_link(&mut header, "link.red", "other.red").unwrap();
    let contents = read(&builder.into_inner().unwrap(), &["red"]).unwrap();
    assert_eq!(contents.files, []);
    assert_eq!(contents.passed_over, ["link.red"]);
}

#[test]
fn an_archive_that_is_not_read_is_named_by_its_kind() {
    let cases: [(&[u8], Kind, &str); 7] = [
        (b"\xfd7zXZ\0\0\x04", Kind::Xz, "xz"),
        (b"BZh91AY&SY\x01", Kind::Bzip2, "bzip2"),
        (b"7z\xbc\xaf\x27\x1c\0\x04", Kind::SevenZip, "7z"),
        (b"Rar!\x1a\x07\x01\0", Kind::Rar, "RAR"),
        (b"\x28\xb5\x2f\xfd\x04", Kind::Zstd, "zstd"),
        (&gzip(b"mov 0, 1\n"), Kind::Gzip, "gzip"),
        (&gzip(&b"mov 0, 1\n".repeat(1000)), Kind::Gzip, "gzip"),
    ];
    for (bytes, expected, word) in cases {
        assert_eq!(kind(bytes), Some(expected));
        let message = read(bytes, &["red"]).unwrap_err().to_string();
        assert!(message.contains(word) && message.contains("unpack it"), "{message}");
    }
    for text in ["", "BZh9 mov 0, 1", "Rar! dat 0", &"0".repeat(600), &"\0".repeat(600)] {
        assert_eq!(kind(text.as_bytes()), None);
    }
}

#[test]
fn a_zips_names_are_utf8_or_code_page_437() {
    let mut archive = zip(&[("M#ller#.red", b"jmp 0"), ("Zoë.red", b"jmp 0")]);
    for at in 0..archive.len() {
        if archive[at..].starts_with(b"M#ller#") {
            archive[at..at + 7].copy_from_slice(b"M\x81ller\xff");
        }
    }
    let files = read(&archive, &["red"]).unwrap().files;
    assert_eq!([&files[0].name, &files[1].name], ["Müller\u{a0}.red", "Zoë.red"]);
}

#[test]
fn a_cut_or_a_flipped_bit_is_refused_or_changes_no_warrior() {
    for archive in [tar_gz(HILL), zip(HILL)] {
        let whole = read(&archive, &["red"]).unwrap();
        for at in 0..archive.len() {
            assert!(read(&archive[..at], &["red"]).is_err(), "cut at {at}");
            for bit in 0..8 {
                let mut flipped = archive.clone();
                flipped[at] ^= 1 << bit;
                let Ok(contents) = read(&flipped, &["red"]) else { continue };
                // No checksum covers the bit that marks a link, but a link is reported.
                for file in &whole.files {
                    let is_link = contents.passed_over.contains(&file.name);
                    assert!(contents.files.contains(file) || is_link, "bit {bit} at {at}");
                }
                assert!(contents.files.iter().all(|file| whole.files.contains(file)));
            }
        }
    }
}

#[test]
fn a_tar_that_lacks_files_is_damaged() {
    let archive = tar(HILL);
    let end_of_files = archive.len() - 1024;
    for at in 512..end_of_files + 512 {
        assert!(matches!(read(&archive[..at], &["red"]), Err(Error::Damaged(_))), "cut at {at}");
    }
    assert!(matches!(read(&gzip(&archive[..2048]), &["red"]), Err(Error::Damaged(_))));
    for lost in [1024..1536, 1024..3072, end_of_files - 1024..end_of_files - 512] {
        let mut zeroed = archive.clone();
        zeroed[lost].fill(0);
        assert!(matches!(read(&zeroed, &["red"]), Err(Error::Damaged(_))));
    }
}

#[test]
fn a_cut_zip_does_not_pass_for_a_zip_inside_it() {
    let cut = [&zip(HILL)[..60], &zip(&[("inner.red", b"jmp 0")])].concat();
    assert!(matches!(read(&cut, &["red"]), Err(Error::Damaged(_))));
}

#[test]
fn the_limits_hold() {
    let large = vec![b' '; MOST_FILE_BYTES + 1];
    let long = "a".repeat(2000) + ".red";
    for pack in [tar_gz, zip] {
        assert!(read(&pack(&[("a.red", &large[1..])]), &["red"]).is_ok());
        assert!(matches!(read(&pack(&[("a.red", &large)]), &["red"]), Err(Error::FileTooLarge(_))));
        assert!(matches!(read(&pack(&[(&long, b"")]), &["red"]), Err(Error::NameTooLong)));
    }
    let many = tar(&vec![("a.txt", &b""[..]); MOST_ENTRIES + 1]);
    assert!(matches!(read(&many, &["red"]), Err(Error::TooManyEntries)));
}

#[test]
fn an_unwanted_file_counts_towards_the_size_of_a_tar() {
    let bomb = tar_gz(&[("zeros.bin", &vec![0; MOST_BYTES])]);
    assert!(matches!(read(&bomb, &["red"]), Err(Error::TooLarge)));
}
