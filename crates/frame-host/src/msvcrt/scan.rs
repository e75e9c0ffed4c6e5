//! `scanf` and its kin.

use super::stream::{self, STDIN};
use crate::error::Result;
use crate::format::{Field, Format, Size, Values};
use crate::memory::Memory;
use crate::{Call, MINUS_ONE, Process, Routine, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine("scanf", |call| scan::<1>(call, Origin::Stream(STDIN), 0)),
    routine("fscanf", from_file),
    routine("sscanf", from_text::<1>),
    routine("swscanf", from_text::<2>),
];

fn from_file(call: &mut Call) -> Result {
    let [file, _] = call.arguments()?;
    let index = stream::index(call.process, file)?;
    scan::<1>(call, Origin::Stream(index), 1)
}

fn from_text<const N: usize>(call: &mut Call) -> Result {
    let [source, _] = call.arguments()?;
    let units = text::units::<N>(call.memory.view().string::<N>(source)?).collect();
    scan::<N>(call, Origin::Text(units), 1)
}

enum Origin {
    Stream(usize),
    Text(Vec<u16>),
}

struct Scanner<'a> {
    process: &'a mut Process,
    origin: Origin,
    /// How many units have been taken.
    taken: usize,
    /// What is left of the current field's width.
    room: u32,
    /// Whether the last look found the input at its end.
    is_at_end: bool,
}

/// What a conversion has read.
enum Item {
    Integer(u64),
    Real(f64),
    /// A text gets a closing zero, and the characters of `%c` do not.
    Text(Vec<u16>),
    Characters(Vec<u16>),
}

fn is_space(unit: u16) -> bool {
    matches!(text::ascii(unit), b' ' | b'\t'..=b'\r')
}

impl Scanner<'_> {
    /// Takes the next unit, if it is `wanted` and the field has room.
    fn take_if(&mut self, wanted: impl FnOnce(u16) -> bool) -> Result<Option<u16>> {
        if self.room == 0 {
            return Ok(None);
        }
        let next = match self.origin {
            Origin::Text(ref units) => units.get(self.taken).copied(),
            Origin::Stream(index) => stream::read(self.process, index)?.map(u16::from),
        };
        self.is_at_end = next.is_none();
        let Some(unit) = next else { return Ok(None) };
        if wanted(unit) {
            self.taken += 1;
            self.room -= 1;
            return Ok(Some(unit));
        }
        if let Origin::Stream(index) = self.origin {
            self.process.crt.streams.get(index)?.pushed_back.push(unit as u8);
        }
        Ok(None)
    }

    fn take_one_of(&mut self, letters: &[u8]) -> Result<Option<u8>> {
        Ok(self.take_if(|unit| letters.contains(&text::ascii(unit)))?.map(text::ascii))
    }

    fn take_while(&mut self, wanted: impl Fn(u16) -> bool) -> Result<Vec<u16>> {
        let mut units = Vec::new();
        while let Some(unit) = self.take_if(&wanted)? {
            units.push(unit);
        }
        Ok(units)
    }

    fn digits(&mut self, radix: u32) -> Result<String> {
        let units = self.take_while(|unit| char::from(text::ascii(unit)).is_digit(radix))?;
        Ok(String::from_utf16_lossy(&units))
    }

    /// Radix 0 is that of the number's prefix. Overflow wraps.
    fn integer(&mut self, mut radix: u32) -> Result<Option<Item>> {
        let is_negative = self.take_one_of(b"+-")? == Some(b'-');
        let has_zero = self.take_one_of(b"0")?.is_some();
        if has_zero && matches!(radix, 0 | 16) && self.take_one_of(b"xX")?.is_some() {
            radix = 16;
        } else if radix == 0 {
            radix = if has_zero { 8 } else { 10 };
        }
        let digits = self.digits(radix)?;
        let mut value = 0u64;
        for digit in digits.chars().filter_map(|digit| digit.to_digit(radix)) {
            value = value.wrapping_mul(radix.into()).wrapping_add(digit.into());
        }
        let value = if is_negative { value.wrapping_neg() } else { value };
        Ok((has_zero || !digits.is_empty()).then_some(Item::Integer(value)))
    }

    fn real(&mut self) -> Result<Option<Item>> {
        let mut number = String::from_iter(self.take_one_of(b"+-")?.map(char::from));
        number += &self.digits(10)?;
        if self.take_one_of(b".")?.is_some() {
            number += &format!(".{}", self.digits(10)?);
        }
        if number.parse::<f64>().is_ok() && self.take_one_of(b"eE")?.is_some() {
            let sign = self.take_one_of(b"+-")?.map_or('+', char::from);
            number += &format!("e{sign}0{}", self.digits(10)?);
        }
        Ok(number.parse().ok().map(Item::Real))
    }

    fn text(&mut self, wanted: impl Fn(u16) -> bool) -> Result<Option<Vec<u16>>> {
        Ok(Some(self.take_while(wanted)?).filter(|units| !units.is_empty()))
    }

    /// Reads the field of a conversion's letter. That of `[` has the rest of its set in `format`.
    fn field<const N: usize>(
        &mut self,
        letter: u8,
        width: u32,
        format: &mut Format<N>,
    ) -> Result<Option<Item>> {
        if !matches!(letter, b'c' | b'C' | b'[') {
            self.take_while(is_space)?;
        }
        self.room = match (width, letter) {
            (0, b'c' | b'C') => 1,
            (0, _) => u32::MAX,
            _ => width,
        };
        match letter {
            b'd' | b'u' => self.integer(10),
            b'i' => self.integer(0),
            b'o' => self.integer(8),
            b'x' | b'X' | b'p' => self.integer(16),
            b'e' | b'E' | b'f' | b'g' | b'G' => self.real(),
            b'c' | b'C' => Ok(self.text(|_| true)?.map(Item::Characters)),
            b's' | b'S' => Ok(self.text(|unit| !is_space(unit))?.map(Item::Text)),
            b'[' => Ok(self.text(set(format))?.map(Item::Text)),
            _ => Ok(None),
        }
    }
}

/// Reads the `^a-z]` of `%[^a-z]`, and gives the test for it. A `]` that comes first is a member.
fn set<const N: usize>(format: &mut Format<N>) -> impl Fn(u16) -> bool + use<N> {
    let is_negated = format.eat(b"^");
    let mut ranges = Vec::new();
    while format.peek() != 0 && (ranges.is_empty() || !format.eat(b"]")) {
        let first = text::unit::<N>(format.take());
        let mut after = Format::<N>(format.0);
        let is_range = after.eat(b"-") && !matches!(after.peek(), b']' | 0);
        let last =
            if is_range && format.eat(b"-") { text::unit::<N>(format.take()) } else { first };
        ranges.push(first.min(last)..=first.max(last));
    }
    move |unit| ranges.iter().any(|range| range.contains(&unit)) != is_negated
}

fn size<const N: usize>(format: &mut Format<N>) -> Size {
    let prefixes = [
        ("I64", Size::Quad),
        ("ll", Size::Quad),
        ("I32", Size::Plain),
        ("h", Size::Short),
        ("l", Size::Long),
        ("L", Size::Long),
        ("w", Size::Long),
    ];
    let found = prefixes.into_iter().find(|(prefix, _)| format.eat(prefix.as_bytes()));
    found.map_or(Size::Plain, |(_, size)| size)
}

/// `N` is the width of the input's units.
fn store<const N: usize>(
    memory: &mut Memory,
    pointer: u32,
    item: Item,
    size: Size,
    is_wide: bool,
) -> Result<()> {
    let convert = |units: &[u16]| {
        let bytes: Vec<u8> =
            units.iter().flat_map(|unit| unit.to_le_bytes().into_iter().take(N)).collect();
        if is_wide { text::convert::<N, 2>(&bytes) } else { text::convert::<N, 1>(&bytes) }
            .into_owned()
    };
    let bytes = match (item, size) {
        (Item::Integer(value), Size::Short) => (value as u16).to_le_bytes().to_vec(),
        (Item::Integer(value), Size::Quad) => value.to_le_bytes().to_vec(),
        (Item::Integer(value), _) => (value as u32).to_le_bytes().to_vec(),
        (Item::Real(value), Size::Long) => value.to_le_bytes().to_vec(),
        (Item::Real(value), _) => (value as f32).to_le_bytes().to_vec(),
        (Item::Text(units), _) => convert(&[&units[..], &[0]].concat()),
        (Item::Characters(units), _) => convert(&units),
    };
    memory.write(pointer, &bytes)
}

/// The format is the argument of this `position`. Returns how many values were stored, or −1 if the
/// input ended before the first conversion.
fn scan<const N: usize>(call: &mut Call, origin: Origin, position: u32) -> Result {
    let mut values = Values::after::<false>(call, position)?;
    let view = call.memory.view();
    let pattern = view.string::<N>(values.dword(view)?)?.to_vec();
    let mut format = Format::<N>(&pattern);
    let mut scanner =
        Scanner { process: call.process, origin, taken: 0, room: 0, is_at_end: false };
    let mut stored = 0;
    let mut has_converted = false;
    while format.peek() != 0 {
        scanner.room = u32::MAX;
        let unit = text::unit::<N>(format.take());
        if is_space(unit) {
            scanner.take_while(is_space)?;
            continue;
        }
        if unit != b'%'.into() || format.eat(b"%") {
            if unit == b'%'.into() {
                scanner.take_while(is_space)?;
            }
            match scanner.take_if(|found| found == unit)? {
                Some(_) => continue,
                None => return Ok(stopped(&scanner, has_converted, stored)),
            }
        }

        let is_skipped = format.eat(b"*");
        let width = format.number();
        let size = size(&mut format);
        let letter = format.peek();
        format.take();
        let item = match letter {
            b'n' => Some(Item::Integer(scanner.taken as u64)),
            _ => scanner.field(letter, width, &mut format)?,
        };
        let Some(item) = item else { return Ok(stopped(&scanner, has_converted, stored)) };
        has_converted |= letter != b'n';
        if !is_skipped {
            let pointer = values.dword(call.memory.view())?;
            let field = Field { size, ..Field::default() };
            let is_wide = field.is_wide::<N>(if letter == b'[' { b's' } else { letter });
            store::<N>(&mut call.memory, pointer, item, size, is_wide)?;
            stored += u32::from(letter != b'n');
        }
    }
    Ok(stored)
}

/// The result when the input does not fit the format.
fn stopped(scanner: &Scanner, has_converted: bool, stored: u32) -> u32 {
    if scanner.is_at_end && !has_converted { MINUS_ONE } else { stored }
}
