//! Selected instructions, before their operands have registers.

use iced_x86::{Code, Register};
use regalloc2::{Operand, PReg, PRegSet, RegClass, VReg};
use tercet_source::Place;

use super::ssa::Callee;
use tercet_frame::ir::{
    Base, BlockId, Condition, Function, FunctionId, ImportId, Op, Program, Width,
};

/// Where the first arguments go, unless the function is a callback.
pub(super) const ARGUMENT_REGISTERS: [Register; 3] = [Register::EAX, Register::EDX, Register::ECX];
/// What stdcall and cdecl preserve.
pub(super) const SAVED_REGISTERS: [Register; 4] =
    [Register::EBX, Register::EBP, Register::ESI, Register::EDI];

pub(super) fn physical(register: Register) -> PReg {
    PReg::new(register as usize - Register::EAX as usize, RegClass::Int)
}

pub(super) fn register_set(registers: impl IntoIterator<Item = Register>) -> PRegSet {
    registers.into_iter().map(physical).collect()
}

/// How a function is called. It returns its result in `eax`, and pops its own arguments.
#[derive(Clone, Copy)]
pub(super) struct Convention {
    /// How many arguments come in [`ARGUMENT_REGISTERS`].
    pub in_registers: usize,
    /// Whether it preserves [`SAVED_REGISTERS`].
    pub saves: bool,
}

impl Convention {
    /// The convention of each function.
    pub(super) fn all(program: &Program) -> Vec<Self> {
        let functions = program.functions.iter().zip(0..);
        functions.map(|(function, id)| Self::new(function, FunctionId(id))).collect()
    }

    fn new(function: &Function, id: FunctionId) -> Self {
        if function.is_callback {
            return Self { in_registers: 0, saves: true };
        }
        // Most calls of a recursive function are leaves, which have nothing worth saving.
        let mut instructions = function.blocks.iter().flat_map(|block| &block.instructions);
        let recurses =
            instructions.any(|each| matches!(each.op, Op::Call(callee, _) if callee == id));
        let in_registers = ARGUMENT_REGISTERS.len().min(function.parameters as usize);
        Self { in_registers, saves: id != FunctionId(0) && !recurses }
    }
}

/// An index into [`Instruction::operands`].
pub(super) type Position = u32;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Address {
    /// A slot takes the place of `base`.
    pub object: Option<Base>,
    pub offset: u32,
    pub base: Option<Position>,
    /// With its scale.
    pub index: Option<(Position, u32)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Arg {
    None,
    /// Wherever the allocator puts this operand.
    Operand(Position),
    /// The low part of an operand's register.
    Part(Position, Width),
    Register(Register),
    /// A number, added to an address that is no slot's.
    Immediate(Option<Base>, u32),
    Memory(Address),
    /// One of the arguments that are on the stack.
    Incoming(u32),
}

#[derive(Clone, Debug)]
pub(super) enum Step {
    Plain(Code, [Arg; 3]),
    /// May change the flags.
    Move(Arg, Arg),
    /// `lea`, or something shorter that may change the flags.
    Sum(Arg, Address),
    /// Divides `eax`, giving `eax` and `edx`, with no trap for the least `int` over -1.
    DivideSigned(Arg),
    /// Reports a division by zero if the zero flag is set.
    FailIfZero(Place),
    /// Reports an index out of range, unless it has just compared as below this length.
    FailUnlessBelow(u32, Place),
    /// Records the place for the report of a crash.
    Locate(Place),
    LoadImport(Arg, ImportId),
    RepeatStore,
    RepeatMove,
    Call(Callee, Vec<Arg>),
}

/// What the allocator sees as one instruction. It puts no move between the steps.
#[derive(Default)]
pub(super) struct Instruction {
    pub operands: Vec<Operand>,
    pub clobbers: PRegSet,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy)]
pub(super) enum End {
    Jump,
    /// To the first successor if the flags say so.
    Branch(Condition),
    Return,
    Leave(BlockId),
}

pub(super) struct Block {
    pub parameters: Vec<VReg>,
    /// The last one belongs to `end`.
    pub instructions: std::ops::Range<usize>,
    pub end: End,
    pub successors: Vec<regalloc2::Block>,
    pub predecessors: Vec<regalloc2::Block>,
    /// For the parameters of the only successor.
    pub arguments: Vec<VReg>,
    pub is_innermost_header: bool,
}

/// A region. Block 0 never runs: its successors are the entries.
pub(super) struct Body {
    pub blocks: Vec<Block>,
    pub instructions: Vec<Instruction>,
    pub entries: Vec<BlockId>,
    pub registers: usize,
}
