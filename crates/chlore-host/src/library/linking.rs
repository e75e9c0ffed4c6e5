//! The `open` and `invoke` instructions.

use std::ffi::CStr;

use tercet_chlore::Fault;
use tercet_chlore::layout::HEAP_BIT;
use tercet_chlore::library::{STDLIB_ID, native};

use super::foreign::LinkError;
use super::{Library, Outcome};
use crate::machine::Machine;

/// How much of a name a message repeats.
const SHOWN_BYTES: usize = 200;

/// A path or a name, for a message.
fn quoted(name: &CStr) -> String {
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
    // A library may print as it loads.
    library.output.flush()?;
    let opened = match &mut library.shared {
        _ if library.permissions.native_code().is_err() => Err(LinkError::Sandboxed),
        Some(shared) => shared.open(path),
        None => Err(LinkError::NotAllowed),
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
    let path = memory.string(path)?;
    let name = memory.string(name)?;
    let refuse = |reason: LinkError| {
        Fault::Invoke(format!("cannot invoke {} of {}: {reason}", quoted(name), quoted(path)))
    };
    if path.to_bytes() == STDLIB_ID.as_bytes() {
        let native = native(name.to_bytes()).ok_or_else(|| refuse(LinkError::NoSuchRoutine))?;
        return library.run(native.routine, machine);
    }
    let shared = library.shared.as_mut().ok_or_else(|| refuse(LinkError::NoneOpen))?;
    let function = shared.find(path, name).map_err(refuse)?;
    library.output.flush()?;
    shared.call(function, machine).map_err(|reason| Fault::Invoke(reason.to_string()).into())
}
