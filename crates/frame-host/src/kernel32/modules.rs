//! Modules. There are the program itself and the DLLs that `run` supplies; no native code is loaded.

use std::path::Path;

use tercet_frame::wasm::import_address;

use super::names;
use crate::error::{
    INSUFFICIENT_BUFFER, INVALID_PARAMETER, MOD_NOT_FOUND, PROC_NOT_FOUND, Result, require,
};
use crate::system::{LIBRARIES, Library, Linked};
use crate::{Call, Routine, TRUE, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine("GetModuleHandleA", handle::<1>),
    routine("GetModuleHandleW", handle::<2>),
    routine("GetModuleFileNameA", file_name::<1>),
    routine("GetModuleFileNameW", file_name::<2>),
    routine("LoadLibraryA", load::<1>),
    routine("LoadLibraryW", load::<2>),
    routine("LoadLibraryExA", load::<1>),
    routine("LoadLibraryExW", load::<2>),
    routine("FreeLibrary", free),
    routine("GetProcAddress", address),
];

/// The program's handle. Those of the DLLs follow it, and no memory is behind any.
const PROGRAM: u32 = 0xD000_0000;
const SPACING: u32 = 0x1_0000;
/// A smaller name is an ordinal.
const LEAST_NAME: u32 = 0x1_0000;

fn libraries() -> impl Iterator<Item = (u32, Library)> {
    (1..).map(|number| PROGRAM + number * SPACING).zip(LIBRARIES)
}

/// The DLL that a handle stands for, or `None` for the program.
fn module(handle: u32) -> Result<Option<Library>> {
    if handle == 0 || handle == PROGRAM {
        return Ok(None);
    }
    let (_, library) = libraries().find(|&(known, _)| known == handle).ok_or(MOD_NOT_FOUND)?;
    Ok(Some(library))
}

fn handle<const N: usize>(call: &mut Call) -> Result {
    let [name] = call.arguments()?;
    if name == 0 {
        return Ok(PROGRAM);
    }
    let path = call.memory.view().text::<N>(name)?;
    let file = path.rsplit(['\\', '/']).next().unwrap_or_default();
    let (handle, _) =
        libraries().find(|(_, library)| library.is_named(file)).ok_or(MOD_NOT_FOUND)?;
    Ok(handle)
}

fn load<const N: usize>(call: &mut Call) -> Result {
    let [name] = call.arguments()?;
    require(name != 0, INVALID_PARAMETER)?;
    // It fails with or without a sandbox, but a sandbox notes the attempt.
    handle::<N>(call).inspect_err(|_| _ = call.process.permissions.native_code())
}

fn free(call: &mut Call) -> Result {
    let [handle] = call.arguments()?;
    require(handle != 0, MOD_NOT_FOUND)?;
    module(handle).map(|_| TRUE)
}

fn address(call: &mut Call) -> Result {
    let [handle, name] = call.arguments()?;
    let library = module(handle)?.filter(|_| name >= LEAST_NAME).ok_or(PROC_NOT_FOUND)?;
    let routine = library.export(&call.memory.view().text::<1>(name)?).ok_or(PROC_NOT_FOUND)?;
    let imports = &mut call.process.image.imports;
    let known = imports.iter().position(|linked| linked.routine.name == routine.name);
    let index = known.unwrap_or(imports.len());
    if known.is_none() {
        imports.push(Linked { routine, parameters: None });
    }
    Ok(import_address(index))
}

/// A name that is too long is cut, and then the result is the room.
fn file_name<const N: usize>(call: &mut Call) -> Result {
    let [handle, buffer, room] = call.arguments()?;
    let program = Path::new(&call.process.kernel.program);
    let name = match module(handle)? {
        Some(library) => format!("{}.dll", library.name),
        // The rest of the path would tell of the user's folders.
        None if call.process.permissions.is_sandboxed() => names::shown(program),
        None => names::shown(&std::path::absolute(program).unwrap_or(program.into())),
    };
    let bytes = text::encode::<N>(&name);
    let length = (bytes.len() / N) as u32;
    if room > 0 {
        call.memory.write_string::<N>(buffer, &bytes[..length.min(room - 1) as usize * N])?;
    }
    if length >= room {
        call.process.last_error = INSUFFICIENT_BUFFER;
    }
    Ok(length.min(room))
}
