//! The plain data that crosses between Python and the engines.

use std::fmt::Display;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tercet_arena::Battle;
use tercet_mars::{
    Instruction, Mode, Modifier, Opcode, Overrides, Seed, Settings, Warrior, signed,
};

pub(crate) fn value_error(message: impl Display) -> PyErr {
    PyValueError::new_err(message.to_string())
}

/// An array of 64-bit numbers, little-endian.
pub(crate) fn numbers(py: Python, numbers: impl Iterator<Item = u64>) -> Bound<PyBytes> {
    PyBytes::new(py, &Vec::from_iter(numbers.flat_map(u64::to_le_bytes)))
}

/// A dictionary with every key, in which `None` keeps the preset's value.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct PyOverrides {
    core_size: Option<u32>,
    cycles: Option<u32>,
    processes: Option<u32>,
    length: Option<u32>,
    distance: Option<u32>,
    pspace_size: Option<u32>,
    read_limit: Option<u32>,
    write_limit: Option<u32>,
    icws88: Option<bool>,
}

impl From<PyOverrides> for Overrides {
    fn from(given: PyOverrides) -> Self {
        let PyOverrides {
            core_size,
            cycles,
            processes,
            length,
            distance,
            pspace_size,
            read_limit,
            write_limit,
            icws88,
        } = given;
        Self {
            core_size,
            cycles,
            processes,
            length,
            distance,
            pspace_size,
            read_limit,
            write_limit,
            icws88,
        }
    }
}

/// The attributes of `tercet.Settings`, which become a dictionary on the way out.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct PySettings {
    core_size: u32,
    cycles: u32,
    processes: u32,
    length: u32,
    distance: u32,
    pspace_size: u32,
    read_limit: u32,
    write_limit: u32,
    icws88: bool,
    dialect: String,
}

impl From<Settings> for PySettings {
    fn from(settings: Settings) -> Self {
        let Settings { core_size, pspace_size, read_limit, write_limit, icws88, .. } = settings;
        let (cycles, processes, length, distance) =
            (settings.cycles, settings.processes, settings.length, settings.distance);
        Self {
            core_size,
            cycles,
            processes,
            length,
            distance,
            pspace_size,
            read_limit,
            write_limit,
            icws88,
            dialect: settings.dialect.to_string(),
        }
    }
}

impl TryFrom<PySettings> for Settings {
    type Error = PyErr;

    fn try_from(given: PySettings) -> PyResult<Self> {
        let PySettings { core_size, pspace_size, read_limit, write_limit, icws88, .. } = given;
        let (cycles, processes, length, distance) =
            (given.cycles, given.processes, given.length, given.distance);
        let dialect = given.dialect.parse().map_err(value_error)?;
        Ok(Self {
            core_size,
            cycles,
            processes,
            length,
            distance,
            pspace_size,
            read_limit,
            write_limit,
            icws88,
            dialect,
        })
    }
}

/// The attributes of `tercet._settings.Plan`.
#[derive(FromPyObject)]
pub(crate) struct PyBattle {
    settings: PySettings,
    rounds: u64,
    /// As on the command line, or `None` for a checksum of the warriors.
    seed: Option<String>,
    exhaustive: bool,
}

impl PyBattle {
    /// The battle, and the warriors with their numbers reduced to its core.
    pub(crate) fn with(self, warriors: Vec<Packed>) -> PyResult<(Battle, Vec<Warrior>)> {
        let settings = Settings::try_from(self.settings)?;
        settings.validate(1).map_err(value_error)?;
        let seed = self
            .seed
            .map_or(Ok(Seed::Checksum), |text| Seed::parse(text.as_bytes()))
            .map_err(value_error)?;
        let warriors = warriors
            .into_iter()
            .map(|packed| unpack(packed, settings.core_size))
            .collect::<Option<_>>();
        Ok((
            Battle { settings, rounds: self.rounds, seed, permute: self.exhaustive },
            warriors.ok_or_else(|| value_error("an instruction is not valid"))?,
        ))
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
