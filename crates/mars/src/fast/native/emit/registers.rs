//! What the registers hold between handlers, and the few that a handler has for its own work.
//!
//! `rbx` is the core and `rbp` the counter of cycles. `xmm2` is a cell with the core size in both fields.

use super::*;

/// For each side: the address that it executes next, that cell's fields, the address of its
/// handler, and [`State::tail`]. A melee's player uses those of side 0.
pub(super) const PC: [u8; 2] = [8, 9];
pub(super) const FIELDS: [[u8; 2]; 2] = [[6, 7], [12, 13]];
pub(super) const NEXT_HANDLER: [u8; 2] = [10, 11];
pub(super) const TAIL: [u8; 2] = [14, 15];
/// In a melee: this player's state and plane of marks, and the coming player's state, `pc` and handler.
pub(super) const STATE: u8 = FIELDS[1][1];
pub(super) const PLANE: u8 = TAIL[1];
pub(super) const COMING_STATE: u8 = FIELDS[1][0];
pub(super) const COMING_PC: u8 = PC[1];
pub(super) const COMING_HANDLER: u8 = NEXT_HANDLER[1];
/// The core.
pub(super) const RBX: u8 = 3;
/// Scratch, never kept across a call of another method.
pub(super) const RAX: u8 = 0;
pub(super) const RCX: u8 = 1;
pub(super) const RDX: u8 = 2;
const RBP: u8 = 5;

pub(super) struct Registers {
    free: Vec<u8>,
    /// Those that only the end of a turn needs. The first `borrowed` are saved on the stack.
    spare: [u8; 3],
    borrowed: usize,
}

impl Registers {
    pub(super) fn new(side: usize, in_melee: bool) -> Self {
        let free = vec![NEXT_HANDLER[side], RCX, RDX];
        let other = if in_melee { COMING_STATE } else { TAIL[1 - side] };
        Self { free, spare: [other, TAIL[side], RBP], borrowed: 0 }
    }

    pub(super) fn give_back(&mut self, register: u8) {
        self.free.push(register);
    }

    /// Keeps a register, which has not been taken, from being taken.
    pub(super) fn reserve(&mut self, register: u8) {
        self.free.retain(|&free| free != register);
    }
}

impl Emitter<'_> {
    /// Must not be called in code that may be skipped.
    pub(super) fn take_register(&mut self) -> u8 {
        self.registers.free.pop().unwrap_or_else(|| {
            let register = self.registers.spare[self.registers.borrowed];
            self.registers.borrowed += 1;
            asm!(self.code; push Rq(register));
            register
        })
    }

    pub(super) fn duplicate(&mut self, register: u8) -> u8 {
        let copy = self.take_register();
        asm!(self.code; mov Rd(copy), Rd(register));
        copy
    }

    /// Restores the borrowed registers. It changes no flag.
    pub(super) fn restore_registers(&mut self) {
        for index in (0..std::mem::take(&mut self.registers.borrowed)).rev() {
            asm!(self.code; pop Rq(self.registers.spare[index]));
        }
    }
}
