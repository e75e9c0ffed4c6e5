//! Improvements that both back ends gain from. Each pass takes time in proportion to the program.

mod cells;
mod globals;
mod inline;
mod loops;
mod outline;
mod prune;
mod select;
mod simplify;
#[cfg(test)]
mod tests;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::ir::{Function, FunctionId, Op, Program};

pub(crate) fn optimize(program: Program) -> Program {
    let mut program = prune::prune(program);
    let mut inliner = inline::Inliner::new(&program);
    for id in callees_first(&program).into_iter().flatten() {
        improve(&mut program.functions[id.index()]);
        while inliner.inline_into(&mut program, id) {
            improve(&mut program.functions[id.index()]);
        }
    }
    let mut program = prune::prune(program);
    globals::promote(&mut program);
    prune::prune(program)
}

/// What Cranelift does not do itself, and the x86 back end does with more knowledge.
pub(crate) fn prepare_for_wasm(program: &mut Program) {
    let mut allowance = loops::ALLOWANCE;
    for function in &mut program.functions {
        select::select_small_ifs(function);
        loops::speed_up(function, &mut allowance);
    }
    outline::cut_huge_functions(program);
}

fn improve(function: &mut Function) {
    cells::promote_slots(function);
    simplify::simplify(function);
    // An address that was only passed to an inlined frame is gone by now.
    if cells::promote_slots(function) {
        simplify::simplify(function);
    }
}

fn size(function: &Function) -> usize {
    function.blocks.iter().map(|block| 1 + block.instructions.len()).sum()
}

pub(crate) fn ops(function: &Function) -> impl Iterator<Item = &Op> {
    function.blocks.iter().flat_map(|block| &block.instructions).map(|instruction| &instruction.op)
}

fn callees(function: &Function) -> impl Iterator<Item = FunctionId> {
    ops(function).filter_map(|op| if let Op::Call(callee, _) = op { Some(*callee) } else { None })
}

/// The groups of functions that call each other, each after the groups that it calls.
fn callees_first(program: &Program) -> Vec<Vec<FunctionId>> {
    let mut graph = DiGraph::<(), ()>::new();
    program.functions.iter().for_each(|_| _ = graph.add_node(()));
    for (caller, function) in (0u32..).zip(&program.functions) {
        graph.extend_with_edges(callees(function).map(|callee| (caller, callee.0)));
    }
    let ids = |group: Vec<petgraph::graph::NodeIndex>| {
        group.iter().map(|node| FunctionId(node.index() as u32)).collect()
    };
    kosaraju_scc(&graph).into_iter().map(ids).collect()
}

/// Roughly how often each block runs. Blocks are in source order, so a jump backwards spans a loop.
fn frequencies(function: &Function) -> Vec<u64> {
    let mut last_latch = vec![None; function.blocks.len()];
    for (index, block) in function.blocks.iter().enumerate() {
        block
            .exit
            .targets()
            .iter()
            .filter(|target| target.index() <= index)
            .for_each(|target| last_latch[target.index()] = Some(index));
    }
    let (mut closing, mut depth) = (vec![0; function.blocks.len()], 0);
    let frequency = |(index, latch): (usize, Option<usize>)| {
        if let Some(latch) = latch {
            (closing[latch], depth) = (closing[latch] + 1, depth + 1);
        }
        let frequency = 8u64.pow(depth.min(6));
        depth -= closing[index];
        frequency
    };
    last_latch.into_iter().enumerate().map(frequency).collect()
}
