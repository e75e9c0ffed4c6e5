//! One region in static single assignment form, with block parameters.

use tercet_source::Place;

use super::loops::Loops;
use tercet_frame::ir::{Base, Binary, BlockId, Condition, FunctionId, ImportId, Width};

/// An index into [`Graph::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Id(pub u32);

impl Id {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Test(pub Condition, pub Id, pub Id);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Callee {
    Function(FunctionId),
    Import(ImportId),
    /// The first argument, which gets the others.
    Address,
}

/// Constants and addresses belong to no block: they are made again wherever they are needed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Const(u32),
    Address(Base, u32),
    /// A parameter of a block.
    Parameter,
    /// A parameter of the function.
    Argument(u32),
    /// The same value, which the allocator is free to put elsewhere.
    Move(Id),
    /// A division comes after a [`Node::CheckDivisor`].
    Binary(Binary, Id, Id),
    /// The upper half of the 64-bit product.
    MultiplyHigh {
        is_signed: bool,
        value: Id,
        factor: u32,
    },
    Compare(Test),
    /// The first value if the test holds.
    Select(Test, Id, Id),
    Load(Width, Id),
    Store(Width, Id, Id),
    /// Zeroes this many dwords.
    Clear(Id, u32),
    /// To, from, and how many dwords.
    Copy(Id, Id, u32),
    /// Ends the program if the value is zero.
    CheckDivisor(Id, Place),
    /// Ends the program unless the value is below this length.
    CheckIndex(Id, u32, Place),
    /// Records that a crash from here on is at this place. No access to memory moves across it.
    Locate(Place),
    /// Has a value loaded even if nothing uses it, since that may crash.
    Keep(Id),
    ImportAddress(ImportId),
    Call(Callee, Vec<Id>),
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Exit {
    #[default]
    Goto,
    /// Takes the first edge if the test holds.
    Branch(Test),
    Return(Id),
    /// Goes on in another region.
    Leave(BlockId),
    /// The exit of block 0, which never runs. Its edges lead to [`Graph::entries`].
    Enter,
}

#[derive(Clone, Debug)]
pub(super) struct Edge {
    pub target: usize,
    pub arguments: Vec<Id>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Block {
    pub parameters: Vec<Id>,
    pub code: Vec<Id>,
    pub exit: Exit,
    pub edges: Vec<Edge>,
}

#[derive(Debug, Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub blocks: Vec<Block>,
    /// The blocks of the function at which control comes into the region.
    pub entries: Vec<BlockId>,
}

impl Test {
    pub(super) fn negated(self) -> Self {
        Self(negate(self.0), self.1, self.2)
    }

    /// The same test with its operands exchanged.
    pub(super) fn mirrored(self) -> Self {
        let condition = match self.0 {
            Condition::Equal | Condition::Unequal => self.0,
            Condition::Less => Condition::Greater,
            Condition::LessOrEqual => Condition::GreaterOrEqual,
            Condition::Greater => Condition::Less,
            Condition::GreaterOrEqual => Condition::LessOrEqual,
            Condition::Below => Condition::Above,
            Condition::BelowOrEqual => Condition::AboveOrEqual,
            Condition::Above => Condition::Below,
            Condition::AboveOrEqual => Condition::BelowOrEqual,
        };
        Self(condition, self.2, self.1)
    }

    pub(super) fn is_equality(self) -> bool {
        matches!(self.0, Condition::Equal | Condition::Unequal)
    }
}

pub(super) fn negate(condition: Condition) -> Condition {
    match condition {
        Condition::Equal => Condition::Unequal,
        Condition::Unequal => Condition::Equal,
        Condition::Less => Condition::GreaterOrEqual,
        Condition::LessOrEqual => Condition::Greater,
        Condition::Greater => Condition::LessOrEqual,
        Condition::GreaterOrEqual => Condition::Less,
        Condition::Below => Condition::AboveOrEqual,
        Condition::BelowOrEqual => Condition::Above,
        Condition::Above => Condition::BelowOrEqual,
        Condition::AboveOrEqual => Condition::Below,
    }
}

pub(super) fn commutes(op: Binary) -> bool {
    matches!(op, Binary::Add | Binary::Mul | Binary::And | Binary::Or | Binary::Xor)
}

/// The operands of a node, by shared or by mutable reference.
macro_rules! operands {
    ($node:expr, $iter:ident) => {{
        let (fixed, list) = match $node {
            Node::Const(_)
            | Node::Address(..)
            | Node::Parameter
            | Node::Argument(_)
            | Node::Locate(_)
            | Node::ImportAddress(_) => ([None, None, None, None], None),
            Node::MultiplyHigh { value: x, .. }
            | Node::Move(x)
            | Node::Load(_, x)
            | Node::Clear(x, _)
            | Node::CheckDivisor(x, _)
            | Node::CheckIndex(x, ..)
            | Node::Keep(x) => ([Some(x), None, None, None], None),
            Node::Binary(_, x, y)
            | Node::Compare(Test(_, x, y))
            | Node::Store(_, x, y)
            | Node::Copy(x, y, _) => ([Some(x), Some(y), None, None], None),
            Node::Select(Test(_, x, y), yes, no) => ([Some(x), Some(y), Some(yes), Some(no)], None),
            Node::Call(_, arguments) => ([None, None, None, None], Some(arguments.$iter())),
        };
        fixed.into_iter().flatten().chain(list.into_iter().flatten())
    }};
}

impl Node {
    pub(super) fn operands(&self) -> impl Iterator<Item = Id> {
        operands!(self, iter).copied()
    }

    pub(super) fn operands_mut(&mut self) -> impl Iterator<Item = &mut Id> {
        operands!(self, iter_mut)
    }

    pub(super) fn is_constant(&self) -> bool {
        matches!(self, Self::Const(_) | Self::Address(..))
    }

    pub(super) fn writes_memory(&self) -> bool {
        matches!(
            self,
            Self::Store(..) | Self::Clear(..) | Self::Copy(..) | Self::Call(..) | Self::Locate(_)
        )
    }

    pub(super) fn has_effect(&self) -> bool {
        self.writes_memory()
            || matches!(self, Self::CheckDivisor(..) | Self::CheckIndex(..) | Self::Keep(_))
    }

    /// Whether it may be computed where the program would not have computed it.
    pub(super) fn can_speculate(&self) -> bool {
        match self {
            Self::Binary(op, ..) => !op.divides(),
            _ => matches!(self, Self::MultiplyHigh { .. } | Self::Compare(_) | Self::Select(..)),
        }
    }
}

impl Exit {
    pub(super) fn operands_mut(&mut self) -> impl Iterator<Item = &mut Id> {
        let operands = match self {
            Self::Branch(Test(_, x, y)) => [Some(x), Some(y)],
            Self::Return(value) => [Some(value), None],
            Self::Goto | Self::Leave(_) | Self::Enter => [None, None],
        };
        operands.into_iter().flatten()
    }

    pub(super) fn operands(self) -> impl Iterator<Item = Id> {
        let operands = match self {
            Self::Branch(Test(_, x, y)) => [Some(x), Some(y)],
            Self::Return(value) => [Some(value), None],
            Self::Goto | Self::Leave(_) | Self::Enter => [None, None],
        };
        operands.into_iter().flatten()
    }
}

impl Block {
    /// The values that the exit and the edges use.
    pub(super) fn outputs_mut(&mut self) -> impl Iterator<Item = &mut Id> {
        self.exit.operands_mut().chain(self.edges.iter_mut().flat_map(|edge| &mut edge.arguments))
    }
}

impl std::ops::Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Graph {
    /// Adds a node that is in no block yet.
    pub(super) fn add(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        Id(self.nodes.len() as u32 - 1)
    }

    pub(super) fn number(&self, id: Id) -> Option<u32> {
        if let Node::Const(number) = self[id] { Some(number) } else { None }
    }

    /// For each block, the edges that lead to it, as a block and an index into its edges.
    pub(super) fn incoming(&self) -> Vec<Vec<(usize, usize)>> {
        let mut incoming = vec![Vec::new(); self.blocks.len()];
        for (source, block) in self.blocks.iter().enumerate() {
            for (index, edge) in block.edges.iter().enumerate() {
                incoming[edge.target].push((source, index));
            }
        }
        incoming
    }

    /// For each block, how many edges lead to it.
    pub(super) fn arrivals(&self) -> Vec<u32> {
        let mut counts = vec![0; self.blocks.len()];
        self.blocks.iter().flat_map(|block| &block.edges).for_each(|edge| counts[edge.target] += 1);
        counts
    }

    /// For each node, how often it is used.
    pub(super) fn uses(&self) -> Vec<u32> {
        let mut counts = vec![0; self.nodes.len()];
        for block in &self.blocks {
            let operands = block.code.iter().flat_map(|&id| self[id].operands());
            let arguments = block.edges.iter().flat_map(|edge| edge.arguments.iter().copied());
            operands
                .chain(block.exit.operands())
                .chain(arguments)
                .for_each(|id| counts[id.index()] += 1);
        }
        counts
    }

    /// For each node, its block. Constants count as being in block 0.
    pub(super) fn owners(&self) -> Vec<usize> {
        let mut owners = vec![0; self.nodes.len()];
        for (index, block) in self.blocks.iter().enumerate() {
            block.parameters.iter().chain(&block.code).for_each(|id| owners[id.index()] = index);
        }
        owners
    }

    pub(super) fn loops(&self) -> Loops {
        Loops::new(self.blocks.len(), |block| {
            self.blocks[block].edges.iter().map(|edge| edge.target)
        })
    }

    /// Keeps only these blocks, in this order.
    pub(super) fn reorder(&mut self, order: &[usize]) {
        let mut numbers = vec![0; self.blocks.len()];
        order.iter().enumerate().for_each(|(new, &old)| numbers[old] = new);
        self.blocks = order.iter().map(|&old| std::mem::take(&mut self.blocks[old])).collect();
        for edge in self.blocks.iter_mut().flat_map(|block| &mut block.edges) {
            edge.target = numbers[edge.target];
        }
    }
}
