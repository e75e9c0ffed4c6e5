//! `math.chloreh`.

use super::{Library, Outcome};
use crate::machine::Machine;

/// Truncates as x86-64 does: what is not a number or does not fit becomes the minimum.
fn truncate(value: f64) -> i64 {
    if value.abs() < -(i64::MIN as f64) { value as i64 } else { i64::MIN }
}

pub(super) fn square_root(_: &mut Library, machine: &mut Machine) -> Outcome {
    let value = machine.pop()?;
    machine.answer(truncate((value as f64).sqrt()))
}

pub(super) fn power(_: &mut Library, machine: &mut Machine) -> Outcome {
    let [base, exponent] = machine.arguments()?;
    machine.answer(truncate((base as f64).powf(exponent as f64)))
}
