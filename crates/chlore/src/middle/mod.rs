//! Improves the graph, and works out where each cell and register can be kept.

mod dispatch;
mod facts;
mod functions;
mod hoist;
mod inline;
mod known;
mod loops;
mod peephole;
mod propagate;
mod registers;
mod select;
mod summary;
mod tidy;
pub(crate) mod trace;
mod walk;

use crate::graph::Graph;
pub(crate) use facts::Facts;
pub(crate) use functions::Function;
pub(crate) use summary::Net;

/// The code that replaces a branch or guards a loop pushes fewer cells than this.
const SCRATCH_CELLS: u32 = 64;

pub(crate) fn prepare(graph: &mut Graph, stack_cells: u32) -> Facts {
    let deepest = stack_cells.saturating_sub(SCRATCH_CELLS);
    tidy::tidy(graph);
    let mut inliner = inline::Inliner::new(graph);
    inliner.inline_leaves(graph);
    if dispatch::resolve_computed_jumps(graph) {
        inliner.inline_leaves(graph);
    }
    inliner.unroll_recursions(graph);
    dispatch::separate_main(graph);
    propagate::propagate(graph);
    tidy::tidy(graph);
    select::convert_branches(graph, deepest);
    loops::rotate(graph);
    hoist::hoist_checks(graph, deepest);
    Facts::gather(graph)
}
