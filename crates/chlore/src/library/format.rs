//! Values as text, and the format strings of `putfmt`.

use super::unix::streams::{Output, Stream};
use crate::fault::Fault;
use crate::layout::NULL;
use crate::machine::Memory;

/// An integer type, by its name in Chlore.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    C,
    S,
    I,
    L,
    Uc,
    Us,
    Ui,
}

impl Type {
    pub(super) fn narrow(self, value: i64) -> i64 {
        match self {
            Self::C => (value as i8).into(),
            Self::S => (value as i16).into(),
            Self::I => (value as i32).into(),
            Self::L => value,
            Self::Uc => (value as u8).into(),
            Self::Us => (value as u16).into(),
            Self::Ui => (value as u32).into(),
        }
    }

    pub(super) fn is_signed(self) -> bool {
        self.narrow(-1) < 0
    }
}

/// A way to print a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Conversion {
    Decimal(Type),
    Hexadecimal(Type),
    Octal(Type),
    Character,
    String,
    Pointer,
}

impl Conversion {
    #[inline]
    pub(super) fn print(
        self,
        cell: i64,
        memory: &Memory,
        output: &mut Output,
        stream: Stream,
    ) -> Result<(), Fault> {
        let mut buffer = [0; DIGITS];
        let text: &[u8] = match self {
            Self::Decimal(kind) => {
                let value = kind.narrow(cell);
                digits::<10>(value.unsigned_abs(), value < 0, &mut buffer)
            }
            Self::Hexadecimal(kind) => {
                digits::<16>(kind.narrow(cell).cast_unsigned(), false, &mut buffer)
            }
            Self::Octal(kind) => digits::<8>(kind.narrow(cell).cast_unsigned(), false, &mut buffer),
            Self::Character => &[cell as u8],
            Self::String => memory.string(cell)?.to_bytes(),
            Self::Pointer if cell == NULL => b"(null)",
            Self::Pointer => digits::<16>(cell.cast_unsigned(), false, &mut buffer),
        };
        Ok(output.write(stream, text)?)
    }
}

/// Room for 64 bits in octal, and a sign.
const DIGITS: usize = 23;

fn digits<const BASE: u64>(mut value: u64, negative: bool, buffer: &mut [u8; DIGITS]) -> &[u8] {
    let mut start = DIGITS;
    while value != 0 || start == DIGITS {
        start -= 1;
        buffer[start] = b"0123456789abcdef"[(value % BASE) as usize];
        value /= BASE;
    }
    if negative {
        start -= 1;
        buffer[start] = b'-';
    }
    &buffer[start..]
}

/// A part of a format string.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Piece<'a> {
    Text(&'a [u8]),
    Conversion(Conversion),
    /// A `%` that starts no conversion. Nothing follows it.
    Unknown,
}

pub(super) fn pieces(mut format: &[u8]) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let (piece, length) = match format {
            [] | [b'%'] => return None,
            [b'%', b'%', ..] => (Piece::Text(b"%"), 2),
            [b'%', letters @ ..] => match conversion(letters) {
                Some((conversion, length)) => (Piece::Conversion(conversion), 1 + length),
                None => (Piece::Unknown, format.len()),
            },
            _ => {
                let length = format.iter().position(|&byte| byte == b'%').unwrap_or(format.len());
                (Piece::Text(&format[..length]), length)
            }
        };
        format = &format[length..];
        Some(piece)
    })
}

/// The conversion that the letters after a `%` name, and how many of them do.
fn conversion(letters: &[u8]) -> Option<(Conversion, usize)> {
    let unsigned = || match letters.get(1)? {
        b'c' => Some(Type::Uc),
        b's' => Some(Type::Us),
        b'i' => Some(Type::Ui),
        _ => None,
    };
    Some(match letters.first()? {
        b'c' => (Conversion::Decimal(Type::C), 1),
        b's' => (Conversion::Decimal(Type::S), 1),
        b'i' => (Conversion::Decimal(Type::I), 1),
        b'l' => (Conversion::Decimal(Type::L), 1),
        b'h' => (Conversion::Character, 1),
        b't' => (Conversion::String, 1),
        b'p' => (Conversion::Pointer, 1),
        b'u' => (Conversion::Decimal(unsigned()?), 2),
        b'x' => (Conversion::Hexadecimal(unsigned()?), 2),
        b'o' => (Conversion::Octal(unsigned()?), 2),
        _ => return None,
    })
}

/// How many cells `putfmt` pops from under this format string, which ends at a zero byte if it has one.
pub(crate) fn format_arity(format: &[u8]) -> usize {
    let format = format.split(|&byte| byte == 0).next().unwrap_or_default();
    pieces(format).filter(|piece| matches!(piece, Piece::Conversion(_))).count()
}
