//! Running a compiled program, and the report of how it ended.

use tercet_runtime::{Cause, Exit, Trap};
use tercet_source::{Diagnostic, Place, Places, excerpt};
use tercet_wasm::Module;

use super::Meaning;
use crate::host::{self, Layout, Stop, System};
use crate::ir::Import;

/// A program as a WebAssembly module.
pub struct Runnable {
    pub(super) module: Module,
    pub(super) layout: Layout,
    pub(super) imports: Vec<Import>,
    pub(super) sites: Vec<(Place, Meaning)>,
    pub(super) places: Places,
}

impl Runnable {
    /// The WebAssembly module.
    pub fn wasm(&self) -> &[u8] {
        self.module.bytes()
    }

    /// Runs on this process's standard streams, unless an import exists only on Windows.
    pub fn run(self, program: &str, arguments: &[String]) -> Result<Exit, tercet_runtime::Error> {
        let routines: Vec<_> =
            self.imports.iter().map(|import| host::find(&import.library, &import.name)).collect();
        let refusals: Vec<_> = self
            .imports
            .iter()
            .zip(&routines)
            .filter(|(_, routine)| routine.is_none())
            .map(|(import, _)| self.refuse(import))
            .collect();
        if !refusals.is_empty() {
            return Ok(Exit { status: 1, errors: refusals, output: Ok(()) });
        }
        let system =
            System::new(routines.into_iter().flatten().collect(), self.layout, program, arguments);
        let ending = tercet_runtime::run(&self.module, system)?;
        let sites: Vec<_> = ending.trace.iter().map(|site| self.sites[site.0 as usize]).collect();
        let (output, meaning) = (ending.host.output(), sites.first().map(|&(_, meaning)| meaning));
        let (code, message) = match &ending.cause {
            Cause::Returned => return Ok(Exit { status: 0, errors: Vec::new(), output }),
            Cause::Stopped(Stop::Exit(status)) => {
                return Ok(Exit { status: *status as u8, errors: Vec::new(), output });
            }
            Cause::Stopped(Stop::Fault(message)) => ("fault", message.as_str()),
            Cause::Trapped(Trap::DivisionByZero) => ("division-by-zero", "division by zero"),
            Cause::Trapped(Trap::OutOfBounds) => {
                ("access-violation", "access violation: this pointer is null or wild")
            }
            Cause::Trapped(Trap::Unreachable) if meaning == Some(Meaning::BadCallback) => {
                ("bad-callback", "the comparison is not the address of a frame with two parameters")
            }
            Cause::Trapped(_) => ("stack-overflow", "stack overflow: calls are nested too deeply"),
        };
        // A frame that finds no room for its locals is blamed on its call.
        let places = sites
            .iter()
            .filter(|(_, meaning)| *meaning != Meaning::StackOverflow)
            .map(|&(place, _)| place);
        Ok(Exit { status: 1, errors: vec![self.places.fault(code, message, places)], output })
    }

    fn refuse(&self, import: &Import) -> Diagnostic {
        let message = format!(
            "`tercet run` does not supply `{}` of `{}`",
            excerpt(&import.name),
            excerpt(&import.library)
        );
        let error = self.places.fault("unsupported-import", &message, [import.place]);
        error.with_help("make an executable with `tercet build`, and run that on Windows or Wine")
    }
}
