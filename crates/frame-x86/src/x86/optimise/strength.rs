//! Replaces `counter * stride + start` in an innermost loop by a counter of its own.

use std::ops::Range;

use crate::x86::loops::Loops;
use crate::x86::ssa::{Graph, Id, Node};
use tercet_frame::ir::Binary;

/// The most counters that one loop gains. Each takes a register.
const MOST_ADDED: usize = 2;

pub(super) fn reduce(graph: &mut Graph, loops: &Loops) {
    let incoming = graph.incoming();
    for header in (0..graph.blocks.len()).filter(|&block| loops.is_header(block)) {
        let blocks = loops.innermost_run(header);
        let [(entry, _), (latch, _)] = incoming[header][..] else { continue };
        let mut code = graph.blocks[blocks.clone()].iter().flat_map(|block| &block.code);
        if !blocks.contains(&latch)
            || incoming[header + 1..blocks.end]
                .iter()
                .flatten()
                .any(|(source, _)| !blocks.contains(source))
            || code.clone().any(|&id| matches!(graph[id], Node::Call(..)))
            || !code.any(|&id| matches!(graph[id], Node::Binary(Binary::Mul, ..)))
        {
            continue;
        }
        for _ in 0..MOST_ADDED {
            let found = Loop { blocks: blocks.clone(), entry, latch, owners: graph.owners() };
            let Some(linear) = found.find(graph) else { break };
            found.replace(graph, linear);
        }
    }
}

/// A loop with one way in and one way back.
struct Loop {
    blocks: Range<usize>,
    entry: usize,
    latch: usize,
    owners: Vec<usize>,
}

/// A value that is `counter * stride + start`.
struct Linear {
    value: Id,
    product: Id,
    /// The counter's position among the header's parameters.
    counter: usize,
    /// What is added to the counter.
    step: u32,
    stride: Id,
    start: Option<Id>,
}

impl Loop {
    fn is_invariant(&self, id: Id) -> bool {
        !self.blocks.contains(&self.owners[id.index()])
    }

    /// The two operands of such an operation, with an invariant one second.
    fn split(&self, graph: &Graph, id: Id, wanted: Binary) -> Option<(Id, Id)> {
        let Node::Binary(op, x, y) = graph[id] else { return None };
        [(x, y), (y, x)].into_iter().find(|&(_, second)| op == wanted && self.is_invariant(second))
    }

    fn find(&self, graph: &Graph) -> Option<Linear> {
        let uses = graph.uses();
        let code = graph.blocks[self.blocks.clone()].iter().flat_map(|block| &block.code).copied();
        code.clone().find_map(|product| {
            let (parameter, stride) = self.split(graph, product, Binary::Mul)?;
            let counter = graph.blocks[self.blocks.start]
                .parameters
                .iter()
                .position(|&id| id == parameter)?;
            let (old, step) = self.split(
                graph,
                graph.blocks[self.latch].edges[0].arguments[counter],
                Binary::Add,
            )?;
            let step = graph.number(step).filter(|_| old == parameter)?;
            let sum = code.clone().find_map(|sum| match self.split(graph, sum, Binary::Add)? {
                (first, start) if first == product && uses[product.index()] == 1 => {
                    Some((sum, Some(start)))
                }
                _ => None,
            });
            let (value, start) = sum.unwrap_or((product, None));
            Some(Linear { value, product, counter, step, stride, start })
        })
    }

    fn replace(
        &self,
        graph: &mut Graph,
        Linear { value, product, counter, step, stride, start }: Linear,
    ) {
        let [initial, next] =
            [self.entry, self.latch].map(|block| graph.blocks[block].edges[0].arguments[counter]);
        let mut first = self.prepare(graph, Binary::Mul, stride, initial);
        if let Some(start) = start {
            first = self.prepare(graph, Binary::Add, first, start);
        }
        let step = graph.add(Node::Const(step));
        let increment = self.prepare(graph, Binary::Mul, stride, step);

        for id in [product, value] {
            graph.blocks[self.owners[id.index()]].code.retain(|&other| other != id);
        }
        graph.nodes[value.index()] = Node::Parameter;
        graph.blocks[self.blocks.start].parameters.push(value);
        let stepped = graph.add(Node::Binary(Binary::Add, value, increment));
        graph.blocks[self.owners[next.index()]].code.push(stepped);
        graph.blocks[self.entry].edges[0].arguments.push(first);
        graph.blocks[self.latch].edges[0].arguments.push(stepped);
    }

    /// Computes a sum or a product before the loop.
    fn prepare(&self, graph: &mut Graph, op: Binary, x: Id, y: Id) -> Id {
        let neutral = Some(u32::from(op == Binary::Mul));
        match (graph.number(x), graph.number(y)) {
            (Some(x), Some(y)) if let Some(result) = op.apply(x, y) => {
                graph.add(Node::Const(result))
            }
            (_, Some(0)) if op == Binary::Mul => y,
            (_, right) if right == neutral => x,
            (left, _) if left == neutral => y,
            _ => {
                let id = graph.add(Node::Binary(op, x, y));
                graph.blocks[self.entry].code.push(id);
                id
            }
        }
    }
}
