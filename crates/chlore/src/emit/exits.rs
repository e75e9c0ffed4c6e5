//! The ends of blocks, and the edges between them.

use std::collections::HashMap;
use std::ops::Range;

use tercet_source::Place;
use tercet_wasm_backend::Jumps;
use wasm_encoder::BlockType;

use super::Context;
use super::function::{TOP, Writer};
use super::stack::Value;
use crate::executable::Import;
use crate::fault::Fault;
use crate::graph::{BlockId, Exit, Op};

/// With no more labels than this, comparisons are as quick as a jump through a table, and are
/// predicted more reliably.
const MOST_COMPARED: usize = 32;

/// Whether an exit finds its label by comparisons, which do the work of [`Op::CheckTarget`] too.
pub(super) fn is_compared(exit: &Exit) -> bool {
    matches!(exit, Exit::Dispatch(targets) if targets.len() <= MOST_COMPARED)
}

/// The ways to the other blocks of a function.
pub(super) struct Edges<'a> {
    pub jumps: &'a Jumps,
    pub nodes: &'a HashMap<BlockId, usize>,
}

impl Edges<'_> {
    /// The block's node, if it is in this function.
    fn node(&self, id: BlockId) -> Option<usize> {
        self.nodes.get(&id).copied()
    }
}

impl Writer<'_, '_> {
    /// `dirty` has a bit for each register that is newer than its home in memory.
    pub(super) fn exit(&mut self, id: BlockId, dirty: u8, edges: &Edges) {
        let Context { graph, facts, .. } = *self.context;
        let block = &graph[id];
        self.place = block.exit_place;
        self.require(block.exit.pops());
        match &block.exit {
            Exit::Goto(target) => self.edge(*target, dirty, edges),
            &Exit::Branch(targets) => self.branch(targets, dirty, edges),
            Exit::Dispatch(targets) if is_compared(&block.exit) => {
                let check = match block.ops.last() {
                    Some(&(Op::CheckTarget, place)) => Some(place),
                    _ => None,
                };
                let [address] = self.pop();
                self.compare_labels(address, targets, 0..targets.len(), check, dirty, edges);
            }
            Exit::Dispatch(targets) => {
                let [address] = self.pop();
                let first = self.context.first_label();
                let index = self.locals.index;
                self.get(address).i64_const(first).i64_sub().i32_wrap_i64().local_set(index);
                self.body.begin_switch(index, targets.len() as u32);
                for &target in targets {
                    self.body.end();
                    self.edge(target, dirty, edges);
                }
            }
            Exit::Return => {
                let results = facts.results[id.index()];
                self.store_registers(dirty);
                self.hand_over(results.top, results.cells);
                self.body.op().return_();
            }
            Exit::Halt => {
                let [status] = self.pop();
                self.get(status).i32_wrap_i64();
                self.call_host(Import::Exit);
                self.body.op().unreachable();
            }
            Exit::Fault(fault) => self.fault(fault.clone()),
            Exit::JumpAt => unreachable!("computed jumps go through the dispatch block"),
        }
    }

    fn branch(&mut self, [then, otherwise]: [BlockId; 2], dirty: u8, edges: &Edges) {
        let [condition] = self.pop();
        let prefers_otherwise = edges.jumps.prefers(edges.node(otherwise), edges.node(then));
        let (likely, other) = if prefers_otherwise { (otherwise, then) } else { (then, otherwise) };
        let facts = self.context.facts;
        let carried = facts.carried[likely.index()];
        let repeats = edges.node(likely).is_some_and(|node| edges.jumps.repeats(node))
            && self.stack.height == facts.heights[likely.index()]
            && self.stack.is_clean_below(carried);
        // This is the test for the likely edge if that repeats a loop, and else for the other.
        let mut op = self.get(condition);
        _ = if prefers_otherwise == repeats { op.i64_eqz() } else { op.i64_const(0).i64_ne() };
        if repeats {
            self.carry_in_place(carried);
            edges.jumps.repeat_if(self.body);
            self.edge(other, dirty, edges);
        } else {
            self.body.begin_if();
            self.edge(other, dirty, edges);
            self.body.end();
            self.edge(likely, dirty, edges);
        }
    }

    /// Goes to the target of an address, by halving the `ranks` that it may have. With the place of
    /// a `check`, it may be no label's at all, and then it ends up at the first or the last.
    fn compare_labels(
        &mut self,
        address: Value,
        targets: &[BlockId],
        ranks: Range<usize>,
        check: Option<Place>,
        dirty: u8,
        edges: &Edges,
    ) {
        let first = self.context.first_label();
        let middle = ranks.start + ranks.len() / 2;
        if ranks.len() > 1 {
            self.get(address).i64_const(first + middle as i64).i64_ge_s();
            self.body.begin_if();
            self.compare_labels(address, targets, middle..ranks.end, check, dirty, edges);
            self.body.end();
            return self.compare_labels(address, targets, ranks.start..middle, check, dirty, edges);
        }
        if let Some(place) = check.filter(|_| middle == 0 || middle == targets.len() - 1) {
            self.place = place;
            self.get(address).i64_const(first + middle as i64).i64_ne();
            self.body.expect(false).op().if_(BlockType::Empty);
            self.fault_with_top(Fault::BadJump, address);
            self.body.op().end();
        }
        self.edge(targets[middle], dirty, edges);
    }

    /// Leaves the block. The model of the stack stays as it is, for the other edges.
    fn edge(&mut self, target: BlockId, dirty: u8, edges: &Edges) {
        let facts = self.context.facts;
        let before = self.stack.clone();
        let carried = facts.carried[target.index()];
        if let Some(node) = edges.node(target) {
            self.hand_over(false, carried);
            for below in 0..carried {
                self.body.op().local_set(self.locals.carried + below);
            }
            let rise = self.stack.height - facts.heights[target.index()];
            if rise != 0 {
                self.body.op().local_get(TOP).i32_const(8 * rise).i32_add().local_set(TOP);
            }
            edges.jumps.go(self.body, node);
        } else {
            self.store_registers(dirty & facts.registers.live(target));
            self.hand_over(true, carried);
            self.publish_stack();
            self.body.op().return_call(self.context.functions[&target]);
        }
        self.stack = before;
    }
}
