//! Writes a 32-bit Windows executable.
//!
//! The sections are `.text`, `.rdata` (imports), `.rsrc`, `.reloc` and `.data`. The data comes last
//! because it can be huge, and its zero tail is not in the file.

mod imports;
mod resources;
#[cfg(test)]
mod tests;
mod version;

use ::object::pe;
use ::object::write::pe::{NtHeaders, SectionRange, Writer};

use self::imports::ImportTable;
use crate::object::{Object, Target};
use tercet_frame::ir::{Header, Program};
use tercet_frame::res::{self, Key, Name, Resources};

const IMAGE_BASE: u32 = 0x40_0000;
const PAGE: u32 = 0x1000;
const FILE_ALIGNMENT: u32 = 0x200;
/// Every Windows since 95 and NT 4 loads this subsystem version.
const DEFAULT_VERSION: (u16, u16) = (4, 0);
/// From this subsystem version on, Windows refuses an image that has no security cookie.
const NEEDS_COOKIE: (u16, u16) = (6, 3);
/// The value that tells the loader to choose the cookie.
const UNSET_COOKIE: u32 = 0xBB40_E64E;
/// The size of the load configuration, and the offset in it of the cookie's address.
const LOAD_CONFIG: (u32, u32) = (0x48, 0x3C);
/// Scanners take a section for damaged if it is larger than this, or starts beyond it.
const PLAUSIBLE: u32 = 256 << 20;
/// Without it, Windows asks for elevation when the name or the title says "update", "setup" or "install".
const MANIFEST: &[u8] =
    b"<assembly xmlns=\"urn:schemas-microsoft-com:asm.v1\" manifestVersion=\"1.0\">\
    <trustInfo xmlns=\"urn:schemas-microsoft-com:asm.v3\"><security><requestedPrivileges>\
    <requestedExecutionLevel level=\"asInvoker\"/>\
    </requestedPrivileges></security></trustInfo></assembly>";

pub(crate) fn link(object: &Object, program: &Program) -> Vec<u8> {
    let header = &program.header;
    let version = header.version.unwrap_or(DEFAULT_VERSION);
    let has_cookie = version >= NEEDS_COOKIE;
    let imports = ImportTable::new(&object.imports);
    let mut text = object.text.clone();
    let (mut data, data_start) = data_section(&object.data, has_cookie);
    let data_size = data_start + object.data_size;
    let version_info = header.title.as_deref().map(version::info);
    let resources = all_resources(header, version_info.as_deref());

    let config_start = imports.size().next_multiple_of(4);
    let rdata_size = config_start + if has_cookie { LOAD_CONFIG.0 } else { 0 };
    let has_relocations = has_cookie || !object.relocations.is_empty();
    // Zero data that crosses the plausible limit goes on in a second section.
    let has_bss = data_size > PLAUSIBLE && data.len() as u32 <= PLAUSIBLE;
    let optional = [rdata_size > 0, has_relocations, data_size > 0, has_bss];

    let mut file = Vec::new();
    let mut writer = Writer::new(false, PAGE, FILE_ALIGNMENT, &mut file);
    // Without a DOS program, the headers of five sections fit one block of the file.
    writer.reserve_dos_header();
    writer.reserve_nt_headers(pe::IMAGE_NUMBEROF_DIRECTORY_ENTRIES);
    writer.reserve_section_headers(2 + optional.into_iter().map(u16::from).sum::<u16>());
    let headers_size = writer.reserved_len();

    let text_range = writer.reserve_text_section(text.len() as u32);
    let rdata_range = reserve_if(rdata_size > 0, || writer.reserve_rdata_section(rdata_size));
    let rsrc = resources::section(&resources, writer.virtual_len());
    let rsrc_range = writer.reserve_rsrc_section(rsrc.len() as u32);
    let config = rdata_range.virtual_address + config_start;
    let fixups = object.relocations.iter().map(|fixup| text_range.virtual_address + fixup.offset);
    for address in fixups.chain(has_cookie.then_some(config + LOAD_CONFIG.1)) {
        writer.add_reloc(address, pe::IMAGE_REL_BASED_HIGHLOW);
    }
    let reloc_range = reserve_if(has_relocations, || writer.reserve_reloc_section());
    let first_size = if has_bss {
        let room = PLAUSIBLE.saturating_sub(writer.virtual_len());
        room.max((data.len() as u32).next_multiple_of(PAGE)).max(PAGE)
    } else {
        data_size
    };
    data.resize(data.len().next_multiple_of(FILE_ALIGNMENT as usize), 0);
    let data_range =
        reserve_if(data_size > 0, || writer.reserve_data_section(first_size, data.len() as u32));
    reserve_if(has_bss, || writer.reserve_bss_section(data_size - first_size));

    let mut rdata = imports.bytes(rdata_range.virtual_address);
    for (index, start, size) in imports.directories() {
        writer.set_data_directory(index, rdata_range.virtual_address + start, size);
    }
    if has_cookie {
        let (size, cookie) = LOAD_CONFIG;
        rdata.resize(rdata_size as usize, 0);
        add(&mut rdata, config_start, size);
        add(&mut rdata, config_start + cookie, IMAGE_BASE + data_range.virtual_address);
        writer.set_data_directory(pe::IMAGE_DIRECTORY_ENTRY_LOAD_CONFIG, config, size);
    }
    for fixup in &object.relocations {
        let address = match fixup.target {
            Target::Text => text_range.virtual_address,
            Target::Data => data_range.virtual_address + data_start,
            Target::Import(index) => rdata_range.virtual_address + imports.slot(index),
        };
        add(&mut text, fixup.offset, IMAGE_BASE + address);
    }

    writer.write_empty_dos_header().expect("there is memory for the file");
    writer.write_nt_headers(nt_headers(
        header,
        object.stack_bytes,
        version,
        text_range.virtual_address + object.entry,
    ));
    let checksum_offset = writer.nt_headers_offset()
        + std::mem::offset_of!(pe::ImageNtHeaders32, optional_header.check_sum) as u32;
    writer.write_section_headers();
    let after_headers = writer.len()..headers_size as usize;
    for (range, bytes) in [(text_range, &text), (rdata_range, &rdata), (rsrc_range, &rsrc)] {
        writer.write_section(range.file_offset, bytes);
    }
    writer.write_reloc_section();
    writer.write_section(data_range.file_offset, &data);

    let after_sections = [text_range, rdata_range, rsrc_range, reloc_range].map(|range| {
        let start = range.file_offset as usize;
        start + range.virtual_size as usize..start + range.file_size as usize
    });
    for gap in std::iter::once(after_headers).chain(after_sections) {
        file[gap].iter_mut().zip(filler()).for_each(|(byte, filler)| *byte = filler);
    }
    let checksum = checksum(&file);
    add(&mut file, checksum_offset, checksum);
    file
}

fn reserve_if(is_needed: bool, reserve: impl FnOnce() -> SectionRange) -> SectionRange {
    if is_needed { reserve() } else { SectionRange::default() }
}

/// What fills the unused ends of the file's blocks. They are most of a small program, and scanners
/// take a file in which one byte prevails for a truncated one.
fn filler() -> impl Iterator<Item = u8> {
    (0x80..=0xFF).cycle()
}

/// The stored bytes of `.data`, and where the program's data starts in them. The cookie is first.
/// What follows the data must read as zero, so the block's spare room goes in front.
fn data_section(data: &[u8], has_cookie: bool) -> (Vec<u8>, u32) {
    let data = &data[..data.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    let mut bytes = if has_cookie { UNSET_COOKIE.to_le_bytes().to_vec() } else { Vec::new() };
    // A start on a cache line keeps the speed of a program independent of its strings' lengths.
    let room = data.len().next_multiple_of(64);
    let start = (bytes.len() + room).next_multiple_of(FILE_ALIGNMENT as usize) - room;
    bytes.extend(filler().take(start - bytes.len()));
    bytes.extend(data);
    (bytes, start as u32)
}

/// Those of the `.res` file, and the version resource and the manifest unless that file has its own.
fn all_resources<'a>(header: &'a Header, version_info: Option<&'a [u8]>) -> Resources<'a> {
    let read = |bytes| res::read(bytes).expect("the front end has checked the resources");
    let mut resources = header.resources.as_deref().map(read).unwrap_or_default();
    for (kind, data) in [(pe::RT_VERSION, version_info), (pe::RT_MANIFEST, Some(MANIFEST))] {
        let kind = Name::Number(kind);
        if let Some(data) = data
            && resources.keys().all(|key| key.kind != kind)
        {
            let key = Key { kind, name: Name::Number(1), language: version::LANGUAGE };
            resources.insert(key, data);
        }
    }
    resources
}

fn nt_headers(header: &Header, stack_bytes: u32, version: (u16, u16), entry: u32) -> NtHeaders {
    NtHeaders {
        machine: pe::IMAGE_FILE_MACHINE_I386,
        time_date_stamp: 0,
        characteristics: pe::IMAGE_FILE_EXECUTABLE_IMAGE | pe::IMAGE_FILE_32BIT_MACHINE,
        // Windows applies compatibility fixes to what very old linkers made.
        major_linker_version: 6,
        minor_linker_version: 0,
        address_of_entry_point: entry,
        image_base: IMAGE_BASE.into(),
        major_operating_system_version: DEFAULT_VERSION.0,
        minor_operating_system_version: DEFAULT_VERSION.1,
        major_image_version: 0,
        minor_image_version: 0,
        major_subsystem_version: version.0,
        minor_subsystem_version: version.1,
        subsystem: if header.is_gui {
            pe::IMAGE_SUBSYSTEM_WINDOWS_GUI
        } else {
            pe::IMAGE_SUBSYSTEM_WINDOWS_CUI
        },
        dll_characteristics: pe::IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE
            | pe::IMAGE_DLLCHARACTERISTICS_NX_COMPAT
            | pe::IMAGE_DLLCHARACTERISTICS_TERMINAL_SERVER_AWARE,
        size_of_stack_reserve: stack_bytes.into(),
        size_of_stack_commit: PAGE.into(),
        size_of_heap_reserve: 1 << 20,
        size_of_heap_commit: PAGE.into(),
    }
}

/// Adds to the 32 bits at `offset`.
fn add(bytes: &mut [u8], offset: u32, value: u32) {
    let field = bytes[offset as usize..].first_chunk_mut().expect("the field is in the section");
    *field = u32::from_le_bytes(*field).wrapping_add(value).to_le_bytes();
}

/// The one's complement sum of the 16-bit words, plus the length. The checksum field must be zero.
fn checksum(file: &[u8]) -> u32 {
    let words = file.as_chunks().0.iter().map(|&word| u64::from(u16::from_le_bytes(word)));
    let mut sum: u64 = words.sum();
    while sum > 0xFFFF {
        sum = (sum & 0xFFFF) + (sum >> 16);
    }
    sum as u32 + file.len() as u32
}
