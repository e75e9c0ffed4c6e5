//! The DLLs as the runtime's host: their routines, and what a call of one is given.

#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::io;
use std::time::Instant;

use tercet_frame::ir::{Import, Service};
use tercet_frame::trace;
use tercet_frame::wasm::{BASE, Callback, Layout};
use tercet_runtime::streams::{Input, Output, Standard, Stream};
use tercet_runtime::{Guest, Host, Permissions};

use crate::environment::Environment;
use crate::error::{Error, Result, Stop, fault};
use crate::heap::{Heap, Owner};
use crate::kernel32::Kernel;
use crate::memory::Memory;
use crate::msvcrt::Crt;
use crate::{Launch, kernel32, msvcrt, services, user32};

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

/// One of the DLLs that there are.
#[derive(Clone, Copy)]
pub(crate) struct Library {
    pub name: &'static str,
    tables: &'static [&'static [Routine]],
}

pub(crate) const LIBRARIES: [Library; 3] = [
    Library { name: "kernel32", tables: kernel32::ROUTINES },
    Library { name: "msvcrt", tables: msvcrt::ROUTINES },
    Library { name: "user32", tables: user32::ROUTINES },
];

impl Library {
    /// Whether it is this file, in any case and with or without `.dll`.
    pub fn is_named(self, file: &str) -> bool {
        let file = file.to_ascii_lowercase();
        file.strip_suffix(".dll").unwrap_or(&file) == self.name
    }

    fn routines(self) -> impl Iterator<Item = &'static Routine> {
        self.tables.iter().copied().flatten()
    }

    pub fn export(self, name: &str) -> Option<&'static Routine> {
        self.routines().find(|routine| routine.name == name)
    }
}

pub(crate) fn find(library: &str, name: &str) -> Option<&'static Routine> {
    if library == Service::LIBRARY {
        return services::ROUTINES.iter().find(|routine| routine.name == name);
    }
    LIBRARIES.into_iter().find(|known| known.is_named(library))?.export(name)
}

/// A routine that a program can call.
#[derive(Clone, Copy)]
pub(crate) struct Linked {
    pub routine: &'static Routine,
    /// The `paramcount` of its alias.
    pub parameters: Option<u32>,
}

impl Linked {
    pub fn new(import: &Import) -> Option<Self> {
        Some(Self { routine: find(&import.library, &import.name)?, parameters: import.parameters })
    }
}

/// What the host knows of the program's code.
#[derive(Default)]
pub(crate) struct Image {
    /// The module's imports, and then what `GetProcAddress` has added.
    pub imports: Vec<Linked>,
    pub callbacks: Vec<Callback>,
    pub traced: Vec<trace::Statement>,
}

/// What Windows would remember for one process.
pub(crate) struct Process {
    pub image: Image,
    pub permissions: Permissions,
    pub environment: Environment,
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
    #[inline]
    pub fn run(&mut self, routine: &Routine) -> std::result::Result<u32, Stop> {
        (routine.run)(self).or_else(|error| self.fail(routine, error))
    }

    #[cold]
    fn fail(&mut self, routine: &Routine, error: Error) -> std::result::Result<u32, Stop> {
        match error {
            Error::Code(code) => {
                self.process.last_error = code;
                Ok(routine.failure)
            }
            Error::Exit(status) => Err(Stop::Exit(status)),
            Error::Fault(message) => {
                Err(Stop::Fault("fault", format!("`{}`: {message}", routine.name)))
            }
            Error::Stop(stop) => Err(*stop),
        }
    }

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
    arguments: u32,
    process: Process,
}

impl System {
    pub(crate) fn new(image: Image, layout: Layout, launch: Launch) -> Self {
        let process = Process {
            image,
            environment: Environment::default(),
            input: Input::new(Standard::of(&io::stdin())),
            output: Output::new(Standard::of(&io::stdout()), Standard::of(&io::stderr())),
            heap: Heap::new(layout.heap),
            last_error: 0,
            started: Instant::now(),
            constants: HashMap::new(),
            scratch: Vec::new(),
            kernel: Kernel::new(&launch.name, &launch.arguments),
            crt: Crt::default(),
            permissions: launch.permissions,
        };
        Self { arguments: layout.arguments.wrapping_add(BASE), process }
    }

    /// After the run: whether all output was written. A closed pipe is `BrokenPipe`.
    pub(crate) fn output(mut self) -> io::Result<()> {
        self.process.output.finish()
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
        let routine = self.process.image.imports[import].routine;
        let arguments = self.arguments;
        Call { process: &mut self.process, memory: Memory(guest), arguments, count }.run(routine)
    }

    fn finish(&mut self, _: &mut dyn Guest) {
        msvcrt::end(&mut self.process);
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
