//! Cells as text.

use tercet_chlore::Fault;
use tercet_chlore::layout::NULL;
use tercet_chlore::library::Conversion;

use crate::machine::Memory;

/// Room for 64 bits in octal, and a sign.
pub(super) type Digits = [u8; 23];

/// The text of a cell, which is in `buffer` or in the program's memory.
#[inline]
pub(super) fn text<'a>(
    conversion: Conversion,
    cell: i64,
    memory: &'a Memory,
    buffer: &'a mut Digits,
) -> Result<&'a [u8], Fault> {
    Ok(match conversion {
        Conversion::Decimal(kind) => {
            let value = kind.narrow(cell);
            digits::<10>(value.unsigned_abs(), value < 0, buffer)
        }
        Conversion::Hexadecimal(kind) => {
            digits::<16>(kind.narrow(cell).cast_unsigned(), false, buffer)
        }
        Conversion::Octal(kind) => digits::<8>(kind.narrow(cell).cast_unsigned(), false, buffer),
        Conversion::Character => {
            buffer[0] = cell as u8;
            &buffer[..1]
        }
        Conversion::String => memory.string(cell)?.to_bytes(),
        Conversion::Pointer if cell == NULL => b"(null)",
        Conversion::Pointer => digits::<16>(cell.cast_unsigned(), false, buffer),
    })
}

fn digits<const BASE: u64>(mut value: u64, negative: bool, buffer: &mut Digits) -> &[u8] {
    let mut start = buffer.len();
    while value != 0 || start == buffer.len() {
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
