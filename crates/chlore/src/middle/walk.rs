//! Ways through the graph. None recurses, since a program may be one long chain.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::graph::{Block, BlockId, Graph, Op};

/// The blocks that can run, each after those that it leads to, loops aside.
pub(super) fn postorder(graph: &Graph) -> Vec<BlockId> {
    let (mut order, mut seen) = (Vec::new(), vec![false; graph.blocks.len()]);
    let mut pending = vec![(graph.entry, false)];
    while let Some((id, is_done)) = pending.pop() {
        if is_done {
            order.push(id);
        } else if !std::mem::replace(&mut seen[id.index()], true) {
            pending.push((id, true));
            let next = named(&graph[id]).chain(graph[id].exit.targets().iter().copied());
            pending.extend(next.filter(|next| !seen[next.index()]).map(|next| (next, false)));
        }
    }
    order
}

/// The blocks that a block calls or takes the address of.
pub(super) fn named(block: &Block) -> impl Iterator<Item = BlockId> {
    block.ops.iter().filter_map(|(op, _)| {
        if let Op::Call(id) | Op::Address(id) = op { Some(*id) } else { None }
    })
}

/// `entry` and then the blocks that it reaches by jumps, as long as `admit` accepts every one.
pub(super) fn routine(
    graph: &Graph,
    entry: BlockId,
    mut admit: impl FnMut(&Block) -> bool,
) -> Option<Vec<BlockId>> {
    let (mut blocks, mut seen) = (vec![entry], HashSet::from([entry]));
    let mut visited = 0;
    while let Some(&id) = blocks.get(visited) {
        if !admit(&graph[id]) {
            return None;
        }
        blocks.extend(graph[id].exit.targets().iter().filter(|&&target| seen.insert(target)));
        visited += 1;
    }
    Some(blocks)
}

/// Adds a copy of a [`routine`], changed by `adapt`, and returns its entry.
pub(super) fn copy(
    graph: &mut Graph,
    blocks: &[BlockId],
    mut adapt: impl FnMut(&mut Graph, &mut Block),
) -> BlockId {
    let copies: HashMap<_, _> =
        blocks.iter().copied().zip((graph.blocks.len() as u32..).map(BlockId)).collect();
    for &id in blocks {
        let mut block = graph[id].clone();
        block.exit.targets_mut().iter_mut().for_each(|target| *target = copies[target]);
        adapt(graph, &mut block);
        graph.add(block);
    }
    copies[&blocks[0]]
}

/// The blocks that a data-flow analysis must look at again, in sweeps along one order.
pub(super) struct Worklist {
    order: Vec<BlockId>,
    rank: Vec<usize>,
    pending: BTreeSet<usize>,
    cursor: usize,
}

impl Worklist {
    /// Starts with all of `order`.
    pub(super) fn new(graph: &Graph, order: impl Iterator<Item = BlockId>) -> Self {
        let (order, mut rank) = (Vec::from_iter(order), vec![0; graph.blocks.len()]);
        order.iter().enumerate().for_each(|(index, id)| rank[id.index()] = index);
        Self { pending: (0..order.len()).collect(), order, rank, cursor: 0 }
    }

    pub(super) fn add(&mut self, id: BlockId) {
        self.pending.insert(self.rank[id.index()]);
    }

    pub(super) fn next(&mut self) -> Option<BlockId> {
        let rank = *self.pending.range(self.cursor..).next().or(self.pending.first())?;
        self.pending.remove(&rank);
        self.cursor = rank + 1;
        Some(self.order[rank])
    }
}

/// Finds a value for each block that depends on those of the blocks that it jumps to or calls.
pub(super) fn solve_backwards<T: Clone + Default + PartialEq>(
    graph: &Graph,
    postorder: &[BlockId],
    compute: impl Fn(BlockId, &[T]) -> T,
) -> Vec<T> {
    let mut users = vec![Vec::new(); graph.blocks.len()];
    for &id in postorder {
        graph[id]
            .callees()
            .chain(graph[id].exit.targets().iter().copied())
            .for_each(|used| users[used.index()].push(id));
    }
    let (mut values, mut worklist) =
        (vec![T::default(); graph.blocks.len()], Worklist::new(graph, postorder.iter().copied()));
    while let Some(id) = worklist.next() {
        let value = compute(id, &values);
        if value != values[id.index()] {
            values[id.index()] = value;
            users[id.index()].iter().for_each(|&user| worklist.add(user));
        }
    }
    values
}
