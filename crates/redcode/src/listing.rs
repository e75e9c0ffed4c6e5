//! A warrior as text, in the columns of pMARS.

use std::fmt::Display;

use tercet_mars::{Instruction, Settings, Warrior, signed};

/// How the line of a marked cell ends.
pub(crate) const TRACED: &str = "    T";
const UNTRACED: &str = "     ";
/// Names the start in ICWS'88, which has no `ORG`.
pub(crate) const END_START: &str = "       END      START";
pub(crate) const LOAD_FILE_END: &str = "       END";

pub(crate) fn origin_line(start: impl Display) -> String {
    format!("       ORG     {start:>6}")
}

/// The listing's columns for one unmarked cell, without the label. The last five are blank.
pub fn instruction_text(instruction: &Instruction, settings: &Settings) -> String {
    cell_text(instruction, false, settings)
}

/// The listing's columns for one cell, without the label. A marked cell's end in `T`.
pub fn cell_text(instruction: &Instruction, marked: bool, settings: &Settings) -> String {
    let Instruction { opcode, modifier, a_mode, b_mode, a, b } = *instruction;
    let (dot, modifier) = if settings.icws88 { (' ', "") } else { ('.', modifier.name()) };
    let (a, b) = (signed(a, settings.core_size), signed(b, settings.core_size));
    let mark = if marked { TRACED } else { UNTRACED };
    format!("{opcode}{dot}{modifier:<2} {a_mode}{a:>6}, {b_mode}{b:>6}{mark}")
}

fn starts_inside(warrior: &Warrior) -> bool {
    (warrior.start as usize) < warrior.code.len()
}

/// The lines of the instructions, with `label` on the one at the start.
fn body(warrior: &Warrior, marks: &[bool], label: &str, settings: &Settings) -> String {
    let mut text = String::new();
    for (index, instruction) in warrior.code.iter().enumerate() {
        let label = if index == warrior.start as usize { label } else { "" };
        let marked = marks.get(index) == Some(&true);
        text += &format!("{label:<6} {}\n", cell_text(instruction, marked, settings));
    }
    if settings.icws88 && starts_inside(warrior) {
        text += &format!("{END_START}\n");
    }
    text
}

/// The listing of pMARS, with its heading and its closing empty line. `marks` may be empty.
pub fn listing(warrior: &Warrior, marks: &[bool], settings: &Settings) -> String {
    let Warrior { name, author, code, .. } = warrior;
    let mut text = format!("Program \"{name}\" (length {}) by \"{author}\"\n\n", code.len());
    if !settings.icws88 && starts_inside(warrior) {
        text += &(origin_line("START") + "\n");
    }
    text + &body(warrior, marks, "START", settings) + "\n"
}

/// What `-A` of pMARS 0.9.4 prints: numbers only, with no name and no marks.
pub fn load_file(warrior: &Warrior, settings: &Settings) -> String {
    let pin = warrior.pin.map(|pin| format!("       PIN     {pin:>6}\n")).unwrap_or_default();
    let (origin, body) = (origin_line(warrior.start), body(warrior, &[], "", settings));
    format!("{origin}\n{body}{pin}{LOAD_FILE_END}\n")
}
