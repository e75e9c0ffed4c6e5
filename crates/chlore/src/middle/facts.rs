//! How the stack looks at the start of each block.
//!
//! The top few cells are in locals and the rest in memory. Any choice of "few" would be correct,
//! since each edge stores or loads the difference; a good choice makes that difference nothing.

use petgraph::unionfind::UnionFind;

use super::functions::{Function, form_functions};
use super::registers::Registers;
use super::summary::{Net, Summary, summarize};
use super::walk::{Worklist, postorder, solve_backwards};
use crate::graph::{BlockId, Exit, Graph, Op};

/// The most cells that cross an edge in locals, and the most that a function returns.
const MOST_CARRIED: u32 = 16;
const MOST_RESULTS: u32 = 6;
/// Heights stay this small, so that the address that they count from is never far from the stack.
const GREATEST_HEIGHT: i32 = 64;

/// What the functions that a block is in return.
#[derive(Clone, Copy, Default)]
pub(crate) struct Results {
    /// The top of the stack, as callers cannot know it.
    pub top: bool,
    pub cells: u32,
}

/// Each list has an entry for each block.
pub(crate) struct Facts {
    pub summaries: Vec<Summary>,
    /// How far the top is above the address in the `top` local, in cells. Where every path
    /// agrees on it, that local never changes.
    pub heights: Vec<i32>,
    /// How many cells are in locals.
    pub carried: Vec<u32>,
    /// How many cells there are at least, which spares most checks for underflow.
    pub floors: Vec<u32>,
    pub results: Vec<Results>,
    pub registers: Registers,
    pub functions: Vec<Function>,
}

impl Facts {
    pub(super) fn gather(graph: &Graph) -> Self {
        let order = postorder(graph);
        let summaries = summarize(graph, &order);
        let results = results(graph, &order, &summaries);
        let (heights, exit_heights) = heights(graph, &order, &summaries);
        let is_level =
            |from: BlockId, to: BlockId| exit_heights[from.index()] == heights[to.index()];
        Self {
            carried: carried(graph, &order, &summaries, &results, is_level),
            floors: floors(graph, &order, &summaries),
            registers: Registers::new(graph, &order, &summaries),
            functions: form_functions(graph),
            summaries,
            heights,
            results,
        }
    }
}

/// Blocks that jump to each other may end up in a tail call, so they must return alike.
fn results(graph: &Graph, order: &[BlockId], summaries: &[Summary]) -> Vec<Results> {
    let mut families = UnionFind::<u32>::new(graph.blocks.len());
    for &id in order {
        graph[id].exit.targets().iter().for_each(|target| _ = families.union(id.0, target.0));
    }
    let family = families.into_labeling();
    let mut results = vec![Results::default(); graph.blocks.len()];
    for callee in order.iter().flat_map(|&id| graph[id].callees()) {
        let (summary, shared) =
            (summaries[callee.index()], &mut results[family[callee.index()] as usize]);
        shared.top |= summary.net == Net::Varies;
        shared.cells =
            shared.cells.max(summary.window().map_or(0, |(_, leaves)| leaves.min(MOST_RESULTS)));
    }
    family.iter().map(|&family| results[family as usize]).collect()
}

/// The height at the start and at the end of each block. The first path to reach a block decides.
fn heights(graph: &Graph, order: &[BlockId], summaries: &[Summary]) -> (Vec<i32>, Vec<i32>) {
    let (mut starts, mut ends) = (vec![None; graph.blocks.len()], vec![0; graph.blocks.len()]);
    for &id in order.iter().rev() {
        let step = |height: i32, &(op, _): &(Op, _)| match Summary::of(op, summaries).net {
            Net::Fixed(net) => height.wrapping_add(net),
            _ => 0,
        };
        let end = graph[id]
            .ops
            .iter()
            .fold(*starts[id.index()].get_or_insert(0), step)
            .wrapping_sub(graph[id].exit.pops() as i32);
        ends[id.index()] = end;
        for target in graph[id].exit.targets() {
            starts[target.index()].get_or_insert(
                if (-GREATEST_HEIGHT..GREATEST_HEIGHT).contains(&end) { end } else { 0 },
            );
        }
    }
    (starts.into_iter().map(Option::unwrap_or_default).collect(), ends)
}

/// A cell is carried if it is going to be used before the stack must be in memory anyway. That is
/// not asked across an edge that changes the height: a loop that pops would want every cell.
fn carried(
    graph: &Graph,
    order: &[BlockId],
    summaries: &[Summary],
    results: &[Results],
    is_level: impl Fn(BlockId, BlockId) -> bool,
) -> Vec<u32> {
    solve_backwards(graph, order, |id, carried: &[u32]| {
        let block = &graph[id];
        let level = block.exit.targets().iter().filter(|&&target| is_level(id, target));
        let after = match block.exit {
            Exit::Return => results[id.index()].cells,
            _ => level.map(|target| carried[target.index()]).max().unwrap_or(0),
        };
        let before = |wanted: u32, &(op, _): &(Op, _)| {
            let needs =
                if let Op::Call(callee) = op { carried[callee.index()] } else { op.effect().needs };
            let window = match op {
                Op::Spill(cells) => return wanted.min(cells),
                Op::PickFar | Op::PokeFar => Some((needs, op.effect().leaves)),
                _ => Summary::of(op, summaries).window(),
            };
            match window {
                Some((takes, leaves)) if wanted > leaves => needs.max(takes + wanted - leaves),
                _ => needs,
            }
        };
        block.ops.iter().rev().fold(after + block.exit.pops(), before).min(MOST_CARRIED)
    })
}

/// The least depth after an operation, given the least before it.
fn floor_after(op: Op, floor: u32, summaries: &[Summary]) -> u32 {
    match Summary::of(op, summaries).net {
        Net::Fixed(net) => floor.max(op.effect().needs).saturating_add_signed(net),
        _ => 0,
    }
}

/// How many cells there are at least when each block is left.
pub(super) fn floors_at_exits(graph: &Graph, order: &[BlockId]) -> Vec<u32> {
    let summaries = summarize(graph, order);
    let mut floors = floors(graph, order, &summaries);
    for &id in order {
        let floor = &mut floors[id.index()];
        for &(op, _) in &graph[id].ops {
            *floor = floor_after(op, *floor, &summaries);
        }
        *floor = floor.saturating_sub(graph[id].exit.pops());
    }
    floors
}

/// How many cells there are at least when each block is entered.
pub(super) fn floors(graph: &Graph, order: &[BlockId], summaries: &[Summary]) -> Vec<u32> {
    const UNREACHED: u32 = u32::MAX;
    let (mut floors, mut changes) =
        (vec![UNREACHED; graph.blocks.len()], vec![0; graph.blocks.len()]);
    floors[graph.entry.index()] = 0;
    let mut worklist = Worklist::new(graph, order.iter().rev().copied());
    while let Some(id) = worklist.next() {
        let mut floor = floors[id.index()];
        if floor == UNREACHED {
            continue;
        }
        let mut lower = |target: BlockId, floor: u32| {
            if floor < floors[target.index()] {
                changes[target.index()] += 1;
                // A loop that pops would otherwise be followed down one cell at a time.
                floors[target.index()] =
                    if changes[target.index()] > 4 { floor.min(8) } else { floor };
                worklist.add(target);
            }
        };
        for &(op, _) in &graph[id].ops {
            if let Op::Call(callee) = op {
                lower(callee, floor);
            }
            floor = floor_after(op, floor, summaries).min(UNREACHED - 1);
        }
        graph[id]
            .exit
            .targets()
            .iter()
            .for_each(|&target| lower(target, floor.saturating_sub(graph[id].exit.pops())));
    }
    floors
}
