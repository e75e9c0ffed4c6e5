//! The standard library: the native routines behind its headers.
//!
//! A routine pops its arguments from the [`Machine`], pushes its results and leaves a status in
//! register 0. It reaches files and the network only as the [`Permissions`] allow.

mod allocation;
mod console;
mod descriptors;
mod errors;
mod files;
mod foreign;
mod heap;
mod linking;
mod locale;
mod math;
mod numerals;
mod routines;
mod sockets;
mod strings;
#[cfg(test)]
mod tests;
mod watch;

use std::io;

use tercet_runtime::Permissions;
use tercet_runtime::streams::{Input, Output, Standard, Stream};

use self::descriptors::Descriptors;
use self::errors::ErrorNumber;
use self::foreign::SharedLibraries;
use self::heap::Heap;
use self::watch::Watches;
use crate::machine::Machine;
use crate::stop::Stop;

/// How a routine ends. A failure that the program can handle is a status, not a fault.
type Outcome = Result<(), Stop>;

/// What the library remembers for one program.
pub(crate) struct Library {
    arguments: Vec<Vec<u8>>,
    /// The latest failure. Success does not clear it.
    error: ErrorNumber,
    permissions: Permissions,
    input: Input<Standard>,
    output: Output<Standard>,
    descriptors: Descriptors,
    watches: Watches,
    /// Made by the first allocation.
    heap: Option<Heap>,
    /// `None` unless the user allows native code.
    shared: Option<SharedLibraries>,
}

impl Library {
    /// `arguments` does not include the program's name.
    pub(crate) fn new(
        arguments: Vec<Vec<u8>>,
        permissions: Permissions,
        allow_native: bool,
    ) -> Self {
        Self {
            shared: allow_native.then(|| SharedLibraries::new(&arguments)),
            arguments,
            permissions,
            error: ErrorNumber::None,
            input: Input::new(Standard::of(&io::stdin())),
            output: Output::new(Standard::of(&io::stdout()), Standard::of(&io::stderr())),
            descriptors: Descriptors::new(),
            watches: Watches::default(),
            heap: None,
        }
    }

    /// The `open` instruction.
    pub(crate) fn open(&mut self, machine: &mut Machine) -> Outcome {
        linking::open(self, machine)
    }

    /// The `invoke` instruction. Any cell or register may change.
    pub(crate) fn invoke(&mut self, machine: &mut Machine) -> Outcome {
        linking::invoke(self, machine)
    }

    /// Writes to a standard stream, in order with what the routines write.
    pub(crate) fn write_stream(&mut self, stream: Stream, bytes: &[u8]) -> Outcome {
        Ok(self.output.write(stream, bytes)?)
    }

    /// Writes what is buffered. Fails if any output was lost, now or earlier.
    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.output.finish()
    }

    /// The value of a result, or else −1, and the error is remembered.
    fn or_failure(&mut self, result: Option<i64>, error: ErrorNumber) -> i64 {
        result.unwrap_or_else(|| {
            self.error = error;
            -1
        })
    }

    /// Ends a routine that pushes nothing, with [`Self::or_failure`] as its status.
    fn report(
        &mut self,
        machine: &mut Machine,
        result: Option<i64>,
        error: ErrorNumber,
    ) -> Outcome {
        done(machine, self.or_failure(result, error))
    }
}

/// Ends a routine that pushes nothing.
fn done(machine: &mut Machine, status: i64) -> Outcome {
    machine.set_status(status);
    Ok(())
}

/// A cell as a number of bytes. Less than none is none.
fn count(cell: i64) -> usize {
    usize::try_from(cell.max(0)).unwrap_or(usize::MAX)
}
