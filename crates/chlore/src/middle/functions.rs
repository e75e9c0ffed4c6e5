//! Cuts the graph into WebAssembly functions.
//!
//! A *head* is a block that is called, or that several routines jump to. It owns the blocks that
//! can only be reached through it, and a jump to another head is a tail call. Heads that jump to
//! each other in a cycle each get a copy of the whole cycle, so that it is a loop.

use std::collections::{HashMap, HashSet};

use petgraph::algo::{dominators, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::graph::{BlockId, Graph};

/// The blocks of one function. The first is its entry.
pub(crate) struct Function {
    pub blocks: Vec<BlockId>,
}

pub(super) fn form_functions(graph: &Graph) -> Vec<Function> {
    let (order, called) = runnable(graph);
    let owner = owners(graph, &order, &called);
    let node = |id: BlockId| NodeIndex::new(owner[id.index()].index());
    let jumps = order.iter().flat_map(|&id| {
        graph[id].exit.targets().iter().map(move |&target| (node(id), node(target)))
    });
    let mut heads = DiGraph::<(), ()>::from_edges(jumps.filter(|(from, to)| from != to));
    (heads.node_count()..graph.blocks.len()).for_each(|_| _ = heads.add_node(()));
    let mut cycle = vec![0; graph.blocks.len()];
    for (index, members) in kosaraju_scc(&heads).iter().enumerate() {
        members.iter().for_each(|head| cycle[head.index()] = index);
    }
    let cycle_of = |id: BlockId| cycle[owner[id.index()].index()];
    let mut sizes = HashMap::<usize, usize>::new();
    order.iter().for_each(|&id| *sizes.entry(cycle_of(id)).or_default() += 1 + graph[id].ops.len());

    // Copies may double the program. Past that, a cycle goes round by tail calls.
    let mut allowance = 5000 + 2 * sizes.values().sum::<usize>();
    let (mut functions, mut pending, mut formed) = (Vec::new(), called.clone(), HashSet::new());
    while let Some(entry) = pending.pop() {
        if !formed.insert(entry) {
            continue;
        }
        let takes_cycle = allowance
            .checked_sub(sizes[&cycle_of(entry)])
            .inspect(|&rest| allowance = rest)
            .is_some();
        let is_inside = |id: BlockId| {
            if takes_cycle { cycle_of(id) == cycle_of(entry) } else { owner[id.index()] == entry }
        };
        let (mut blocks, mut seen, mut visited) = (vec![entry], HashSet::from([entry]), 0);
        while let Some(&id) = blocks.get(visited) {
            for &target in graph[id].exit.targets().iter().filter(|&&target| seen.insert(target)) {
                if is_inside(target) { blocks.push(target) } else { pending.push(target) }
            }
            visited += 1;
        }
        functions.push(Function { blocks });
    }
    functions
}

/// The blocks that jumps and calls reach, each after one that leads to it, and those that are called.
fn runnable(graph: &Graph) -> (Vec<BlockId>, Vec<BlockId>) {
    let (mut order, mut called, mut seen) =
        (vec![graph.entry], vec![graph.entry], vec![false; graph.blocks.len()]);
    seen[graph.entry.index()] = true;
    let mut visited = 0;
    while let Some(&id) = order.get(visited) {
        called.extend(graph[id].callees());
        let next = graph[id].callees().chain(graph[id].exit.targets().iter().copied());
        order.extend(next.filter(|next| !std::mem::replace(&mut seen[next.index()], true)));
        visited += 1;
    }
    called.sort_unstable();
    called.dedup();
    (order, called)
}

/// For each block, its head: its outermost dominator, with every called block as a root.
fn owners(graph: &Graph, order: &[BlockId], called: &[BlockId]) -> Vec<BlockId> {
    let root = graph.blocks.len() as u32;
    let jumps = order
        .iter()
        .flat_map(|&id| graph[id].exit.targets().iter().map(move |target| (id.0, target.0)));
    let flow = DiGraph::<(), ()>::from_edges(jumps.chain(called.iter().map(|id| (root, id.0))));
    let tree = dominators::simple_fast(&flow, root.into());
    let mut owner: Vec<_> = (0..root).map(BlockId).collect();
    // A dominator is on every path to its block, so it comes earlier in `order`.
    for &id in order {
        if let Some(parent) =
            tree.immediate_dominator(id.0.into()).filter(|parent| parent.index() != root as usize)
        {
            owner[id.index()] = owner[parent.index()];
        }
    }
    owner
}
