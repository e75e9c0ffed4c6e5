//! An instruction's form, as the answers to the questions that a step asks.

use crate::instruction::Field;
use crate::{Dialect, Instruction, Mode, Modifier, Opcode};

/// From the lowest bit up: 4 bits for each operand's [`Reach`], the [`Flag`]s, 3 bits for the
/// modifier and 5 for the opcode. Different forms have different codes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Code(pub u32);

const MODIFIER_SHIFT: u32 = 24;
const OPCODE_SHIFT: u32 = 27;

/// The first six name a group of operations. An instruction in none of them is a rare one.
#[derive(Clone, Copy)]
pub(super) enum Flag {
    /// `MOV.I`.
    MovesCell = 8,
    Splits,
    /// `DJN`, `JMZ` and `JMN`.
    Branches,
    /// `ADD`, `SUB`, `SEQ`, `SNE`, `SLT` and the other `MOV`s.
    Computes,
    /// `JMP`, `NOP` and `DAT`.
    ReadsNothing,
    Guards,

    CountsDown,
    Adds,
    Compares,
    Orders,
    Ends,
    /// `JMN`, `SUB`, `SNE` and `NOP`, which are the opposites of `JMZ`, `ADD`, `SEQ` and `JMP`.
    Opposite,
    /// Two pairs of fields are used.
    Both,
    /// The forms are compared too.
    Whole,
    /// The first pair has the A operand's B field, or the B operand's B field.
    SourceIsB,
    TargetIsB,
}

/// How an operand finds its cell. Only the lowest four bits count.
#[derive(Clone, Copy)]
pub(super) struct Reach(u32);

impl Reach {
    const CHANGES_POINTER: u32 = 1;
    /// The pointer is followed as it stands: it is not decremented first.
    const FOLLOWS: u32 = 2;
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

    /// True of the plain indirect modes, and of those that increment.
    #[inline(always)]
    pub(super) fn follows_pointer(self) -> bool {
        self.0 & Self::FOLLOWS != 0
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
    pub(super) const GUARD: Self = Self(1 << Flag::Guards as u32);

    pub(super) fn new(instruction: &Instruction, dialect: Dialect) -> Self {
        let Instruction { opcode, modifier, a_mode, b_mode, .. } = *instruction;
        let mut code = Self(Reach::ALL[a_mode as usize] | Reach::ALL[b_mode as usize] << 4);
        code.0 |= (modifier as u32) << MODIFIER_SHIFT | (opcode as u32) << OPCODE_SHIFT;

        let pairs = match opcode {
            Opcode::Ldp | Opcode::Stp => &[modifier.pspace_pair()],
            _ => modifier.pairs(),
        };
        code.set(Flag::Both, pairs.len() == 2);
        code.set(Flag::SourceIsB, pairs[0].0 == Field::B);
        code.set(Flag::TargetIsB, pairs[0].1 == Field::B);

        // In the old dialect, an immediate B operand does not see what the A operand changes.
        let is_stale = dialect == Dialect::Pmars092
            && a_mode.changes_pointer()
            && b_mode == Mode::Immediate
            && opcode.reads_operands().1;
        let (group, details) = flags(opcode, modifier);
        if let Some(group) = group {
            code.set(group, !is_stale);
        }
        for &flag in details {
            code.set(flag, true);
        }
        code
    }

    fn set(&mut self, flag: Flag, is_set: bool) {
        self.0 |= u32::from(is_set) << flag as u32;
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
        self.0 & 1 << flag as u32 != 0
    }

    #[inline(always)]
    pub(super) fn a_reach(self) -> Reach {
        Reach(self.0)
    }

    #[inline(always)]
    pub(super) fn b_reach(self) -> Reach {
        Reach(self.0 >> 4)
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
fn flags(opcode: Opcode, modifier: Modifier) -> (Option<Flag>, &'static [Flag]) {
    use Flag::*;
    let is_whole = modifier == Modifier::I;
    match opcode {
        Opcode::Mov if is_whole => (Some(MovesCell), &[]),
        Opcode::Spl => (Some(Splits), &[]),
        Opcode::Djn => (Some(Branches), &[CountsDown]),
        Opcode::Jmz => (Some(Branches), &[]),
        Opcode::Jmn => (Some(Branches), &[Opposite]),
        Opcode::Mov => (Some(Computes), &[]),
        Opcode::Add => (Some(Computes), &[Adds]),
        Opcode::Sub => (Some(Computes), &[Adds, Opposite]),
        Opcode::Cmp | Opcode::Seq if is_whole => (Some(Computes), &[Compares, Whole]),
        Opcode::Cmp | Opcode::Seq => (Some(Computes), &[Compares]),
        Opcode::Sne if is_whole => (Some(Computes), &[Compares, Whole, Opposite]),
        Opcode::Sne => (Some(Computes), &[Compares, Opposite]),
        Opcode::Slt => (Some(Computes), &[Orders]),
        Opcode::Jmp => (Some(ReadsNothing), &[]),
        Opcode::Nop => (Some(ReadsNothing), &[Opposite]),
        Opcode::Dat => (Some(ReadsNothing), &[Ends]),
        Opcode::Mul | Opcode::Div | Opcode::Mod | Opcode::Ldp | Opcode::Stp => (None, &[]),
    }
}
