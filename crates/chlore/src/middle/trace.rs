//! Makes a program report each statement that it runs.
//!
//! A statement reports once it has run. One that jumps cannot, so it reports first, and leaves out
//! the cell that it is about to pop.

use tercet_source::{Place, Span};

use crate::fault::Fault;
use crate::graph::{Exit, Graph, Op};

/// Adds the reports to a graph that is as it was lowered. Returns the statements, by their numbers.
pub(crate) fn instrument(graph: &mut Graph) -> Vec<Span> {
    let is_built_in: Vec<_> = graph.blocks.iter().map(|block| block.is_built_in).collect();
    let mut statements = Vec::new();
    let mut report = |place: Place, popped: u32| {
        statements.push(graph.places.spans([place])[0]);
        (Op::Trace { statement: statements.len() as u32 - 1, popped }, place)
    };
    for block in graph.blocks.iter_mut().filter(|block| !block.is_built_in) {
        let exit_is_statement =
            !matches!(block.exit, Exit::Goto(_) | Exit::Fault(Fault::RanOffTheEnd));
        let mut ops = Vec::new();
        let mut follows_library_routine = false;
        for statement in block.ops.chunk_by(|first, second| first.1 == second.1) {
            let (op, place) = statement[0];
            // A library routine has no statements to report, so its call can show its results.
            let jumps = matches!(op, Op::CallAt) && !follows_library_routine;
            if jumps {
                ops.push(report(place, 1));
            }
            ops.extend(statement);
            // `hlt` pushes its status.
            let is_part_of_exit = exit_is_statement && place == block.exit_place;
            if !jumps && !is_part_of_exit {
                ops.push(report(place, 0));
            }
            follows_library_routine =
                matches!(op, Op::Address(label) if is_built_in[label.index()]);
        }
        if exit_is_statement {
            // An `if` shows the cell that decides it.
            let popped = if matches!(block.exit, Exit::Branch(_)) { 0 } else { block.exit.pops() };
            ops.push(report(block.exit_place, popped));
        }
        block.ops = ops;
    }
    statements
}
