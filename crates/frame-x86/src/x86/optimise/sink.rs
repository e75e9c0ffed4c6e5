//! Moves a computation down past a branch, if only one side of the branch uses it.

use crate::x86::dominators::Dominators;
use crate::x86::ssa::{Graph, Id, Node};

pub(super) fn sink(graph: &mut Graph) {
    let (dominators, arrivals) = (Dominators::new(graph), graph.arrivals());
    let writes: Vec<_> = graph
        .blocks
        .iter()
        .map(|block| block.code.iter().any(|&id| graph[id].writes_memory()))
        .collect();
    // For each node, the latest block that dominates all its uses.
    let mut latest: Vec<Option<usize>> = vec![None; graph.nodes.len()];
    let note = |latest: &mut [Option<usize>], id: Id, block: usize| {
        latest[id.index()] =
            Some(latest[id.index()].map_or(block, |other| dominators.common(block, other)));
    };
    for index in (1..graph.blocks.len()).rev() {
        graph.blocks[index].outputs_mut().for_each(|id| note(&mut latest, *id, index));
        let mut is_before_write = false;
        // Until the end, each block's code is in reverse.
        for id in std::mem::take(&mut graph.blocks[index].code).into_iter().rev() {
            let node = &graph[id];
            let is_load = matches!(node, Node::Load(..));
            let is_fixed = node.has_effect()
                || matches!(node, Node::Argument(_))
                || is_load && is_before_write;
            is_before_write |= node.writes_memory();
            let mut block = index;
            while let Some(user) = latest[id.index()].filter(|_| !is_fixed)
                && !(block != index && writes[block])
                && let mut targets = graph.blocks[block].edges.iter().map(|edge| edge.target)
                && let Some(next) =
                    targets.find(|&next| arrivals[next] == 1 && dominators.dominates(next, user))
            {
                block = next;
            }
            node.operands().for_each(|operand| note(&mut latest, operand, block));
            graph.blocks[block].code.push(id);
        }
    }
    graph.blocks.iter_mut().for_each(|block| block.code.reverse());
}
