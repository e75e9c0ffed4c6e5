//! Makes every edge of the graph explicit.

use tercet_source::Place;

use super::walk::{copy, postorder, routine};
use crate::fault::Fault;
use crate::graph::{Block, Exit, Graph, Op};

/// Leads every computed call and jump to one block, which goes on to the labels that are values.
pub(super) fn resolve_computed_jumps(graph: &mut Graph) {
    let order = postorder(graph);
    let ops = order.iter().flat_map(|&id| &graph[id].ops);
    let mut taken: Vec<_> =
        ops.filter_map(|(op, _)| if let Op::Address(id) = op { Some(*id) } else { None }).collect();
    taken.sort_unstable();
    taken.dedup();
    let exit =
        if taken.is_empty() { Exit::Fault(Fault::BadJump) } else { Exit::Dispatch(taken.clone()) };
    let dispatch = graph.add(Block {
        ops: Vec::new(),
        exit,
        exit_place: Place::START,
        name: Some("computed target".into()),
    });
    graph.taken = taken;
    for id in order {
        let block = &mut graph[id];
        for (op, place) in std::mem::take(&mut block.ops) {
            match op {
                Op::CallAt => {
                    block.ops.extend([(Op::CheckTarget, place), (Op::Call(dispatch), place)])
                }
                _ => block.ops.push((op, place)),
            }
        }
        if matches!(block.exit, Exit::JumpAt) {
            block.ops.push((Op::CheckTarget, block.exit_place));
            block.exit = Exit::Goto(dispatch);
        }
    }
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
