//! Within one block, turns what is computed at run time into what is known: a pushed label and a
//! `call` into a direct call, `pushsp`-relative indexes into distances from the top, and `invoke`
//! into a library routine.

use tercet_source::Place;

use crate::graph::{Arithmetic, BlockId, Exit, Graph, Op};
use crate::library::{STDLIB_ID, format_arity, native};

/// The farthest below the top that a cell is reached directly.
const FARTHEST: i64 = 30;

#[derive(Clone, Copy, Default)]
enum Known {
    #[default]
    Nothing,
    Number(i64),
    Address(BlockId),
    /// The depth at which `height` was 0, plus this.
    Depth(i64),
}

#[derive(Default)]
struct Rewriter {
    ops: Vec<(Op, Place)>,
    /// The top of the stack.
    cells: Vec<Known>,
    height: i64,
    registers: [Known; 8],
}

pub(super) fn rewrite(graph: &mut Graph, id: BlockId) {
    let mut rewriter = Rewriter::default();
    let ops = std::mem::take(&mut graph[id].ops);
    let is_pop = |op: Op| matches!(op, Op::Pop | Op::Grow);
    for run in ops.chunk_by(|&(first, _), &(second, _)| is_pop(first) && is_pop(second)) {
        match run {
            &[(op, place)] if !is_pop(op) => rewriter.rewrite(graph, op, place),
            _ => rewriter.pops(run),
        }
    }
    let block = &mut graph[id];
    if let (Exit::JumpAt, Known::Address(target)) = (&block.exit, rewriter.peek(0)) {
        rewriter.discard(block.exit_place);
        block.exit = Exit::Goto(target);
    }
    block.ops = rewriter.ops;
}

impl Rewriter {
    fn rewrite(&mut self, graph: &Graph, op: Op, place: Place) {
        let string =
            |known| if let Known::Number(address) = known { graph.string(address) } else { None };
        let (operands, op) = match (op, self.peek(0)) {
            (Op::CallAt, Known::Address(callee)) => (1, Op::Call(callee)),
            (Op::PickAt | Op::PokeAt | Op::RollAt, Known::Depth(index)) => {
                match (op, self.height.saturating_sub(index) - 2) {
                    (Op::PickAt, below @ 0..=FARTHEST) => (1, Op::Pick(below as u32)),
                    (Op::RollAt, below @ 0..=FARTHEST) => (1, Op::Roll(below as u32)),
                    (Op::PokeAt, below @ 1..=FARTHEST) => (1, Op::Poke(below as u32 - 1)),
                    _ => (0, op),
                }
            }
            (Op::Invoke, name) if string(self.peek(1)) == Some(STDLIB_ID.as_bytes()) => {
                match string(name).and_then(native) {
                    Some(native) => (
                        2,
                        Op::Native(
                            native,
                            native.effect.map(|(pops, pushes)| (pops.into(), pushes.into())),
                        ),
                    ),
                    None => (0, op),
                }
            }
            (Op::Native(native, None), format) => {
                let arity =
                    string(format).map(format_arity).filter(|&arity| arity < FARTHEST as usize);
                (0, Op::Native(native, arity.map(|arity| (arity as u32 + 1, 0))))
            }
            _ => (0, op),
        };
        (0..operands).for_each(|_| self.discard(place));
        self.append(op, place);
    }

    /// A run of `decsp` and `incsp`: a cell that is popped and grown again keeps its value.
    fn pops(&mut self, run: &[(Op, Place)]) {
        let mut popped = Vec::new();
        for &(op, place) in run {
            match op {
                Op::Pop => popped.push(place),
                _ => match popped.pop() {
                    // The cell must still have been there.
                    Some(place) if popped.len() as i64 <= FARTHEST => {
                        self.append(Op::Pick(popped.len() as u32), place);
                        self.append(Op::Pop, place);
                    }
                    Some(_) => {}
                    None => self.append(Op::Push(0), place),
                },
            }
        }
        popped.into_iter().for_each(|place| self.append(Op::Pop, place));
    }

    /// Pops a known value, by not pushing it if that is possible.
    fn discard(&mut self, place: Place) {
        let was_just_pushed = matches!(self.ops.last(), Some((Op::Push(_) | Op::Address(_), _)));
        self.append(Op::Pop, place);
        if was_just_pushed {
            self.ops.truncate(self.ops.len() - 2);
        }
    }

    fn peek(&self, below: usize) -> Known {
        self.cells.iter().rev().nth(below).copied().unwrap_or_default()
    }

    fn append(&mut self, op: Op, place: Place) {
        self.ops.push((op, place));
        let effect = op.effect();
        let mut operands: Vec<_> =
            (0..effect.needs as usize).rev().map(|below| self.peek(below)).collect();
        self.cells.truncate(self.cells.len().saturating_sub(operands.len()));
        match op {
            Op::Push(number) => operands.push(Known::Number(number)),
            Op::Address(block) => operands.push(Known::Address(block)),
            Op::Depth => operands.push(Known::Depth(self.height)),
            Op::Get(register) => operands.push(self.registers[usize::from(register)]),
            Op::Set(register) => self.registers[usize::from(register)] = operands.remove(0),
            Op::Pick(_) => operands.push(operands[0]),
            Op::Poke(_) => _ = operands.swap_remove(0),
            Op::Roll(_) => operands.rotate_left(1),
            // A depth may not fit a narrower type, and an index below 0 needs its sign.
            Op::Arithmetic(operation, kind) if kind.bytes >= 4 && kind.signed => {
                let is_small = |number: i64| number.unsigned_abs() < 1 << 20;
                operands = vec![match (operation, operands[1], operands[0]) {
                    (Arithmetic::Add, Known::Number(x), Known::Number(y)) => {
                        Known::Number(kind.narrow(x.wrapping_add(y)))
                    }
                    (Arithmetic::Sub, Known::Number(x), Known::Number(y)) => {
                        Known::Number(kind.narrow(x.wrapping_sub(y)))
                    }
                    (Arithmetic::Add, Known::Depth(x), Known::Number(y))
                        if is_small(x) && is_small(y) =>
                    {
                        Known::Depth(x + y)
                    }
                    (Arithmetic::Add, Known::Number(x), Known::Depth(y))
                        if is_small(x) && is_small(y) =>
                    {
                        Known::Depth(x + y)
                    }
                    (Arithmetic::Sub, Known::Depth(x), Known::Number(y))
                        if is_small(x) && is_small(y) =>
                    {
                        Known::Depth(x - y)
                    }
                    _ => Known::Nothing,
                }];
            }
            _ => operands = vec![Known::Nothing; effect.leaves as usize],
        }
        if matches!(op, Op::Native(..)) {
            self.registers[0] = Known::Nothing;
        }
        if effect.varies {
            self.registers = Default::default();
        }
        if effect.roams && !matches!(op, Op::PickAt) {
            self.cells.clear();
        }
        self.cells.extend(operands);
        self.height += i64::from(effect.net());
    }
}
