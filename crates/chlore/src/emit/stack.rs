//! The data stack while a block is written: which cells are where, and moving them.

use std::collections::VecDeque;

use tercet_wasm::at;
use wasm_encoder::{InstructionSink, MemArg};

use super::BIAS;
use super::function::{TEMPORARIES, TOP, Writer};
use crate::fault::Fault;

/// How many cells are followed. Deeper ones are only in memory.
pub(super) const MOST_CACHED: usize = 34;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Value {
    Number(i64),
    Local(u32),
}

#[derive(Clone, Copy, Default)]
enum Cell {
    #[default]
    InMemory,
    /// Memory has it too.
    Clean(Value),
    Dirty(Value),
}

impl Cell {
    fn value(self) -> Option<Value> {
        if let Self::Clean(value) | Self::Dirty(value) = self { Some(value) } else { None }
    }
}

#[derive(Clone)]
pub(super) struct Stack {
    /// The top cell first. A cell may be here and yet not exist: `floor` knows.
    cells: VecDeque<Cell>,
    /// How far the top is above the `top` local, in cells.
    pub height: i32,
    /// How many cells there are at least.
    floor: u32,
    /// The greatest height that is known to be within the limit.
    checked: i32,
}

impl Stack {
    pub(super) fn new(cells: impl Iterator<Item = Value>, height: i32, floor: u32) -> Self {
        Self { cells: cells.map(Cell::Dirty).collect(), height, floor, checked: i32::MIN }
    }

    fn cell(&mut self, below: u32) -> &mut Cell {
        self.cells.resize(self.cells.len().max(below as usize + 1), Cell::InMemory);
        &mut self.cells[below as usize]
    }

    /// Pops cells without looking at them.
    pub(super) fn forget(&mut self, count: u32) {
        self.cells.drain(..self.cells.len().min(count as usize));
        self.height -= count as i32;
        self.floor = self.floor.saturating_sub(count);
    }

    /// Something else has replaced the top `takes` cells by `leaves` cells in memory.
    pub(super) fn replace(&mut self, takes: u32, leaves: u32) {
        let floor = (self.floor.saturating_add(leaves)).saturating_sub(takes);
        self.forget(takes);
        (0..leaves).for_each(|_| self.cells.push_front(Cell::InMemory));
        (self.height, self.floor) = (self.height + leaves as i32, floor);
    }

    /// Something else may have changed every cell, and has added `net` of them.
    pub(super) fn invalidate(&mut self, net: i32) {
        self.cells.clear();
        (self.height, self.floor) =
            (self.height.wrapping_add(net), self.floor.saturating_add_signed(net));
    }

    /// The `top` local has been set to a new top, of which nothing is known.
    pub(super) fn restart(&mut self) {
        *self = Self::new(std::iter::empty(), 0, 0);
    }
}

/// Cells near the top.
impl Writer<'_, '_> {
    /// Puts a value on WebAssembly's operand stack.
    pub(super) fn get(&mut self, value: Value) -> InstructionSink<'_> {
        let mut op = self.body.op();
        match value {
            Value::Number(number) => op.i64_const(number),
            Value::Local(local) => op.local_get(local),
        };
        op
    }

    /// Puts the address of the top, less [`BIAS`] and plus `bytes`, on the operand stack.
    pub(super) fn get_top(&mut self, bytes: i32) -> InstructionSink<'_> {
        let mut op = self.body.op();
        op.local_get(TOP)
            .i32_const(self.stack.height.wrapping_mul(8).wrapping_add(bytes))
            .i32_add();
        op
    }

    pub(super) fn get_depth(&mut self) {
        self.get_top(BIAS - self.context.layout.stack as i32)
            .i32_const(3)
            .i32_shr_u()
            .i64_extend_i32_u();
    }

    /// Puts a cell's base address on the operand stack, and returns its offset.
    fn get_address(&mut self, below: u32) -> MemArg {
        let from_top = BIAS - 8 * (below as i32 + 1);
        match u32::try_from(i64::from(self.stack.height) * 8 + i64::from(from_top)) {
            Ok(offset) => {
                self.body.op().local_get(TOP);
                at(offset)
            }
            Err(_) => {
                self.get_top(from_top);
                at(0)
            }
        }
    }

    fn get_cell(&mut self, below: u32) {
        match self.stack.cell(below).value() {
            Some(value) => _ = self.get(value),
            None => {
                let offset = self.get_address(below);
                self.body.op().i64_load(offset);
            }
        }
    }

    /// Takes the value on the operand stack into a local that no cell is using.
    fn take_result(&mut self) -> Value {
        let first = self.locals.temporaries;
        let in_use = self.stack.cells.iter().fold(0u64, |bits, cell| match cell.value() {
            Some(Value::Local(local)) if (first..first + TEMPORARIES).contains(&local) => {
                bits | 1 << (local - first)
            }
            _ => bits,
        });
        let local = first + in_use.trailing_ones();
        self.body.op().local_set(local);
        Value::Local(local)
    }

    /// Makes the value on the operand stack that of an existing cell.
    pub(super) fn set_cell(&mut self, below: u32) {
        *self.stack.cell(below) = Cell::Dirty(self.take_result());
    }

    pub(super) fn push(&mut self, value: Value) {
        self.stack.replace(0, 1);
        *self.stack.cell(0) = Cell::Dirty(value);
        if 8 * u64::from(self.stack.floor)
            > u64::from(self.context.layout.stack_end - self.context.layout.stack)
        {
            self.check_room();
        }
    }

    pub(super) fn push_result(&mut self) {
        let value = self.take_result();
        self.push(value);
    }

    pub(super) fn peek(&mut self, below: u32) -> Value {
        self.stack.cell(below).value().unwrap_or_else(|| {
            self.get_cell(below);
            let value = self.take_result();
            *self.stack.cell(below) = Cell::Clean(value);
            value
        })
    }

    /// The top first. The values last until the next result is taken.
    pub(super) fn pop<const N: usize>(&mut self) -> [Value; N] {
        let values = std::array::from_fn(|below| self.peek(below as u32));
        self.stack.forget(N as u32);
        values
    }

    pub(super) fn poke(&mut self, below: u32) {
        let [value] = self.pop();
        *self.stack.cell(below) = Cell::Dirty(value);
    }

    pub(super) fn roll(&mut self, below: u32) {
        let mut values: Vec<_> = (0..=below).map(|below| self.peek(below)).collect();
        values.rotate_right(1);
        (0..).zip(values).for_each(|(below, value)| *self.stack.cell(below) = Cell::Dirty(value));
    }

    /// Faults unless there are this many cells.
    pub(super) fn require(&mut self, cells: u32) {
        if self.stack.floor < cells {
            let least = (self.context.layout.stack + 8 * cells) as i32 - BIAS;
            self.get_top(0).i32_const(least).i32_lt_s();
            self.fault_if(Fault::StackUnderflow);
            self.stack.floor = cells;
        }
    }

    /// Faults if there are more cells than the limit.
    pub(super) fn check_room(&mut self) {
        if self.stack.height > self.stack.checked {
            let most = i64::from(self.context.layout.stack_end)
                - i64::from(BIAS)
                - 8 * i64::from(self.stack.height);
            self.body
                .op()
                .local_get(TOP)
                .i32_const(most.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
                .i32_gt_s();
            self.fault_if(Fault::StackOverflow);
            self.stack.checked = self.stack.height;
        }
    }

    /// Makes memory hold the cells that are this far below the top.
    pub(super) fn flush(&mut self, range: std::ops::Range<u32>) {
        for below in range.start..range.end.min(self.stack.cells.len() as u32) {
            if let Cell::Dirty(value) = *self.stack.cell(below) {
                self.check_room();
                let offset = self.get_address(below);
                self.get(value).i64_store(offset);
                *self.stack.cell(below) = Cell::Clean(value);
            }
        }
    }

    pub(super) fn trim(&mut self) {
        self.flush(MOST_CACHED as u32..u32::MAX);
        self.stack.cells.truncate(MOST_CACHED);
    }

    /// Puts the address of the top if wanted, and then this many cells, on the operand stack.
    pub(super) fn get_arguments(&mut self, top: bool, cells: u32) {
        if top {
            self.get_top(0);
        }
        (0..cells).rev().for_each(|below| self.get_cell(below));
    }

    /// The same, with every other cell put in memory.
    pub(super) fn hand_over(&mut self, top: bool, cells: u32) {
        self.flush(cells..u32::MAX);
        self.get_arguments(top, cells);
    }
}

/// Cells by their index from the bottom.
impl Writer<'_, '_> {
    /// Checks an index and puts its cell in memory. Returns false if no cached cell can be the one.
    fn reach(&mut self, index: Value) -> bool {
        let is_below = |count: u32| matches!(index, Value::Number(index) if (0..count.into()).contains(&index));
        let cached = self
            .stack
            .cells
            .iter()
            .rposition(|cell| cell.value().is_some())
            .map_or(0, |deepest| deepest + 1);
        if is_below(self.stack.floor.saturating_sub(cached as u32)) {
            return false;
        }
        if !is_below(self.stack.floor) {
            self.get(index);
            self.get_depth();
            self.body.op().i64_ge_u();
            self.fault_if(Fault::NoSuchCell);
        }
        self.flush(0..u32::MAX);
        true
    }

    /// Puts the cell's distance from the bottom, in bytes, on the operand stack.
    fn get_indexed(&mut self, index: Value) -> InstructionSink<'_> {
        let mut op = self.get(index);
        op.i32_wrap_i64().i32_const(3).i32_shl();
        op
    }

    pub(super) fn pick_at(&mut self) {
        let ([index], bottom) = (self.pop(), at(self.context.layout.stack));
        self.reach(index);
        self.get_indexed(index).i64_load(bottom);
        self.push_result();
    }

    pub(super) fn poke_at(&mut self) {
        let ([index, value], bottom) = (self.pop(), at(self.context.layout.stack));
        if self.reach(index) {
            self.stack.invalidate(0);
        }
        self.get_indexed(index);
        self.get(value).i64_store(bottom);
    }

    pub(super) fn roll_at(&mut self) {
        let ([index], address, bottom) =
            (self.pop(), self.locals.index, self.context.layout.stack as i32);
        self.reach(index);
        self.flush(0..u32::MAX);
        self.stack.invalidate(0);
        self.get_indexed(index).i32_const(bottom).i32_add().local_tee(address).i64_load(at(0));
        self.body.op().local_get(address).local_get(address).i32_const(8).i32_add();
        self.get_top(BIAS - 8).local_get(address).i32_sub().memory_copy(0, 0);
        self.set_cell(0);
    }
}
