//! The stack cache: which cells are where while a block is written, and moving them.
//!
//! The data stack's home is memory, but code that pushed and popped there would be slow. So the
//! writer keeps a model of the top cells, in which each is
//!
//! - *in memory*, and only there;
//! - *clean*: a constant or a local has it, and so has memory; or
//! - *dirty*: a constant or a local has it, and memory does not.
//!
//! An operation takes its operands from the model, loading those that are in memory, and puts its
//! result in a free local. Shuffling changes only the model. The `top` local does not move either:
//! the model counts the `height` above it. Here is a block that starts with one cell in the local
//! `c0`. The top is on the right, and a star marks what is dirty.
//!
//! ```text
//! statement    code                    model afterwards    height
//!                                      c0*                  0
//! pushc 3      none                    c0*  3*              1
//! over         none                    c0*  3*   c0*        2
//! mull         t0 = c0 * 3             c0*  t0*             1
//! swap         none                    t0*  c0*             1
//! pop          none                    t0*                  0
//! addl         t1 = memory[top - 2]    t1   t0*             0
//!              t0 = t0 + t1            t0*                 -1
//! ```
//!
//! A local is never written while a cell refers to it, so `over` need not copy. `addl` found one
//! cell in the model and loaded the other; it would have checked for an underflow first, unless
//! the model's `floor` showed that two cells are there.
//!
//! Dirty cells are *flushed* to memory only when something else may look: a routine that is
//! called, the host, or an index from the bottom. At the end of the block, the next one expects
//! its top few cells in `c0`, `c1` and so on, and all others in memory; `middle/facts.rs` chooses
//! how few. If it expects one, the example ends with `c0 = t0`. Cranelift keeps locals in machine
//! registers, so a loop that leaves the depth alone need not touch the stack's memory at all.

use std::collections::VecDeque;

use tercet_wasm_backend::at;
use wasm_encoder::{InstructionSink, MemArg};

use super::BIAS;
use super::function::{TEMPORARIES, TOP, Writer};
use crate::fault::Fault;
use crate::layout::SHOWN_CELLS;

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

    /// Whether there are sure to be this many cells.
    pub(super) fn has(&self, cells: u32) -> bool {
        self.floor >= cells
    }

    /// Whether memory has every cell but the top so many.
    pub(super) fn is_clean_below(&self, cells: u32) -> bool {
        !self.cells.iter().skip(cells as usize).any(|cell| matches!(cell, Cell::Dirty(_)))
    }

    pub(super) fn push(&mut self, value: Value) {
        self.replace(0, 1);
        *self.cell(0) = Cell::Dirty(value);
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
        for _ in 0..leaves {
            self.cells.push_front(Cell::InMemory);
        }
        self.height += leaves as i32;
        self.floor = floor;
    }

    /// Something else may have changed every cell, and has added `net` of them.
    pub(super) fn invalidate(&mut self, net: i32) {
        self.cells.clear();
        self.height = self.height.wrapping_add(net);
        self.floor = self.floor.saturating_add_signed(net);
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
        self.stack.push(value);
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
        for (below, value) in (0..).zip(values) {
            *self.stack.cell(below) = Cell::Dirty(value);
        }
    }

    /// Faults unless there are this many cells.
    pub(super) fn require(&mut self, cells: u32) {
        if !self.stack.has(cells) {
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
                self.store_cell(below, value);
                *self.stack.cell(below) = Cell::Clean(value);
            }
        }
    }

    fn store_cell(&mut self, below: u32, value: Value) {
        let offset = self.get_address(below);
        self.get(value).i64_store(offset);
    }

    /// Stores the cells that a fault shows, without checking for room or changing the model.
    pub(super) fn store_shown_cells(&mut self) {
        for below in 0..SHOWN_CELLS {
            if let Some(&Cell::Dirty(value)) = self.stack.cells.get(below as usize) {
                self.store_cell(below, value);
            }
        }
    }

    /// Leaves only the top so many cells in the model.
    pub(super) fn spill(&mut self, cells: u32) {
        self.flush(cells..u32::MAX);
        self.stack.cells.truncate(cells as usize);
    }

    /// Puts the address of the top if wanted, and then this many cells, on the operand stack.
    pub(super) fn get_arguments(&mut self, top: bool, cells: u32) {
        if top {
            self.get_top(0);
        }
        for below in (0..cells).rev() {
            self.get_cell(below);
        }
    }

    /// Moves the top cells to the locals that cross edges. Memory must have all the others.
    pub(super) fn carry_in_place(&mut self, cells: u32) {
        self.get_arguments(false, cells);
        self.stack.cells.clear();
        for local in self.locals.carried..self.locals.carried + cells {
            self.body.op().local_set(local);
            self.stack.cells.push_back(Cell::Dirty(Value::Local(local)));
        }
    }

    /// Puts arguments there as [`Self::get_arguments`] does, and every other cell in memory.
    pub(super) fn hand_over(&mut self, top: bool, cells: u32) {
        self.flush(cells..u32::MAX);
        self.get_arguments(top, cells);
    }
}

/// Cells by their index from the bottom.
impl Writer<'_, '_> {
    /// Checks the index on top, and puts its cell in memory. `operands` are the cells that are about
    /// to be popped, the index included. Returns false if no cached cell can be the one.
    fn reach(&mut self, operands: u32) -> bool {
        let index = self.peek(0);
        let is_below = |count: u32| matches!(index, Value::Number(index) if (0..count.into()).contains(&index));
        let deepest_cached = self.stack.cells.iter().rposition(|cell| cell.value().is_some());
        let cached = deepest_cached.map_or(0, |deepest| deepest as u32 + 1);
        if is_below(self.stack.floor.saturating_sub(cached.max(operands))) {
            return false;
        }
        if !is_below(self.stack.floor - operands) {
            self.get(index);
            self.get_depth();
            self.body.op().i64_const(operands.into()).i64_sub().i64_ge_u();
            self.fault_if(Fault::NoSuchCell);
        }
        self.flush(operands..u32::MAX);
        true
    }

    /// Puts the cell's distance from the bottom, in bytes, on the operand stack.
    fn get_indexed(&mut self, index: Value) -> InstructionSink<'_> {
        let mut op = self.get(index);
        op.i32_wrap_i64().i32_const(3).i32_shl();
        op
    }

    pub(super) fn pick_at(&mut self) {
        self.reach(1);
        self.pick_far();
    }

    pub(super) fn pick_far(&mut self) {
        let bottom = at(self.context.layout.stack);
        let [index] = self.pop();
        self.get_indexed(index).i64_load(bottom);
        self.push_result();
    }

    pub(super) fn poke_at(&mut self) {
        let may_be_cached = self.reach(2);
        self.poke_far();
        if may_be_cached {
            self.stack.invalidate(0);
        }
    }

    pub(super) fn poke_far(&mut self) {
        let bottom = at(self.context.layout.stack);
        let [index, value] = self.pop();
        self.get_indexed(index);
        self.get(value).i64_store(bottom);
    }

    pub(super) fn roll_at(&mut self) {
        let address = self.locals.index;
        let bottom = self.context.layout.stack as i32;
        self.reach(1);
        let [index] = self.pop();
        self.flush(0..u32::MAX);
        self.stack.invalidate(0);
        self.get_indexed(index).i32_const(bottom).i32_add().local_tee(address).i64_load(at(0));
        self.body.op().local_get(address).local_get(address).i32_const(8).i32_add();
        self.get_top(BIAS - 8).local_get(address).i32_sub().memory_copy(0, 0);
        self.set_cell(0);
    }
}
