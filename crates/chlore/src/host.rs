//! Running a compiled program: its imports, and the report of how it ended.

use std::io;

use tercet_runtime::{Cause, Exit, Guest, Host, Trap};
use tercet_source::{Diagnostic, Place, Places};
use tercet_wasm::{Module, Site};

use crate::fault::{Fault, Stop};
use crate::layout::{Layout, OUTPUT_BYTES};
use crate::library::{Library, Native};
use crate::machine::Machine;

/// A function of the host. But for the first two, it takes and returns the top of the stack.
#[derive(Clone, Copy)]
pub(crate) enum Import {
    Exit,
    /// Takes the bytes that `putchar` has collected, as every import does first.
    Output,
    Open,
    Invoke,
    Native(&'static Native),
}

impl Import {
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Exit => "exit",
            Self::Output => "output",
            Self::Open => "open",
            Self::Invoke => "invoke",
            Self::Native(native) => native.name,
        }
    }
}

/// A compiled program.
pub struct Executable {
    pub(crate) module: Module,
    pub(crate) layout: Layout,
    pub(crate) imports: Vec<Import>,
    pub(crate) sites: Vec<(Place, Option<Fault>)>,
    pub(crate) places: Places,
}

impl Executable {
    /// The WebAssembly module.
    pub fn wasm(&self) -> &[u8] {
        self.module.bytes()
    }

    /// Runs on this process's standard streams. `allow_native` lets it load shared libraries.
    pub fn run(
        &self,
        arguments: Vec<Vec<u8>>,
        allow_native: bool,
    ) -> Result<Exit, tercet_runtime::Error> {
        let library = Library::new(arguments, allow_native);
        let host =
            Session { library, layout: self.layout, imports: self.imports.clone(), output: Ok(()) };
        let tercet_runtime::Ending { cause, trace, host } =
            tercet_runtime::run(&self.module, host)?;
        let fault = match cause {
            Cause::Returned => {
                return Ok(Exit { status: 0, errors: Vec::new(), output: host.output });
            }
            Cause::Stopped(Stop::Exit(status)) => {
                return Ok(Exit { status, errors: Vec::new(), output: host.output });
            }
            Cause::Stopped(Stop::Fault(fault)) => fault,
            Cause::Trapped(Trap::DivisionByZero) => Fault::DivisionByZero,
            Cause::Trapped(Trap::CallStackFull) => Fault::CallStackOverflow,
            // Past the end of the memory, the only accesses without a site are those of the stack.
            Cause::Trapped(_) => trace
                .first()
                .and_then(|site| self.sites[site.0 as usize].1.clone())
                .unwrap_or(Fault::StackOverflow),
        };
        let output = if fault == Fault::ClosedOutput { Ok(()) } else { host.output };
        Ok(Exit { status: fault.status(), errors: vec![self.report(&fault, &trace)], output })
    }

    fn report(&self, fault: &Fault, trace: &[Site]) -> Diagnostic {
        let (code, message, help) = fault.describe();
        let places = trace.iter().map(|site| self.sites[site.0 as usize].0);
        Diagnostic { help: help.map(str::to_owned), ..self.places.fault(code, message, places) }
    }
}

struct Session {
    library: Library,
    layout: Layout,
    imports: Vec<Import>,
    output: io::Result<()>,
}

impl Session {
    fn take_output(&mut self, guest: &mut dyn Guest) -> Result<(), Fault> {
        let area = &mut guest.memory()[self.layout.output as usize..];
        let (count, bytes) = area.split_first_chunk_mut().expect("the stack follows the output");
        match u32::from_le_bytes(std::mem::take(count)).min(OUTPUT_BYTES) {
            0 => Ok(()),
            count => self.library.write_stdout(&bytes[..count as usize]),
        }
    }
}

impl Host for Session {
    type Stop = Stop;

    fn call(&mut self, import: usize, argument: u32, guest: &mut dyn Guest) -> Result<u32, Stop> {
        self.take_output(guest)?;
        let mut machine = Machine { guest, layout: &self.layout, top: argument };
        match self.imports[import] {
            Import::Exit => return Err(Stop::Exit(argument as u8)),
            Import::Output => {}
            Import::Open => self.library.open(&mut machine)?,
            Import::Invoke => self.library.invoke(&mut machine)?,
            Import::Native(native) => (native.run)(&mut self.library, &mut machine)?,
        }
        Ok(machine.top)
    }

    fn finish(&mut self, guest: &mut dyn Guest) {
        let taken = self.take_output(guest).map_err(|_| io::ErrorKind::BrokenPipe.into());
        self.output = self.library.flush().and(taken);
    }
}
