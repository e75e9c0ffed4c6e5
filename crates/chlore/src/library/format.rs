//! The format strings of `putfmt`.

use crate::types::Type;

/// A way to print a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    /// In decimal, narrowed to a type.
    Decimal(Type),
    /// Likewise in hexadecimal.
    Hexadecimal(Type),
    /// Likewise in octal.
    Octal(Type),
    /// As a byte.
    Character,
    /// As the string that it points to.
    String,
    /// In hexadecimal, or as `(null)`.
    Pointer,
}

/// A part of a format string.
#[derive(Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    /// Bytes to print as they are.
    Text(&'a [u8]),
    /// A cell to pop and print.
    Conversion(Conversion),
    /// A `%` that starts no conversion. It holds the rest of the format, which is not printed.
    Unknown(&'a [u8]),
}

/// The parts of a format string, in order.
#[inline]
pub fn pieces(mut format: &[u8]) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let (piece, length) = match format {
            [] | [b'%'] => return None,
            [b'%', b'%', ..] => (Piece::Text(b"%"), 2),
            [b'%', letters @ ..] => match conversion(letters) {
                Some((conversion, length)) => (Piece::Conversion(conversion), 1 + length),
                None => (Piece::Unknown(letters), format.len()),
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
#[inline]
fn conversion(letters: &[u8]) -> Option<(Conversion, usize)> {
    let unsigned = || match letters.get(1)? {
        b'c' => Some(Type::UC),
        b's' => Some(Type::US),
        b'i' => Some(Type::UI),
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

/// The string that `address` points into, among the constants that start the code.
pub(crate) fn string_at(strings: &[u8], address: i64) -> Option<&[u8]> {
    let rest = strings.get(usize::try_from(address).ok()?..)?;
    let length = rest.iter().position(|&byte| byte == 0)?;
    Some(&rest[..length])
}

/// How many cells `putfmt` pops from under this format string, which ends at a zero byte if it has one.
pub fn format_arity(format: &[u8]) -> usize {
    let format = format.split(|&byte| byte == 0).next().unwrap_or_default();
    pieces(format).filter(|piece| matches!(piece, Piece::Conversion(_))).count()
}
