//! The `open` and `invoke` instructions.

use std::ffi::CStr;

use tercet_chlore::Fault;
use tercet_chlore::layout::HEAP_BIT;
use tercet_chlore::library::{STDLIB_ID, native};

use super::{Library, Outcome};
use crate::machine::Machine;

/// How much of a name a message repeats.
const SHOWN_BYTES: usize = 200;

/// A path or a name, for a message.
pub(super) fn quoted(name: &CStr) -> String {
    let bytes = name.to_bytes();
    format!("`{}`", String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN_BYTES)]).escape_debug())
}

pub(super) fn open(library: &mut Library, machine: &mut Machine) -> Outcome {
    let path = machine.pop()?;
    if path & HEAP_BIT != 0 {
        return Err(Fault::Open("`open` needs its path as a string constant".into()).into());
    }
    let memory = machine.memory();
    let path = memory.string(path)?;
    if path.to_bytes() == STDLIB_ID.as_bytes() {
        return Ok(());
    }
    let opened = match &mut library.shared {
        Some(shared) => {
            // A library may print as it loads.
            library.output.flush()?;
            shared.open(path)
        }
        None => Err("native code leaves the sandbox, so it needs `--allow-native`".into()),
    };
    opened.map_err(|reason| Fault::Open(format!("cannot open {}: {reason}", quoted(path))).into())
}

pub(super) fn invoke(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [path, name] = machine.arguments()?;
    if (path | name) & HEAP_BIT != 0 {
        return Err(Fault::Invoke(
            "`invoke` needs its path and its name as string constants".into(),
        )
        .into());
    }
    let memory = machine.memory();
    let (path, name) = (memory.string(path)?, memory.string(name)?);
    let refuse = |reason: &str| {
        Fault::Invoke(format!("cannot invoke {} of {}: {reason}", quoted(name), quoted(path)))
    };
    if path.to_bytes() == STDLIB_ID.as_bytes() {
        let native = native(name.to_bytes()).ok_or_else(|| refuse("there is no such routine"))?;
        return library.run(native.routine, machine);
    }
    let Some(shared) = &mut library.shared else {
        return Err(
            refuse("the library is not open; `open` it, and run with `--allow-native`").into()
        );
    };
    let function = shared.find(path, name).map_err(refuse)?;
    library.output.flush()?;
    shared
        .call(function, machine)
        .map_err(|deed| Fault::Invoke(format!("the native function {deed}")).into())
}
