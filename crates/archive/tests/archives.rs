//! Whole, damaged and oversized archives.

use std::io::Write;

use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder};
use rawzip::{CompressionMethod, ZipArchiveWriter};
use tercet_archive::{Error, MOST_BYTES, MOST_ENTRIES, MOST_FILE_BYTES, read};

type Files<'a> = &'a [(&'a str, &'a [u8])];

fn tar(files: Files) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for &(name, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, bytes).unwrap();
    }
    builder.into_inner().unwrap()
}

fn tar_gz(files: Files) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&tar(files)).unwrap();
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
    for archive in [tar(HILL), tar_gz(HILL), padded, zip(HILL)] {
        let files = read(&archive, &["red"]).unwrap();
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
    assert_eq!(read(&builder.into_inner().unwrap(), &["red"]).unwrap(), []);
}

#[test]
fn damage_never_gives_other_content() {
    for archive in [tar_gz(HILL), zip(HILL)] {
        for at in 0..archive.len() {
            assert!(read(&archive[..at], &["red"]).is_err(), "cut at {at}");
            let mut flipped = archive.clone();
            flipped[at] ^= 0x10;
            for file in read(&flipped, &["red"]).unwrap_or_default() {
                assert!(HILL.iter().any(|(_, bytes)| *bytes == file.bytes), "flipped at {at}");
            }
        }
    }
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
