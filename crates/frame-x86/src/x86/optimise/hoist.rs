//! Moves invariant arithmetic out of loops.

use crate::x86::dominators::Dominators;
use crate::x86::loops::Loops;
use crate::x86::ssa::{Graph, Node};

/// The most nodes that leave one loop. Each may hold a register throughout.
const MOST_HOISTED: u32 = 12;

pub(super) fn hoist(graph: &mut Graph, loops: &Loops) {
    if loops.header.iter().all(Option::is_none) {
        return;
    }
    let dominators = Dominators::new(graph);
    let mut owners = graph.owners();
    // By header. What is kept across a call is likely to be spilled, which is no cheaper.
    let mut allowance = vec![MOST_HOISTED; graph.blocks.len()];
    for (block, header) in graph.blocks.iter().zip(&loops.header) {
        if let Some(header) = *header
            && block.code.iter().any(|&id| matches!(graph[id], Node::Call(..)))
        {
            allowance[header] = 0;
        }
    }
    for index in 0..graph.blocks.len() {
        for id in std::mem::take(&mut graph.blocks[index].code) {
            let mut block = index;
            while graph[id].can_speculate()
                && let Some(header) = loops.header[block]
                && allowance[header] > 0
                && let before @ 1.. = dominators.parent[header]
                && loops.depth[before] < loops.depth[header]
                && dominators.dominates(before, block)
                && graph[id]
                    .operands()
                    .all(|operand| dominators.dominates(owners[operand.index()], before))
            {
                allowance[header] -= 1;
                block = before;
            }
            owners[id.index()] = block;
            graph.blocks[block].code.push(id);
        }
    }
}
