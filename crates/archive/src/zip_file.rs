//! Zip archives.
//!
//! A zip describes each file twice: in a local header before its content, and in the central
//! directory at the end. The checksum covers only the content, so damage to a name shows only as a
//! difference between the two descriptions.

use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive, ZipFileHeaderRecord, ZipLocalFileHeader};

use crate::Error;
use crate::collector::Collector;

/// The characters of bytes 128 to 255 in code page 437.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

pub(crate) fn read(bytes: &[u8], collector: &mut Collector) -> Result<(), Error> {
    let archive = ZipArchive::from_slice(bytes)?;
    let mut entries = 0;
    let mut first_offset = archive.directory_offset();
    let mut packed_bytes = 0;
    for header in archive.entries() {
        let header = header?;
        collector.count_entry()?;
        entries += 1;
        first_offset = first_offset.min(header.local_header_offset());

        let entry = archive.get_entry(header.wayfinder())?;
        if !agree(&entry.local_header(), &header) {
            return Err(Error::damaged("its directory disagrees with a file's own header"));
        }
        // Entries can share their data, and so make a small archive take very long.
        packed_bytes += entry.data().len();
        if packed_bytes > bytes.len() {
            return Err(Error::damaged("its files overlap"));
        }

        let path = decode_name(header.file_path().as_bytes());
        let Some(name) = collector.wanted_name(&path, !header.mode().is_symlink())? else {
            continue;
        };
        match header.compression_method() {
            _ if header.flags().is_encrypted() => return Err(Error::Unsupported(name)),
            CompressionMethod::STORE => {
                collector.keep(name, entry.verifying_reader(entry.data()))?;
            }
            CompressionMethod::DEFLATE => {
                collector.keep(name, entry.verifying_reader(DeflateDecoder::new(entry.data())))?;
            }
            _ => return Err(Error::Unsupported(name)),
        }
    }
    // If a zip is cut short, the directory that is found may be that of another zip inside it.
    if entries != archive.entries_hint() || first_offset != 0 {
        return Err(Error::damaged("its directory does not list all its files"));
    }
    Ok(())
}

fn agree(local: &ZipLocalFileHeader, central: &ZipFileHeaderRecord) -> bool {
    let with_slashes = |&byte: &u8| if byte == b'\\' { b'/' } else { byte };
    let local_path = local.file_path();
    let central_path = central.file_path();
    let local_name = local_path.as_bytes().iter().map(with_slashes);
    let central_name = central_path.as_bytes().iter().map(with_slashes);
    // A zip that was written as a stream has the checksum after the content instead.
    let checksums_agree = local.flags().has_data_descriptor() || local.crc32() == central.crc32();
    local_name.eq(central_name)
        && local.compression_method() == central.compression_method()
        && checksums_agree
}

/// Names are in code page 437 unless a flag says UTF-8. But many programs write UTF-8 without the
/// flag, and a name in the code page is hardly ever valid UTF-8, so the bytes decide.
fn decode_name(bytes: &[u8]) -> String {
    if let Ok(name) = str::from_utf8(bytes) {
        return name.to_owned();
    }
    let upper_half: Vec<char> = CP437.chars().collect();
    let decode = |&byte: &u8| match byte.checked_sub(128) {
        Some(index) => upper_half[usize::from(index)],
        None => char::from(byte),
    };
    bytes.iter().map(decode).collect()
}
