//! `locale.chloreh`. There is one locale, C's.

use super::errors::ErrorNumber;
use super::{Library, Outcome, done};
use crate::machine::Machine;

/// `LC_ALL` to `LC_TIME`.
const CATEGORIES: std::ops::RangeInclusive<i64> = 0..=5;
/// The layout of `lctable`: its size, its pointers, and its two runs of bytes.
const TABLE_BYTES: usize = 94;
const POINTER_FIELDS: [usize; 10] = [0, 8, 16, 24, 32, 40, 48, 56, 64, 79];
const BYTE_FIELDS: [std::ops::Range<usize>; 2] = [72..79, 87..94];
/// In a byte field: the locale does not say.
const UNSPECIFIED: u8 = 127;

pub(super) fn set(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [category, name] = machine.arguments()?;
    let known = matches!(machine.memory().string(name)?.to_bytes(), b"" | b"C" | b"Chlore");
    library.report(
        machine,
        (known && CATEGORIES.contains(&category)).then_some(0),
        ErrorNumber::Locale,
    )
}

pub(super) fn fill_table(_: &mut Library, machine: &mut Machine) -> Outcome {
    let pointer = machine.pop()?;
    let mut memory = machine.memory();
    let table = memory.destination(pointer, TABLE_BYTES)?;
    for fields in BYTE_FIELDS {
        table[fields].fill(UNSPECIFIED);
    }
    let [decimal_point, others @ ..] = POINTER_FIELDS
        .map(|field| i64::from_le_bytes(std::array::from_fn(|byte| table[field + byte])));
    memory.write_string(decimal_point, b".", 1)?;
    for string in others {
        memory.write_string(string, b"", 0)?;
    }
    done(machine, 0)
}
