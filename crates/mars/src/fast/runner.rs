//! All that the two fast engines do differently: encode instructions, and run whole cycles.

use super::layout::{Layout, Number};
use crate::{Instruction, Opcode, PSpace, Warrior};

/// What the idle cell holds.
pub(super) const IDLE: Instruction = Instruction { opcode: Opcode::Jmp, ..Instruction::EMPTY };

/// A living warrior.
#[derive(Clone, Copy)]
pub(super) struct Player {
    pub warrior: usize,
    pub seat: usize,
    pub processes: usize,
    /// How many of its processes have ended. Only measured rounds need to count them.
    pub ended: u32,
}

/// Some cycles to be played. In a cycle, each player has one turn.
pub(super) struct Run<'a> {
    pub layout: &'a Layout,
    pub memory: &'a mut [u64],
    /// At least two, in the order of their turns and of their seats. Just two have seats 0 and 1.
    pub players: &'a mut [Player],
    /// The slot at which every queue's front is. Each cycle moves it on by one, and the run ends
    /// when it reaches the layout's `run_length`, which it is below.
    pub head: usize,
    pub pspace: &'a mut PSpace,
}

/// The end of a run at a player's last process.
pub(super) struct Death {
    /// The index of the player. Those before it have had their turn in this cycle.
    pub player: usize,
    /// The slot of the process.
    pub head: usize,
}

pub(super) trait Runner: Send {
    type Number: Number;

    /// Gets ready for these warriors' instructions. Returns false if it cannot.
    fn load(&mut self, warriors: &[&Warrior]) -> bool;

    /// Gets ready for a round. Returns false if it can play no more.
    fn prepare(&mut self) -> bool {
        true
    }

    /// Fills the tables of new memory.
    fn write_tables(&self, _tables: &mut [u8]) {}

    /// The code for a loaded instruction, the empty one, or [`IDLE`].
    fn encode(&self, instruction: &Instruction) -> u32;

    /// An instruction that has this code.
    fn decode(&self, code: u32) -> Instruction;

    /// The code of the guard cells.
    fn guard(&self) -> u32;

    /// The most cycles that the next run should have.
    fn longest_run(&mut self, _players: &[Player]) -> usize {
        usize::MAX
    }

    /// Plays until the run ends or a player dies, and brings the players' counts up to date.
    fn run(&mut self, run: Run) -> Option<Death>;
}
