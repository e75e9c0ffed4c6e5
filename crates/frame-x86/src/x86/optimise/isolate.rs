//! Gives a loop its own copies of the values that enter and leave it.
//!
//! The allocator treats a value's whole life alike, so what is crowded out elsewhere may stay in memory
//! inside a loop that has room for it. A copy at each border lets the loop be allocated by itself.

use std::collections::BTreeMap;

use crate::x86::dominators::Dominators;
use crate::x86::loops::Loops;
use crate::x86::ssa::{Graph, Id, Node};

/// `headers` head innermost loops. A loop that has more than one way in is left alone.
pub(in crate::x86) fn isolate(graph: &mut Graph, loops: &Loops, headers: &[usize]) {
    let (dominators, incoming) = (Dominators::new(graph), graph.incoming());
    for &header in headers {
        let inside = loops.innermost_run(header);
        let mut entries = incoming[inside.clone()]
            .iter()
            .flatten()
            .filter(|(source, _)| !inside.contains(source));
        let (Some(&(before, _)), None) = (entries.next(), entries.next()) else { continue };
        let owners = graph.owners();
        let is_inner = |id: Id| owners.get(id.index()).is_some_and(|owner| inside.contains(owner));

        let mut arguments = std::mem::take(&mut graph.blocks[before].edges[0].arguments);
        for argument in &mut arguments {
            if !graph[*argument].is_constant() {
                *argument = graph.add(Node::Move(*argument));
                graph.blocks[before].code.push(*argument);
            }
        }
        graph.blocks[before].edges[0].arguments = arguments;
        let copies = use_copies(graph, inside.clone(), |id| !is_inner(id));
        graph.blocks[before].code.extend(copies);

        for (exit, edges) in incoming.iter().enumerate().skip(inside.end) {
            if matches!(edges[..], [(source, _)] if inside.contains(&source)) {
                let after =
                    (exit..graph.blocks.len()).filter(|&block| dominators.dominates(exit, block));
                let copies = use_copies(graph, after, is_inner);
                graph.blocks[exit].code.splice(..0, copies);
            }
        }
    }
}

/// Makes these blocks use copies of the chosen values. Returns the copies, which are in no block yet.
fn use_copies(
    graph: &mut Graph,
    blocks: impl Iterator<Item = usize>,
    is_chosen: impl Fn(Id) -> bool,
) -> Vec<Id> {
    let mut copies = BTreeMap::new();
    let mut replace = |graph: &mut Graph, id: &mut Id| {
        if !graph[*id].is_constant() && is_chosen(*id) {
            *id = *copies.entry(*id).or_insert_with(|| graph.add(Node::Move(*id)));
        }
    };
    for index in blocks {
        let mut block = std::mem::take(&mut graph.blocks[index]);
        for id in &block.code {
            let mut node = std::mem::replace(&mut graph.nodes[id.index()], Node::Parameter);
            node.operands_mut().for_each(|operand| replace(graph, operand));
            graph.nodes[id.index()] = node;
        }
        block.outputs_mut().for_each(|output| replace(graph, output));
        graph.blocks[index] = block;
    }
    copies.into_values().collect()
}
