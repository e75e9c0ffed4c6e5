//! An assembled warrior.

use crate::{Instruction, Opcode};

/// What is loaded into the core, and who wrote it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Warrior {
    /// From `;name`.
    pub name: String,
    /// From `;author`.
    pub author: String,
    /// The instructions, assembled for one core size.
    pub code: Vec<Instruction>,
    /// The offset of the first instruction to run, in `0..core_size`. It may be outside the code.
    pub start: u32,
    /// Warriors with equal PINs share their P-space.
    pub pin: Option<i64>,
}

impl Warrior {
    /// A nameless warrior that starts at its first instruction.
    pub fn new(code: Vec<Instruction>) -> Self {
        Self { name: "Unknown".into(), author: "Anonymous".into(), code, start: 0, pin: None }
    }

    /// Whether it can learn anything from an earlier round. Only `LDP` does that, and no
    /// instruction can make an `LDP` out of nothing.
    pub fn remembers(&self) -> bool {
        self.code.iter().any(|instruction| instruction.opcode == Opcode::Ldp)
    }
}
