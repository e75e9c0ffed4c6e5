//! The plain data that crosses between Python and the engines.

use std::fmt::Display;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tercet_corewar::operations::{
    BattleOptions, Content, Context, Formula, Mode, Modifier, Opcode, PlainInstruction,
    PlainWarrior, Plan, Seed, SeedChoice, Settings, Warrior, WarriorInput, overrides_for,
};

use crate::errors::raise;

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
    seed: Option<GivenSeed>,
    fixed_series: bool,
    exhaustive: bool,
    positions: Vec<Vec<i64>>,
    firsts: Vec<usize>,
    formula: Option<String>,
}

#[derive(FromPyObject)]
enum GivenSeed {
    Number(i64),
    /// As on the command line.
    Text(String),
}

impl Request {
    pub(crate) fn options(&self) -> PyResult<BattleOptions> {
        let seed = match &self.seed {
            _ if self.fixed_series => SeedChoice::Given(Seed::Checksum),
            Some(GivenSeed::Number(number)) => SeedChoice::Number(*number),
            Some(GivenSeed::Text(text)) => SeedChoice::parse(text).map_err(raise)?,
            None => SeedChoice::Fixed,
        };
        Ok(BattleOptions {
            rules: overrides_for(&settings(&self.settings)?),
            rounds: self.rounds,
            seed,
            exhaustive: self.exhaustive,
            positions: self.positions.clone(),
            first_movers: self.firsts.clone(),
            formula: self.formula.clone().map_or(Formula::Standard, Formula::Given),
        })
    }

    /// The plan for battles of this many warriors.
    pub(crate) fn plan(&self, warriors: usize) -> PyResult<Plan> {
        self.options()?.plan(warriors, [], Context::default()).map_err(raise)
    }
}

/// The fields of `tercet._entrants.Given`: a label, text or else code, the core size that the code
/// is for, and whether a benchmark may leave it out.
#[derive(FromPyObject)]
pub(crate) struct Given(String, Option<Vec<u8>>, Option<Packed>, Option<u32>, bool);

impl Given {
    pub(crate) fn input(self) -> PyResult<WarriorInput> {
        let Self(file, text, code, core_size, may_be_left_out) = self;
        let content = match code {
            Some(packed) => Content::Code(unpack(packed, core_size)?),
            None => WarriorInput::from_bytes(&file, &text.unwrap_or_default()).content,
        };
        Ok(WarriorInput { file, content, hill_settings: None, may_be_left_out })
    }

    /// About how many steps of a battle take as long as assembling these warriors.
    pub(crate) fn work_to_assemble<'a>(warriors: impl IntoIterator<Item = &'a Self>) -> u64 {
        const STEPS_FOR_A_BYTE: u64 = 20;
        let bytes = |Self(_, text, ..): &Self| text.as_ref().map_or(0, Vec::len) as u64;
        STEPS_FOR_A_BYTE * warriors.into_iter().map(bytes).sum::<u64>()
    }
}

pub(crate) fn inputs(given: Vec<Given>) -> PyResult<Vec<WarriorInput>> {
    given.into_iter().map(Given::input).collect()
}

/// Name, author, start, PIN and code. An instruction is six 64-bit numbers: the indexes of its opcode
/// and modifier, and then the mode's index and the number of each operand.
pub(crate) type Packed = (String, String, i64, Option<i64>, Vec<u8>);

pub(crate) fn row(instruction: &PlainInstruction) -> [i64; 6] {
    let PlainInstruction { opcode, modifier, a_mode, a, b_mode, b } = *instruction;
    [opcode as i64, modifier as i64, a_mode as i64, a, b_mode as i64, b]
}

pub(crate) fn pack(warrior: &Warrior, core_size: u32) -> Packed {
    let PlainWarrior { name, author, instructions, start, pin, .. } =
        PlainWarrior::new(warrior, core_size);
    let code = instructions.iter().flat_map(row).flat_map(i64::to_le_bytes).collect();
    (name, author, start, pin, code)
}

/// Warriors that have entered a battle of these settings, as the engines take them.
pub(crate) fn fitted(entered: Vec<Packed>, settings: &Settings) -> PyResult<Vec<Warrior>> {
    let mut warriors = Vec::new();
    for packed in entered {
        let warrior = unpack(packed, None)?.fitted(settings);
        warriors.push(warrior.map_err(|_| value_error("a warrior has not entered this battle"))?);
    }
    Ok(warriors)
}

fn unpack(packed: Packed, core_size: Option<u32>) -> PyResult<PlainWarrior> {
    fn nth<T: Copy>(all: &[T], index: i64) -> Option<T> {
        all.get(usize::try_from(index).ok()?).copied()
    }
    let instruction = |row: &[[u8; 8]; 6]| {
        let [opcode, modifier, a_mode, a, b_mode, b] = row.map(i64::from_le_bytes);
        Some(PlainInstruction {
            opcode: nth(Opcode::ALL, opcode)?,
            modifier: nth(Modifier::ALL, modifier)?,
            a_mode: nth(Mode::ALL, a_mode)?,
            a,
            b_mode: nth(Mode::ALL, b_mode)?,
            b,
        })
    };
    let (name, author, start, pin, code) = packed;
    let rows = code.as_chunks().0.as_chunks().0;
    let instructions = rows.iter().map(instruction).collect::<Option<_>>();
    let instructions = instructions.ok_or_else(|| value_error("an instruction is not valid"))?;
    Ok(PlainWarrior { name, author, instructions, start, pin, core_size })
}
