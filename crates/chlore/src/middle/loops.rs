//! Finds the innermost loops, and moves their tests to their ends.

use std::collections::{HashMap, HashSet};

use super::tidy::tidy;
use super::walk::postorder;
use crate::graph::{Block, BlockId, Exit, Graph, Op};

/// The most operations and blocks in a loop that is worth a closer look.
const LARGEST_LOOP: usize = 600;
/// The most operations in a test that is copied to the end of its loop.
const LONGEST_TEST: usize = 24;

/// A loop with no other inside it.
pub(super) struct Loop {
    /// The header first. Every jump among them goes to a later one, or to the header.
    pub blocks: Vec<BlockId>,
}

impl Loop {
    pub(super) fn header(&self) -> BlockId {
        self.blocks[0]
    }

    pub(super) fn position(&self, id: BlockId) -> Option<usize> {
        self.blocks.iter().position(|&member| member == id)
    }

    /// Whether a block has a jump out of the loop.
    fn exits_at(&self, graph: &Graph, id: BlockId) -> bool {
        graph[id].exit.targets().iter().any(|&target| self.position(target).is_none())
    }

    /// Adds a copy of the loop, and returns its blocks. Its exits go where the loop's do.
    pub(super) fn copy(&self, graph: &mut Graph) -> Self {
        let first = graph.blocks.len();
        let mut blocks = Vec::new();
        for &id in &self.blocks {
            let mut block = graph[id].clone();
            for target in block.exit.targets_mut() {
                if let Some(position) = self.position(*target) {
                    *target = BlockId((first + position) as u32);
                }
            }
            blocks.push(graph.add(block));
        }
        Self { blocks }
    }

    /// Puts operations on every jump out of the loop. They may depend on the position of its block.
    pub(super) fn run_at_exits(&self, graph: &mut Graph, ops: impl Fn(usize) -> Vec<Op>) {
        for (position, &id) in self.blocks.iter().enumerate() {
            let place = graph[id].exit_place;
            for arm in 0..graph[id].exit.targets().len() {
                let target = graph[id].exit.targets()[arm];
                if self.position(target).is_none() {
                    let ops = ops(position).into_iter().map(|op| (op, place)).collect();
                    let exit = graph.add(Block::new(ops, Exit::Goto(target), place));
                    graph[id].exit.targets_mut()[arm] = exit;
                }
            }
        }
    }

    /// Leads the jumps back to the header to another block.
    pub(super) fn redirect_back_edges(&self, graph: &mut Graph, to: BlockId) {
        for &id in &self.blocks {
            for target in graph[id].exit.targets_mut() {
                if *target == self.header() {
                    *target = to;
                }
            }
        }
    }
}

/// The small innermost loops. No block is in two of them.
pub(super) fn innermost_loops(graph: &Graph, postorder: &[BlockId]) -> Vec<Loop> {
    let mut rank = vec![0; graph.blocks.len()];
    let mut predecessors: HashMap<BlockId, Vec<BlockId>> = HashMap::new();
    for (index, &id) in postorder.iter().rev().enumerate() {
        rank[id.index()] = index;
        for &target in graph[id].exit.targets() {
            predecessors.entry(target).or_default().push(id);
        }
    }
    let mut loops = Vec::new();
    let mut claimed = HashSet::new();
    for &header in postorder {
        let Some(found) = loop_at(graph, header, &rank, &predecessors) else { continue };
        if found.blocks.iter().all(|id| !claimed.contains(id)) {
            claimed.extend(found.blocks.iter().copied());
            loops.push(found);
        }
    }
    loops
}

/// `rank` is the place in reverse postorder, where only a loop's last jump goes backwards.
fn loop_at(
    graph: &Graph,
    header: BlockId,
    rank: &[usize],
    predecessors: &HashMap<BlockId, Vec<BlockId>>,
) -> Option<Loop> {
    let mut blocks = vec![header];
    let mut size = 0;
    let mut is_cycle = false;
    let mut visited = 0;
    while let Some(&id) = blocks.get(visited) {
        let earlier = predecessors.get(&id).map_or(&[][..], Vec::as_slice);
        size += graph[id].ops.len() + 4 * earlier.len();
        if size > LARGEST_LOOP {
            return None;
        }
        for &from in earlier.iter().filter(|from| rank[from.index()] >= rank[header.index()]) {
            if id != header && rank[from.index()] >= rank[id.index()] {
                return None;
            }
            is_cycle = true;
            if !blocks.contains(&from) {
                blocks.push(from);
            }
        }
        visited += 1;
    }
    blocks.sort_by_key(|id| rank[id.index()]);
    is_cycle.then_some(Loop { blocks })
}

/// Makes `while (C) B` into `if (C) do B while (C)`, which saves a jump on each trip.
pub(super) fn rotate(graph: &mut Graph) {
    for found in innermost_loops(graph, &postorder(graph)) {
        let header = found.header();
        let test = &graph[header];
        let tests_first = matches!(test.exit, Exit::Branch(_)) && found.exits_at(graph, header);
        let goes_back = |id: BlockId| graph[id].exit.targets().contains(&header);
        let tests_last = found.blocks.iter().any(|&id| goes_back(id) && found.exits_at(graph, id));
        if tests_first && !tests_last && test.ops.len() <= LONGEST_TEST {
            let last_test = graph.add(test.clone());
            found.redirect_back_edges(graph, last_test);
        }
    }
    tidy(graph);
}
