//! Replaces calls of small routines by copies of them.

use std::collections::HashMap;

use tercet_source::Place;

use super::walk::{copy, postorder, routine};
use crate::graph::{Block, BlockId, Exit, Graph, Op};

/// A routine of this weight is no larger than a call, and is always copied.
const TINY: usize = 12;
/// One of this weight is copied while the allowance lasts.
const SMALL: usize = 80;

pub(super) struct Inliner {
    /// How much the program may still grow. It keeps compile time in proportion to the source.
    allowance: usize,
}

impl Inliner {
    pub(super) fn new(graph: &Graph) -> Self {
        Self {
            allowance: 2000 + graph.blocks.iter().map(|block| block.ops.len()).sum::<usize>() / 4,
        }
    }

    /// Returns whether anything was copied.
    pub(super) fn round(&mut self, graph: &mut Graph) -> bool {
        let order = postorder(graph);
        let mut leaves = HashMap::new();
        for callee in order.iter().flat_map(|&id| graph[id].callees()) {
            leaves.entry(callee).or_insert_with(|| leaf(graph, callee));
        }
        let before = graph.blocks.len();
        for id in order {
            let mut current = id;
            for (op, place) in std::mem::take(&mut graph[id].ops) {
                let leaf = if let Op::Call(callee) = op { leaves[&callee].as_ref() } else { None };
                match leaf.filter(|(_, weight)| self.afford(*weight)) {
                    Some((blocks, _)) => current = splice(graph, current, blocks, place),
                    None => graph[current].ops.push((op, place)),
                }
            }
        }
        graph.blocks.len() > before
    }

    fn afford(&mut self, weight: usize) -> bool {
        let rest = self.allowance.checked_sub(if weight <= TINY { 0 } else { weight });
        rest.inspect(|&rest| self.allowance = rest).is_some()
    }
}

/// The blocks and the weight of a small routine that calls no other.
fn leaf(graph: &Graph, entry: BlockId) -> Option<(Vec<BlockId>, usize)> {
    let mut weight = 0;
    let blocks = routine(graph, entry, |block| {
        let weigh = |(op, _): &(Op, Place)| match op {
            Op::Call(_) | Op::CallAt => SMALL + 1,
            Op::Native(..) | Op::Invoke | Op::Open => TINY - 1,
            Op::Load(_) | Op::Store(_) => 3,
            _ => 1,
        };
        weight += 1 + block.ops.iter().take(SMALL).map(weigh).sum::<usize>();
        weight <= SMALL && !matches!(block.exit, Exit::JumpAt)
    });
    Some((blocks?, weight))
}

/// Ends `current` with a copy of a routine, and returns the block that goes on after it.
fn splice(graph: &mut Graph, current: BlockId, blocks: &[BlockId], call: Place) -> BlockId {
    let Block { exit, exit_place, .. } = &graph[current];
    let after = graph.add(Block {
        ops: Vec::new(),
        exit: exit.clone(),
        exit_place: *exit_place,
        name: None,
    });
    let entry = copy(graph, blocks, |graph, block| {
        let places = block.ops.iter_mut().map(|(_, place)| place).chain([&mut block.exit_place]);
        places.for_each(|place| *place = graph.places.inlined(*place, call));
        if matches!(block.exit, Exit::Return) {
            block.exit = Exit::Goto(after);
        }
    });
    (graph[current].exit, graph[current].exit_place) = (Exit::Goto(entry), call);
    after
}
