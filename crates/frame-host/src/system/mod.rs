//! The DLLs as the runtime's host: their routines, and what a call of one is given.

#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::io;
use std::time::Instant;

use tercet_frame::wasm::{BASE, Layout};
use tercet_runtime::streams::{Input, Output, Standard, Stream};
use tercet_runtime::{Guest, Host};

use crate::error::{Error, Result, fault};
use crate::heap::{Heap, Owner};
use crate::kernel32::Kernel;
use crate::memory::Memory;
use crate::msvcrt::Crt;
use crate::{kernel32, msvcrt, user32};

pub(crate) const TRUE: u32 = 1;
/// `INVALID_HANDLE_VALUE`, `EOF` and the like.
pub(crate) const MINUS_ONE: u32 = u32::MAX;

/// An export of a DLL.
#[derive(Debug)]
pub(crate) struct Routine {
    pub name: &'static str,
    run: fn(&mut Call) -> Result,
    /// The result that goes with an error code.
    failure: u32,
}

pub(crate) const fn routine(name: &'static str, run: fn(&mut Call) -> Result) -> Routine {
    Routine { name, run, failure: 0 }
}

impl Routine {
    pub const fn failing_with(self, failure: u32) -> Self {
        Self { failure, ..self }
    }
}

const LIBRARIES: [(&str, &[&[Routine]]); 3] =
    [("kernel32", kernel32::ROUTINES), ("msvcrt", msvcrt::ROUTINES), ("user32", user32::ROUTINES)];

/// `library` is in any case, with or without `.dll`. `name` is the export.
pub(crate) fn find(library: &str, name: &str) -> Option<&'static Routine> {
    let library = library.to_ascii_lowercase();
    let library = library.strip_suffix(".dll").unwrap_or(&library);
    let (_, tables) = LIBRARIES.into_iter().find(|(known, _)| *known == library)?;
    tables.iter().copied().flatten().find(|routine| routine.name == name)
}

/// Why the host ends a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Exit(u32),
    Fault(String),
}

/// What Windows would remember for one process.
pub(crate) struct Process {
    pub input: Input<Standard>,
    pub output: Output<Standard>,
    pub heap: Heap,
    pub last_error: u32,
    pub started: Instant,
    /// Where the texts are that [`Call::constant`] has placed.
    pub constants: HashMap<Vec<u8>, u32>,
    /// Room for formatted text, kept between calls.
    pub scratch: Vec<u8>,
    pub kernel: Kernel,
    pub crt: Crt,
}

/// A routine's view of the program.
pub(crate) struct Call<'a> {
    pub process: &'a mut Process,
    pub memory: Memory<'a>,
    /// A pointer to the arguments, and how many there are.
    pub arguments: u32,
    pub count: u32,
}

impl Call<'_> {
    /// The first arguments.
    #[inline]
    pub fn arguments<const COUNT: usize>(&mut self) -> Result<[u32; COUNT]> {
        if (self.count as usize) < COUNT {
            let plural = if COUNT == 1 { "" } else { "s" };
            return Err(fault(format!("needs {COUNT} argument{plural}, but got {}", self.count)));
        }
        let (words, _) = self.memory.view().bytes(self.arguments, 4 * COUNT)?.as_chunks();
        Ok(std::array::from_fn(|index| u32::from_le_bytes(words[index])))
    }

    /// A pointer to these bytes, which stays valid. The same bytes get the same pointer.
    pub fn constant(&mut self, bytes: &[u8]) -> Result {
        if let Some(&pointer) = self.process.constants.get(bytes) {
            return Ok(pointer);
        }
        let pointer = self.reserve(bytes.len() as u32)?;
        self.memory.write(pointer, bytes)?;
        self.process.constants.insert(bytes.to_vec(), pointer);
        Ok(pointer)
    }

    /// Zeroed memory for the host's own use.
    pub fn reserve(&mut self, size: u32) -> Result {
        let pointer = self.process.heap.allocate(&mut self.memory, Owner::SYSTEM, size, true);
        pointer.ok_or_else(|| fault("the memory is full"))
    }
}

/// The DLLs, as a program's host.
pub(crate) struct System {
    routines: Vec<&'static Routine>,
    arguments: u32,
    process: Process,
}

impl System {
    /// The module's import `i` is `routines[i]`.
    pub(crate) fn new(
        routines: Vec<&'static Routine>,
        layout: Layout,
        program: &str,
        arguments: &[String],
    ) -> Self {
        let process = Process {
            input: Input::new(Standard::of(&io::stdin())),
            output: Output::new(Standard::of(&io::stdout()), Standard::of(&io::stderr())),
            heap: Heap::new(layout.heap),
            last_error: 0,
            started: Instant::now(),
            constants: HashMap::new(),
            scratch: Vec::new(),
            kernel: Kernel::new(program, arguments),
            crt: Crt::default(),
        };
        Self { routines, arguments: layout.arguments.wrapping_add(BASE), process }
    }

    /// After the run: whether all output was written. A closed pipe is `BrokenPipe`.
    pub(crate) fn output(mut self) -> io::Result<()> {
        self.process.output.finish()
    }

    #[cold]
    fn fail(&mut self, routine: &Routine, error: Error) -> std::result::Result<u32, Stop> {
        match error {
            Error::Code(code) => {
                self.process.last_error = code;
                Ok(routine.failure)
            }
            Error::Exit(status) => Err(Stop::Exit(status)),
            Error::Fault(message) => Err(Stop::Fault(format!("`{}`: {message}", routine.name))),
        }
    }
}

impl Host for System {
    type Stop = Stop;

    #[inline]
    fn call(
        &mut self,
        import: usize,
        count: u32,
        guest: &mut dyn Guest,
    ) -> std::result::Result<u32, Stop> {
        let (routine, arguments) = (self.routines[import], self.arguments);
        let mut call = Call { process: &mut self.process, memory: Memory(guest), arguments, count };
        (routine.run)(&mut call).or_else(|error| self.fail(routine, error))
    }

    fn finish(&mut self, _: &mut dyn Guest) {
        kernel32::end(&mut self.process);
        // `output` reports a failure.
        _ = self.process.output.flush();
    }
}

impl Process {
    /// Writes to a standard stream. Returns whether it has lost nothing so far.
    #[inline]
    pub fn print(&mut self, stream: Stream, bytes: &[u8]) -> Result<bool> {
        self.output.write(stream, bytes)?;
        Ok(self.output.is_intact(stream))
    }
}
