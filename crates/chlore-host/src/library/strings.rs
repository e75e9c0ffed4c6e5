//! `string.chloreh`.

use tercet_chlore::Fault;

use super::{Library, Outcome, count, done};
use crate::machine::Machine;

fn signed(byte: u8) -> i64 {
    byte.cast_signed().into()
}

/// C's `isspace`. Rust's own test leaves out the vertical tab.
pub(super) fn is_space_byte(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub(super) fn is_space(_: &mut Library, machine: &mut Machine) -> Outcome {
    let character = machine.pop()?;
    machine.answer(u8::try_from(character).is_ok_and(is_space_byte).into())
}

pub(super) fn length(_: &mut Library, machine: &mut Machine) -> Outcome {
    let string = machine.pop()?;
    let length = machine.memory().string_within(string, usize::MAX)?.len();
    machine.answer(length as i64)
}

pub(super) fn next_character(_: &mut Library, machine: &mut Machine) -> Outcome {
    let string = machine.pop()?;
    let byte = machine.memory().source(string, 2)?[1];
    machine.answer(signed(byte))
}

/// Answers with the first difference within `most` bytes, looking no further than it must.
fn difference<const STRINGS: bool>(machine: &mut Machine, a: i64, b: i64, most: usize) -> Outcome {
    let memory = machine.memory();
    let (a, b) = (memory.readable(a), memory.readable(b));
    let length = most.min(a.len()).min(b.len());
    let (a, b) = (&a[..length], &b[..length]);
    let undecided = |(a, b): &(&[u8; 8], &[u8; 8])| a == b && !(STRINGS && has_zero(a));
    let skipped = 8 * a.as_chunks().0.iter().zip(b.as_chunks().0).take_while(undecided).count();
    let difference =
        match a[skipped..].iter().zip(&b[skipped..]).find(|&(a, b)| a != b || (STRINGS && *a == 0))
        {
            Some((&a, &b)) => signed(b) - signed(a),
            None if length == most => 0,
            None => return Err(Fault::WildLoad.into()),
        };
    machine.answer(difference)
}

fn has_zero(bytes: &[u8; 8]) -> bool {
    let word = u64::from_ne_bytes(*bytes);
    word.wrapping_sub(u64::from_ne_bytes([1; 8])) & !word & u64::from_ne_bytes([0x80; 8]) != 0
}

pub(super) fn compare(_: &mut Library, machine: &mut Machine) -> Outcome {
    let [a, b] = machine.arguments()?;
    difference::<true>(machine, a, b, usize::MAX)
}

pub(super) fn compare_within(_: &mut Library, machine: &mut Machine) -> Outcome {
    let [a, b, most] = machine.arguments()?;
    difference::<true>(machine, a, b, count(most))
}

pub(super) fn compare_memory(_: &mut Library, machine: &mut Machine) -> Outcome {
    let [a, b, length] = machine.arguments()?;
    difference::<false>(machine, a, b, count(length))
}

/// Answers with the index of a character within `most` bytes, or −1.
fn index(machine: &mut Machine, character: i64, string: i64, most: usize) -> Outcome {
    let memory = machine.memory();
    let bytes = memory.readable(string);
    let wanted = i8::try_from(character).map_or(0, i8::cast_unsigned);
    let index = match memchr::memchr2(wanted, 0, &bytes[..most.min(bytes.len())]) {
        Some(index) if bytes[index] != 0 => index as i64,
        None if bytes.len() < most => return Err(Fault::WildLoad.into()),
        _ => -1,
    };
    machine.answer(index)
}

pub(super) fn find(_: &mut Library, machine: &mut Machine) -> Outcome {
    let [character, string] = machine.arguments()?;
    index(machine, character, string, usize::MAX)
}

pub(super) fn find_within(_: &mut Library, machine: &mut Machine) -> Outcome {
    let [character, string, most] = machine.arguments()?;
    index(machine, character, string, count(most))
}

pub(super) fn copy_memory(_: &mut Library, machine: &mut Machine) -> Outcome {
    let [to, from, length] = machine.arguments()?;
    let (mut memory, length) = (machine.memory(), count(length));
    let (to, from) = memory.copy_addresses(to, from, length)?;
    if from < to && to < from + length {
        // An ascending copy reads what it has just written, and so repeats the start of the source.
        for index in 0..length {
            memory.bytes[to + index] = memory.bytes[from + index];
        }
    } else {
        memory.bytes.copy_within(from..from + length, to);
    }
    done(machine, 0)
}

pub(super) fn copy_string(_: &mut Library, machine: &mut Machine) -> Outcome {
    let [buffer, string, most] = machine.arguments()?;
    let mut memory = machine.memory();
    let length = memory.string_within(string, count(most))?.len();
    let (to, from) = memory.copy_addresses(buffer, string, length)?;
    memory.bytes.copy_within(from..from + length, to);
    memory.destination(buffer, length + 1)?[length] = 0;
    done(machine, 0)
}

/// The one routine that leaves register 0 alone.
pub(super) fn set_memory(_: &mut Library, machine: &mut Machine) -> Outcome {
    let [buffer, byte, length] = machine.arguments()?;
    machine.memory().destination(buffer, count(length))?.fill(byte as u8);
    Ok(())
}
