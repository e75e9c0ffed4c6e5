//! Loops that load what the trip before has stored, as in `row[k] = f(row[k - 1])`.
//!
//! Waiting for the store would be the slowest part of the trip. So the value is also kept in an
//! extra cell, just under those that the loop uses, and the load reads that.

use super::guard::Calculation;
use super::plan::Steps;
use super::trip::{Access, Trip};
use crate::graph::{Arithmetic, Block, Graph, Op};
use crate::middle::loops::Loop;

/// Rewrites a loop that has taken its shortcuts, if it is of that kind. Returns what must run first.
pub(super) fn forward(
    graph: &mut Graph,
    copy: &Loop,
    trip: &Trip,
    steps: &Steps,
) -> Option<Vec<Op>> {
    if !trip.always_stores || !copy.blocks.iter().all(|&id| is_blind_to_extra_cell(&graph[id])) {
        return None;
    }
    let store = trip.stores.first()?;
    let target = store.exact_pointer()?;
    let is_alike = |other: &Access| other.kind.bytes == store.kind.bytes;
    if !trip.stores.iter().all(|other| is_alike(other) && other.exact_pointer() == Some(target)) {
        return None;
    }
    let step = steps.exactly_of(target)?;
    let source = target - &step;
    let is_forwarded = |load: &&Access| {
        is_alike(load) && !load.may_follow_store && load.exact_pointer() == Some(&source)
    };
    let load = trip.loads.iter().find(is_forwarded)?;

    // Later operations are replaced first, which leaves the earlier ones where they are.
    let mut accesses: Vec<_> = trip.stores.iter().chain([load]).collect();
    accesses.sort_by_key(|access| std::cmp::Reverse(access.at));
    for access in accesses {
        let (position, index) = access.at;
        let ops = &mut graph[copy.blocks[position]].ops;
        let (op, place) = ops[index];
        let replacement = match op {
            Op::LoadUnchecked(_) => {
                // Adding nothing narrows the value, as loading it would.
                vec![
                    Op::Pop,
                    Op::Pick(access.cells - 1),
                    Op::Push(0),
                    Op::Arithmetic(Arithmetic::Add, load.kind),
                ]
            }
            _ => vec![Op::Pick(1), Op::Poke(access.cells), op],
        };
        ops.splice(index..=index, replacement.into_iter().map(|op| (op, place)));
    }
    copy.run_at_exits(graph, |position| vec![Op::Roll(trip.cells_after(position)), Op::Pop]);

    let mut first = Calculation::new(trip, false);
    first.push(&source);
    first.op(Op::LoadUnchecked(load.kind));
    first.ops.extend((0..trip.window).map(|_| Op::Roll(trip.window)));
    Some(first.ops)
}

/// Whether a block neither counts cells nor can fault, which would show them.
fn is_blind_to_extra_cell(block: &Block) -> bool {
    block.ops.iter().enumerate().all(|(index, &(op, _))| match op {
        // `pushl N swap reml`
        Op::Arithmetic(Arithmetic::Div | Arithmetic::Rem, kind) => {
            matches!(block.ops[..index], [.., (Op::Push(divisor), _), (Op::Roll(1), _)] if kind.narrow(divisor) != 0)
        }
        Op::Arithmetic(..) | Op::Compare(_) | Op::Select | Op::Offset(_) => true,
        Op::Push(_) | Op::Get(_) | Op::Set(_) => true,
        Op::Pick(_) | Op::Poke(_) | Op::Roll(_) | Op::Pop | Op::Need(_) => true,
        Op::LoadUnchecked(_) | Op::StoreUnchecked(_) => true,
        _ => false,
    })
}
