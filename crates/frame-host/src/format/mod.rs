//! The format strings of msvcrt's `printf`, and the pieces that user32's `wsprintf` shares with it.

mod float;

use std::borrow::Cow;

use super::error::{Result, fault};
use super::memory::{ALL, Memory, View};
use super::{Call, text};

/// msvcrt cuts the precision of a number to this.
const MOST_PRECISION: u32 = 512;

/// The values that a format consumes.
pub(super) struct Values {
    next: u32,
    left: u32,
}

impl Values {
    /// The arguments after the first few, or with `LIST` those that the next argument points at.
    pub fn after<const LIST: bool>(call: &mut Call, fixed: u32) -> Result<Self> {
        let (next, left) = (call.arguments + 4 * fixed, call.count.saturating_sub(fixed));
        match (LIST, left) {
            (false, _) => Ok(Self { next, left }),
            (true, 0) => Err(fault(format!("needs {} arguments, but got {fixed}", fixed + 1))),
            (true, _) => Ok(Self { next: call.memory.view().dword(next)?, left: ALL }),
        }
    }

    #[inline]
    pub fn dword(&mut self, view: View) -> Result {
        if self.left == 0 {
            return Err(fault("the format needs more arguments than it got"));
        }
        let value = view.dword(self.next)?;
        (self.next, self.left) = (self.next + 4, self.left - 1);
        Ok(value)
    }

    pub fn qword(&mut self, view: View) -> Result<u64> {
        Ok(u64::from(self.dword(view)?) | (u64::from(self.dword(view)?) << 32))
    }
}

/// Formatted text, in units of `N` bytes. What is beyond `most` units is only counted.
pub(super) struct Text<const N: usize> {
    pub bytes: Vec<u8>,
    pub length: u64,
    most: u32,
}

impl<const N: usize> Text<N> {
    /// Uses the room of `bytes` again.
    pub fn new(mut bytes: Vec<u8>, most: u32) -> Self {
        bytes.clear();
        Self { bytes, length: 0, most }
    }

    /// Counts some units, and says how many of them to keep.
    #[inline]
    fn admit(&mut self, units: usize) -> usize {
        self.length += units as u64;
        units.min(self.most as usize - self.bytes.len() / N)
    }

    #[inline]
    pub fn push(&mut self, bytes: &[u8]) {
        let kept = self.admit(bytes.len() / N);
        self.bytes.extend_from_slice(&bytes[..kept * N]);
    }

    #[inline]
    pub fn push_ascii(&mut self, ascii: &[u8]) {
        if !ascii.is_empty() {
            self.push(&text::convert::<1, N>(ascii));
        }
    }

    #[inline]
    pub fn repeat(&mut self, ascii: u8, count: usize) {
        for _ in 0..self.admit(count) {
            self.bytes.extend_from_slice(&[ascii, 0][..N]);
        }
    }
}

/// The size prefix of a conversion.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Size {
    #[default]
    Plain,
    Short,
    Long,
    Quad,
}

/// What stands between a `%` and its letter.
#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    pub left: bool,
    pub zeros: bool,
    pub alternate: bool,
    /// What goes before a number that is not negative.
    pub plus: &'static [u8],
    pub width: u32,
    pub precision: Option<u32>,
    pub size: Size,
}

impl Field {
    /// Writes a prefix and a body of so many units, padded to the width.
    #[inline]
    pub fn pad<const N: usize>(
        self,
        out: &mut Text<N>,
        prefix: &[u8],
        length: usize,
        body: impl FnOnce(&mut Text<N>),
    ) {
        let padding = (self.width as usize).saturating_sub(prefix.len() + length);
        out.repeat(b' ', if self.left || self.zeros { 0 } else { padding });
        out.push_ascii(prefix);
        out.repeat(b'0', if !self.left && self.zeros { padding } else { 0 });
        body(out);
        out.repeat(b' ', if self.left { padding } else { 0 });
    }

    /// Whether `%s` or `%c`, with this letter, takes UTF-16.
    pub fn is_wide<const N: usize>(self, letter: u8) -> bool {
        match self.size {
            Size::Short => false,
            Size::Long => true,
            Size::Plain | Size::Quad => (N == 2) == letter.is_ascii_lowercase(),
        }
    }

    pub fn string<const N: usize>(
        self,
        out: &mut Text<N>,
        view: View,
        letter: u8,
        pointer: u32,
    ) -> Result<()> {
        let most = self.precision.unwrap_or(ALL);
        let string: Cow<[u8]> = match (pointer, self.is_wide::<N>(letter)) {
            (0, _) => text::convert::<1, N>(&b"(null)"[..most.min(6) as usize]),
            (_, false) => text::convert::<1, N>(view.string_within::<1>(pointer, most)?),
            (_, true) => text::convert::<2, N>(view.string_within::<2>(pointer, most)?),
        };
        self.pad(out, b"", string.len() / N, |out| out.push(&string));
        Ok(())
    }

    pub fn character<const N: usize>(self, out: &mut Text<N>, letter: u8, value: u32) {
        let bytes = value.to_le_bytes();
        let character = if self.is_wide::<N>(letter) {
            text::convert::<2, N>(&bytes[..2])
        } else {
            text::convert::<1, N>(&bytes[..1])
        };
        self.pad(out, b"", character.len() / N, |out| out.push(&character));
    }

    /// Takes an integer of the field's size. Returns whether it is negative, and its magnitude.
    #[inline]
    pub fn integer(self, values: &mut Values, view: View, signed: bool) -> Result<(bool, u64)> {
        let value = match (self.size, signed) {
            (Size::Quad, _) => values.qword(view)? as i64,
            (Size::Short, true) => (values.dword(view)? as i16).into(),
            (Size::Short, false) => (values.dword(view)? as u16).into(),
            (_, true) => (values.dword(view)? as i32).into(),
            (_, false) => values.dword(view)?.into(),
        };
        Ok(if signed { (value < 0, value.unsigned_abs()) } else { (false, value as u64) })
    }
}

/// The digits of a number, in lower case. 0 has none.
#[inline]
pub(super) fn digits(mut value: u64, radix: u64, buffer: &mut [u8; 64]) -> &mut [u8] {
    let mut start = buffer.len();
    while value != 0 {
        // Dividing by a constant is much faster.
        let rest = if radix == 10 { value / 10 } else { value / radix };
        start -= 1;
        buffer[start] = b"0123456789abcdefghijklmnopqrstuvwxyz"[(value - rest * radix) as usize];
        value = rest;
    }
    &mut buffer[start..]
}

/// A place in a format string.
pub(super) struct Format<'a, const N: usize>(pub &'a [u8]);

impl<const N: usize> Format<'_, N> {
    /// Copies the text up to the next `%`, and skips that. Returns false at the end.
    #[inline]
    pub fn copy_text(&mut self, out: &mut Text<N>) -> bool {
        let length = text::units::<N>(self.0).take_while(|&unit| unit != b'%'.into()).count();
        let (literal, rest) = self.0.split_at(length * N);
        out.push(literal);
        self.0 = rest;
        self.eat(b"%")
    }

    /// The next unit, or 0 at the end.
    #[inline]
    pub fn peek(&self) -> u8 {
        text::units::<N>(self.0).next().map_or(0, text::ascii)
    }

    /// Skips the next unit, and returns its bytes.
    #[inline]
    pub fn take(&mut self) -> &[u8] {
        self.0.split_off(..N).unwrap_or_default()
    }

    #[inline]
    pub fn eat(&mut self, word: &[u8]) -> bool {
        let found = text::units::<N>(self.0).take(word.len()).eq(word.iter().map(|&b| b.into()));
        if found {
            self.0 = &self.0[word.len() * N..];
        }
        found
    }

    #[inline]
    pub fn number(&mut self) -> u32 {
        let mut number = 0u32;
        while let digit @ b'0'..=b'9' = self.peek() {
            number = number.saturating_mul(10).saturating_add((digit - b'0').into());
            self.take();
        }
        number
    }

    /// Reads a field as msvcrt does.
    #[inline]
    fn field(&mut self, values: &mut Values, view: View) -> Result<Field> {
        let mut field = Field::default();
        loop {
            match self.peek() {
                b'-' => field.left = true,
                b'0' => field.zeros = true,
                b'#' => field.alternate = true,
                b'+' => field.plus = b"+",
                b' ' if field.plus.is_empty() => field.plus = b" ",
                b' ' => {}
                _ => break,
            }
            self.take();
        }
        field.width = if self.eat(b"*") {
            let width = values.dword(view)? as i32;
            field.left |= width < 0;
            width.unsigned_abs()
        } else {
            self.number()
        };
        if self.eat(b".") {
            field.precision = match self.eat(b"*") {
                true => u32::try_from(values.dword(view)? as i32).ok(),
                false => Some(self.number()),
            };
        }
        loop {
            match self.peek() {
                b'l' if self.eat(b"ll") => field.size = Size::Quad,
                b'I' if self.eat(b"I64") => field.size = Size::Quad,
                b'I' if self.eat(b"I32") => field.size = Size::Plain,
                letter @ (b'h' | b'l' | b'w' | b'I' | b'L' | b'F' | b'N') => {
                    self.take();
                    field.size = match letter {
                        b'h' => Size::Short,
                        b'l' | b'w' => Size::Long,
                        _ => field.size,
                    };
                }
                _ => return Ok(field),
            }
        }
    }
}

#[inline]
fn integer<const N: usize>(out: &mut Text<N>, mut field: Field, letter: u8, value: (bool, u64)) {
    let (negative, magnitude) = value;
    let (radix, prefix): (_, &[u8]) = match letter {
        b'd' | b'i' => (10, if negative { b"-" } else { field.plus }),
        b'u' => (10, b""),
        b'o' => (8, b""),
        _ if magnitude == 0 || !field.alternate => (16, b""),
        b'x' => (16, b"0x"),
        _ => (16, b"0X"),
    };
    let mut buffer = [0; 64];
    let digits = digits(magnitude, radix, &mut buffer);
    if letter == b'X' {
        digits.make_ascii_uppercase();
    }
    field.zeros &= field.precision.is_none();
    let least = field.precision.map_or(1, |precision| precision.min(MOST_PRECISION)) as usize;
    let length = least.max(digits.len() + usize::from(letter == b'o' && field.alternate));
    field.pad(out, prefix, length, |out| {
        out.repeat(b'0', length - digits.len());
        out.push_ascii(digits);
    });
}

/// `%Z`: an `ANSI_STRING`, or with a size prefix a `UNICODE_STRING`.
fn counted<const N: usize>(out: &mut Text<N>, field: Field, view: View, at: u32) -> Result<()> {
    let buffer = if at == 0 { 0 } else { view.dword(at.wrapping_add(4))? };
    let wide = field.size == Size::Long;
    let precision = if buffer == 0 { None } else { Some(u32::from(view.unit::<2>(at, 0)?)) };
    let precision = precision.map(|bytes| bytes >> u32::from(wide));
    let size = if wide { Size::Long } else { Size::Short };
    Field { precision, size, ..field }.string(out, view, b's', buffer)
}

/// Formats as msvcrt does.
pub(super) fn printf<const N: usize>(
    out: &mut Text<N>,
    memory: &mut Memory,
    format: u32,
    mut values: Values,
) -> Result<()> {
    let view = memory.view();
    let mut format = Format::<N>(view.string::<N>(format)?);
    // What `%n` stores: where, the count, and in how many bytes.
    let mut counts = Vec::new();
    while format.copy_text(out) {
        let field = format.field(&mut values, view)?;
        let letter = format.peek();
        let unit = format.take();
        match letter {
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' => {
                let value = field.integer(&mut values, view, matches!(letter, b'd' | b'i'))?;
                integer(out, field, letter, value);
            }
            b'p' => {
                let value = (false, values.dword(view)?.into());
                integer(out, Field { precision: Some(8), ..field }, b'X', value);
            }
            b's' | b'S' => field.string(out, view, letter, values.dword(view)?)?,
            b'c' | b'C' => field.character(out, letter, values.dword(view)?),
            b'Z' => counted(out, field, view, values.dword(view)?)?,
            b'e' | b'E' | b'f' | b'g' | b'G' | b'a' | b'A' => {
                let value = f64::from_bits(values.qword(view)?);
                let precision = field.precision.map_or(6, |found| found.min(MOST_PRECISION));
                let body = float::magnitude(value, letter, precision as usize, field.alternate);
                let sign = if value.is_sign_negative() { b"-" } else { field.plus };
                field.pad(out, sign, body.len(), |out| out.push_ascii(&body));
            }
            b'n' => {
                let bytes = if field.size == Size::Short { 2 } else { 4 };
                counts.push((values.dword(view)?, out.length, bytes));
            }
            _ => out.push(unit),
        }
    }
    counts.into_iter().try_for_each(|(at, count, n)| memory.write(at, &count.to_le_bytes()[..n]))
}
