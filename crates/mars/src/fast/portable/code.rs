//! An instruction's form, as the number of a handler and a few bits for it.
//!
//! A handler is specialised on the operation and on how each operand is reached. Which fields it
//! uses is data: that keeps the handlers few, and spares the branch predictor.

use super::storage::{Cell, Number};
use crate::fast::addresses::{add, subtract};
use crate::instruction::Field;
use crate::{Dialect, Instruction, Mode, Modifier, Opcode, Settings};

/// What a handler is specialised on.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub opcode: Opcode,
    pub width: Width,
    pub reaches: [Reach; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Immediate,
    Direct,
    Indirect,
    Decrement,
    Increment,
}

const REACHES: [Reach; 5] = {
    use Reach::*;
    [Immediate, Direct, Indirect, Decrement, Increment]
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Width {
    One,
    Both,
    Whole,
}

/// The operations that have handlers of their own. One general handler does all the others.
const OPERATIONS: [(Opcode, Width); 24] = {
    use Opcode::*;
    use Width::*;
    [
        (Mov, One),
        (Mov, Both),
        (Mov, Whole),
        (Add, One),
        (Add, Both),
        (Sub, One),
        (Sub, Both),
        (Jmz, One),
        (Jmz, Both),
        (Jmn, One),
        (Jmn, Both),
        (Djn, One),
        (Djn, Both),
        (Seq, One),
        (Seq, Both),
        (Seq, Whole),
        (Sne, One),
        (Sne, Both),
        (Sne, Whole),
        (Slt, One),
        (Spl, One),
        (Dat, One),
        (Jmp, One),
        (Nop, One),
    ]
};

/// The shapes that have handlers. Those for a battle without limits come first, then those for one
/// with limits, and then the general handler.
pub(super) const SHAPES: usize = OPERATIONS.len() * REACHES.len() * REACHES.len();

impl Reach {
    fn of(mode: Mode) -> Self {
        match mode {
            Mode::Immediate => Self::Immediate,
            Mode::Direct => Self::Direct,
            _ if mode.decrements() => Self::Decrement,
            _ if mode.increments() => Self::Increment,
            _ => Self::Indirect,
        }
    }

    pub(super) const fn changes_pointer(self) -> bool {
        matches!(self, Self::Decrement | Self::Increment)
    }
}

impl Shape {
    pub(super) fn of(instruction: Instruction) -> Self {
        let (opcode, width) = operation(instruction);
        Self { opcode, width, reaches: [instruction.a_mode, instruction.b_mode].map(Reach::of) }
    }

    pub(super) const fn numbered(number: usize) -> Self {
        let ways = REACHES.len();
        let (opcode, width) = OPERATIONS[number / ways / ways];
        Self { opcode, width, reaches: [REACHES[number / ways % ways], REACHES[number % ways]] }
    }

    fn number(self) -> Option<usize> {
        let operation = OPERATIONS.iter().position(|&known| known == (self.opcode, self.width))?;
        Some(
            self.reaches.iter().fold(operation, |sum, &reach| sum * REACHES.len() + reach as usize),
        )
    }
}

fn operation(Instruction { opcode, modifier, .. }: Instruction) -> (Opcode, Width) {
    let opcode = if opcode == Opcode::Cmp { Opcode::Seq } else { opcode };
    match opcode {
        Opcode::Spl | Opcode::Dat | Opcode::Jmp | Opcode::Nop | Opcode::Ldp | Opcode::Stp => {
            (opcode, Width::One)
        }
        Opcode::Mov | Opcode::Seq | Opcode::Sne if modifier == Modifier::I => {
            (opcode, Width::Whole)
        }
        _ if modifier.pairs().len() == 2 => (opcode, Width::Both),
        _ => (opcode, Width::One),
    }
}

/// The [`Flag`]s and the number of a handler in the low half, and the form in the high half.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Code(u32);

/// The first four choose the B field rather than the A field.
#[derive(Clone, Copy)]
pub(super) enum Flag {
    BPointer,
    APointer,
    Source,
    Target,
    /// An immediate B operand must not see what the A operand changes.
    Stale,
}

const FLAGS: u32 = 5;

impl Code {
    /// No cell has it.
    pub(super) const NONE: Self = Self(u32::MAX);

    #[inline(always)]
    pub(super) fn of<N: Number>(cell: &Cell<N>) -> Self {
        Self(cell.1)
    }

    #[inline(always)]
    pub(super) fn handler(self) -> usize {
        usize::from(self.0 as u16 >> FLAGS)
    }

    pub(super) fn opcode(self) -> Opcode {
        self.instruction(0, 0).opcode
    }

    fn instruction(self, a: u32, b: u32) -> Instruction {
        Instruction::from_form((self.0 >> 16) as usize, a, b)
    }

    #[inline(always)]
    pub(super) fn flag(self, flag: Flag) -> usize {
        (self.0 >> flag as u32 & 1) as usize
    }
}

pub(super) fn encode<N: Number>(instruction: &Instruction, settings: &Settings) -> Cell<N> {
    let Instruction { modifier, a_mode, b_mode, a, b, .. } = *instruction;
    let shape = Shape::of(*instruction);
    let handler = shape
        .number()
        .map_or(2 * SHAPES, |number| number + usize::from(settings.has_limits()) * SHAPES);
    let (source, target) =
        if shape.width == Width::One { modifier.pspace_pair() } else { modifier.pairs()[0] };
    let flags = [
        (Flag::APointer, a_mode.pointer_field() == Some(Field::B)),
        (Flag::BPointer, b_mode.pointer_field() == Some(Field::B)),
        (Flag::Source, source == Field::B),
        (Flag::Target, target == Field::B),
        (Flag::Stale, settings.dialect == Dialect::Pmars092),
    ];
    let flags: u32 = flags.iter().map(|&(flag, set)| u32::from(set) << flag as u32).sum();
    ([a, b].map(N::new), flags | (handler as u32) << FLAGS | (instruction.form() as u32) << 16)
}

/// Moves a cell that was encoded for address 0.
pub(super) fn placed<N: Number>(([a, b], code): Cell<N>, address: u32, size: u32) -> Cell<N> {
    let field = |number: N| N::new(add(number.into(), address, size));
    ([field(a), field(b)], code)
}

pub(super) fn decode<N: Number>(cell: &Cell<N>, address: u32, size: u32) -> Instruction {
    let [a, b] = cell.0.map(|field| subtract(field.into(), address, size));
    Code::of(cell).instruction(a, b)
}
