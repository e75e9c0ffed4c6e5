//! kernel32. The routines about the process and about time are here.

mod code_pages;
mod console;
mod files;
mod handles;
mod heaps;
mod listing;
mod paths;
mod strings;

use std::path::PathBuf;
use std::time::Duration;

use self::console::Console;
use self::handles::Handles;
use self::heaps::Heaps;
use super::error::{Error, Result};
use super::{Call, MINUS_ONE, Process, Routine, TRUE, routine, text};

pub(super) const ROUTINES: &[&[Routine]] = &[
    OWN,
    code_pages::ROUTINES,
    console::ROUTINES,
    files::ROUTINES,
    handles::ROUTINES,
    heaps::ROUTINES,
    listing::ROUTINES,
    paths::ROUTINES,
    strings::ROUTINES,
];

const OWN: &[Routine] = &[
    routine("ExitProcess", |call| Err(Error::Exit(call.arguments::<1>()?[0]))),
    routine("GetLastError", |call| Ok(call.process.last_error)),
    routine("SetLastError", |call| Err(Error::Code(call.arguments::<1>()?[0]))),
    routine("GetCommandLineA", command_line::<1>),
    routine("GetCommandLineW", command_line::<2>),
    routine("GetTickCount", |call| Ok(uptime(call).as_millis() as u32)),
    routine("QueryPerformanceCounter", counter),
    routine("QueryPerformanceFrequency", |call| store_large(call, COUNTS_PER_SECOND)),
    routine("Sleep", sleep),
    routine("MulDiv", multiply_and_divide),
];

const COUNTS_PER_SECOND: u64 = 10_000_000;

/// What kernel32 remembers.
pub(super) struct Kernel {
    command_line: String,
    /// The program's current directory. The host's own stays as it is.
    directory: PathBuf,
    handles: Handles,
    console: Console,
    heaps: Heaps,
}

impl Kernel {
    pub fn new(program: &str, arguments: &[String]) -> Self {
        // The first word has no escapes.
        let plain = !program.is_empty() && !program.contains([' ', '\t']);
        let first = if plain { program.to_owned() } else { format!("\"{program}\"") };
        Self {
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
    process.kernel.handles = Handles::new();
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

/// The system is taken to have started a while before the program, so that no tick count is 0.
fn uptime(call: &Call) -> Duration {
    call.process.started.elapsed() + Duration::from_secs(60)
}

fn counter(call: &mut Call) -> Result {
    let counts = uptime(call).as_nanos() * u128::from(COUNTS_PER_SECOND) / 1_000_000_000;
    store_large(call, counts as u64)
}

fn store_large(call: &mut Call, value: u64) -> Result {
    let [pointer] = call.arguments()?;
    call.memory.write(pointer, &value.to_le_bytes()).map(|()| TRUE)
}

fn sleep(call: &mut Call) -> Result {
    let [milliseconds] = call.arguments()?;
    call.process.output.flush()?;
    std::thread::sleep(match milliseconds {
        MINUS_ONE => Duration::MAX,
        _ => Duration::from_millis(milliseconds.into()),
    });
    Ok(0)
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
