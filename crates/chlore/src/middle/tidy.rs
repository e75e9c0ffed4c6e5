//! Makes blocks as long, and jumps as direct, as they can be.

use super::peephole::rewrite;
use super::walk::{named, postorder};
use crate::graph::{BlockId, Exit, Graph, Op};

/// How many empty blocks a jump is led past. It ends the search in an empty loop.
const LONGEST_THREAD: usize = 16;

pub(super) fn tidy(graph: &mut Graph) {
    for id in postorder(graph) {
        copy_decided_exit(graph, id);
        rewrite(graph, id);
        for index in 0..graph[id].exit.targets().len() {
            graph[id].exit.targets_mut()[index] =
                past_empty_blocks(graph, graph[id].exit.targets()[index]);
        }
    }
    merge_chains(graph);
}

/// Gives a block its own copy of the exit that it leads to, if it pushes what decides that exit.
/// So each arm of `if (..) pushp a else pushp b rcall` gets a direct jump.
fn copy_decided_exit(graph: &mut Graph, id: BlockId) {
    let (Some(&(last, _)), &Exit::Goto(next)) = (graph[id].ops.last(), &graph[id].exit) else {
        return;
    };
    let next = past_empty_blocks(graph, next);
    let is_decided = matches!(
        (last, &graph[next].exit),
        (Op::Address(_), Exit::JumpAt) | (Op::Push(_), Exit::Branch(_))
    );
    if is_decided && graph[next].ops.is_empty() {
        graph[id].exit = graph[next].exit.clone();
        graph[id].exit_place = graph[next].exit_place;
    }
}

fn past_empty_blocks(graph: &Graph, mut id: BlockId) -> BlockId {
    for _ in 0..LONGEST_THREAD {
        match graph[id].exit {
            Exit::Goto(next) if graph[id].ops.is_empty() => id = next,
            _ => break,
        }
    }
    id
}

/// Appends to a block the one that only it leads to.
fn merge_chains(graph: &mut Graph) {
    let order = postorder(graph);
    let mut uses = vec![0; graph.blocks.len()];
    uses[graph.entry.index()] += 1;
    for &id in &order {
        named(&graph[id])
            .chain(graph[id].exit.targets().iter().copied())
            .for_each(|used| uses[used.index()] += 1);
    }
    for &id in order.iter().rev() {
        let mut has_grown = false;
        while let Exit::Goto(next) = graph[id].exit
            && uses[id.index()] > 0
            && uses[next.index()] == 1
        {
            uses[next.index()] = 0;
            let ops = std::mem::take(&mut graph[next].ops);
            graph[id].ops.extend(ops);
            (graph[id].exit, graph[id].exit_place) =
                (graph[next].exit.clone(), graph[next].exit_place);
            has_grown = true;
        }
        if has_grown {
            rewrite(graph, id);
        }
    }
}
