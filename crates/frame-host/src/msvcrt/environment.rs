//! The C library's routines for environment variables.

use super::{EINVAL, fail};
use crate::error::Result;
use crate::{Call, MINUS_ONE, Routine, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine("getenv", get::<1>),
    routine("_wgetenv", get::<2>),
    routine("_putenv", put::<1>),
    routine("_wputenv", put::<2>),
];

fn get<const N: usize>(call: &mut Call) -> Result {
    let [name] = call.arguments()?;
    let name = call.memory.view().text::<N>(name)?;
    match call.process.environment.get(&call.process.permissions, &name) {
        Some(value) => call.constant(&text::encode::<N>(&format!("{value}\0"))),
        None => Ok(0),
    }
}

/// `NAME=` removes a variable.
fn put<const N: usize>(call: &mut Call) -> Result {
    let [setting] = call.arguments()?;
    let setting = call.memory.view().text::<N>(setting)?;
    let Some((name, value)) = setting.split_once('=').filter(|(name, _)| !name.is_empty()) else {
        return fail(call, EINVAL, MINUS_ONE);
    };
    let value = (!value.is_empty()).then(|| value.to_owned());
    call.process.environment.set(&call.process.permissions, name, value);
    Ok(0)
}
