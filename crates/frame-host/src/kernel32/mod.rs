//! kernel32. The routines about the process are here.

mod code_pages;
mod console;
mod environment;
pub(super) mod files;
pub(super) mod handles;
mod heaps;
mod listing;
mod modules;
pub(super) mod names;
pub(super) mod paths;
mod strings;
pub(super) mod time;
mod wildcards;

use std::path::PathBuf;

use self::console::Console;
use self::handles::Handles;
use self::heaps::Heaps;
use super::error::{Error, Result};
use super::{Call, MINUS_ONE, Process, Routine, routine, text};

pub(super) const ROUTINES: &[&[Routine]] = &[
    OWN,
    code_pages::ROUTINES,
    console::ROUTINES,
    environment::ROUTINES,
    files::ROUTINES,
    handles::ROUTINES,
    heaps::ROUTINES,
    listing::ROUTINES,
    modules::ROUTINES,
    paths::ROUTINES,
    strings::ROUTINES,
    time::ROUTINES,
];

const OWN: &[Routine] = &[
    routine("ExitProcess", |call| Err(Error::Exit(call.arguments::<1>()?[0]))),
    routine("GetLastError", |call| Ok(call.process.last_error)),
    routine("SetLastError", |call| Err(Error::Code(call.arguments::<1>()?[0]))),
    routine("GetCommandLineA", command_line::<1>),
    routine("GetCommandLineW", command_line::<2>),
    routine("GetCurrentProcess", |_| Ok(MINUS_ONE)),
    routine("GetCurrentProcessId", |_| Ok(std::process::id())),
    routine("GetCurrentThreadId", |_| Ok(std::process::id() + 4)),
    routine("MulDiv", multiply_and_divide),
];

/// What kernel32 remembers.
pub(super) struct Kernel {
    /// The first word of the command line.
    program: String,
    command_line: String,
    /// The program's current directory. The host's own stays as it is.
    pub directory: PathBuf,
    pub handles: Handles,
    console: Console,
    heaps: Heaps,
}

impl Kernel {
    pub fn new(program: &str, arguments: &[String]) -> Self {
        // The first word has no escapes.
        let plain = !program.is_empty() && !program.contains([' ', '\t']);
        let first = if plain { program.to_owned() } else { format!("\"{program}\"") };
        Self {
            program: program.to_owned(),
            command_line: arguments.iter().fold(first, |line, next| line + " " + &quoted(next)),
            directory: std::env::current_dir().unwrap_or_default(),
            handles: Handles::new(),
            console: Console::new(program),
            heaps: Heaps::default(),
        }
    }
}

/// Does what Windows does when a process ends.
pub(super) fn end(process: &mut Process) {
    console::restore(process);
    process.kernel.handles.close_all(&process.permissions);
}

/// An argument as `CommandLineToArgvW` would read it back.
fn quoted(argument: &str) -> String {
    let quote = if argument.is_empty() || argument.contains([' ', '\t']) { "\"" } else { "" };
    let (mut word, mut backslashes) = (quote.to_owned(), 0);
    for character in argument.chars() {
        if character == '"' {
            word += &"\\".repeat(backslashes + 1);
        }
        backslashes = if character == '\\' { backslashes + 1 } else { 0 };
        word.push(character);
    }
    word + &"\\".repeat(backslashes * quote.len()) + quote
}

fn command_line<const N: usize>(call: &mut Call) -> Result {
    let line = text::encode::<N>(&format!("{}\0", call.process.kernel.command_line));
    call.constant(&line)
}

/// Halves round away from zero. A zero divisor or an overflow gives −1.
fn multiply_and_divide(call: &mut Call) -> Result {
    let [a, b, divisor] = call.arguments()?.map(|value| i64::from(value as i32));
    let magnitude = ((a * b).abs() + divisor.abs() / 2).checked_div(divisor.abs());
    let magnitude = magnitude.filter(|&magnitude| magnitude <= i32::MAX.into());
    Ok(magnitude.map_or(-1, |magnitude| magnitude * (a * b).signum() * divisor.signum()) as u32)
}

/// Gives a text to a buffer of `room` units. Returns its length, or else the room that it needs.
fn give_text<const N: usize>(call: &mut Call, buffer: u32, room: u32, content: &str) -> Result {
    let bytes = text::encode::<N>(content);
    let length = (bytes.len() / N) as u32;
    if length >= room {
        return Ok(length + 1);
    }
    call.memory.write_string::<N>(buffer, &bytes).map(|()| length)
}
