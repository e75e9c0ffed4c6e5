//! Makes every edge of the graph explicit.

use tercet_source::Place;

use super::walk::{copy, postorder, routine};
use crate::fault::Fault;
use crate::graph::{Block, BlockId, Exit, Graph, Op};

/// With no more labels than this, a computed call chooses among direct calls, which can be inlined.
const FEW_LABELS: usize = 8;
/// The most direct calls that are added in that way.
const MOST_DIRECT_CALLS: usize = 128;

/// Leads computed calls and jumps to one block, which goes on to the labels that are values.
/// Returns whether it has made direct calls of some.
pub(super) fn resolve_computed_jumps(graph: &mut Graph) -> bool {
    let order = postorder(graph);
    let mut taken = Vec::new();
    let mut computed_calls = 0;
    for (op, _) in order.iter().flat_map(|&id| &graph[id].ops) {
        match op {
            Op::Address(label) => taken.push(*label),
            Op::CallAt => computed_calls += 1,
            _ => {}
        }
    }
    taken.sort_unstable();
    taken.dedup();
    let calls_directly = taken.len() <= FEW_LABELS
        && (1..=MOST_DIRECT_CALLS).contains(&(computed_calls * taken.len()));
    let exit =
        if taken.is_empty() { Exit::Fault(Fault::BadJump) } else { Exit::Dispatch(taken.clone()) };
    let dispatch = graph.add(Block::new(Vec::new(), exit, Place::START));
    graph[dispatch].name = Some("computed target".into());
    graph.taken = taken;
    for id in order {
        let mut current = id;
        for (op, place) in std::mem::take(&mut graph[id].ops) {
            if !matches!(op, Op::CallAt) {
                graph[current].ops.push((op, place));
                continue;
            }
            graph[current].ops.push((Op::CheckTarget, place));
            if calls_directly {
                current = choose_call(graph, current, place);
            } else {
                graph[current].ops.push((Op::Call(dispatch), place));
            }
        }
        let block = &mut graph[current];
        if matches!(block.exit, Exit::JumpAt) {
            block.ops.push((Op::CheckTarget, block.exit_place));
            block.exit = Exit::Goto(dispatch);
        }
    }
    calls_directly
}

/// Ends `current` with a call of whichever label is on top, and returns the block that goes on.
fn choose_call(graph: &mut Graph, current: BlockId, place: Place) -> BlockId {
    let after =
        graph.add(Block::new(Vec::new(), graph[current].exit.clone(), graph[current].exit_place));
    let mut calls = Vec::new();
    for label in graph.taken.clone() {
        calls.push(graph.add(Block::new(vec![(Op::Call(label), place)], Exit::Goto(after), place)));
    }
    graph[current].exit = Exit::Dispatch(calls);
    graph[current].exit_place = place;
    after
}

/// Gives the code that runs outside any call a copy of its own, in which `ret` is a fault.
pub(super) fn separate_main(graph: &mut Graph) {
    let blocks = routine(graph, graph.entry, |_| true).unwrap_or_default();
    graph.entry = copy(graph, &blocks, |_, block| {
        if matches!(block.exit, Exit::Return) {
            block.exit = Exit::Fault(Fault::ReturnWithoutCall);
        }
    });
}
