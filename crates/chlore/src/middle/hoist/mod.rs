//! Moves the checks of pointers and indexes out of loops.
//!
//! A loop gets a second copy without those checks, and a *guard* that chooses that copy when none
//! of them can fail. Otherwise the first copy runs, so a fault happens exactly where it would have.
//!
//! ```text
//! :next  dup get1 addp loadl get2 addl write2
//!        pushc 8 addl  if (dup get3 gt) { pushp next rcall }
//! ```
//!
//! 1. `trip` runs the body once on formulas. With `k` for the top cell, it loads the 8 bytes at
//!    `r1 + k`, leaves `k + 8` in its place, and goes round again if `k + 8 < r3`.
//! 2. `plan` sees that `r1` and `r3` never change, and that `k` grows by 8. So the gap `r3 - k - 8`
//!    shrinks by 8, which allows `n = ceil(gap / 8)` more trips, and the load sweeps the bytes from
//!    `r1 + k` to `r1 + k + 8n + 7`.
//! 3. `guard` writes the code that computes `n`, and checks that both ends are in the heap.
//!
//! The heap never shrinks, so what the guard finds stays true. A formula may rest on conditions,
//! such as that an `addi` does not wrap. Those are sweeps too, and hold by induction: if all have
//! held so far, the formulas are right, and so they hold on this trip.
//!
//! Where the trips cannot be counted or a pointer foreseen, as in a list or an interpreter, one check
//! at the start of each trip may still stand for several. If it fails, the first copy takes over.
//!
//! The same formulas show two more ways to speed the second copy: `fill` and `forward`.

mod fill;
mod formula;
mod forward;
mod guard;
mod plan;
mod polynomial;
mod trip;
mod value;

use tercet_source::Place;

use self::guard::Guard;
use self::plan::{Plan, Steps};
use self::trip::{Access, Trip};
use super::facts::floors;
use super::loops::{Loop, innermost_loops};
use super::summary::{Summary, summarize};
use super::walk::postorder;
use crate::graph::{Block, BlockId, Comparison, Exit, Graph, Op};

/// How many operations the guards and the copies may add to a program, beyond half its own.
const ALLOWANCE: usize = 8000;
/// The most cells of the heap that are followed as variables, and how many pointers deep.
const MOST_IN_MEMORY: usize = 8;
const DEEPEST_IN_MEMORY: usize = 2;

/// A guard needs cells of its own, so there is none where the stack is known to be `deepest` or more.
pub(super) fn hoist_checks(graph: &mut Graph, deepest: u32) {
    let order = postorder(graph);
    let summaries = summarize(graph, &order);
    let floors = floors(graph, &order, &summaries);
    let mut allowance = ALLOWANCE + size(graph, &order) / 2;
    for found in innermost_loops(graph, &order) {
        let is_checked =
            |&(op, _): &(Op, _)| matches!(op, Op::Load(_) | Op::Store(_) | Op::PickAt | Op::PokeAt);
        let has_checks = found.blocks.iter().flat_map(|&id| &graph[id].ops).any(is_checked);
        if !has_checks || floors[found.header().index()] >= deepest {
            continue;
        }
        let Some((trip, steps, plan)) = study(graph, &found, &summaries) else { continue };
        let mut guard = Guard::new(&trip, &plan);
        let Some(rest) = allowance.checked_sub(guard.size() + size(graph, &found.blocks)) else {
            break;
        };
        allowance = rest;

        let header = found.header();
        let checked = found.copy(graph).header();
        let unchecked = unchecked_copy(graph, &found, &trip, &plan);
        let is_one_block = unchecked.blocks.len() == 1;
        let fill =
            is_one_block.then(|| fill::fill(&graph[unchecked.header()], &trip, &steps, &plan));
        let mut chain =
            Chain { place: graph[header].first_place(), first: unchecked.header(), graph };
        if !plan.cursors.is_empty() {
            for check in std::mem::take(&mut guard.cursor_checks) {
                chain.prepend_check(check, checked);
            }
            unchecked.redirect_back_edges(chain.graph, chain.first);
        } else if let Some(fill) = fill.flatten() {
            chain.prepend(fill.ops);
            chain.prepend_check(fill.test, unchecked.header());
        } else if let Some(first) = forward::forward(chain.graph, &unchecked, &trip, &steps) {
            chain.prepend(first);
        }
        chain.prepend_guard(guard, checked);
        if floors[header.index()] < trip.window {
            // Too few cells are for the checked copy to report.
            chain.prepend(vec![Op::Need(trip.window)]);
            let has_cells =
                vec![Op::Depth, Op::Push(trip.window.into()), Op::Compare(Comparison::AtMost)];
            chain.prepend_check(has_cells, checked);
        }
        let Chain { first, place, .. } = chain;
        let name = graph[header].name.take();
        graph[header] = Block { name, ..Block::new(Vec::new(), Exit::Goto(first), place) };
    }
}

/// The best plan for a loop. A cell of the heap that it loads at a fixed place, such as a field or
/// a row's pointer, is followed as one more variable if that lets more checks go.
fn study(graph: &Graph, found: &Loop, summaries: &[Summary]) -> Option<(Trip, Steps, Plan)> {
    let mut best: Option<(Trip, Steps, Plan)> = None;
    let mut memory = Vec::new();
    for _ in 0..=DEEPEST_IN_MEMORY {
        let Some(trip) = Trip::follow(graph, found, summaries, memory.clone()) else { break };
        let steps = Steps::new(&trip);
        if !memory.iter().all(|pointer| steps.keeps(pointer)) {
            break;
        }
        for pointer in trip.loads.iter().filter_map(Access::whole_cell) {
            if steps.keeps(pointer) && !memory.contains(pointer) && memory.len() < MOST_IN_MEMORY {
                memory.push(pointer.clone());
            }
        }
        let has_more = memory.len() > trip.memory.len();
        if let Some(plan) = Plan::new(&trip, &steps)
            && best.as_ref().is_none_or(|(_, _, best)| plan.shortcuts.len() > best.shortcuts.len())
        {
            best = Some((trip, steps, plan));
        }
        if !has_more {
            break;
        }
    }
    best
}

fn size(graph: &Graph, blocks: &[BlockId]) -> usize {
    blocks.iter().map(|&id| graph[id].ops.len()).sum()
}

/// The blocks in front of a loop, built from the last to the first.
struct Chain<'a> {
    graph: &'a mut Graph,
    first: BlockId,
    place: Place,
}

impl Chain<'_> {
    fn add(&mut self, ops: Vec<Op>, exit: Exit) -> BlockId {
        let ops = ops.into_iter().map(|op| (op, self.place)).collect();
        self.graph.add(Block::new(ops, exit, self.place))
    }

    fn prepend(&mut self, ops: Vec<Op>) {
        self.first = self.add(ops, Exit::Goto(self.first));
    }

    fn prepend_check(&mut self, ops: Vec<Op>, otherwise: BlockId) {
        self.first = self.add(ops, Exit::Branch([self.first, otherwise]));
    }

    fn prepend_guard(&mut self, guard: Guard, checked: BlockId) {
        let drop_count = self.add(vec![Op::Pop], Exit::Goto(checked));
        self.prepend(vec![Op::Pop]);
        for check in guard.last_checks {
            self.prepend_check(check, drop_count);
        }
        self.prepend(guard.count);
        for check in guard.first_checks {
            self.prepend_check(check, checked);
        }
    }
}

/// Adds a copy of a loop that takes the shortcuts of a plan.
fn unchecked_copy(graph: &mut Graph, found: &Loop, trip: &Trip, plan: &Plan) -> Loop {
    let copy = found.copy(graph);
    let mut has_far_cells = false;
    for shortcut in plan.shortcuts.iter().map(|&index| &trip.shortcuts[index]) {
        let (position, index) = shortcut.at;
        graph[copy.blocks[position]].ops[index].0 = shortcut.op;
        has_far_cells |= matches!(shortcut.op, Op::PickFar | Op::PokeFar);
    }
    if has_far_cells {
        keep_far_cells_in_memory(graph, &copy, trip);
    }
    copy
}

/// Keeps the cells under a loop's window out of locals, even those that are wanted after it.
fn keep_far_cells_in_memory(graph: &mut Graph, copy: &Loop, trip: &Trip) {
    for &((position, index), cells) in trip.far_accesses.iter().rev() {
        let ops = &mut graph[copy.blocks[position]].ops;
        ops.insert(index, (Op::Spill(cells), ops[index].1));
    }
    copy.run_at_exits(graph, |position| vec![Op::Spill(trip.cells_after(position))]);
}
