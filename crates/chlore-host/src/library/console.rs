//! The part of `io.chloreh` that uses the standard streams and the program's arguments.

use tercet_chlore::Fault;
use tercet_chlore::Type;
use tercet_chlore::layout::INPUT_BYTES;
use tercet_chlore::library::{Conversion, Piece, pieces};
use tercet_runtime::streams::{Next, Stream};

use super::errors::ErrorNumber;
use super::numerals::{self, Digits};
use super::strings::is_space_byte;
use super::{Library, Outcome, count, done};
use crate::machine::{Machine, Memory};
use crate::stop::Stop;

impl Library {
    /// Ends a routine that has printed: with this status, unless the stream has lost output.
    pub(super) fn printed(
        &mut self,
        machine: &mut Machine,
        stream: Stream,
        status: i64,
    ) -> Outcome {
        self.report(machine, self.output.is_intact(stream).then_some(status), ErrorNumber::Print)
    }

    #[inline]
    fn print(
        &mut self,
        stream: Stream,
        conversion: Conversion,
        cell: i64,
        memory: &Memory,
    ) -> Outcome {
        let mut buffer = Digits::default();
        let text = numerals::text(conversion, cell, memory, &mut buffer)?;
        Ok(self.output.write(stream, text)?)
    }

    /// Lets the module's own `getchar` have some of the bytes that have been read ahead.
    fn lend_input(&mut self, machine: &mut Machine) {
        let area = machine.layout.input;
        let pending = self.input.pending();
        let lent = &pending[..pending.len().min(INPUT_BYTES as usize)];
        let mut memory = machine.memory();
        memory.set_word(area + 4, lent.len() as u32);
        memory.bytes[area as usize + 8..][..lent.len()].copy_from_slice(lent);
    }

    /// Ends that loan, and moves past the bytes that were used.
    pub(super) fn take_back_input(&mut self, machine: &mut Machine) {
        let area = machine.layout.input;
        let mut memory = machine.memory();
        self.input.consume(memory.word(area) as usize);
        memory.set_word(area, 0);
        memory.set_word(area + 4, 0);
    }

    #[inline]
    fn peek(&mut self) -> Result<Next, Stop> {
        Ok(self.input.peek(&mut self.output)?)
    }
}

#[inline]
pub(super) fn put(
    library: &mut Library,
    machine: &mut Machine,
    stream: Stream,
    conversion: Conversion,
) -> Outcome {
    let cell = machine.pop()?;
    library.print(stream, conversion, cell, &machine.memory())?;
    library.printed(machine, stream, 0)
}

pub(super) fn put_within(library: &mut Library, machine: &mut Machine, stream: Stream) -> Outcome {
    let [most, string] = machine.arguments()?;
    let memory = machine.memory();
    let text = memory.string_within(string, count(most))?;
    library.output.write(stream, text)?;
    let length = text.len() as i64;
    library.printed(machine, stream, length)
}

pub(super) fn put_formatted(
    library: &mut Library,
    machine: &mut Machine,
    stream: Stream,
) -> Outcome {
    let format = machine.pop()?;
    let mut top = machine.top;
    let bottom = machine.layout.stack;
    let memory = machine.memory();
    let mut understood = true;
    for piece in pieces(memory.string(format)?.to_bytes()) {
        match piece {
            Piece::Text(text) => library.output.write(stream, text)?,
            Piece::Conversion(_) if top <= bottom => return Err(Fault::StackUnderflow.into()),
            Piece::Conversion(conversion) => {
                top -= 8;
                library.print(stream, conversion, memory.cell(top), &memory)?;
            }
            Piece::Unknown(_) => understood = false,
        }
    }
    machine.top = top;
    if understood {
        library.printed(machine, stream, 0)
    } else {
        library.report(machine, None, ErrorNumber::Print)
    }
}

pub(super) fn get_character(library: &mut Library, machine: &mut Machine) -> Outcome {
    match library.peek()? {
        Next::Byte(byte) => {
            library.input.consume(1);
            library.lend_input(machine);
            machine.push_with_status(byte.into(), 0)
        }
        Next::End => machine.answer(-1),
        Next::Error => {
            library.error = ErrorNumber::Input;
            machine.answer(-2)
        }
    }
}

/// Reads a decimal number as `scanf` does: one that overflows 64 bits saturates before it is narrowed.
pub(super) fn get_number(library: &mut Library, machine: &mut Machine, kind: Type) -> Outcome {
    let first = loop {
        match library.peek()? {
            Next::Byte(byte) if is_space_byte(byte) => library.input.consume(1),
            Next::Byte(byte) => break byte,
            Next::End | Next::Error => {
                library.error = ErrorNumber::Input;
                return machine.push_with_status(0, -1);
            }
        }
    };
    if matches!(first, b'+' | b'-') {
        library.input.consume(1);
    }
    let (mut magnitude, mut found) = (Some(0u64), false);
    while let Next::Byte(digit @ b'0'..=b'9') = library.peek()? {
        library.input.consume(1);
        magnitude =
            magnitude.and_then(|value| value.checked_mul(10)?.checked_add((digit - b'0').into()));
        found = true;
    }
    let value = match (kind.is_signed(), first == b'-') {
        (true, true) => 0i64.saturating_sub_unsigned(magnitude.unwrap_or(u64::MAX)),
        (true, false) => 0i64.saturating_add_unsigned(magnitude.unwrap_or(u64::MAX)),
        (false, true) => magnitude.map_or(u64::MAX, u64::wrapping_neg).cast_signed(),
        (false, false) => magnitude.unwrap_or(u64::MAX).cast_signed(),
    };
    machine.push_with_status(kind.narrow(value), found.into())
}

pub(super) fn get_line(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [most, buffer] = machine.arguments()?;
    let mut memory = machine.memory();
    let buffer = memory.writable(buffer);
    let mut store = |index: usize, byte| {
        buffer.get_mut(index).map(|place| *place = byte).ok_or(Fault::WildStore)
    };
    let (mut length, mut last) = (0, None);
    store(0, 0)?;
    while last.is_none() && length < count(most) {
        let next = library.peek()?;
        if let Next::Byte(_) = next {
            library.input.consume(1);
        }
        match next {
            Next::Byte(b'\n' | b'\r') | Next::End | Next::Error => {
                store(length, b'\n')?;
                last = Some(next);
            }
            Next::Byte(byte) => {
                store(length, byte)?;
                length += 1;
            }
        }
    }
    store(length + usize::from(last.is_some()), 0)?;
    library.report(
        machine,
        (last != Some(Next::Error)).then_some(length as i64),
        ErrorNumber::Input,
    )
}

pub(super) fn argument_count(library: &mut Library, machine: &mut Machine) -> Outcome {
    machine.answer(library.arguments.len() as i64)
}

pub(super) fn copy_argument(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [buffer, index, most] = machine.arguments()?;
    let argument = usize::try_from(index).ok().and_then(|index| library.arguments.get(index));
    machine.memory().write_string(buffer, argument.map_or(&[], Vec::as_slice), count(most))?;
    match argument {
        Some(_) => done(machine, 0),
        None => library.report(machine, None, ErrorNumber::Internal),
    }
}
