//! What the standards say about each opcode.

use tercet_mars::{Instruction, Mode, Modifier, Opcode};

/// The modifier of an instruction that is written without one.
pub(super) fn default_modifier(opcode: Opcode, a: Mode, b: Mode) -> Modifier {
    use Opcode::*;
    match opcode {
        Dat | Nop => Modifier::F,
        Jmp | Jmz | Jmn | Djn | Spl => Modifier::B,
        _ if a == Mode::Immediate => Modifier::AB,
        _ if b == Mode::Immediate => Modifier::B,
        Slt | Ldp | Stp => Modifier::B,
        Mov | Cmp | Seq | Sne => Modifier::I,
        Add | Sub | Mul | Div | Mod => Modifier::F,
    }
}

/// The modes that ICWS'88 allows for an opcode's two operands, if it has the opcode.
pub(super) fn icws88_modes(opcode: Opcode) -> Option<[&'static str; 2]> {
    use Opcode::*;
    const ANY: &str = "# $ @ <";
    const ADDRESS: &str = "$ @ <";
    match opcode {
        Dat => Some(["# <"; 2]),
        Mov | Add | Sub | Cmp => Some([ANY, ADDRESS]),
        Jmp | Jmz | Jmn | Djn | Spl => Some([ADDRESS, ANY]),
        Slt => Some([ANY; 2]),
        Mul | Div | Mod | Seq | Sne | Nop | Ldp | Stp => None,
    }
}

/// The instruction with the modifier that ICWS'88 implies, if that standard has its opcode and modes.
pub fn as_icws88(instruction: Instruction) -> Option<Instruction> {
    let Instruction { opcode, a_mode, b_mode, .. } = instruction;
    let [a_modes, b_modes] = icws88_modes(opcode)?;
    let is_legal = a_modes.contains(a_mode.name()) && b_modes.contains(b_mode.name());
    is_legal
        .then(|| Instruction { modifier: default_modifier(opcode, a_mode, b_mode), ..instruction })
}
