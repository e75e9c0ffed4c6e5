//! The plain data that crosses between Python and the engines.

use std::fmt::Display;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tercet_arena::{Battle, ChosenStarts, Schedule};
use tercet_mars::{Instruction, Mode, Modifier, Opcode, Seed, Settings, Warrior, signed};

pub(crate) fn value_error(message: impl Display) -> PyErr {
    PyValueError::new_err(message.to_string())
}

/// An array of 64-bit numbers, little-endian.
pub(crate) fn numbers(py: Python, numbers: impl Iterator<Item = u64>) -> Bound<PyBytes> {
    PyBytes::new(py, &Vec::from_iter(numbers.flat_map(u64::to_le_bytes)))
}

/// Settings cross as JSON, so that their fields are spelt out in one place.
pub(crate) fn settings(json: &str) -> PyResult<Settings> {
    let settings: Settings = serde_json::from_str(json).map_err(json_error)?;
    settings.validate(1).map_err(value_error)?;
    Ok(settings)
}

/// The error without its place in a text that the user never saw.
pub(crate) fn json_error(error: serde_json::Error) -> PyErr {
    let message = error.to_string();
    value_error(message.split(" at line ").next().unwrap_or_default())
}

/// The attributes of `tercet._plan.Request`.
#[derive(FromPyObject)]
pub(crate) struct Request {
    settings: String,
    rounds: Option<u64>,
    /// As on the command line.
    seed: Option<String>,
    fixed_series: bool,
    exhaustive: bool,
    positions: Vec<Vec<u32>>,
    firsts: Vec<usize>,
    pub formula: Option<String>,
}

impl Request {
    pub(crate) fn battle(&self) -> PyResult<Battle> {
        let seed = Seed::requested(self.seed.as_deref(), self.fixed_series).map_err(value_error)?;
        let chosen =
            ChosenStarts { positions: self.positions[..].into(), firsts: self.firsts[..].into() };
        let schedule = Schedule { rounds: self.rounds, seed, exhaustive: self.exhaustive, chosen };
        Ok(schedule.battle(settings(&self.settings)?))
    }

    /// The battle, and the warriors with their numbers reduced to its core.
    pub(crate) fn with(&self, packed: Vec<Packed>) -> PyResult<(Battle, Vec<Warrior>)> {
        let battle = self.battle()?;
        let mut warriors = Vec::new();
        for each in packed {
            let warrior = unpack(each, battle.settings.core_size);
            warriors.push(warrior.ok_or_else(|| value_error("an instruction is not valid"))?);
        }
        Ok((battle, warriors))
    }
}

/// Name, author, start, PIN and code. An instruction is six 64-bit numbers: the indexes of its opcode
/// and modifier, and then the mode's index and the number of each operand.
pub(crate) type Packed = (String, String, i64, Option<i64>, Vec<u8>);

pub(crate) fn row(cell: &Instruction, core_size: u32) -> [i64; 6] {
    [
        cell.opcode as i64,
        cell.modifier as i64,
        cell.a_mode as i64,
        signed(cell.a, core_size),
        cell.b_mode as i64,
        signed(cell.b, core_size),
    ]
}

pub(crate) fn pack(warrior: &Warrior, core_size: u32) -> Packed {
    let code = warrior
        .code
        .iter()
        .flat_map(|cell| row(cell, core_size))
        .flat_map(i64::to_le_bytes)
        .collect();
    (
        warrior.name.clone(),
        warrior.author.clone(),
        signed(warrior.start, core_size),
        warrior.pin,
        code,
    )
}

fn unpack((name, author, start, pin, code): Packed, core_size: u32) -> Option<Warrior> {
    fn nth<T: Copy>(all: &[T], index: i64) -> Option<T> {
        all.get(usize::try_from(index).ok()?).copied()
    }
    let reduce = |number: i64| number.rem_euclid(core_size.into()) as u32;
    let instruction = |row: &[[u8; 8]; 6]| {
        let [opcode, modifier, a_mode, a, b_mode, b] = row.map(i64::from_le_bytes);
        let (opcode, modifier) = (nth(Opcode::ALL, opcode)?, nth(Modifier::ALL, modifier)?);
        Some(Instruction {
            opcode,
            modifier,
            a_mode: nth(Mode::ALL, a_mode)?,
            b_mode: nth(Mode::ALL, b_mode)?,
            a: reduce(a),
            b: reduce(b),
        })
    };
    let code = code.as_chunks().0.as_chunks().0.iter().map(instruction).collect::<Option<_>>()?;
    Some(Warrior { name, author, code, start: reduce(start), pin })
}
