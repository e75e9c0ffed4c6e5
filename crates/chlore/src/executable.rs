//! A compiled program, and what a host must know to run it.

use tercet_source::{Place, Places, Span};
use tercet_wasm_backend::{Module, Site};

use crate::fault::Fault;
use crate::layout::Layout;
use crate::library::Native;

/// A function of the host. But for the first two, it takes and returns the top of the stack.
#[derive(Clone, Copy, Debug)]
pub enum Import {
    /// Ends the program, with the status that it is given.
    Exit,
    /// Takes the bytes that `putchar` has collected, as every import does first.
    Output,
    /// Reports the statement whose number is at [`Layout::statement`].
    Trace,
    /// The `open` instruction.
    Open,
    /// The `invoke` instruction.
    Invoke,
    /// A routine of the standard library.
    Native(&'static Native),
}

impl Import {
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Exit => "exit",
            Self::Output => "output",
            Self::Trace => "trace",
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
    pub(crate) statements: Vec<Span>,
}

impl Executable {
    /// The WebAssembly module, in its binary form.
    pub fn wasm(&self) -> &[u8] {
        self.module.bytes()
    }

    /// The module, with the site of each instruction.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// Where things are in the module's memory.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The functions that the module imports, in order.
    pub fn imports(&self) -> &[Import] {
        &self.imports
    }

    /// The fault that a trap at this site stands for.
    pub fn fault_at(&self, site: Site) -> Option<&Fault> {
        self.sites[site.0 as usize].1.as_ref()
    }

    /// The place in the source that a site stands for.
    pub fn place(&self, site: Site) -> Place {
        self.sites[site.0 as usize].0
    }

    /// Every place in the source that the module's code came from.
    pub fn places(&self) -> &Places {
        &self.places
    }

    /// The statements of a traced program, by their numbers.
    pub fn statements(&self) -> &[Span] {
        &self.statements
    }
}
