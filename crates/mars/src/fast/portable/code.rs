//! An instruction's form, as the answers to the questions that a step asks.

use super::common::COMMON;
use crate::instruction::Field;
use crate::{Instruction, Mode, Modifier, Opcode};

/// What a cell holds besides its fields. Different forms have different codes.
///
/// | Bits | Hold |
/// | --- | --- |
/// | 0 to 15 | the [`Flag`]s; or for a common form its rank, which is below any group's flag |
/// | 16 to 23 | the [`Reach`] of each operand |
/// | 24 to 31 | the modifier and the opcode |
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Code(pub u32);

const FLAGS: u32 = 0xffff;
pub(super) const A_REACH_SHIFT: u32 = 16;
pub(super) const B_REACH_SHIFT: u32 = 20;
const MODIFIER_SHIFT: u32 = 24;
const OPCODE_SHIFT: u32 = 27;

#[derive(Clone, Copy)]
pub(super) enum Flag {
    /// The first pair of fields has the A operand's B field.
    SourceIsB,
    /// The first pair of fields has the B operand's B field.
    TargetIsB,
    /// Two pairs of fields are used.
    Both,
    /// The forms are compared too.
    Whole,
    /// `JMN`, `SUB`, `SNE` and `NOP`, which are the opposites of `JMZ`, `ADD`, `SEQ` and `JMP`.
    Opposite,
    CountsDown,
    Adds,
    Compares,
    Orders,
    Ends,

    // Each instruction is in one of these groups.
    /// `MOV.I`.
    MovesCell,
    Splits,
    /// `DJN`, `JMZ` and `JMN`.
    Branches,
    /// `ADD`, `SUB`, `SEQ`, `SNE`, `SLT` and the other `MOV`s.
    Computes,
    /// `JMP`, `NOP` and `DAT`.
    ReadsNothing,
    Rare,
}

impl Flag {
    #[inline(always)]
    pub(super) const fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// How an operand finds its cell. Only the lowest four bits count.
#[derive(Clone, Copy)]
pub(super) struct Reach(u32);

impl Reach {
    pub(super) const CHANGES_POINTER: u32 = 1;
    /// The pointer is followed as it stands: it is not decremented first.
    pub(super) const FOLLOWS: u32 = 2;
    const FIELD_IS_B: u32 = 4;
    const IMMEDIATE: u32 = 8;

    /// By mode.
    const ALL: [u32; 8] = {
        let mut all = [0; 8];
        let mut index = 0;
        while index < all.len() {
            all[index] = Self::bits(Mode::ALL[index]);
            index += 1;
        }
        all
    };

    const fn bits(mode: Mode) -> u32 {
        let field = match mode.pointer_field() {
            Some(Field::A) => 0,
            Some(Field::B) => Self::FIELD_IS_B,
            None if matches!(mode, Mode::Immediate) => return Self::IMMEDIATE,
            None => return 0,
        };
        let changes = if mode.changes_pointer() { Self::CHANGES_POINTER } else { 0 };
        let follows = if mode.decrements() { 0 } else { Self::FOLLOWS };
        field | changes | follows
    }

    #[inline]
    fn mode(self) -> Mode {
        let index = Self::ALL.iter().position(|&bits| bits == self.0 & 0xf);
        Mode::ALL[index.unwrap_or_default()]
    }

    #[inline(always)]
    pub(super) fn changes_pointer(self) -> bool {
        self.0 & Self::CHANGES_POINTER != 0
    }

    #[inline(always)]
    pub(super) fn is_immediate(self) -> bool {
        self.0 & Self::IMMEDIATE != 0
    }

    /// The index of the pointer's field.
    #[inline(always)]
    pub(super) fn field(self) -> usize {
        usize::from(self.0 & Self::FIELD_IS_B != 0)
    }
}

impl Code {
    pub(super) const fn new(instruction: &Instruction) -> Self {
        let Instruction { opcode, modifier, a_mode, b_mode, .. } = *instruction;
        let pairs = match opcode {
            Opcode::Ldp | Opcode::Stp => &[modifier.pspace_pair()],
            _ => modifier.pairs(),
        };
        let (source, target) = pairs[0];
        let mut bits = operation_flags(opcode, modifier);
        bits |= source as u32 * Flag::SourceIsB.bit();
        bits |= target as u32 * Flag::TargetIsB.bit();
        if pairs.len() == 2 {
            bits |= Flag::Both.bit();
        }
        bits |= Reach::ALL[a_mode as usize] << A_REACH_SHIFT;
        bits |= Reach::ALL[b_mode as usize] << B_REACH_SHIFT;
        Self(bits | (modifier as u32) << MODIFIER_SHIFT | (opcode as u32) << OPCODE_SHIFT)
    }

    /// The code of the same form, as the common one with this rank.
    pub(super) fn ranked(self, rank: usize) -> Self {
        Self(self.0 & !FLAGS | rank as u32)
    }

    /// A code that acts the same, and has flags in place of any rank.
    #[inline]
    pub(super) fn unranked(self) -> Self {
        COMMON.get(usize::from(self.rank())).map_or(self, Self::new)
    }

    /// The code of the same form, in the group that takes no short cuts.
    pub(super) fn as_rare(self) -> Self {
        let groups = FLAGS & !(Flag::MovesCell.bit() - 1);
        Self(self.0 & !groups | Flag::Rare.bit())
    }

    /// Above every rank, if it has none.
    #[inline(always)]
    pub(super) fn rank(self) -> u16 {
        self.0 as u16
    }

    /// An instruction of this form.
    #[inline]
    pub(super) fn instruction(self) -> Instruction {
        Instruction {
            opcode: Opcode::ALL[(self.0 >> OPCODE_SHIFT) as usize],
            modifier: Modifier::ALL[(self.0 >> MODIFIER_SHIFT & 7) as usize],
            a_mode: self.a_reach().mode(),
            b_mode: self.b_reach().mode(),
            a: 0,
            b: 0,
        }
    }

    #[inline(always)]
    pub(super) fn has(self, flag: Flag) -> bool {
        self.0 & flag.bit() != 0
    }

    #[inline(always)]
    pub(super) fn a_reach(self) -> Reach {
        Reach(self.0 >> A_REACH_SHIFT)
    }

    #[inline(always)]
    pub(super) fn b_reach(self) -> Reach {
        Reach(self.0 >> B_REACH_SHIFT)
    }

    /// The index of the A operand's field in the first pair. Any second pair has the other field.
    #[inline(always)]
    pub(super) fn source(self) -> usize {
        self.has(Flag::SourceIsB).into()
    }

    /// The same for the B operand.
    #[inline(always)]
    pub(super) fn target(self) -> usize {
        self.has(Flag::TargetIsB).into()
    }
}

/// An operation's group, and the flags that tell it from the others there.
const fn operation_flags(opcode: Opcode, modifier: Modifier) -> u32 {
    use Flag::*;
    let whole = if matches!(modifier, Modifier::I) { Whole.bit() } else { 0 };
    match opcode {
        Opcode::Mov if whole != 0 => MovesCell.bit(),
        Opcode::Spl => Splits.bit(),
        Opcode::Djn => Branches.bit() | CountsDown.bit(),
        Opcode::Jmz => Branches.bit(),
        Opcode::Jmn => Branches.bit() | Opposite.bit(),
        Opcode::Mov => Computes.bit(),
        Opcode::Add => Computes.bit() | Adds.bit(),
        Opcode::Sub => Computes.bit() | Adds.bit() | Opposite.bit(),
        Opcode::Cmp | Opcode::Seq => Computes.bit() | Compares.bit() | whole,
        Opcode::Sne => Computes.bit() | Compares.bit() | Opposite.bit() | whole,
        Opcode::Slt => Computes.bit() | Orders.bit(),
        Opcode::Jmp => ReadsNothing.bit(),
        Opcode::Nop => ReadsNothing.bit() | Opposite.bit(),
        Opcode::Dat => ReadsNothing.bit() | Ends.bit(),
        Opcode::Mul | Opcode::Div | Opcode::Mod | Opcode::Ldp | Opcode::Stp => Rare.bit(),
    }
}
