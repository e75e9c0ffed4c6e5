//! The imports of a running program.

use std::io;

use tercet_chlore::Import;
use tercet_chlore::layout::{Layout, OUTPUT_BYTES};
use tercet_runtime::{Guest, Host};

use crate::library::Library;
use crate::machine::Machine;
use crate::stop::Stop;

pub(crate) struct Session {
    pub library: Library,
    pub layout: Layout,
    pub imports: Vec<Import>,
    pub output: io::Result<()>,
}

impl Session {
    fn take_output(&mut self, guest: &mut dyn Guest) -> Result<(), Stop> {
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
            Import::Native(native) => self.library.run(native.routine, &mut machine)?,
        }
        Ok(machine.top)
    }

    fn finish(&mut self, guest: &mut dyn Guest) {
        let taken = self.take_output(guest).map_err(|_| io::ErrorKind::BrokenPipe.into());
        self.output = self.library.flush().and(taken);
    }
}
