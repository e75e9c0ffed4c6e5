//! A program as blocks of stack operations.

use std::ops::{Index, IndexMut};

use tercet_source::{Place, Places};

use crate::fault::Fault;
use crate::library::{Native, string_at};
pub(crate) use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Greater,
    Less,
    AtLeast,
    AtMost,
}

/// An operation that goes on to the next. Of two operands, the top is the left one.
#[derive(Clone, Copy)]
pub(crate) enum Op {
    Push(i64),
    /// Pushes a label's address.
    Address(BlockId),
    CodeSize,
    /// Pushes the number of cells.
    Depth,
    Arithmetic(Arithmetic, Type),
    Compare(Comparison),
    /// `addp`, or with `true`, `subp`.
    Offset(bool),
    Pop,
    /// `incsp`
    Grow,
    /// Copies the cell this far below the top.
    Pick(u32),
    /// Pops a value into the cell that is then this far below the top.
    Poke(u32),
    /// Moves the cell this far below the top to the top.
    Roll(u32),
    /// The same three, for a popped index that counts from the bottom.
    PickAt,
    PokeAt,
    RollAt,
    Get(u8),
    Set(u8),
    Load(Type),
    Store(Type),
    Panic,
    Open,
    Invoke,
    /// A library routine, and the cells that it pops and pushes if they are known.
    Native(&'static Native, Option<(u32, u32)>),
    Call(BlockId),
    /// Calls a popped address.
    CallAt,
    /// Faults unless the top is the address of a label.
    CheckTarget,
}

/// What an operation does to the stack, as far as that shows without looking at other blocks.
#[derive(Clone, Copy)]
pub(crate) struct Effect {
    /// It needs this many cells, and leaves `leaves` in their place.
    pub needs: u32,
    pub leaves: u32,
    /// It may also read or write any other cell.
    pub roams: bool,
    /// It may also change the depth.
    pub varies: bool,
}

impl Effect {
    pub(crate) fn net(self) -> i32 {
        self.leaves as i32 - self.needs as i32
    }
}

impl Op {
    pub(crate) fn effect(self) -> Effect {
        let (needs, leaves) = match self {
            Self::Push(_)
            | Self::Address(_)
            | Self::CodeSize
            | Self::Depth
            | Self::Grow
            | Self::Get(_) => (0, 1),
            Self::Arithmetic(..) | Self::Compare(_) | Self::Offset(_) => (2, 1),
            Self::Pop | Self::Set(_) | Self::Panic | Self::Open | Self::CallAt => (1, 0),
            Self::Pick(below) => (below + 1, below + 2),
            Self::Poke(below) => (below + 2, below + 1),
            Self::Roll(below) => (below + 1, below + 1),
            Self::PickAt | Self::Load(_) | Self::CheckTarget => (1, 1),
            Self::RollAt => (1, 0),
            Self::PokeAt | Self::Store(_) | Self::Invoke => (2, 0),
            Self::Native(_, effect) => effect.unwrap_or((0, 0)),
            Self::Call(_) => (0, 0),
        };
        let varies =
            matches!(self, Self::Invoke | Self::Native(_, None) | Self::Call(_) | Self::CallAt);
        Effect {
            needs,
            leaves,
            varies,
            roams: varies || matches!(self, Self::PickAt | Self::PokeAt | Self::RollAt),
        }
    }
}

/// How a block ends.
#[derive(Clone)]
pub(crate) enum Exit {
    Goto(BlockId),
    /// Pops a cell, and goes to the first block unless it is zero.
    Branch([BlockId; 2]),
    /// Jumps to a popped address.
    JumpAt,
    /// The same for a checked address: the blocks are those of [`Graph::taken`].
    Dispatch(Vec<BlockId>),
    Return,
    /// Pops the exit status.
    Halt,
    Fault(Fault),
}

impl Exit {
    pub(crate) fn targets(&self) -> &[BlockId] {
        match self {
            Self::Goto(target) => std::slice::from_ref(target),
            Self::Branch(targets) => targets,
            Self::Dispatch(targets) => targets,
            _ => &[],
        }
    }

    pub(crate) fn targets_mut(&mut self) -> &mut [BlockId] {
        match self {
            Self::Goto(target) => std::slice::from_mut(target),
            Self::Branch(targets) => targets,
            Self::Dispatch(targets) => targets,
            _ => &mut [],
        }
    }

    pub(crate) fn pops(&self) -> u32 {
        u32::from(matches!(self, Self::Branch(_) | Self::JumpAt | Self::Dispatch(_) | Self::Halt))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BlockId(pub u32);

impl BlockId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub(crate) struct Block {
    pub ops: Vec<(Op, Place)>,
    pub exit: Exit,
    pub exit_place: Place,
    /// The label that starts it.
    pub name: Option<Box<str>>,
}

impl Block {
    pub(crate) fn callees(&self) -> impl Iterator<Item = BlockId> {
        self.ops
            .iter()
            .filter_map(|(op, _)| if let Op::Call(callee) = op { Some(*callee) } else { None })
    }
}

pub(crate) struct Graph {
    pub blocks: Vec<Block>,
    pub entry: BlockId,
    pub places: Places,
    /// The string constants, which start the code.
    pub strings: Vec<u8>,
    /// The blocks whose addresses are values, sorted. Their addresses follow the strings, in order.
    pub taken: Vec<BlockId>,
}

impl Graph {
    pub(crate) fn add(&mut self, block: Block) -> BlockId {
        self.blocks.push(block);
        BlockId(self.blocks.len() as u32 - 1)
    }

    /// The string constant that `address` points into.
    pub(crate) fn string(&self, address: i64) -> Option<&[u8]> {
        string_at(&self.strings, address)
    }
}

impl Index<BlockId> for Graph {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }
}

impl IndexMut<BlockId> for Graph {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.blocks[id.index()]
    }
}
