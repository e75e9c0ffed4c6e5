//! kernel32's routines for environment variables.

use super::give_text;
use crate::error::{ENVVAR_NOT_FOUND, INVALID_PARAMETER, Result, require};
use crate::{Call, Process, Routine, TRUE, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine("GetEnvironmentVariableA", get::<1>),
    routine("GetEnvironmentVariableW", get::<2>),
    routine("SetEnvironmentVariableA", set::<1>),
    routine("SetEnvironmentVariableW", set::<2>),
    routine("ExpandEnvironmentStringsA", expand::<1>),
    routine("ExpandEnvironmentStringsW", expand::<2>),
    routine("GetEnvironmentStrings", all::<1>),
    routine("GetEnvironmentStringsA", all::<1>),
    routine("GetEnvironmentStringsW", all::<2>),
    routine("FreeEnvironmentStringsA", |_| Ok(TRUE)),
    routine("FreeEnvironmentStringsW", |_| Ok(TRUE)),
];

fn get<const N: usize>(call: &mut Call) -> Result {
    let [name, buffer, room] = call.arguments()?;
    require(name != 0, ENVVAR_NOT_FOUND)?;
    let name = call.memory.view().text::<N>(name)?;
    let Process { environment, permissions, .. } = call.process;
    let value = environment.get(permissions, &name).ok_or(ENVVAR_NOT_FOUND)?;
    if value.is_empty() {
        call.process.last_error = 0;
    }
    give_text::<N>(call, buffer, room, &value)
}

fn set<const N: usize>(call: &mut Call) -> Result {
    let [name, value] = call.arguments()?;
    require(name != 0, ENVVAR_NOT_FOUND)?;
    let view = call.memory.view();
    let name = view.text::<N>(name)?;
    require(!name.is_empty() && name.rfind('=').is_none_or(|at| at == 0), INVALID_PARAMETER)?;
    let value = if value == 0 { None } else { Some(view.text::<N>(value)?) };
    call.process.environment.set(&call.process.permissions, &name, value);
    Ok(TRUE)
}

/// Replaces each `%NAME%` that is known. Returns the room that the result needs.
fn expand<const N: usize>(call: &mut Call) -> Result {
    let [source, buffer, room] = call.arguments()?;
    let source = call.memory.view().text::<N>(source)?;
    let Process { environment, permissions, .. } = call.process;
    let mut result = String::new();
    let mut rest = source.as_str();
    while let Some((before, after)) = rest.split_once('%')
        && let Some((name, later)) = after.split_once('%')
    {
        result += before;
        result += &environment.get(permissions, name).unwrap_or_else(|| format!("%{name}%"));
        rest = later;
    }
    result += rest;
    give_text::<N>(call, buffer, room, &result)?;
    Ok((text::encode::<N>(&result).len() / N) as u32 + 1)
}

fn all<const N: usize>(call: &mut Call) -> Result {
    let block = call.process.environment.block(&call.process.permissions);
    call.constant(&text::encode::<N>(&format!("{block}\0\0")))
}
