//! The passes over a region's SSA graph.

mod algebra;
mod branches;
mod division;
mod hoist;
mod isolate;
mod simplify;
mod sink;
mod strength;
mod tidy;

pub(super) use self::isolate::isolate;
use super::loops::Loops;
use super::ssa::Graph;

/// Afterwards the blocks are in their final order, and only a plain jump leads to a join.
pub(super) fn optimise(graph: &mut Graph) -> Loops {
    tidy::tidy(graph);
    simplify::simplify(graph, simplify::Divisions::Keep);
    tidy::tidy(graph);
    if branches::convert_to_selects(graph) | branches::thread_known_tests(graph) {
        tidy::tidy(graph);
    }
    simplify::simplify(graph, simplify::Divisions::Expand);
    branches::split_compound_tests(graph);
    tidy::tidy(graph);
    sink::sink(graph);
    branches::split_critical_edges(graph);
    graph.reorder(&graph.loops().order);
    let loops = graph.loops();
    hoist::hoist(graph, &loops);
    strength::reduce(graph, &loops);
    loops
}
