//! The console: the standard streams, and the settings that a terminal can follow.

use std::collections::VecDeque;

use tercet_runtime::streams::{Device, Next, Stream};

use super::code_pages::{CodePage, UTF8};
use super::handles::Object;
use crate::error::{INVALID_HANDLE, INVALID_PARAMETER, READ_FAULT, Result, WRITE_FAULT, require};
use crate::{Call, Process, Routine, TRUE, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine("WriteConsoleA", write::<1>),
    routine("WriteConsoleW", write::<2>),
    routine("ReadConsoleA", read::<1>),
    routine("ReadConsoleW", read::<2>),
    routine("GetConsoleMode", get_mode),
    routine("SetConsoleMode", set_mode),
    routine("GetConsoleCP", |call| Ok(call.process.kernel.console.code_pages[INPUT])),
    routine("GetConsoleOutputCP", |call| Ok(call.process.kernel.console.code_pages[OUTPUT])),
    routine("SetConsoleCP", set_code_page::<INPUT>),
    routine("SetConsoleOutputCP", set_code_page::<OUTPUT>),
    routine("GetConsoleTitleA", get_title::<1>),
    routine("GetConsoleTitleW", get_title::<2>),
    routine("SetConsoleTitleA", set_title::<1>),
    routine("SetConsoleTitleW", set_title::<2>),
    routine("SetConsoleTextAttribute", set_attribute),
    routine("AllocConsole", |_| Ok(TRUE)),
    routine("FreeConsole", |_| Ok(TRUE)),
];

const INPUT: usize = 0;
const OUTPUT: usize = 1;
/// Grey on black, which stands for the terminal's own colours.
const PLAIN: u32 = 7;
/// A longer line is read in parts.
const MOST_LINE_BYTES: usize = 1 << 20;

pub(super) struct Console {
    /// For input and for output.
    modes: [u32; 2],
    code_pages: [u32; 2],
    title: String,
    /// The terminal whose colours must be put back.
    coloured: Option<Stream>,
    /// What `ReadConsole` has left of a line, as UTF-16 or as bytes.
    line: VecDeque<u16>,
}

impl Console {
    pub fn new(title: &str) -> Self {
        let (title, line) = (title.to_owned(), VecDeque::new());
        Self { modes: [0xF7, 3], code_pages: [UTF8; 2], title, coloured: None, line }
    }
}

/// Gives the terminal its own colours again.
pub(super) fn restore(process: &mut Process) {
    if let Some(stream) = process.kernel.console.coloured.take() {
        // The stream remembers a failure.
        _ = process.print(stream, b"\x1b[0m");
    }
}

fn screen(process: &mut Process, handle: u32) -> Result<Stream> {
    match process.kernel.handles.get(handle)? {
        Object::Output(stream) => Ok(*stream),
        _ => Err(INVALID_HANDLE.into()),
    }
}

fn write<const N: usize>(call: &mut Call) -> Result {
    let [handle, buffer, length, count, _reserved] = call.arguments()?;
    call.memory.report(count, 0)?;
    let stream = screen(call.process, handle)?;
    let bytes = call.memory.view().bytes(buffer, length as usize * N)?;
    let utf8 = match CodePage::new(call.process.kernel.console.code_pages[OUTPUT])? {
        page if N == 1 && page != CodePage::Utf8 => page.decode(bytes).0.into_bytes().into(),
        _ => text::convert::<N, 1>(bytes),
    };
    require(call.process.print(stream, &utf8)?, WRITE_FAULT)?;
    call.memory.report(count, length).map(|()| TRUE)
}

/// The next line, which ends in CR LF unless the input ends first.
fn next_line(Process { input, output, .. }: &mut Process) -> Result<Vec<u8>> {
    let mut line = Vec::new();
    while line.len() < MOST_LINE_BYTES {
        match input.peek(output)? {
            Next::Byte(byte) => line.push(byte),
            Next::End => break,
            Next::Error => return Err(READ_FAULT.into()),
        }
        input.consume(1);
        if line.pop_if(|last| *last == b'\n').is_some() {
            line.pop_if(|last| *last == b'\r');
            line.extend(b"\r\n");
            break;
        }
    }
    Ok(line)
}

fn read<const N: usize>(call: &mut Call) -> Result {
    let [handle, buffer, most, count, _control] = call.arguments()?;
    require(matches!(call.process.kernel.handles.get(handle)?, Object::Input), INVALID_HANDLE)?;
    if most != 0 && call.process.kernel.console.line.is_empty() {
        let line = next_line(call.process)?;
        let console = &mut call.process.kernel.console;
        let line = match CodePage::new(console.code_pages[INPUT])? {
            page if N == 1 && page != CodePage::Utf8 => {
                page.encode(&text::decode::<1>(&line), b'?').0.into()
            }
            _ => text::convert::<1, N>(&line),
        };
        console.line.extend(text::units::<N>(&line));
    }
    let line = &mut call.process.kernel.console.line;
    let length = line.len().min(most as usize);
    let places = call.memory.bytes_mut(buffer, length * N)?.as_chunks_mut::<N>().0;
    for (place, unit) in places.iter_mut().zip(line.drain(..length)) {
        place.copy_from_slice(&unit.to_le_bytes()[..N]);
    }
    call.memory.report(count, length as u32).map(|()| TRUE)
}

/// Only a terminal has a mode, which is how programs find out that they are redirected.
fn mode(process: &mut Process, handle: u32) -> Result<&mut u32> {
    let side = match process.kernel.handles.get(handle)? {
        Object::Input if process.input.file().is_terminal() => INPUT,
        Object::Output(stream) if process.output.file(*stream).is_terminal() => OUTPUT,
        _ => return Err(INVALID_HANDLE.into()),
    };
    Ok(&mut process.kernel.console.modes[side])
}

fn get_mode(call: &mut Call) -> Result {
    let [handle, result] = call.arguments()?;
    call.memory.write(result, &mode(call.process, handle)?.to_le_bytes()).map(|()| TRUE)
}

fn set_mode(call: &mut Call) -> Result {
    let [handle, wanted] = call.arguments()?;
    *mode(call.process, handle)? = wanted;
    Ok(TRUE)
}

fn set_code_page<const SIDE: usize>(call: &mut Call) -> Result {
    let [number] = call.arguments()?;
    require(number > 3, INVALID_PARAMETER)?;
    CodePage::new(number)?;
    call.process.kernel.console.code_pages[SIDE] = number;
    Ok(TRUE)
}

fn get_title<const N: usize>(call: &mut Call) -> Result {
    let [buffer, room] = call.arguments()?;
    let Some(most) = room.checked_sub(1) else { return Ok(0) };
    let title = text::encode::<N>(&call.process.kernel.console.title);
    let length = title.len() / N;
    call.memory.write_string::<N>(buffer, &title[..length.min(most as usize) * N])?;
    Ok(length as u32)
}

fn set_title<const N: usize>(call: &mut Call) -> Result {
    let [title] = call.arguments()?;
    let title = call.memory.view().text::<N>(title)?;
    if call.process.output.file(Stream::Out).is_terminal() {
        let sequence = format!("\x1b]0;{}\x07", title.replace(char::is_control, " "));
        call.process.print(Stream::Out, sequence.as_bytes())?;
    }
    call.process.kernel.console.title = title;
    Ok(TRUE)
}

/// The escape sequence for an attribute. Windows has blue in the low bit, and terminals have red.
fn colours(attribute: u32) -> String {
    let code = |base: u32, bits: u32| {
        base + (((bits & 1) << 2) | (bits & 2) | ((bits >> 2) & 1)) + 60 * ((bits >> 3) & 1)
    };
    let (front, back) = (attribute & 0xF, (attribute >> 4) & 0xF);
    let codes = [
        (front != PLAIN || back != 0, code(30, front)),
        (back != 0, code(40, back)),
        (attribute & 0x4000 != 0, 7),
        (attribute & 0x8000 != 0, 4),
    ];
    let wanted = codes.into_iter().filter(|(wanted, _)| *wanted);
    wanted.fold("\x1b[0".to_owned(), |text, (_, code)| format!("{text};{code}")) + "m"
}

fn set_attribute(call: &mut Call) -> Result {
    let [handle, attribute] = call.arguments()?;
    let stream = screen(call.process, handle)?;
    if call.process.output.file(stream).is_terminal() {
        call.process.print(stream, colours(attribute).as_bytes())?;
        call.process.kernel.console.coloured = (attribute != PLAIN).then_some(stream);
    }
    Ok(TRUE)
}

#[test]
fn attributes_become_the_terminals_colours() {
    assert_eq!(
        [7, 0xC, 1, 0x17, 0x80E0].map(colours),
        ["\x1b[0m", "\x1b[0;91m", "\x1b[0;34m", "\x1b[0;37;44m", "\x1b[0;30;103;4m"]
    );
}
