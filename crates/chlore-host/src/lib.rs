//! Runs compiled Chlore programs, with their standard library. It knows nothing of their text.

mod library;
mod machine;
mod session;
mod stop;

use tercet_chlore::{Executable, Fault};
use tercet_runtime::{Cause, Error, Exit, Trap};
use tercet_source::Diagnostic;

use library::Library;
use session::Session;
use stop::Stop;

/// Runs on this process's standard streams. `allow_native` lets it load shared libraries.
pub fn run(
    executable: &Executable,
    arguments: Vec<Vec<u8>>,
    allow_native: bool,
) -> Result<Exit, Error> {
    let session = Session {
        library: Library::new(arguments, allow_native),
        layout: executable.layout(),
        imports: executable.imports().to_vec(),
        output: Ok(()),
    };
    let ending = tercet_runtime::run(executable.module(), session)?;
    let output = ending.host.output;
    let fault = match ending.cause {
        Cause::Returned => return Ok(Exit { status: 0, errors: Vec::new(), output }),
        Cause::Stopped(Stop::Exit(status)) => {
            return Ok(Exit { status, errors: Vec::new(), output });
        }
        Cause::Stopped(Stop::ClosedOutput) => {
            return Ok(Exit { status: 1, errors: Vec::new(), output: Ok(()) });
        }
        Cause::Stopped(Stop::Fault(fault)) => fault,
        Cause::Trapped(Trap::DivisionByZero) => Fault::DivisionByZero,
        Cause::Trapped(Trap::CallStackFull) => Fault::CallStackOverflow,
        // Past the end of the memory, the only accesses without a site are those of the stack.
        Cause::Trapped(_) => {
            let known = ending.trace.first().and_then(|&site| executable.fault_at(site));
            known.cloned().unwrap_or(Fault::StackOverflow)
        }
    };
    let error = executable.error(fault.code(), &fault.to_string(), &ending.trace);
    let error = Diagnostic { help: fault.help().map(str::to_owned), ..error };
    Ok(Exit { status: fault.status(), errors: vec![error], output })
}
