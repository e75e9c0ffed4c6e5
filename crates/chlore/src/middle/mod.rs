//! Improves the graph, and works out where each cell and register can be kept.

mod dispatch;
mod facts;
mod functions;
mod inline;
mod peephole;
mod registers;
mod summary;
mod tidy;
mod walk;

use crate::graph::Graph;
pub(crate) use facts::Facts;
pub(crate) use functions::Function;
pub(crate) use summary::Net;

/// Each round copies routines that no longer call any other into their callers.
const INLINING_ROUNDS: usize = 4;

pub(crate) fn prepare(graph: &mut Graph) -> Facts {
    tidy::tidy(graph);
    let mut inliner = inline::Inliner::new(graph);
    for _ in 0..INLINING_ROUNDS {
        if !inliner.round(graph) {
            break;
        }
        tidy::tidy(graph);
    }
    dispatch::resolve_computed_jumps(graph);
    dispatch::separate_main(graph);
    Facts::gather(graph)
}
