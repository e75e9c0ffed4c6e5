//! Warriors as JavaScript holds them: as text, or as instructions.

use serde::{Deserialize, Serialize};
use tercet_corewar::operations::{
    AssembleRequest, Mode, Modifier, NO_FILE, Opcode, PlainInstruction, PlainWarrior, WarriorInput,
};

use crate::Exchange;
use crate::messages::{Answer, Diagnostic, Failure, as_options};
use crate::plan::Plan;

/// A warrior's source.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub(crate) struct Text {
    file: Option<String>,
    pub text: String,
}

/// A warrior for a battle.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub(crate) enum TextOrCode {
    Text(Text),
    Code(Code),
}

/// An assembled warrior.
#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Code {
    instructions: Vec<Instruction>,
    /// The index of the instruction that runs first.
    start: i64,
    name: String,
    author: String,
    /// In digits, since a number of JavaScript cannot hold every PIN.
    pin: Option<String>,
    /// The size that its numbers are meant for. With `null`, they are reduced to fit any core.
    core_size: Option<u32>,
}

/// One instruction, such as `{ opcode: "MOV", modifier: "I", a_mode: "$", a: 0, b_mode: "$", b: 1 }`.
#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Instruction {
    opcode: String,
    modifier: String,
    a_mode: String,
    a: i64,
    b_mode: String,
    b: i64,
}

/// The bytes of the call are the source.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub(crate) struct Assemble {
    plan: Plan,
    warriors: Option<usize>,
    rounds: Option<u64>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Assembled {
    /// There is none if the text has errors.
    warrior: Option<Code>,
    diagnostics: Vec<Diagnostic>,
}

pub(crate) fn assemble(call: Assemble, exchange: &mut Exchange) -> Answer<Assembled> {
    let request = AssembleRequest {
        warrior: WarriorInput::from_bytes(NO_FILE, exchange.input),
        rules: call.plan.options()?.rules,
        warriors: call.warriors,
        rounds: call.rounds,
    };
    let assembled = request.run()?;
    let core_size = assembled.settings.core_size;
    Ok(Assembled {
        warrior: assembled.warrior.map(|warrior| PlainWarrior::new(&warrior, core_size).into()),
        diagnostics: Diagnostic::all(&assembled.messages.reworded(as_options)),
    })
}

impl Text {
    pub fn input(&self) -> WarriorInput {
        WarriorInput::from_bytes(self.file.as_deref().unwrap_or(NO_FILE), self.text.as_bytes())
    }
}

pub(crate) fn inputs(warriors: Vec<TextOrCode>) -> Answer<Vec<WarriorInput>> {
    let input = |warrior| match warrior {
        TextOrCode::Text(text) => Ok(text.input()),
        TextOrCode::Code(code) => Ok(WarriorInput::from_code(code.read()?)),
    };
    warriors.into_iter().map(input).collect()
}

impl From<PlainWarrior> for Code {
    fn from(warrior: PlainWarrior) -> Self {
        let PlainWarrior { name, author, instructions, start, pin, core_size } = warrior;
        let instructions = instructions.into_iter().map(Instruction::from).collect();
        Self { instructions, start, name, author, pin: pin.map(|pin| pin.to_string()), core_size }
    }
}

impl Code {
    fn read(self) -> Answer<PlainWarrior> {
        let Self { instructions, start, name, author, pin, core_size } = self;
        let instructions = instructions.iter().map(Instruction::read).collect::<Answer<_>>()?;
        let pin = pin.as_deref().map(str::parse).transpose();
        let pin = pin.map_err(|_| Failure::new("a PIN must be an integer of 64 bits"))?;
        Ok(PlainWarrior { name, author, instructions, start, pin, core_size })
    }
}

impl From<PlainInstruction> for Instruction {
    fn from(instruction: PlainInstruction) -> Self {
        Self {
            opcode: instruction.opcode.to_string(),
            modifier: instruction.modifier.to_string(),
            a_mode: instruction.a_mode.to_string(),
            a: instruction.a,
            b_mode: instruction.b_mode.to_string(),
            b: instruction.b,
        }
    }
}

impl Instruction {
    fn read(&self) -> Answer<PlainInstruction> {
        fn named<T>(what: &str, name: &str, from_name: fn(&str) -> Option<T>) -> Answer<T> {
            from_name(name).ok_or_else(|| Failure::new(format!("there is no {what} {name:?}")))
        }
        Ok(PlainInstruction {
            opcode: named("opcode", &self.opcode, Opcode::from_name)?,
            modifier: named("modifier", &self.modifier, Modifier::from_name)?,
            a_mode: named("mode", &self.a_mode, Mode::from_name)?,
            a: self.a,
            b_mode: named("mode", &self.b_mode, Mode::from_name)?,
            b: self.b,
        })
    }
}
