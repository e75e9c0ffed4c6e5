//! The version resource, which holds the program's title.

/// US English, which Windows falls back on.
pub(super) const LANGUAGE: u16 = 0x409;
const UTF_16: u16 = 1200;
/// In characters. The resource gives its own size in 16 bits.
const MAX_TITLE: usize = 4096;

/// A `VS_VERSIONINFO`.
pub(super) fn info(title: &str) -> Vec<u8> {
    let title = wide(&title.chars().take(MAX_TITLE).collect::<String>());
    let strings = ["FileDescription", "ProductName"].map(|key| node(key, Value::Text(&title), &[]));
    let table = node(&format!("{LANGUAGE:04X}{UTF_16:04X}"), Value::Text(&[]), &strings);
    let translation = [LANGUAGE, UTF_16].map(u16::to_le_bytes).concat();
    let translation = node("Translation", Value::Binary(&translation), &[]);
    // `VS_FIXEDFILEINFO`: the signature and format, no version or flag, a Win32 application, no date.
    let fixed = [0xFEEF_04BD, 0x1_0000, 0, 0, 0, 0, 0x3F, 0, 4, 1, 0, 0, 0];
    let children = [
        node("StringFileInfo", Value::Text(&[]), &[table]),
        node("VarFileInfo", Value::Text(&[]), &[translation]),
    ];
    node("VS_VERSION_INFO", Value::Binary(&fixed.map(u32::to_le_bytes).concat()), &children)
}

enum Value<'a> {
    Text(&'a [u8]),
    Binary(&'a [u8]),
}

fn node(key: &str, value: Value, children: &[Vec<u8>]) -> Vec<u8> {
    let (value, length, is_text) = match value {
        Value::Text(bytes) => (bytes, bytes.len() / 2, true),
        Value::Binary(bytes) => (bytes, bytes.len(), false),
    };
    let mut bytes = [0, length as u16, is_text.into()].map(u16::to_le_bytes).concat();
    bytes.extend(wide(key));
    for part in [value].into_iter().chain(children.iter().map(Vec::as_slice)) {
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        bytes.extend(part);
    }
    let size = bytes.len() as u16;
    bytes[..2].copy_from_slice(&size.to_le_bytes());
    bytes
}

fn wide(text: &str) -> Vec<u8> {
    text.encode_utf16().chain([0]).flat_map(u16::to_le_bytes).collect()
}
