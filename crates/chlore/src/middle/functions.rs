//! Cuts the graph into WebAssembly functions.
//!
//! A *head* is a block that is called, or that several routines jump to. It owns the blocks that
//! can only be reached through it, and a jump to another head is a tail call. Heads that jump to
//! each other in a cycle each get a copy of the whole cycle, so that it is a loop.
//!
//! Cranelift's time grows faster than a function's size, so a long routine gets extra heads.

use std::collections::{HashMap, HashSet};

use petgraph::algo::{dominators, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::graph::{Block, BlockId, Graph, Op};

/// The weight that a head should own at most.
const PIECE: usize = 1200;
/// The weight of the largest cycle that is kept in one function.
const LARGEST_CYCLE: usize = 12_000;

/// Roughly how much code a block becomes.
fn weight(block: &Block) -> usize {
    let weigh = |(op, _): &(Op, _)| {
        if matches!(op, Op::Load(_) | Op::Store(_) | Op::Offset(_)) { 12 } else { 1 }
    };
    4 + block.ops.iter().map(weigh).sum::<usize>()
}

/// The blocks of one function. The first is its entry.
pub(crate) struct Function {
    pub blocks: Vec<BlockId>,
}

pub(super) fn form_functions(graph: &Graph) -> Vec<Function> {
    let (order, called) = runnable(graph);
    let cuts = cuts(graph, &order, &parents(graph, &order, &called));
    let parents = parents(graph, &order, &[&called[..], &cuts].concat());
    let mut owner: Vec<_> = (0..graph.blocks.len() as u32).map(BlockId).collect();
    for &id in &order {
        owner[id.index()] = parents[id.index()].map_or(id, |parent| owner[parent.index()]);
    }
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
    order.iter().for_each(|&id| *sizes.entry(cycle_of(id)).or_default() += weight(&graph[id]));

    // Copies may double the program. Past that, a cycle goes round by tail calls.
    let mut allowance = 2 * LARGEST_CYCLE + 2 * sizes.values().sum::<usize>();
    let (mut functions, mut pending, mut formed) = (Vec::new(), called.clone(), HashSet::new());
    while let Some(entry) = pending.pop() {
        if !formed.insert(entry) {
            continue;
        }
        let size = sizes[&cycle_of(entry)];
        let takes_cycle = size <= LARGEST_CYCLE.min(allowance);
        allowance -= if takes_cycle { size } else { 0 };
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

/// Each block's immediate dominator, which comes before it in `order`. A head has none.
fn parents(graph: &Graph, order: &[BlockId], roots: &[BlockId]) -> Vec<Option<BlockId>> {
    let root = graph.blocks.len() as u32;
    let jumps = order
        .iter()
        .flat_map(|&id| graph[id].exit.targets().iter().map(move |target| (id.0, target.0)));
    let flow = DiGraph::<(), ()>::from_edges(jumps.chain(roots.iter().map(|id| (root, id.0))));
    let tree = dominators::simple_fast(&flow, root.into());
    let parent = |id: u32| Some(BlockId(tree.immediate_dominator(id.into())?.index() as u32));
    (0..root).map(|id| parent(id).filter(|parent| parent.0 != root)).collect()
}

/// Extra heads that keep each piece of the dominator tree light, without cutting a small loop.
fn cuts(graph: &Graph, order: &[BlockId], parents: &[Option<BlockId>]) -> Vec<BlockId> {
    let in_small_loop = small_loops(graph, order, parents);
    let (mut weights, mut cuts) = (Vec::from_iter(graph.blocks.iter().map(weight)), Vec::new());
    for &id in order.iter().rev() {
        let Some(parent) = parents[id.index()] else { continue };
        let own = weights[id.index()];
        // A light arm stays with its `if`, unless it is one of very many.
        let is_full = own > PIECE || weights[parent.index()] > 4 * PIECE;
        match is_full && !in_small_loop[id.index()] {
            true => cuts.push(id),
            false => weights[parent.index()] += own,
        }
    }
    cuts
}

/// Marks the blocks of each loop that is lighter than a piece, but for the loop's first.
fn small_loops(graph: &Graph, order: &[BlockId], parents: &[Option<BlockId>]) -> Vec<bool> {
    let (mut predecessors, mut rank) =
        (vec![Vec::new(); graph.blocks.len()], vec![0; graph.blocks.len()]);
    for (index, &id) in order.iter().enumerate() {
        rank[id.index()] = index;
        graph[id].exit.targets().iter().for_each(|target| predecessors[target.index()].push(id));
    }
    let weights: Vec<_> = graph.blocks.iter().map(weight).collect();
    // The blocks from which `latch` is reached, if they are few and all lie behind `header`.
    let body = |header: BlockId, latch: BlockId| {
        let (mut body, mut pending, mut total) = (HashSet::new(), vec![latch], 0);
        while let Some(id) = pending.pop() {
            if id != header && body.insert(id) {
                total += weights[id.index()] + predecessors[id.index()].len();
                if total > PIECE
                    || rank[id.index()] < rank[header.index()]
                    || parents[id.index()].is_none()
                {
                    return None;
                }
                pending.extend(&predecessors[id.index()]);
            }
        }
        Some(body)
    };
    let mut marked = vec![false; graph.blocks.len()];
    for &header in order {
        let bodies = predecessors[header.index()].iter().filter_map(|&latch| body(header, latch));
        bodies.flatten().for_each(|id| marked[id.index()] = true);
    }
    marked
}
