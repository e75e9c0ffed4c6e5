//! What is known about the cells and the registers at one point of a program.

use super::summary::{Net, Summary};
use crate::graph::{Arithmetic, BlockId, Op, Type};

/// The farthest below the top that a cell is followed, and reached directly.
pub(super) const FARTHEST: i64 = 30;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Known {
    #[default]
    Nothing,
    Number(i64),
    Address(BlockId),
    /// The depth at the start of the block, plus this.
    Depth(i64),
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct State {
    /// The top of the stack, the top cell last.
    cells: Vec<Known>,
    registers: [Known; 8],
    /// The depth at the start of the block, if it is always the same.
    start: Option<i64>,
    /// How far the depth is above that.
    height: i64,
}

impl State {
    pub(super) fn at_start_of_program() -> Self {
        Self { registers: [Known::Number(0); 8], start: Some(0), ..Self::default() }
    }

    pub(super) fn peek(&self, below: usize) -> Known {
        self.cells.iter().rev().nth(below).copied().unwrap_or_default()
    }

    pub(super) fn register(&self, register: u8) -> Known {
        self.registers[usize::from(register)]
    }

    /// If the top is an index from the bottom: how many cells lie between it and the cell it names.
    pub(super) fn distance_to_indexed_cell(&self) -> Option<i64> {
        let above_start = match self.peek(0) {
            Known::Depth(index) => index,
            Known::Number(index) if index >= 0 => index - self.start?,
            _ => return None,
        };
        self.height.checked_sub(above_start)?.checked_sub(2)
    }

    /// Follows an operation. Without `summaries`, a call may do anything.
    pub(super) fn apply(&mut self, op: Op, summaries: Option<&[Summary]>) {
        let summary = match (op, summaries) {
            (Op::Call(_) | Op::CallAt, None) => return *self = Self::default(),
            _ => Summary::of(op, summaries.unwrap_or_default()),
        };
        let top = self.peek(0);
        let second = self.peek(1);
        match (op, summary.window()) {
            (Op::Push(number), _) => self.cells.push(Known::Number(number)),
            (Op::Address(block), _) => self.cells.push(Known::Address(block)),
            (Op::Depth, _) => self.cells.push(Known::Depth(self.height)),
            (Op::Get(register), _) => self.cells.push(self.register(register)),
            (Op::Pick(below), _) => self.cells.push(self.peek(below as usize)),
            (Op::Poke(below), _) => {
                let index = self.reach(below + 1);
                self.cells.swap_remove(index);
            }
            (Op::Roll(below), _) => {
                let index = self.reach(below);
                self.cells[index..].rotate_left(1);
            }
            (Op::Arithmetic(operation, kind), _) => {
                self.replace(2, [compute(operation, kind, top, second)])
            }
            (Op::PickAt, _) => self.replace(1, [Known::Nothing]),
            (Op::Need(_) | Op::CheckTarget, _) => {}
            (_, Some((takes, leaves))) => self.replace(takes, (0..leaves).map(|_| Known::Nothing)),
            (_, None) => self.cells.clear(),
        }
        for register in (0..8).filter(|register| summary.writes >> register & 1 == 1) {
            self.registers[register] = if matches!(op, Op::Set(_)) { top } else { Known::Nothing };
        }
        match summary.net {
            Net::Fixed(net) => self.height += i64::from(net),
            _ => {
                self.start = None;
                self.map_depths(|_| Known::Nothing);
            }
        }
    }

    /// Makes room for the cell this far below the top, and returns its index.
    fn reach(&mut self, below: u32) -> usize {
        let missing = (below as usize + 1).saturating_sub(self.cells.len());
        self.cells.splice(..0, std::iter::repeat_n(Known::Nothing, missing));
        self.cells.len() - 1 - below as usize
    }

    fn replace(&mut self, takes: u32, leaves: impl IntoIterator<Item = Known>) {
        self.cells.truncate(self.cells.len().saturating_sub(takes as usize));
        self.cells.extend(leaves);
    }

    fn map_depths(&mut self, map: impl Fn(i64) -> Known) {
        for known in self.cells.iter_mut().chain(&mut self.registers) {
            if let Known::Depth(index) = *known {
                *known = map(index);
            }
        }
    }

    /// The state at the start of a block that is entered from here.
    pub(super) fn entering(&self) -> Self {
        let followed = &self.cells[self.cells.len().saturating_sub(FARTHEST as usize)..];
        let mut next = Self {
            cells: followed.to_vec(),
            registers: self.registers,
            start: self.start.map(|start| start + self.height).filter(|&start| start >= 0),
            height: 0,
        };
        next.map_depths(|index| Known::Depth(index - self.height));
        next
    }

    /// Keeps what `other` knows too. Both are at the start of a block. Returns whether any is lost.
    pub(super) fn meet(&mut self, other: &Self) -> bool {
        let theirs = (0..).map(|below| other.peek(below));
        let cells = self.cells.iter_mut().rev().zip(theirs);
        let registers = self.registers.iter_mut().zip(other.registers);
        let mut has_lost = self.start.is_some() && self.start != other.start;
        if has_lost {
            self.start = None;
        }
        for (ours, theirs) in cells.chain(registers) {
            if *ours != theirs && *ours != Known::Nothing {
                *ours = Known::Nothing;
                has_lost = true;
            }
        }
        has_lost
    }
}

/// The result for a top `x` and a `y` under it.
fn compute(operation: Arithmetic, kind: Type, x: Known, y: Known) -> Known {
    use Arithmetic::{Add, Mul, Sub};
    use Known::{Depth, Number};
    // A depth may not fit a narrower type, and an index below 0 needs its sign.
    let keeps_depth = |x: i64, y: i64| {
        kind.bytes >= 4 && kind.signed && x.unsigned_abs() < 1 << 20 && y.unsigned_abs() < 1 << 20
    };
    match (operation, x, y) {
        (Add, Number(x), Number(y)) => Number(kind.narrow(x.wrapping_add(y))),
        (Sub, Number(x), Number(y)) => Number(kind.narrow(x.wrapping_sub(y))),
        (Mul, Number(x), Number(y)) => Number(kind.narrow(x.wrapping_mul(y))),
        (Add, Depth(x), Number(y)) | (Add, Number(x), Depth(y)) if keeps_depth(x, y) => {
            Depth(x + y)
        }
        (Sub, Depth(x), Number(y)) if keeps_depth(x, y) => Depth(x - y),
        _ => Known::Nothing,
    }
}
