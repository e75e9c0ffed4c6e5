//! One cell of the core.

use std::fmt;

/// Defines an enum whose variants have a spelling. Their order is pMARS's, which `-f` depends on.
macro_rules! spelled {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $text:literal)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u8)]
        pub enum $name {
            $(#[doc = concat!("`", $text, "`")] $variant),*
        }

        impl $name {
            /// Every value, in order.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// How Redcode spells it.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text),*
                }
            }

            /// Reads a spelling, in any case.
            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| value.name().eq_ignore_ascii_case(name))
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

spelled! {
    /// What an instruction does. `CMP` and `SEQ` act alike, but `SEQ.I` tells them apart.
    Opcode {
        Mov "MOV" Add "ADD" Sub "SUB" Mul "MUL" Div "DIV" Mod "MOD" Jmz "JMZ" Jmn "JMN" Djn "DJN"
        Cmp "CMP" Slt "SLT" Spl "SPL" Dat "DAT" Jmp "JMP" Seq "SEQ" Sne "SNE" Nop "NOP" Ldp "LDP"
        Stp "STP"
    }
}

spelled! {
    /// Which fields an instruction works on.
    Modifier { A "A" B "B" AB "AB" BA "BA" F "F" X "X" I "I" }
}

spelled! {
    /// How an operand finds its cell.
    Mode {
        Immediate "#" Direct "$" BIndirect "@" BPredecrement "<" BPostincrement ">"
        AIndirect "*" APredecrement "{" APostincrement "}"
    }
}

/// One of a cell's two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    A,
    B,
}

impl Opcode {
    /// Whether the operation looks into the A operand's cell, and into the B operand's.
    pub const fn reads_operands(self) -> (bool, bool) {
        match self {
            Self::Dat | Self::Nop | Self::Jmp | Self::Spl => (false, false),
            Self::Mov | Self::Ldp => (true, false),
            Self::Jmz | Self::Jmn | Self::Djn => (false, true),
            _ => (true, true),
        }
    }
}

impl Modifier {
    /// The fields that are used, as (of the A operand's cell, of the B operand's cell).
    /// Of two pairs, the first has the B operand's A field.
    pub(crate) const fn pairs(self) -> &'static [(Field, Field)] {
        use Field::{A, B};
        match self {
            Self::A => &[(A, A)],
            Self::B => &[(B, B)],
            Self::AB => &[(A, B)],
            Self::BA => &[(B, A)],
            Self::F | Self::I => &[(A, A), (B, B)],
            Self::X => &[(B, A), (A, B)],
        }
    }

    /// The one pair that `LDP` and `STP` use.
    pub(crate) const fn pspace_pair(self) -> (Field, Field) {
        match self.pairs() {
            [pair] => *pair,
            _ => (Field::B, Field::B),
        }
    }
}

impl Mode {
    /// The field that an indirect mode follows.
    pub(crate) const fn pointer_field(self) -> Option<Field> {
        match self {
            Self::Immediate | Self::Direct => None,
            Self::AIndirect | Self::APredecrement | Self::APostincrement => Some(Field::A),
            Self::BIndirect | Self::BPredecrement | Self::BPostincrement => Some(Field::B),
        }
    }

    pub(crate) const fn decrements(self) -> bool {
        matches!(self, Self::APredecrement | Self::BPredecrement)
    }

    pub(crate) const fn increments(self) -> bool {
        matches!(self, Self::APostincrement | Self::BPostincrement)
    }

    /// Whether it increments or decrements its pointer.
    pub const fn changes_pointer(self) -> bool {
        self.decrements() || self.increments()
    }
}

/// An instruction. Its numbers are in `0..core_size`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct Instruction {
    pub opcode: Opcode,
    pub modifier: Modifier,
    pub a_mode: Mode,
    pub b_mode: Mode,
    pub a: u32,
    pub b: u32,
}

impl Instruction {
    /// `DAT.F $0, $0`, which fills an empty core.
    pub const EMPTY: Self = Self {
        opcode: Opcode::Dat,
        modifier: Modifier::F,
        a_mode: Mode::Direct,
        b_mode: Mode::Direct,
        a: 0,
        b: 0,
    };

    /// How many combinations of opcode, modifier and modes there are.
    pub(crate) const FORMS: usize = Opcode::ALL.len() * Modifier::ALL.len() * 64;

    /// Numbers everything but the fields. Redcode can copy a form but never make a new one.
    pub(crate) const fn form(&self) -> usize {
        let operation = self.opcode as usize * Modifier::ALL.len() + self.modifier as usize;
        operation * 64 + self.a_mode as usize * 8 + self.b_mode as usize
    }

    pub(crate) fn get(&self, field: Field) -> u32 {
        match field {
            Field::A => self.a,
            Field::B => self.b,
        }
    }

    pub(crate) fn set(&mut self, field: Field, value: u32) {
        match field {
            Field::A => self.a = value,
            Field::B => self.b = value,
        }
    }
}

/// A core number as listings show it: one above half the core size is negative.
pub fn signed(value: u32, core_size: u32) -> i64 {
    i64::from(value) - if value > core_size / 2 { i64::from(core_size) } else { 0 }
}
