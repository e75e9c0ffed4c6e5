//! Turns any control-flow graph into WebAssembly's nested blocks and loops.
//!
//! The nodes of a region are split into strongly connected parts, in an order in which jumps only
//! go forwards; each part ends a `block`. A part with a cycle is a `loop`, and is split again
//! without the edges to its entries. If it has several entries, a local selects among them.

use std::collections::HashMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use wasm_encoder::ValType;

use crate::Body;

/// Deeper loops are flattened, which bounds the recursion and the time.
const DEEPEST_LOOP: usize = 24;

/// How to get to a node from the code that is being written.
#[derive(Clone, Copy, Default)]
struct Route {
    /// The nesting depth of the block or loop to branch to.
    label: u32,
    /// Which entry of that loop, if it has several.
    entry: Option<u32>,
}

/// Writes jumps to the successors of the current node.
pub struct Jumps {
    routes: Vec<Route>,
    selector: u32,
    /// The label of the innermost loop.
    innermost: u32,
}

impl Jumps {
    /// Whether the first node is the likelier successor, since the second leaves more loops.
    /// `None` is outside the function. Cranelift falls through to what comes *after* an `if`, so
    /// that is the place for the likelier jump.
    pub fn prefers(&self, first: Option<usize>, second: Option<usize>) -> bool {
        let depth =
            |node: Option<usize>| node.map(|node| self.routes[node].label.min(self.innermost));
        depth(first) > depth(second)
    }

    /// Whether a jump to this node goes back to the start of the innermost loop, its only entry.
    pub fn repeats(&self, node: usize) -> bool {
        let Route { label, entry } = self.routes[node];
        label == self.innermost && entry.is_none()
    }

    /// Makes a jump that [`repeats`](Self::repeats) if the `i32` on the operand stack is not zero.
    /// Cranelift ends the loop in one branch then, where a jump inside an `if` often costs two.
    pub fn repeat_if(&self, body: &mut Body) {
        let depth = body.depth - self.innermost;
        body.op().br_if(depth);
    }

    /// Jumps to a node.
    pub fn go(&self, body: &mut Body, node: usize) {
        let Route { label, entry } = self.routes[node];
        if let Some(entry) = entry {
            body.op().i32_const(entry as i32).local_set(self.selector);
        }
        let depth = body.depth - label;
        body.op().br(depth);
    }
}

/// Writes a graph that starts at node 0, from which every node must be reachable.
///
/// `emit` writes one node. Each path through that code must end in a jump, a return or a trap.
pub fn structure(
    body: &mut Body,
    successors: &[Vec<usize>],
    emit: impl FnMut(&mut Body, &Jumps, usize),
) {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (node, targets) in successors.iter().enumerate() {
        targets.iter().for_each(|&target| predecessors[target].push(node));
    }
    let jumps = Jumps {
        routes: vec![Route::default(); successors.len()],
        selector: body.local(ValType::I32),
        innermost: 0,
    };
    let nodes: Vec<_> = (0..successors.len()).collect();
    Writer { body, successors, predecessors, jumps, emit }.region(&nodes, &[], 0);
    body.op().unreachable();
}

struct Writer<'a, F> {
    body: &'a mut Body,
    successors: &'a [Vec<usize>],
    predecessors: Vec<Vec<usize>>,
    jumps: Jumps,
    emit: F,
}

/// A strongly connected part of a region. Both lists are sorted.
struct Part {
    nodes: Vec<usize>,
    entries: Vec<usize>,
    is_loop: bool,
}

impl<F: FnMut(&mut Body, &Jumps, usize)> Writer<'_, F> {
    /// Writes `nodes`: the whole graph, or the inside of a loop with these `entries`.
    fn region(&mut self, nodes: &[usize], entries: &[usize], nesting: usize) {
        let parts = self.split(nodes, entries, nesting);
        // A loop's entries can also be reached backwards, once their own blocks have ended.
        let backwards: HashMap<usize, Route> =
            entries.iter().map(|&entry| (entry, self.jumps.routes[entry])).collect();
        let falls_in = entries.len() == 1;
        for part in parts[usize::from(falls_in)..].iter().rev() {
            let label = self.body.begin_block();
            self.aim(part, label);
        }
        match entries {
            [] => self.jumps.go(self.body, 0),
            [_] => {}
            [others @ .., last] => {
                let (depth, routes) = (self.body.depth, &self.jumps.routes);
                let targets = others.iter().map(|&entry| depth - routes[entry].label);
                self.body
                    .op()
                    .local_get(self.jumps.selector)
                    .br_table(targets, depth - routes[*last].label);
            }
        }
        for (index, part) in parts.iter().enumerate() {
            if index > 0 || !falls_in {
                self.body.end();
            }
            if part.is_loop {
                let label = self.body.begin_loop();
                self.aim(part, label);
                let outer = std::mem::replace(&mut self.jumps.innermost, label);
                self.region(&part.nodes, &part.entries, nesting + 1);
                self.jumps.innermost = outer;
                self.body.end();
            } else {
                let node = part.nodes[0];
                self.jumps.routes[node] = backwards.get(&node).copied().unwrap_or_default();
                (self.emit)(self.body, &self.jumps, node);
            }
        }
    }

    fn aim(&mut self, part: &Part, label: u32) {
        for (index, &entry) in (0..).zip(&part.entries) {
            self.jumps.routes[entry] =
                Route { label, entry: (part.entries.len() > 1).then_some(index) };
        }
    }

    /// The parts of a region, in order, leaving out the edges to `cut`.
    fn split(&self, nodes: &[usize], cut: &[usize], nesting: usize) -> Vec<Part> {
        let inner = |node: &usize| {
            nodes.binary_search(node).ok().filter(|_| cut.binary_search(node).is_err())
        };
        let mut graph = DiGraph::<(), ()>::new();
        nodes.iter().for_each(|_| _ = graph.add_node(()));
        for (from, &node) in nodes.iter().enumerate() {
            for to in self.successors[node].iter().filter_map(inner) {
                graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
            }
        }
        let part = |members: Vec<NodeIndex>| {
            let is_loop = members.len() > 1 || graph.contains_edge(members[0], members[0]);
            let mut members: Vec<_> = members.iter().map(|member| nodes[member.index()]).collect();
            members.sort_unstable();
            let is_entry = |&node: &usize| {
                let from_outside = self.predecessors[node]
                    .iter()
                    .any(|other| members.binary_search(other).is_err());
                from_outside || node == 0 || nesting >= DEEPEST_LOOP
            };
            Part {
                entries: members.iter().copied().filter(is_entry).collect(),
                nodes: members,
                is_loop,
            }
        };
        kosaraju_scc(&graph).into_iter().rev().map(part).collect()
    }
}
