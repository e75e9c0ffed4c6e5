//! Carries what is known from block to block: constants, and the depth of the stack.
//!
//! Programs keep variables in cells, and reach them by a fixed index (`pushc 2 copy`) or from a
//! frame pointer (`pushsp write7`). Where that turns out to be a fixed distance from the top, the
//! cell can stay in a machine register.

use super::known::State;
use super::peephole::{near_cell, rewrite_from};
use super::summary::summarize;
use super::walk::{Worklist, postorder};
use crate::graph::{BlockId, Graph, Op};

pub(super) fn propagate(graph: &mut Graph) {
    let order = postorder(graph);
    let summaries = summarize(graph, &order);
    let mut states: Vec<Option<State>> = vec![None; graph.blocks.len()];
    states[graph.entry.index()] = Some(State::at_start_of_program());
    let mut worklist = Worklist::new(graph, order.iter().rev().copied());
    while let Some(id) = worklist.next() {
        let Some(mut state) = states[id.index()].clone() else { continue };
        let mut enter = |target: BlockId, state: &State| {
            let entering = state.entering();
            match &mut states[target.index()] {
                Some(known) => {
                    if known.meet(&entering) {
                        worklist.add(target);
                    }
                }
                unreached => {
                    *unreached = Some(entering);
                    worklist.add(target);
                }
            }
        };
        for &(op, _) in &graph[id].ops {
            if let Op::Call(callee) = op {
                enter(callee, &state);
            }
            if let Some(near) = near_cell(op, &state) {
                state.apply(Op::Pop, None);
                state.apply(near, None);
            } else {
                state.apply(op, Some(&summaries));
            }
        }
        if graph[id].exit.pops() > 0 {
            state.apply(Op::Pop, None);
        }
        for &target in graph[id].exit.targets() {
            enter(target, &state);
        }
    }
    for id in order {
        if let Some(state) = states[id.index()].take() {
            rewrite_from(graph, id, state, Some(&summaries));
        }
    }
}
