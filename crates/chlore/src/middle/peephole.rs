//! Within one block, turns what is computed at run time into what is known: a pushed label and a
//! `call` into a direct call, an index from the bottom into a distance from the top, and `invoke`
//! into a library routine.

use tercet_source::Place;

use super::known::{FARTHEST, Known, State};
use super::summary::Summary;
use crate::graph::{BlockId, Exit, Graph, Op};
use crate::library::{STDLIB_ID, format_arity, native};

struct Rewriter<'a> {
    graph: &'a Graph,
    summaries: Option<&'a [Summary]>,
    state: State,
    ops: Vec<(Op, Place)>,
}

/// Rewrites a block of whose start nothing is known.
pub(super) fn rewrite(graph: &mut Graph, id: BlockId) {
    rewrite_from(graph, id, State::default(), None);
}

pub(super) fn rewrite_from(
    graph: &mut Graph,
    id: BlockId,
    state: State,
    summaries: Option<&[Summary]>,
) {
    let block = &graph[id];
    let mut rewriter =
        Rewriter { graph, summaries, state, ops: Vec::with_capacity(block.ops.len()) };
    let is_pop = |op: Op| matches!(op, Op::Pop | Op::Grow | Op::Trace { .. });
    for run in block.ops.chunk_by(|&(first, _), &(second, _)| is_pop(first) && is_pop(second)) {
        match run {
            &[(op, place)] if !is_pop(op) => rewriter.rewrite(op, place),
            _ => rewriter.pops(run),
        }
    }
    let target = match (&block.exit, rewriter.state.peek(0)) {
        (Exit::JumpAt, Known::Address(target)) => Some(target),
        (Exit::Dispatch(targets), Known::Address(label)) => Some(targets[graph.rank(label)]),
        (Exit::Branch(targets), Known::Number(flag)) => Some(targets[usize::from(flag == 0)]),
        _ => None,
    };
    if target.is_some() {
        rewriter.discard(block.exit_place);
    }
    graph[id].ops = rewriter.ops;
    if let Some(target) = target {
        graph[id].exit = Exit::Goto(target);
    }
}

/// What `copy`, `put` or `pcopy` does once its index is popped, if its cell is near the top.
pub(super) fn near_cell(op: Op, state: &State) -> Option<Op> {
    match (op, state.distance_to_indexed_cell()?) {
        (Op::PickAt, below @ 0..=FARTHEST) => Some(Op::Pick(below as u32)),
        (Op::RollAt, below @ 0..=FARTHEST) => Some(Op::Roll(below as u32)),
        (Op::PokeAt, below @ 1..=FARTHEST) => Some(Op::Poke(below as u32 - 1)),
        _ => None,
    }
}

impl<'a> Rewriter<'a> {
    /// The string constant that the cell this far below the top points into.
    fn string(&self, below: usize) -> Option<&'a [u8]> {
        let Known::Number(address) = self.state.peek(below) else { return None };
        self.graph.string(address)
    }

    fn rewrite(&mut self, op: Op, place: Place) {
        let (known_operands, op) = match (op, self.state.peek(0)) {
            (Op::CallAt, Known::Address(callee)) => (1, Op::Call(callee)),
            (Op::CheckTarget, Known::Address(_)) => return,
            (Op::PickAt | Op::PokeAt | Op::RollAt, _) => {
                near_cell(op, &self.state).map_or((0, op), |near| (1, near))
            }
            (Op::Get(register), _) => match self.state.register(register) {
                Known::Number(number) => (0, Op::Push(number)),
                _ => (0, op),
            },
            (Op::Invoke, _) if self.string(1) == Some(STDLIB_ID.as_bytes()) => {
                match self.string(0).and_then(native) {
                    Some(native) => {
                        let effect =
                            native.effect.map(|(pops, pushes)| (pops.into(), pushes.into()));
                        (2, Op::Native(native, effect))
                    }
                    None => (0, op),
                }
            }
            (Op::Native(native, None), _) => {
                let arity =
                    self.string(0).map(format_arity).filter(|&arity| arity < FARTHEST as usize);
                (0, Op::Native(native, arity.map(|arity| (arity as u32 + 1, 0))))
            }
            _ => (0, op),
        };
        for _ in 0..known_operands {
            self.discard(place);
        }
        self.append(op, place);
    }

    /// A run of `decsp` and `incsp`: a cell that is popped and grown again keeps its value. So the
    /// pops are put off until the end of the run.
    fn pops(&mut self, run: &[(Op, Place)]) {
        let mut popped = Vec::new();
        for &(op, place) in run {
            match op {
                Op::Pop => popped.push(place),
                Op::Trace { statement, popped: more } => {
                    self.append(Op::Trace { statement, popped: more + popped.len() as u32 }, place);
                }
                _ => match popped.pop() {
                    // The cell must still have been there.
                    Some(place) if popped.len() as i64 <= FARTHEST => {
                        self.append(Op::Need(popped.len() as u32 + 1), place);
                    }
                    Some(_) => {}
                    None => self.append(Op::Push(0), place),
                },
            }
        }
        for place in popped {
            self.append(Op::Pop, place);
        }
    }

    /// Pops a known value, by not pushing it if that is possible.
    fn discard(&mut self, place: Place) {
        let was_just_pushed = matches!(self.ops.last(), Some((Op::Push(_) | Op::Address(_), _)));
        self.append(Op::Pop, place);
        if was_just_pushed {
            self.ops.truncate(self.ops.len() - 2);
        }
    }

    fn append(&mut self, op: Op, place: Place) {
        self.ops.push((op, place));
        self.state.apply(op, self.summaries);
    }
}
