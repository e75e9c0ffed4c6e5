//! The forms that warriors execute most.
//!
//! The list decides only how fast a form is. `docs/engines.md` says how it was counted.

use crate::{Instruction, Mode, Modifier, Opcode};

macro_rules! forms {
    ($(($opcode:ident $modifier:ident $modes:literal))*) => {
        [$(form(Opcode::$opcode, Modifier::$modifier, $modes)),*]
    };
}

/// The commonest first. Each is [`simplest`], and stands for all that act like it. None is
/// of the rare group.
pub(super) const COMMON: [Instruction; 256] = forms! {
    (Spl F "#$") (Mov I "$$") (Mov I "#$") (Dat F "$$") (Mov I "#*") (Spl F "$$")
    (Jmp F "$$") (Mov I "$>") (Mov I "$<") (Mov I "#}") (Spl F "#<") (Jmp F "$<")
    (Spl F "$<") (Djn F "$>") (Mov I "*>") (Mov I "}>") (Mov I "@>") (Mov I "#{")
    (Mov I "$@") (Dat F "<<") (Add F "$$") (Add AB "#$") (Mov I "$}") (Spl F "#>")
    (Djn B "$<") (Mov I "#<") (Djn F "${") (Djn F "$<") (Dat F "<$") (Djn B "${")
    (Spl F "@<") (Mov I "<<") (Spl F "@$") (Spl F "#{") (Djn B "$$") (Djn B "$#")
    (Mov I "{<") (Djn F "#<") (Spl F "$>") (Spl F "#}") (Dat F ">$") (Mov I "@<")
    (Mov AB "#$") (Jmp F "$>") (Mov I ">}") (Dat F ">>") (Jmn B "$$") (Jmz B "$$")
    (Mov I "${") (Mov I "@}") (Mov I "{{") (Djn F "$}") (Mov I "}}") (Spl F "@>")
    (Spl F "@}") (Sub AB "#$") (Seq I "$$") (Jmp F "${") (Add AB "##") (Jmz B "$@")
    (Mov I "*<") (Sub F "$$") (Djn A "$<") (Mov I "<$") (Add AB "#@") (Jmz F "$@")
    (Mov AB "#<") (Mov I ">$") (Mov I "<{") (Spl F "${") (Mov I "$*") (Mov I ">{")
    (Mov AB "#@") (Jmp F "@$") (Mov I "#>") (Mov I "@{") (Mov I "*}") (Dat F "{>")
    (Jmp F "#<") (Jmp F "@>") (Jmz B "$<") (Spl F "@{") (Djn F "$$") (Sub F "$@")
    (Jmz F "@@") (Jmp F "#$") (Mov I "<>") (Spl F "$}") (Add A "#$") (Add F "$@")
    (Jmz F "$<") (Mov I "}<") (Jmz F "$*") (Dat F "$>") (Dat F ">}") (Mov I "{$")
    (Jmn B "$#") (Jmz B "@$") (Dat F "$<") (Mov I "><") (Slt AB "#$") (Mov I "@@")
    (Mov I ">>") (Jmz F "$$") (Dat F "<{") (Jmn B "$@") (Djn A "$$") (Jmn F "$@")
    (Djn A "${") (Jmp F "$}") (Dat F "<>") (Mov I "*{") (Jmp F "#>") (Djn A "#<")
    (Djn B "$>") (Add F "<<") (Djn F "@<") (Djn B "$@") (Add AB "{}") (Add X "$$")
    (Seq I "<<") (Mov I "<@") (Sub X "#$") (Djn A "#>") (Djn A "$>") (Dat F "$}")
    (Mov I "{}") (Jmn B "@#") (Add BA "{{") (Seq I "$@") (Djn F "@{") (Sne I "$$")
    (Mov B "$#") (Mov I "}$") (Jmn B "$*") (Jmp F "{}") (Slt B "$#") (Jmn F "$>")
    (Spl F "<<") (Mov I "}{") (Mov I "*@") (Dat F "}<") (Djn F "*>") (Dat F "${")
    (Spl F "{}") (Jmz F "$>") (Seq I "@@") (Jmp F "@<") (Mov I "@$") (Mov I "<}")
    (Djn A "$}") (Spl F "}{") (Dat F ">{") (Dat F "{<") (Sub AB "##") (Mov I "{>")
    (Djn F "@}") (Spl F "<$") (Jmn A "$$") (Jmz A "$@") (Djn F "@>") (Sub F "#$")
    (Seq I "@$") (Djn A "##") (Dat F "{$") (Jmz A "$*") (Jmz A "@$") (Mov I ">@")
    (Dat F "}>") (Slt A "#$") (Mov I "}@") (Jmz B "$#") (Djn F "$*") (Spl F "*$")
    (Dat F "{{") (Jmz B "@@") (Seq AB "#$") (Mov F "$>") (Dat F "><") (Sne F "$$")
    (Mov I ">*") (Jmn A "$*") (Seq B "$#") (Sne AB "$$") (Add AB "$#") (Jmn F "@{")
    (Sne I "${") (Slt AB "#@") (Sne I "*@") (Jmz F "${") (Mov I "<*") (Sub X "*@")
    (Nop F "{<") (Add AB "$$") (Sne X "*@") (Djn B "{{") (Sub BA "}$") (Sub AB "#@")
    (Dat F "<}") (Mov AB "##") (Sub F "@<") (Seq I "*@") (Nop F "$$") (Jmp F "#}")
    (Jmz B "*@") (Sne AB "#$") (Sne I "}$") (Mov BA "$@") (Jmp F ">$") (Jmn F "$<")
    (Mov F "@$") (Seq I ">*") (Mov AB "$$") (Djn F "$@") (Jmz B "${") (Seq I "<$")
    (Sub B "$@") (Djn B "@<") (Add F "*@") (Mov X "@@") (Nop F "}<") (Sne I "<<")
    (Jmp F "@{") (Jmz F "#{") (Jmn F "$#") (Jmp F "*<") (Jmz B "$}") (Spl F "*{")
    (Djn B "$}") (Sne F "*@") (Jmp F "{{") (Djn F ">{") (Mov F "@<") (Spl F "{$")
    (Add F "@@") (Sub A "#$") (Mov F "#>") (Mov I "@*") (Add F "#}") (Jmp F "<$")
    (Jmz F "##") (Djn F "#{") (Mov I "{*") (Spl F "}$") (Mov B "$$") (Djn B "{<")
    (Spl F "{>") (Djn F ">>") (Seq F "@#") (Add A "#*") (Jmz F "#>") (Seq I "}}")
    (Mov X "<>") (Spl F ">}") (Mov X "<{") (Djn F "<{")
};

/// By form: its place in [`COMMON`].
static RANKS: [Option<u8>; Instruction::FORMS] = {
    let mut ranks = [None; Instruction::FORMS];
    let mut rank = 0;
    while rank < COMMON.len() {
        ranks[COMMON[rank].form()] = Some(rank as u8);
        rank += 1;
    }
    ranks
};

/// The place in [`COMMON`] of the form that acts like this instruction's.
pub(super) fn rank(instruction: &Instruction) -> Option<usize> {
    RANKS[simplest(*instruction).form()].map(usize::from)
}

/// One form for all that act alike. They differ only in what the operation ignores.
fn simplest(mut instruction: Instruction) -> Instruction {
    use Modifier::{A, AB, B, BA, F, I, X};
    use Opcode::*;
    if instruction.opcode == Cmp {
        instruction.opcode = Seq;
    }
    let Instruction { opcode, modifier, a_mode, b_mode, .. } = instruction;
    instruction.modifier = match (opcode, modifier) {
        (Mov | Seq | Sne, _) => modifier,
        (Spl | Jmp | Dat | Nop, _) | (Jmz | Jmn | Djn, X) | (_, I) => F,
        (Jmz | Jmn | Djn, AB) => B,
        (Jmz | Jmn | Djn, BA) => A,
        _ => modifier,
    };
    if matches!(opcode, Dat | Nop) && !a_mode.changes_pointer() {
        instruction.a_mode = Mode::Direct;
    }
    if matches!(opcode, Spl | Jmp | Dat | Nop) && !b_mode.changes_pointer() {
        instruction.b_mode = Mode::Direct;
    }
    instruction
}

const fn form(opcode: Opcode, modifier: Modifier, modes: &str) -> Instruction {
    let a_mode = mode(modes.as_bytes()[0]);
    let b_mode = mode(modes.as_bytes()[1]);
    Instruction { opcode, modifier, a_mode, b_mode, a: 0, b: 0 }
}

const fn mode(sign: u8) -> Mode {
    let mut index = 0;
    while Mode::ALL[index].name().as_bytes()[0] != sign {
        index += 1;
    }
    Mode::ALL[index]
}

#[cfg(test)]
mod tests {
    use super::super::code::{Code, Flag};
    use super::*;

    #[test]
    fn every_common_form_can_be_found() {
        for (place, form) in COMMON.iter().enumerate() {
            assert_eq!(rank(form), Some(place), "{form:?}");
            assert!(!Code::new(form).has(Flag::Rare), "{form:?}");
        }
    }

    #[test]
    fn forms_that_act_alike_share_a_rank() {
        let written = form(Opcode::Spl, Modifier::B, "##");
        assert_eq!(
            rank(&written).map(|place| COMMON[place]),
            Some(form(Opcode::Spl, Modifier::F, "#$"))
        );
    }
}
