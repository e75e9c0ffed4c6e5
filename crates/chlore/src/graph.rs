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
    /// Less, without signs. No instruction has it.
    Below,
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
    /// Faults unless there are this many cells.
    Need(u32),
    /// Reports a statement, with the stack as it is without its top `popped` cells.
    Trace {
        statement: u32,
        popped: u32,
    },
    /// `( b a flag -- v )` gives a unless the flag is 0, and otherwise b.
    Select,
    /// Pushes the number of bytes in the heap.
    HeapSize,
    /// Pushes how many offsets have [`ROOM`](crate::layout::ROOM) bytes of the heap from them on.
    RoomyOffsets,
    /// A load and a store whose bytes are known to be in the heap.
    LoadUnchecked(Type),
    StoreUnchecked(Type),
    /// `( pointer byte length -- )` fills bytes that are known to be in the heap.
    Fill,
    /// Leaves only the top so many cells in locals.
    Spill(u32),
    /// `PickAt` and `PokeAt`, for a cell that is known to exist and that has just been spilled.
    PickFar,
    PokeFar,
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
            | Self::HeapSize
            | Self::RoomyOffsets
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
            Self::Call(_) | Self::Trace { .. } | Self::Spill(_) => (0, 0),
            Self::Need(cells) => (cells, cells),
            Self::Select => (3, 1),
            Self::LoadUnchecked(_) | Self::PickFar => (1, 1),
            Self::StoreUnchecked(_) | Self::PokeFar => (2, 0),
            Self::Fill => (3, 0),
        };
        let varies =
            matches!(self, Self::Invoke | Self::Native(_, None) | Self::Call(_) | Self::CallAt);
        let is_indexed = matches!(
            self,
            Self::PickAt | Self::PokeAt | Self::RollAt | Self::PickFar | Self::PokeFar
        );
        Effect { needs, leaves, varies, roams: varies || is_indexed }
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
    /// Whether its statements, as lowered, are those of a standard header.
    pub is_built_in: bool,
}

impl Block {
    pub(crate) fn new(ops: Vec<(Op, Place)>, exit: Exit, exit_place: Place) -> Self {
        Self { ops, exit, exit_place, name: None, is_built_in: false }
    }

    pub(crate) fn first_place(&self) -> Place {
        self.ops.first().map_or(self.exit_place, |&(_, place)| place)
    }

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

    /// The position of a label among those that are taken.
    pub(crate) fn rank(&self, label: BlockId) -> usize {
        self.taken.partition_point(|&taken| taken < label)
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
