//! The passes that add and remove branches.

use crate::x86::ssa::{Block, Edge, Exit, Graph, Id, Node, Test};
use tercet_frame::ir::{Binary, Condition};

/// The most nodes that an `if` may compute needlessly to avoid its branch, and values that it may choose.
const MOST_SPECULATED: usize = 5;
const MOST_SELECTED: usize = 2;

/// Turns an `if` whose arms only compute a little into conditional moves. Returns whether any was found.
pub(super) fn convert_to_selects(graph: &mut Graph) -> bool {
    let arrivals = graph.arrivals();
    let mut is_changed = false;
    for index in 0..graph.blocks.len() {
        let Exit::Branch(test) = graph.blocks[index].exit else { continue };
        // The code on one side, and the edge by which it goes on.
        let [(yes_code, yes), (no_code, no)] = [0, 1].map(|side| {
            let edge = &graph.blocks[index].edges[side];
            let arm = &graph.blocks[edge.target];
            let is_arm = arrivals[edge.target] == 1 && matches!(arm.exit, Exit::Goto);
            if is_arm { (&arm.code[..], &arm.edges[0]) } else { (&[][..], edge) }
        });
        let pairs = yes.arguments.iter().copied().zip(no.arguments.iter().copied());
        if yes.target != no.target
            || yes_code.len() + no_code.len() > MOST_SPECULATED
            || !yes_code.iter().chain(no_code).all(|&id| graph[id].can_speculate())
            || pairs.clone().filter(|(yes, no)| yes != no).count() > MOST_SELECTED
        {
            continue;
        }
        let (target, pairs, mut code) =
            (yes.target, pairs.collect::<Vec<_>>(), [yes_code, no_code].concat());
        let arguments: Vec<_> =
            pairs.into_iter().map(|(yes, no)| graph.add(Node::Select(test, yes, no))).collect();
        code.extend(&arguments);
        let block = &mut graph.blocks[index];
        block.code.extend(code);
        (block.exit, block.edges) = (Exit::Goto, vec![Edge { target, arguments }]);
        is_changed = true;
    }
    is_changed
}

/// Where a block only tests its parameter, as after an inlined `return(true)`, sends each edge that
/// brings a constant straight on. Returns whether any was found.
pub(super) fn thread_known_tests(graph: &mut Graph) -> bool {
    let uses = graph.uses();
    let mut is_changed = false;
    for source in 1..graph.blocks.len() {
        for index in 0..graph.blocks[source].edges.len() {
            let edge = &graph.blocks[source].edges[index];
            let target = &graph.blocks[edge.target];
            if let Exit::Branch(Test(condition, x, y)) = target.exit
                && target.code.is_empty()
                && target.parameters == [x]
                && uses[x.index()] == 1
                && let (Some(x), Some(y)) = (graph.number(edge.arguments[0]), graph.number(y))
            {
                graph.blocks[source].edges[index] =
                    target.edges[usize::from(!condition.holds(x, y))].clone();
                is_changed = true;
            }
        }
    }
    is_changed
}

/// Turns a branch on relations joined by `&` or `|` into a branch on each.
pub(super) fn split_compound_tests(graph: &mut Graph) {
    let mut pending: Vec<_> = (0..graph.blocks.len()).collect();
    while let Some(index) = pending.pop() {
        let Exit::Branch(test @ Test(condition, value, zero)) = graph.blocks[index].exit else {
            continue;
        };
        let Node::Binary(op @ (Binary::And | Binary::Or), first, second) = graph[value] else {
            continue;
        };
        if !test.is_equality() || graph.number(zero) != Some(0) || !is_relation(graph, value, 6) {
            continue;
        }
        let exit = |part| match graph[part] {
            Node::Compare(test) => {
                Exit::Branch(if condition == Condition::Unequal { test } else { test.negated() })
            }
            _ => Exit::Branch(Test(condition, part, zero)),
        };
        let (first, second, next) = (exit(first), exit(second), graph.blocks.len());
        let block = &mut graph.blocks[index];
        let rest = Block { exit: second, edges: block.edges.clone(), ..Block::default() };
        let undecided = usize::from((op == Binary::And) != (condition == Condition::Unequal));
        (block.exit, block.edges[undecided]) =
            (first, Edge { target: next, arguments: Vec::new() });
        graph.blocks.push(rest);
        pending.extend([index, next]);
    }
}

fn is_relation(graph: &Graph, id: Id, depth: u32) -> bool {
    match graph[id] {
        Node::Compare(_) => true,
        Node::Binary(Binary::And | Binary::Or, x, y) => {
            depth > 0 && is_relation(graph, x, depth - 1) && is_relation(graph, y, depth - 1)
        }
        _ => false,
    }
}

/// Gives every edge from a branch to a join a block of its own, where moves can go.
pub(super) fn split_critical_edges(graph: &mut Graph) {
    let arrivals = graph.arrivals();
    for source in 0..graph.blocks.len() {
        if !matches!(graph.blocks[source].exit, Exit::Branch(_)) {
            continue;
        }
        for side in 0..2 {
            let target = graph.blocks.len();
            let edge = &mut graph.blocks[source].edges[side];
            if arrivals[edge.target] > 1 {
                let edges = vec![std::mem::replace(edge, Edge { target, arguments: Vec::new() })];
                graph.blocks.push(Block { edges, ..Block::default() });
            }
        }
    }
}
