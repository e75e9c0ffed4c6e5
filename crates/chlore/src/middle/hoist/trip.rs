//! Runs one trip round a loop on formulas.

use std::collections::BTreeSet;

use super::formula::Formula;
use super::polynomial::{Polynomial, Variable};
use super::value::{Test, Value, both, compare, points_into_code};
use crate::graph::{Arithmetic, Block, Exit, Graph, Op, Type};
use crate::middle::loops::Loop;
use crate::middle::summary::Summary;

/// The most cells that a loop may be using at the end of a block.
const WIDEST_WINDOW: i32 = 24;

/// A block's position in the loop, and an operation's in that block.
pub(super) type At = (usize, usize);

/// Where a value must be.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Region {
    /// It points to a byte of the heap.
    Heap,
    /// It is a heap pointer, so far from wrapping that `addp` is a plain sum.
    NearHeap,
    /// It is the index of a cell under those that the loop uses directly.
    FarCells,
    /// It is from the first number to the second, so that narrowing leaves it alone.
    Between(i64, i64),
    /// It is the distance to a byte outside a cell, always on the same side.
    Apart,
}

pub(super) struct Condition {
    pub value: Formula,
    pub region: Region,
}

/// An operation that can do without its check or its narrowing, if some conditions always hold.
pub(super) struct Shortcut {
    pub at: At,
    pub op: Op,
    pub conditions: BTreeSet<usize>,
}

/// A load or a store.
pub(super) struct Access {
    pub at: At,
    pub kind: Type,
    pub pointer: Option<Formula>,
    /// What is stored.
    pub value: Option<Formula>,
    /// How many cells there are before it, from the bottom of the window.
    pub cells: u32,
    pub may_follow_store: bool,
}

impl Access {
    /// Its pointer, if that is beyond doubt and it moves a whole cell.
    pub(super) fn whole_cell(&self) -> Option<&Polynomial> {
        let is_sure = self.pointer.as_ref()?.assumes.is_empty();
        self.exact_pointer().filter(|_| is_sure && self.kind == Type::L)
    }

    pub(super) fn exact_pointer(&self) -> Option<&Polynomial> {
        self.pointer.as_ref().filter(|pointer| pointer.spread == 0).map(|pointer| &pointer.least)
    }
}

#[derive(Clone)]
struct State {
    /// From the deepest that the loop uses, up to the top.
    cells: Vec<Value>,
    registers: [Value; 8],
    memory: Vec<Value>,
    /// What the branches that led here have found.
    passed: Vec<Test>,
    /// Whether some path to here has stored, and whether all have.
    may_have_stored: bool,
    has_stored: bool,
}

impl State {
    /// Takes in another way to the same block.
    fn meet(slot: &mut Option<Self>, other: Self) {
        let Some(state) = slot else { return *slot = Some(other) };
        let ours = state.cells.iter_mut().chain(&mut state.registers).chain(&mut state.memory);
        let theirs = other.cells.iter().chain(&other.registers).chain(&other.memory);
        for (ours, theirs) in ours.zip(theirs) {
            *ours = ours.or(theirs);
        }
        state.passed.retain(|test| other.passed.contains(test));
        state.may_have_stored |= other.may_have_stored;
        state.has_stored &= other.has_stored;
    }

    fn pop(&mut self) -> Value {
        self.cells.pop().expect("the window holds every cell that the loop uses")
    }
}

/// What one trip does, in terms of the values at its start.
#[derive(Default)]
pub(super) struct Trip {
    /// How many cells under the top the loop uses directly.
    pub window: u32,
    /// How far the top is above its place at the header, at the end of each block.
    heights: Vec<i32>,
    /// The pointer to each [`Variable::Memory`], in terms of what does not change.
    pub memory: Vec<Polynomial>,
    pub conditions: Vec<Condition>,
    /// The conditions without which the formulas would be wrong, as a variable could be changed
    /// behind their back.
    pub required: BTreeSet<usize>,
    pub shortcuts: Vec<Shortcut>,
    /// The value of each variable, when the next trip starts.
    pub next: Vec<(Variable, Option<Formula>)>,
    /// What must be so for there to be a next trip.
    pub tests: Vec<Test>,
    /// Each `copy` and `put`, and how many cells there are before it, from the bottom of the window.
    pub far_accesses: Vec<(At, u32)>,
    pub loads: Vec<Access>,
    pub stores: Vec<Access>,
    /// Whether every way round the loop stores.
    pub always_stores: bool,
}

impl Trip {
    /// `None` if the loop changes the depth, or does something that cannot be followed.
    pub(super) fn follow(
        graph: &Graph,
        found: &Loop,
        summaries: &[Summary],
        memory: Vec<Polynomial>,
    ) -> Option<Self> {
        let mut trip = Self { memory, ..Self::default() };
        trip.measure(graph, found, summaries)?;
        let variable = |variable: Variable| Value::from(Some(Formula::exactly(variable)));
        let mut states = vec![None; found.blocks.len()];
        states[0] = Some(State {
            cells: (0..trip.window).rev().map(|below| variable(Variable::Cell(below))).collect(),
            registers: std::array::from_fn(|index| variable(Variable::Register(index as u8))),
            memory: (0..trip.memory.len()).map(|index| variable(Variable::Memory(index))).collect(),
            passed: Vec::new(),
            may_have_stored: false,
            has_stored: false,
        });
        for (position, &id) in found.blocks.iter().enumerate() {
            let mut state = states[position].take()?;
            trip.block(&graph[id], position, &mut state, summaries)?;
            let exit = &graph[id].exit;
            let flag = if exit.pops() > 0 { state.pop() } else { Value::default() };
            for (arm, &target) in exit.targets().iter().enumerate() {
                let Some(next) = found.position(target) else { continue };
                let mut state = state.clone();
                if matches!(exit, Exit::Branch(_)) {
                    state.passed.extend(if arm == 0 {
                        flag.truths()
                    } else {
                        flag.if_false.clone()
                    });
                }
                State::meet(&mut states[next], state);
            }
        }
        let end = states[0].take()?;
        let cells = (0..trip.window).rev().map(Variable::Cell).zip(end.cells);
        let registers = (0..8).map(Variable::Register).zip(end.registers);
        let memory = (0..).map(Variable::Memory).zip(end.memory);
        let variables = cells.chain(registers).chain(memory);
        trip.next = variables.map(|(variable, value)| (variable, value.formula)).collect();
        trip.tests = end.passed;
        trip.always_stores = end.has_stored;
        Some(trip)
    }

    /// How many cells there are at the end of a block, from the bottom of the window.
    pub(super) fn cells_after(&self, position: usize) -> u32 {
        self.window.saturating_add_signed(self.heights[position])
    }

    /// Finds the window and the heights, if every path agrees on them.
    fn measure(&mut self, graph: &Graph, found: &Loop, summaries: &[Summary]) -> Option<()> {
        let mut starts = vec![None; found.blocks.len()];
        starts[0] = Some(0);
        let mut lowest = 0;
        for (position, &id) in found.blocks.iter().enumerate() {
            let mut height = starts[position]?;
            for &(op, _) in &graph[id].ops {
                let (takes, leaves) = match op {
                    Op::Call(callee) => summaries[callee.index()].window()?,
                    _ => (op.effect().needs, op.effect().leaves),
                };
                lowest = lowest.min(height - takes as i32);
                height += leaves as i32 - takes as i32;
            }
            height -= graph[id].exit.pops() as i32;
            lowest = lowest.min(height);
            for next in graph[id].exit.targets().iter().filter_map(|&target| found.position(target))
            {
                if *starts[next].get_or_insert(height) != height {
                    return None;
                }
            }
            self.heights.push(height);
        }
        self.window = lowest.unsigned_abs();
        let highest = self.heights.iter().copied().max()?;
        (highest - lowest <= WIDEST_WINDOW).then_some(())
    }

    fn block(
        &mut self,
        block: &Block,
        position: usize,
        state: &mut State,
        summaries: &[Summary],
    ) -> Option<()> {
        let ops = &block.ops;
        let mut index = 0;
        while let Some(&(op, _)) = ops.get(index) {
            if let Op::Offset(subtract) = op
                && let Some(&(access @ (Op::Load(_) | Op::Store(_)), _)) = ops.get(index + 1)
            {
                self.access_at_offset(subtract, access, (position, index), state)?;
                index += 2;
            } else {
                self.operation(op, (position, index), state, summaries)?;
                index += 1;
            }
        }
        Some(())
    }

    fn operation(
        &mut self,
        op: Op,
        at: At,
        state: &mut State,
        summaries: &[Summary],
    ) -> Option<()> {
        let first = state.cells.len() - op.effect().needs as usize;
        let cells = &mut state.cells;
        match op {
            Op::Push(number) => cells.push(Some(Formula::exactly(number)).into()),
            Op::Depth => {
                let height = cells.len() as i64 - i64::from(self.window);
                let depth = &Polynomial::from(Variable::Depth) + &height.into();
                cells.push(Some(Formula::exactly(depth)).into());
            }
            Op::Get(register) => cells.push(state.registers[usize::from(register)].clone()),
            Op::Set(register) => state.registers[usize::from(register)] = cells.pop()?,
            Op::Pick(_) => cells.push(cells[first].clone()),
            Op::Poke(_) => cells[first] = cells.pop()?,
            Op::Roll(_) => cells[first..].rotate_left(1),
            Op::Need(_) => {}
            Op::Load(_) | Op::Store(_) => self.access(op, at, state)?,
            Op::Arithmetic(..) | Op::Compare(_) | Op::Offset(_) => {
                let x = cells.pop()?;
                let y = cells.pop()?;
                cells.push(self.binary(op, &x, &y, at));
            }
            Op::Select => {
                let operands = cells.split_off(first);
                cells.push(operands[0].or(&operands[1]));
            }
            Op::PickAt => {
                self.far_accesses.push((at, cells.len() as u32));
                self.far_cell(Op::PickFar, cells.pop()?, at);
                cells.push(Value::default());
            }
            Op::PokeAt => {
                self.far_accesses.push((at, cells.len() as u32));
                let conditions = self.far_cell(Op::PokeFar, cells.pop()?, at)?;
                self.required.extend(conditions);
                cells.pop();
            }
            Op::Trace { .. } => return None,
            Op::Call(_) | Op::Native(..) | Op::Open if !self.memory.is_empty() => return None,
            _ => {
                let summary = Summary::of(op, summaries);
                let (takes, leaves) = summary.window()?;
                cells.truncate(cells.len() - takes as usize);
                cells.extend((0..leaves).map(|_| Value::default()));
                for register in (0..8).filter(|register| summary.writes >> register & 1 == 1) {
                    state.registers[register] = Value::default();
                }
            }
        }
        Some(())
    }

    /// The same value, on the further condition that it is in a region.
    fn assuming(&mut self, value: &Formula, region: Region) -> Formula {
        let mut assumed = value.clone();
        assumed.assumes.insert(self.conditions.len());
        self.conditions.push(Condition { value: value.clone(), region });
        assumed
    }

    /// Gives `copy` or `put` its shortcut, and returns the conditions of that.
    fn far_cell(&mut self, op: Op, index: Value, at: At) -> Option<BTreeSet<usize>> {
        let conditions = self.assuming(&index.formula?, Region::FarCells).assumes;
        self.shortcuts.push(Shortcut { at, op, conditions: conditions.clone() });
        Some(conditions)
    }

    /// A sum that lands in the heap needs no `addp`, whatever the pointer that it started from.
    fn access_at_offset(
        &mut self,
        subtract: bool,
        access: Op,
        at: At,
        state: &mut State,
    ) -> Option<()> {
        let base = state.pop();
        let distance = state.pop();
        let sum = base.combine(&distance, if subtract { Formula::minus } else { Formula::plus });
        state.cells.push(Value { is_in_code: points_into_code(&base), ..sum.into() });
        let shortcuts = self.shortcuts.len();
        self.access(access, (at.0, at.1 + 1), state)?;
        if let Some(shortcut) = self.shortcuts.get(shortcuts) {
            self.shortcuts.push(Shortcut {
                at,
                op: plain_sum(subtract),
                conditions: shortcut.conditions.clone(),
            });
        }
        Some(())
    }

    /// Follows a load or a store, and gives it a shortcut if its pointer has a formula.
    fn access(&mut self, op: Op, at: At, state: &mut State) -> Option<()> {
        let (Op::Load(kind) | Op::Store(kind)) = op else { return None };
        let cells = state.cells.len() as u32;
        let pointer = state.pop();
        let is_in_code = points_into_code(&pointer);
        let pointer = pointer.formula.filter(|_| !is_in_code);
        let width = Formula::up_to(i64::from(kind.bytes) - 1)?;
        let bytes = pointer.as_ref().and_then(|pointer| pointer.plus(&width));
        let may_follow_store = state.may_have_stored;
        let access = Access { at, kind, pointer, value: None, cells, may_follow_store };
        let variable = self.memory.iter().position(|known| access.whole_cell() == Some(known));
        let unchecked = if matches!(op, Op::Store(_)) {
            let value = state.pop();
            for other in (0..self.memory.len()).filter(|&other| Some(other) != variable) {
                self.keep_apart(bytes.as_ref()?, other)?;
            }
            if let Some(variable) = variable {
                state.memory[variable] = value.clone();
            }
            self.stores.push(Access { value: value.formula, ..access });
            state.may_have_stored = true;
            state.has_stored = true;
            Op::StoreUnchecked(kind)
        } else {
            state.cells.push(match variable {
                Some(variable) => state.memory[variable].clone(),
                None => Formula::up_to(255).filter(|_| kind == Type::UC).into(),
            });
            self.loads.push(access);
            Op::LoadUnchecked(kind)
        };
        if let Some(bytes) = bytes {
            let conditions = self.assuming(&bytes, Region::Heap).assumes;
            if matches!(op, Op::Store(_)) && !self.memory.is_empty() {
                self.required.extend(&conditions);
            }
            self.shortcuts.push(Shortcut { at, op: unchecked, conditions });
        }
        Some(())
    }

    /// Requires that some bytes are no part of a variable in memory. `None` if they are.
    fn keep_apart(&mut self, bytes: &Formula, variable: usize) -> Option<()> {
        let distance = bytes.minus(&Formula::exactly(self.memory[variable].clone()))?;
        match distance.least.as_number() {
            Some(least) => (least >= 8 || least + distance.spread < 0).then_some(()),
            None => {
                let conditions = self.assuming(&distance, Region::Apart).assumes;
                self.required.extend(conditions);
                Some(())
            }
        }
    }

    /// The result for a top `x` and a `y` under it.
    fn binary(&mut self, op: Op, x: &Value, y: &Value, at: At) -> Value {
        match op {
            Op::Compare(comparison) => compare(comparison, x, y),
            Op::Offset(_) if points_into_code(x) => Value { is_in_code: true, ..Value::default() },
            Op::Offset(subtract) => self.offset(subtract, x, y, at).into(),
            Op::Arithmetic(Arithmetic::And, kind) => {
                let mask = x.number().or(y.number()).map(|mask| kind.narrow(mask));
                let if_true = both(x.truths(), y.truths());
                Value { if_true, ..mask.and_then(Formula::up_to).into() }
            }
            Op::Arithmetic(Arithmetic::Or, Type::L) => {
                Value { if_false: both(x.if_false.clone(), y.if_false.clone()), ..Value::default() }
            }
            Op::Arithmetic(operation, kind) => self.arithmetic(operation, kind, x, y, at).into(),
            _ => Value::default(),
        }
    }

    fn offset(
        &mut self,
        subtract: bool,
        base: &Value,
        distance: &Value,
        at: At,
    ) -> Option<Formula> {
        let combine = if subtract { Formula::minus } else { Formula::plus };
        let base = self.assuming(base.formula.as_ref()?, Region::NearHeap);
        let sum = self.assuming(&combine(&base, distance.formula.as_ref()?)?, Region::NearHeap);
        self.shortcuts.push(Shortcut {
            at,
            op: plain_sum(subtract),
            conditions: sum.assumes.clone(),
        });
        Some(sum)
    }

    fn arithmetic(
        &mut self,
        operation: Arithmetic,
        kind: Type,
        x: &Value,
        y: &Value,
        at: At,
    ) -> Option<Formula> {
        let whole = match operation {
            Arithmetic::Add => x.combine(y, Formula::plus)?,
            Arithmetic::Sub => x.combine(y, Formula::minus)?,
            Arithmetic::Mul => x.combine(y, Formula::times)?,
            Arithmetic::ShiftLeft => {
                let count = y.number().filter(|count| (0..31).contains(count))?;
                x.formula.as_ref()?.times(&Formula::exactly(1 << count))?
            }
            _ => return None,
        };
        if kind == Type::L {
            return Some(whole);
        }
        if let Some(number) = whole.as_number() {
            return Some(Formula::exactly(kind.narrow(number)));
        }
        // Smaller types are often meant to wrap.
        if kind.bytes < 4 {
            return Formula::up_to(255).filter(|_| kind == Type::UC);
        }
        let (least, most) =
            if kind.signed { (i32::MIN.into(), i32::MAX.into()) } else { (0, u32::MAX.into()) };
        let narrowed = self.assuming(&whole, Region::Between(least, most));
        let op = Op::Arithmetic(operation, Type::L);
        self.shortcuts.push(Shortcut { at, op, conditions: narrowed.assumes.clone() });
        Some(narrowed)
    }
}

fn plain_sum(subtract: bool) -> Op {
    Op::Arithmetic(if subtract { Arithmetic::Sub } else { Arithmetic::Add }, Type::L)
}
