//! Numbers from and to text, and the classes of characters.

use super::{EINVAL, ERANGE, fail};
use crate::error::{Result, fault};
use crate::format::digits;
use crate::memory::View;
use crate::{Call, Routine, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine("atoi", atoi::<1>),
    routine("atol", atoi::<1>),
    routine("_wtoi", atoi::<2>),
    routine("_wtol", atoi::<2>),
    routine("strtol", strtol::<1, true>),
    routine("strtoul", strtol::<1, false>),
    routine("wcstol", strtol::<2, true>),
    routine("wcstoul", strtol::<2, false>),
    routine("_itoa", itoa::<1, true>),
    routine("_ltoa", itoa::<1, true>),
    routine("_ultoa", itoa::<1, false>),
    routine("_itow", itoa::<2, true>),
    routine("_ltow", itoa::<2, true>),
    routine("_ultow", itoa::<2, false>),
    routine("abs", abs),
    routine("labs", abs),
    routine("toupper", |call| change_case(call, u8::to_ascii_uppercase)),
    routine("tolower", |call| change_case(call, u8::to_ascii_lowercase)),
    routine("towupper", |call| change_case(call, u8::to_ascii_uppercase)),
    routine("towlower", |call| change_case(call, u8::to_ascii_lowercase)),
    routine("isupper", is::<UPPER>),
    routine("islower", is::<LOWER>),
    routine("isdigit", is::<DIGIT>),
    routine("isspace", is::<SPACE>),
    routine("ispunct", is::<PUNCTUATION>),
    routine("iscntrl", is::<CONTROL>),
    routine("isxdigit", is::<HEX>),
    routine("isalpha", is::<{ UPPER | LOWER }>),
    routine("isalnum", is::<{ UPPER | LOWER | DIGIT }>),
    routine("isgraph", is::<{ UPPER | LOWER | DIGIT | PUNCTUATION }>),
    routine("isprint", is::<{ UPPER | LOWER | DIGIT | PUNCTUATION | BLANK }>),
    routine("__isascii", |call| call.arguments().map(|[value]| (value < 0x80).into())),
];

const UPPER: u32 = 1;
const LOWER: u32 = 2;
const DIGIT: u32 = 4;
const SPACE: u32 = 8;
const PUNCTUATION: u32 = 0x10;
const CONTROL: u32 = 0x20;
const BLANK: u32 = 0x40;
const HEX: u32 = 0x80;

fn classes(byte: u8) -> u32 {
    let class = match byte {
        b'A'..=b'Z' => UPPER,
        b'a'..=b'z' => LOWER,
        b'0'..=b'9' => DIGIT,
        b' ' => SPACE | BLANK,
        b'\t'..=b'\r' => SPACE | CONTROL,
        0..0x20 | 0x7F => CONTROL,
        0x80.. => 0,
        _ => PUNCTUATION,
    };
    if byte.is_ascii_hexdigit() { class | HEX } else { class }
}

fn is<const CLASSES: u32>(call: &mut Call) -> Result {
    let [value] = call.arguments()?;
    Ok(u8::try_from(value).map_or(0, classes) & CLASSES)
}

fn change_case(call: &mut Call, change: impl Fn(&u8) -> u8) -> Result {
    let [value] = call.arguments()?;
    Ok(u8::try_from(value).map_or(value, |byte| change(&byte).into()))
}

fn abs(call: &mut Call) -> Result {
    call.arguments().map(|[value]| (value as i32).unsigned_abs())
}

/// Skips white space and a sign. Returns the next index, and whether the sign was a minus.
fn sign<const N: usize>(view: View, string: u32) -> Result<(u32, bool)> {
    let index = view.scan::<N>(string, |unit| classes(text::ascii(unit)) & SPACE == 0)?;
    let sign = text::ascii(view.unit::<N>(string, index)?);
    Ok((index + u32::from(matches!(sign, b'+' | b'-')), sign == b'-'))
}

fn digit<const N: usize>(view: View, string: u32, index: u32, radix: u32) -> Result<Option<u32>> {
    Ok(char::from(text::ascii(view.unit::<N>(string, index)?)).to_digit(radix))
}

/// Overflow wraps.
fn atoi<const N: usize>(call: &mut Call) -> Result {
    let [string] = call.arguments()?;
    if string == 0 {
        return fail(call, EINVAL, 0);
    }
    let view = call.memory.view();
    let ((mut index, negative), mut value) = (sign::<N>(view, string)?, 0u32);
    while let Some(digit) = digit::<N>(view, string, index, 10)? {
        (value, index) = (value.wrapping_mul(10).wrapping_add(digit), index + 1);
    }
    Ok(if negative { value.wrapping_neg() } else { value })
}

fn strtol<const N: usize, const SIGNED: bool>(call: &mut Call) -> Result {
    let [string, end, radix] = call.arguments()?;
    if radix == 1 || radix > 36 {
        call.memory.report(end, string)?;
        return fail(call, EINVAL, 0);
    }
    let view = call.memory.view();
    let (mut first, negative) = sign::<N>(view, string)?;
    let zero = view.unit::<N>(string, first)? == b'0'.into();
    let prefixed = zero && view.unit::<N>(string, first + 1)? | 0x20 == b'x'.into();
    let radix = match radix {
        0 | 16 if prefixed => {
            first += 2;
            16
        }
        0 if zero => 8,
        0 => 10,
        _ => radix,
    };
    let (mut index, mut magnitude) = (first, 0u64);
    while let Some(digit) = digit::<N>(view, string, index, radix)? {
        magnitude = magnitude.saturating_mul(radix.into()).saturating_add(digit.into());
        index += 1;
    }
    call.memory.report(end, text::advance::<N>(string, if index == first { 0 } else { index }))?;
    let most = if SIGNED { i32::MAX as u32 + u32::from(negative) } else { u32::MAX };
    let value = magnitude.min(most.into()) as u32;
    let value = if negative { value.wrapping_neg() } else { value };
    if magnitude > most.into() { fail(call, ERANGE, value) } else { Ok(value) }
}

/// Only a decimal number gets a sign.
fn itoa<const N: usize, const SIGNED: bool>(call: &mut Call) -> Result {
    let [value, buffer, radix] = call.arguments()?;
    if !(2..=36).contains(&radix) {
        return Err(fault(format!("the radix {} is not from 2 to 36", radix as i32)));
    }
    let (prefix, magnitude): (&[u8], _) = match value as i32 {
        0 => (b"0", 0),
        ..0 if SIGNED && radix == 10 => (b"-", value.wrapping_neg()),
        _ => (b"", value),
    };
    let ascii = [prefix, digits(magnitude.into(), radix.into(), &mut [0; 64])].concat();
    call.memory.write_string::<N>(buffer, &text::convert::<1, N>(&ascii))?;
    Ok(buffer)
}
