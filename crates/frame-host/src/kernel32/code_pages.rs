//! Code pages, and conversions between them and UTF-16.

use encoding_rs::Encoding;

use crate::error::{
    INSUFFICIENT_BUFFER, INVALID_FLAGS, INVALID_PARAMETER, NO_UNICODE_TRANSLATION, Result, require,
};
use crate::memory::{ALL, View};
use crate::{Call, Routine, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine("GetACP", |_| Ok(UTF8)),
    routine("GetOEMCP", |_| Ok(UTF8)),
    routine("MultiByteToWideChar", widen),
    routine("WideCharToMultiByte", narrow),
];

pub(super) const UTF8: u32 = 65001;
const MB_ERR_INVALID_CHARS: u32 = 8;
const WC_ERR_INVALID_CHARS: u32 = 0x80;

/// The upper halves of the DOS code pages.
const CP437: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";
const CP850: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{AD}±‗¾¶§÷¸°¨·¹³²■\u{A0}";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CodePage {
    Utf8,
    Latin1,
    /// ASCII, and then these characters.
    Table(&'static str),
    Other(&'static Encoding),
}

impl CodePage {
    pub fn new(number: u32) -> Result<Self> {
        let label = match number {
            // `CP_ACP`, `CP_OEMCP` and `CP_THREAD_ACP`.
            0 | 1 | 3 | UTF8 => return Ok(Self::Utf8),
            437 => return Ok(Self::Table(CP437)),
            850 => return Ok(Self::Table(CP850)),
            20127 => return Ok(Self::Table("")),
            28591 => return Ok(Self::Latin1),
            874 | 1250..=1258 => &format!("windows-{number}"),
            28592..=28598 | 28603 | 28605 => &format!("iso-8859-{}", number - 28590),
            866 => "ibm866",
            932 => "shift_jis",
            936 => "gbk",
            949 => "euc-kr",
            950 => "big5",
            10000 => "macintosh",
            20866 => "koi8-r",
            21866 => "koi8-u",
            54936 => "gb18030",
            _ => "",
        };
        Ok(Self::Other(Encoding::for_label(label.as_bytes()).ok_or(INVALID_PARAMETER)?))
    }

    /// The text, and whether any of it was malformed.
    pub fn decode(self, bytes: &[u8]) -> (String, bool) {
        let encoding = match self {
            Self::Utf8 => encoding_rs::UTF_8,
            Self::Other(encoding) => encoding,
            Self::Latin1 => return (bytes.iter().copied().map(char::from).collect(), false),
            Self::Table(upper) => {
                let table: Vec<_> = ('\0'..='\x7F').chain(upper.chars()).collect();
                let text = bytes.iter().map(|&byte| table[usize::from(byte) % table.len()]);
                return (text.collect(), false);
            }
        };
        let (text, malformed) = encoding.decode_without_bom_handling(bytes);
        (text.into_owned(), malformed)
    }

    /// The bytes, and whether `default` stands for any character.
    pub fn encode(self, text: &str, default: u8) -> (Vec<u8>, bool) {
        let (mut bytes, mut lost) = (Vec::new(), false);
        for character in text.chars() {
            let mut buffer = [0; 4];
            let utf8 = character.encode_utf8(&mut buffer);
            let found = match self {
                Self::Latin1 => u8::try_from(character).ok().map(|byte| bytes.push(byte)),
                Self::Table(upper) if !character.is_ascii() => {
                    let index = upper.chars().position(|known| known == character);
                    index.map(|index| bytes.push(0x80 + index as u8))
                }
                Self::Other(encoding) => {
                    let (encoded, _, unmappable) = encoding.encode(utf8);
                    (!unmappable).then(|| bytes.extend_from_slice(&encoded))
                }
                Self::Utf8 | Self::Table(_) => {
                    bytes.extend_from_slice(utf8.as_bytes());
                    continue;
                }
            };
            if found.is_none() {
                bytes.extend(std::iter::repeat_n(default, character.len_utf16()));
                lost = true;
            }
        }
        (bytes, lost)
    }
}

/// The text to convert. A negative length means a string with its closing zero.
fn source<const N: usize>(view: View<'_>, [from, length, to, room]: [u32; 4]) -> Result<&[u8]> {
    let has_room = room == 0 || (room as i32 > 0 && to != 0 && to != from);
    require(from != 0 && length != 0 && has_room, INVALID_PARAMETER)?;
    let length = if (length as i32) < 0 { view.length::<N>(from, ALL)? + 1 } else { length };
    view.bytes(from, length as usize * N)
}

/// No room at all asks for the length only.
fn deliver<const N: usize>(call: &mut Call, to: u32, room: u32, bytes: &[u8]) -> Result {
    let length = bytes.len() / N;
    call.memory.write(to, &bytes[..length.min(room as usize) * N])?;
    require(room == 0 || length <= room as usize, INSUFFICIENT_BUFFER).map(|()| length as u32)
}

fn widen(call: &mut Call) -> Result {
    let [page, flags, from, length, to, room] = call.arguments()?;
    let bytes = source::<1>(call.memory.view(), [from, length, to, room])?;
    require(flags < 0x10, INVALID_FLAGS)?;
    let (content, malformed) = CodePage::new(page)?.decode(bytes);
    require(!malformed || flags & MB_ERR_INVALID_CHARS == 0, NO_UNICODE_TRANSLATION)?;
    deliver::<2>(call, to, room, &text::encode::<2>(&content))
}

fn narrow(call: &mut Call) -> Result {
    let [page, flags, from, length, to, room, default, used_default] = call.arguments()?;
    let view = call.memory.view();
    let bytes = source::<2>(view, [from, length, to, room])?;
    require(page != UTF8 || default | used_default == 0, INVALID_PARAMETER)?;
    require(flags & !0x6F0 == 0, INVALID_FLAGS)?;
    if flags & WC_ERR_INVALID_CHARS != 0 {
        let mut characters = char::decode_utf16(text::units::<2>(bytes));
        require(characters.all(|found| found.is_ok()), NO_UNICODE_TRANSLATION)?;
    }
    let default = if default == 0 { b'?' } else { view.bytes(default, 1)?[0] };
    let (bytes, lost) = CodePage::new(page)?.encode(&text::decode::<2>(bytes), default);
    call.memory.report(used_default, lost.into())?;
    deliver::<1>(call, to, room, &bytes)
}
