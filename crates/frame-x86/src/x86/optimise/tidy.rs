//! Removes needless blocks, parameters and code, and puts each block after its dominators.

use crate::x86::ssa::{Exit, Graph, Id};

pub(super) fn tidy(graph: &mut Graph) {
    skip_empty_blocks(graph);
    graph.reorder(&graph.loops().order);
    let mut aliases = Aliases((0..graph.nodes.len() as u32).map(Id).collect());
    find_constant_parameters(graph, &mut aliases);
    for block in &mut graph.blocks {
        for id in &block.code {
            graph.nodes[id.index()]
                .operands_mut()
                .for_each(|operand| *operand = aliases.resolve(*operand));
        }
        block.outputs_mut().for_each(|output| *output = aliases.resolve(*output));
    }
    remove_dead_code(graph);
    merge_blocks(graph);
}

/// For each node, one that has the same value.
struct Aliases(Vec<Id>);

impl Aliases {
    fn resolve(&mut self, mut id: Id) -> Id {
        while self.0[id.index()] != id {
            self.0[id.index()] = self.0[self.0[id.index()].index()];
            id = self.0[id.index()];
        }
        id
    }
}

fn skip_empty_blocks(graph: &mut Graph) {
    // Going backwards, a chain of empty blocks has been shortened by the time that its head is seen.
    for source in (1..graph.blocks.len()).rev() {
        for index in 0..graph.blocks[source].edges.len() {
            let target = &graph.blocks[graph.blocks[source].edges[index].target];
            if matches!(target.exit, Exit::Goto)
                && target.code.is_empty()
                && target.parameters.is_empty()
            {
                graph.blocks[source].edges[index] = target.edges[0].clone();
            }
        }
    }
}

/// Finds the parameters that only ever receive one value.
fn find_constant_parameters(graph: &Graph, aliases: &mut Aliases) {
    let incoming = graph.incoming();
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for (block, edges) in graph.blocks.iter().zip(&incoming) {
            for (position, &parameter) in block.parameters.iter().enumerate() {
                if aliases.resolve(parameter) != parameter {
                    continue;
                }
                let mut values = edges
                    .iter()
                    .map(|&(source, index)| {
                        aliases.resolve(graph.blocks[source].edges[index].arguments[position])
                    })
                    .filter(|&value| value != parameter);
                if let Some(first) = values.next()
                    && values.all(|other| {
                        other == first || graph[first].is_constant() && graph[first] == graph[other]
                    })
                {
                    aliases.0[parameter.index()] = first;
                    is_settled = false;
                }
            }
        }
    }
}

fn remove_dead_code(graph: &mut Graph) {
    let incoming = graph.incoming();
    let (mut positions, mut pending) = (vec![None; graph.nodes.len()], Vec::new());
    for (index, block) in graph.blocks.iter().enumerate() {
        for (position, parameter) in block.parameters.iter().enumerate() {
            positions[parameter.index()] = Some((index, position));
        }
        pending.extend(block.code.iter().filter(|&&id| graph[id].has_effect()));
        pending.extend(block.exit.operands());
    }
    let mut is_live = vec![false; graph.nodes.len()];
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut is_live[id.index()], true) {
            continue;
        }
        graph[id].operands().for_each(|operand| pending.push(operand));
        if let Some((block, position)) = positions[id.index()] {
            let edges =
                incoming[block].iter().map(|&(source, index)| &graph.blocks[source].edges[index]);
            pending.extend(edges.map(|edge| edge.arguments[position]));
        }
    }
    for (block, edges) in incoming.into_iter().enumerate() {
        let mut parameters = std::mem::take(&mut graph.blocks[block].parameters);
        for (source, index) in edges {
            let mut kept = parameters.iter().map(|parameter| is_live[parameter.index()]);
            graph.blocks[source].edges[index].arguments.retain(|_| kept.next() == Some(true));
        }
        parameters.retain(|id| is_live[id.index()]);
        graph.blocks[block].parameters = parameters;
        graph.blocks[block].code.retain(|id| is_live[id.index()]);
    }
}

/// Joins a block to its only predecessor, if that has no other successor.
fn merge_blocks(graph: &mut Graph) {
    let mut arrivals = graph.arrivals();
    let mut kept = vec![0];
    for index in 1..graph.blocks.len() {
        if arrivals[index] == 0 {
            continue;
        }
        kept.push(index);
        while let block = &graph.blocks[index]
            && matches!(block.exit, Exit::Goto)
            && let target = block.edges[0].target
            && arrivals[target] == 1
        {
            arrivals[target] = 0;
            let next = std::mem::take(&mut graph.blocks[target]);
            let block = &mut graph.blocks[index];
            block.code.extend(next.code);
            (block.exit, block.edges) = (next.exit, next.edges);
        }
    }
    graph.reorder(&kept);
}
