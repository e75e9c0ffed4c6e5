//! The imports of a running program.

use std::io;

use tercet_chlore::layout::{Layout, OUTPUT_BYTES};
use tercet_chlore::{Executable, Import};
use tercet_runtime::streams::Stream;
use tercet_runtime::{Guest, Host};
use tercet_source::Sources;

use crate::library::Library;
use crate::machine::Machine;
use crate::report::{StackTop, heading};
use crate::stop::Stop;

pub(crate) struct Session {
    library: Library,
    layout: Layout,
    imports: Vec<Import>,
    /// For each statement of a traced program, how its line starts.
    headings: Vec<String>,
    /// Once it is over: whether all its output was written, and its stack as last published.
    pub output: io::Result<()>,
    pub final_stack: Option<StackTop>,
}

impl Session {
    pub(crate) fn new(library: Library, executable: &Executable, sources: &Sources) -> Self {
        Self {
            library,
            layout: executable.layout(),
            imports: executable.imports().to_vec(),
            headings: executable.statements().iter().map(|&span| heading(sources, span)).collect(),
            output: Ok(()),
            final_stack: None,
        }
    }

    /// Takes the bytes that `putchar` has collected.
    fn take_output(&mut self, guest: &mut dyn Guest) -> Result<(), Stop> {
        let area = &mut guest.memory()[self.layout.output as usize..];
        let (count, bytes) = area.split_first_chunk_mut().expect("the stack follows the output");
        match u32::from_le_bytes(std::mem::take(count)).min(OUTPUT_BYTES) {
            0 => Ok(()),
            count => self.library.write_stream(Stream::Out, &bytes[..count as usize]),
        }
    }
}

impl Host for Session {
    type Stop = Stop;

    fn call(&mut self, import: usize, argument: u32, guest: &mut dyn Guest) -> Result<u32, Stop> {
        self.take_output(guest)?;
        let mut machine = Machine { guest, layout: &self.layout, top: argument };
        let outcome = match self.imports[import] {
            Import::Exit => return Err(Stop::Exit(argument as u8)),
            Import::Output => return Ok(argument),
            Import::Trace => {
                let statement = machine.memory().word(self.layout.statement);
                let heading = &self.headings[statement as usize];
                let line = format!("{heading}  => {}\n", StackTop::of(&mut machine));
                self.library.write_stream(Stream::Err, line.as_bytes())
            }
            Import::Open => self.library.open(&mut machine),
            Import::Invoke => self.library.invoke(&mut machine),
            Import::Native(native) => self.library.run(native.routine, &mut machine),
        };
        if outcome.is_err() {
            // A fault shows the routine's arguments.
            machine.memory().set_word(self.layout.final_top, argument);
        }
        outcome.map(|()| machine.top)
    }

    fn finish(&mut self, guest: &mut dyn Guest) {
        let taken = self.take_output(guest).map_err(|_| io::ErrorKind::BrokenPipe.into());
        self.output = self.library.flush().and(taken);
        let mut machine = Machine { guest, layout: &self.layout, top: 0 };
        machine.top = machine.memory().word(self.layout.final_top);
        if machine.top != 0 {
            self.final_stack = Some(StackTop::of(&mut machine));
        }
    }
}
