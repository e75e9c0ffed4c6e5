//! Text as bytes: UTF-8 if a unit has one byte, and UTF-16 if it has two.

use std::borrow::Cow;

/// The first unit.
#[inline]
pub(super) fn unit<const N: usize>(bytes: &[u8]) -> u16 {
    if N == 1 { bytes[0].into() } else { u16::from_le_bytes([bytes[0], bytes[1]]) }
}

#[inline]
pub(super) fn units<const N: usize>(bytes: &[u8]) -> impl DoubleEndedIterator<Item = u16> {
    bytes.as_chunks::<N>().0.iter().map(|bytes| unit::<N>(bytes))
}

/// An argument as a unit.
#[inline]
pub(super) fn truncate<const N: usize>(value: u32) -> u16 {
    unit::<N>(&value.to_le_bytes())
}

/// A pointer so many units further.
#[inline]
pub(super) fn advance<const N: usize>(pointer: u32, units: u32) -> u32 {
    pointer.wrapping_add(units.wrapping_mul(N as u32))
}

/// A unit as ASCII. Any other unit gives a byte that is not.
#[inline]
pub(super) fn ascii(unit: u16) -> u8 {
    unit.min(0xFF) as u8
}

/// What is malformed becomes U+FFFD.
pub(super) fn decode<const N: usize>(bytes: &[u8]) -> Cow<'_, str> {
    if N == 1 {
        return String::from_utf8_lossy(bytes);
    }
    let characters = char::decode_utf16(units::<N>(bytes));
    characters.map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

pub(super) fn encode<const N: usize>(text: &str) -> Vec<u8> {
    if N == 1 { text.into() } else { text.encode_utf16().flat_map(u16::to_le_bytes).collect() }
}

/// Text in other units. It is left as it is if they are the same.
#[inline]
pub(super) fn convert<const FROM: usize, const TO: usize>(bytes: &[u8]) -> Cow<'_, [u8]> {
    if FROM == TO { bytes.into() } else { encode::<TO>(&decode::<FROM>(bytes)).into() }
}
