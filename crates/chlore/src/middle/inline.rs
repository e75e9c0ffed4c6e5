//! Replaces calls of small routines by copies of them.

use std::collections::{BTreeSet, HashMap};

use tercet_source::Place;

use super::tidy::tidy;
use super::walk::{copy, postorder, routine};
use crate::graph::{Block, BlockId, Exit, Graph, Op};

/// A routine of this weight is no larger than a call, and is always copied.
const TINY: usize = 12;
/// One of this weight is copied while the allowance lasts.
const SMALL: usize = 120;
/// A recursive routine is copied into itself until it would weigh more than this.
const UNROLLED: usize = 160;
/// Each round copies routines that no longer call any other into their callers.
const ROUNDS: usize = 4;

/// A routine that is small enough to copy. Its first block is its entry.
struct Small {
    blocks: Vec<BlockId>,
    weight: usize,
}

pub(super) struct Inliner {
    /// How much the program may still grow. It keeps compile time in proportion to the source.
    allowance: usize,
}

impl Inliner {
    pub(super) fn new(graph: &Graph) -> Self {
        let size: usize = graph.blocks.iter().map(|block| block.ops.len()).sum();
        Self { allowance: 2000 + size / 4 }
    }

    pub(super) fn inline_leaves(&mut self, graph: &mut Graph) {
        for _ in 0..ROUNDS {
            let order = postorder(graph);
            let mut leaves = HashMap::new();
            for callee in callees(graph, &order) {
                leaves.extend(small(graph, callee, |_| false).map(|leaf| (callee, leaf)));
            }
            if !self.replace_calls(graph, &order, &leaves) {
                break;
            }
            tidy(graph);
        }
    }

    /// Copies each small routine that calls only itself into itself, so that most calls go away.
    pub(super) fn unroll_recursions(&mut self, graph: &mut Graph) {
        for entry in callees(graph, &postorder(graph)) {
            let is_itself = |callee| callee == entry;
            let Some(mut grown) = small(graph, entry, is_itself) else { continue };
            if callees(graph, &grown.blocks).is_empty() {
                continue;
            }
            let level = grown.weight;
            let original = copy(graph, &grown.blocks, |_, _| {});
            let original =
                HashMap::from_iter(small(graph, original, is_itself).map(|copy| (entry, copy)));
            loop {
                let calls = grown.blocks.iter().flat_map(|&id| graph[id].callees()).count();
                grown.weight += calls * level;
                if grown.weight > UNROLLED || !self.replace_calls(graph, &grown.blocks, &original) {
                    break;
                }
                grown.blocks = routine(graph, entry, |_| true).unwrap_or_default();
            }
        }
    }

    /// Replaces the calls that `blocks` make of `routines`. Returns whether there were any.
    fn replace_calls(
        &mut self,
        graph: &mut Graph,
        blocks: &[BlockId],
        routines: &HashMap<BlockId, Small>,
    ) -> bool {
        let before = graph.blocks.len();
        for &id in blocks {
            if !graph[id].callees().any(|callee| routines.contains_key(&callee)) {
                continue;
            }
            let mut current = id;
            for (op, place) in std::mem::take(&mut graph[id].ops) {
                if let Op::Call(callee) = op
                    && let Some(small) = routines.get(&callee)
                    && let Some(rest) = self.allowance_after(small.weight)
                {
                    self.allowance = rest;
                    current = splice(graph, current, &small.blocks, place);
                } else {
                    graph[current].ops.push((op, place));
                }
            }
        }
        graph.blocks.len() > before
    }

    fn allowance_after(&self, weight: usize) -> Option<usize> {
        self.allowance.checked_sub(if weight <= TINY { 0 } else { weight })
    }
}

fn callees(graph: &Graph, blocks: &[BlockId]) -> BTreeSet<BlockId> {
    blocks.iter().flat_map(|&id| graph[id].callees()).collect()
}

/// The routine at `entry`, if it is small and calls only what it may.
fn small(graph: &Graph, entry: BlockId, may_call: impl Fn(BlockId) -> bool) -> Option<Small> {
    let weigh = |&(op, _): &(Op, Place)| match op {
        Op::Call(callee) if may_call(callee) => 4,
        Op::Call(_) | Op::CallAt => SMALL + 1,
        Op::Native(..) | Op::Invoke | Op::Open | Op::Trace { .. } => TINY - 1,
        Op::Load(_) | Op::Store(_) => 3,
        _ => 1,
    };
    let mut weight = 0;
    let blocks = routine(graph, entry, |block| {
        weight += 1 + block.ops.iter().take(SMALL).map(weigh).sum::<usize>();
        weight <= SMALL && !matches!(block.exit, Exit::JumpAt)
    })?;
    Some(Small { blocks, weight })
}

/// Ends `current` with a copy of a routine, and returns the block that goes on after it.
fn splice(graph: &mut Graph, current: BlockId, blocks: &[BlockId], call: Place) -> BlockId {
    let after =
        graph.add(Block::new(Vec::new(), graph[current].exit.clone(), graph[current].exit_place));
    let entry = copy(graph, blocks, |graph, block| {
        let places = block.ops.iter_mut().map(|(_, place)| place).chain([&mut block.exit_place]);
        for place in places {
            *place = graph.places.inlined(*place, call);
        }
        if matches!(block.exit, Exit::Return) {
            block.exit = Exit::Goto(after);
        }
    });
    graph[current].exit = Exit::Goto(entry);
    graph[current].exit_place = call;
    after
}
