//! Forgives a file's form: its encoding, byte-order mark, line ends and the padding at its end.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Returns the text, with LF line ends, and the encoding that it was saved in.
pub(crate) fn decode(bytes: &[u8]) -> (String, &'static Encoding) {
    let (encoding, body) = match Encoding::for_bom(bytes) {
        // Editors leave a UTF-8 mark on text that was later edited in a code page.
        Some((encoding, length)) if encoding == UTF_8 => {
            (guess(&bytes[length..]), &bytes[length..])
        }
        Some((encoding, length)) => (encoding, &bytes[length..]),
        None => (guess(bytes), bytes),
    };
    let (text, _) = encoding.decode_without_bom_handling(body);
    // The replacement character is what half a UTF-16 unit, such as a lone Ctrl-Z byte, becomes.
    let text = match encoding.output_encoding() != encoding && body.len() % 2 == 1 {
        true => text.strip_suffix('\u{fffd}').unwrap_or(&text),
        false => &text,
    };
    (unify_line_ends(without_padding(text)), encoding)
}

/// Windows-1252 is the last resort: it covers Latin-1's letters and gives every byte a character.
fn guess(bytes: &[u8]) -> &'static Encoding {
    // Padding tells nothing, but the first zero of it may be half of the last character.
    let unpadded = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 2);
    let (pairs, _) = bytes[..bytes.len().min(unpadded).min(512)].as_chunks::<2>();
    let mostly_zero = |side: usize| {
        let ascii = pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0);
        ascii.count() * 2 > pairs.len()
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// DOS ends a file with Ctrl-Z, and some transfers and archives pad it with those or with zeros.
fn without_padding(text: &str) -> &str {
    let padding = text.trim_end_matches(['\x1a', '\0', '\r', '\n', ' ', '\t']).len();
    match text[padding..].find(['\x1a', '\0']) {
        Some(at) => &text[..padding + at],
        None => text,
    }
}

/// CRs in front of an LF belong to it, as a file converted twice has two of them.
fn unify_line_ends(text: &str) -> String {
    let mut unified = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find('\r') {
        unified.push_str(&rest[..at]);
        let after = rest[at..].trim_start_matches('\r');
        if !after.starts_with('\n') {
            unified.extend(std::iter::repeat_n('\n', rest.len() - at - after.len()));
        }
        rest = after;
    }
    unified + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = ";name Zoë\n\nmov 0, 1\n";

    fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    }

    #[test]
    fn every_saved_form_gives_the_clean_text() {
        let marked = format!("\u{feff}{CLEAN}");
        let forms = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(CLEAN, u16::to_le_bytes),
            utf16(CLEAN, u16::to_be_bytes),
            [utf16(&marked, u16::to_le_bytes), vec![0x1a]].concat(),
            b";name Zo\xeb\n\nmov 0, 1\n".to_vec(),
            CLEAN.replace('\n', "\r\n").into_bytes(),
            CLEAN.replace('\n', "\r\r\n").into_bytes(),
            CLEAN.replace('\n', "\r").into_bytes(),
            format!("{CLEAN}\x1a").into_bytes(),
            format!("{CLEAN}\x1a\x1a\r\n").into_bytes(),
            format!("{CLEAN}\0").into_bytes(),
            format!("{CLEAN}\0\0\r\n").into_bytes(),
            [CLEAN.into(), vec![0; 500]].concat(),
            [utf16(CLEAN, u16::to_le_bytes), vec![0; 501]].concat(),
            [utf16(CLEAN, u16::to_be_bytes), vec![0; 500]].concat(),
        ];
        for form in forms {
            assert_eq!(decode(&form).0, CLEAN, "{form:?}");
        }
    }

    #[test]
    fn padding_inside_the_text_stays() {
        assert_eq!(decode(b"abc\0def").0, "abc\0def");
        assert_eq!(decode(b"a\x1ab").0, "a\x1ab");
    }
}
