//! Assembled code as it is stored.
//!
//! ```text
//! [{"start":0,"pin":null,"cells":[["MOV","I","$",0,"$",1]]}]
//! ```
//!
//! The list has a second entry only if the warrior assembles otherwise in a later place.

use serde::{Deserialize, Serialize};
use serde_json::json;
use tercet_mars::{Instruction, Mode, Modifier, Opcode, Settings, Warrior};

use crate::Error;
use crate::member::Code;

type Cell<'a> = (&'a str, &'a str, &'a str, u32, &'a str, u32);

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    start: u32,
    pin: Option<i64>,
    #[serde(borrow)]
    cells: Vec<Cell<'a>>,
}

/// Equal code gives equal text.
pub(crate) fn encode(code: &Code) -> String {
    let mut forms = vec![stored(&code.first)];
    if code.later != code.first {
        forms.push(stored(&code.later));
    }
    json!(forms).to_string()
}

pub(crate) fn decode(text: &str, settings: &Settings) -> Result<Code, Error> {
    let forms: Vec<Stored> = serde_json::from_str(text)?;
    let checked = |form: Option<&Stored>| {
        let fitting = form.and_then(warrior).filter(|warrior| settings.admit(&[warrior]).is_ok());
        fitting.ok_or_else(|| Error::Damaged("a warrior's code is not valid".to_owned()))
    };
    Ok(Code { first: checked(forms.first())?, later: checked(forms.last())? })
}

fn stored(warrior: &Warrior) -> Stored<'static> {
    let mut cells = Vec::new();
    for &Instruction { opcode, modifier, a_mode, a, b_mode, b } in &warrior.code {
        cells.push((opcode.name(), modifier.name(), a_mode.name(), a, b_mode.name(), b));
    }
    Stored { start: warrior.start, pin: warrior.pin, cells }
}

fn warrior(stored: &Stored) -> Option<Warrior> {
    let mut code = Vec::new();
    for &(opcode, modifier, a_mode, a, b_mode, b) in &stored.cells {
        code.push(Instruction {
            opcode: Opcode::from_name(opcode)?,
            modifier: Modifier::from_name(modifier)?,
            a_mode: Mode::from_name(a_mode)?,
            a,
            b_mode: Mode::from_name(b_mode)?,
            b,
        });
    }
    Some(Warrior { start: stored.start, pin: stored.pin, ..Warrior::new(code) })
}
