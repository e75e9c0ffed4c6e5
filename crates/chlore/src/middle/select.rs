//! Replaces an `if` whose arms only compute a little by computing both, and selecting. A branch on
//! data, as in a minimum or a maximum, is often mispredicted; a selection never is.
//!
//! Each arm is run on symbols. For `if (over over ls) swap`, one arm leaves `b a` and the other
//! `a b`, so the result is `select(b, a) select(a, b)`.

use std::rc::Rc;

use super::facts::floors_at_exits;
use super::tidy::tidy;
use super::walk::postorder;
use crate::graph::{Arithmetic, BlockId, Exit, Graph, Op};

/// The most operations in an arm, and the most cells that it may reach.
const LONGEST_ARM: usize = 48;
const DEEPEST_REACH: u32 = 12;
/// The most computations and selections that replace one branch.
const MOST_WORK: usize = 7;
/// Each round converts an `if` whose arms have no `if` left in them.
const ROUNDS: usize = 3;

/// A value, in terms of how things were before the `if`.
enum Term {
    /// The cell this far below the top.
    Cell(u32),
    /// An operation that gives one result, and its operands, the top last.
    Result(Op, Vec<Rc<Term>>),
}

impl Term {
    fn work(&self) -> usize {
        match self {
            Self::Result(_, operands) if !operands.is_empty() => {
                1 + operands.iter().map(|operand| operand.work()).sum::<usize>()
            }
            _ => 0,
        }
    }

    /// Appends the operations that push it, with this many cells above the old ones.
    fn push(&self, above: u32, ops: &mut Vec<Op>) {
        match self {
            Self::Cell(below) => ops.push(Op::Pick(above + below)),
            Self::Result(op, operands) => {
                for (index, operand) in (0..).zip(operands) {
                    operand.push(above + index, ops);
                }
                ops.push(*op);
            }
        }
    }
}

/// The cells that the arms reach, the top last, and the registers.
#[derive(Clone)]
struct Values {
    cells: Vec<Rc<Term>>,
    registers: [Rc<Term>; 8],
}

impl Values {
    fn before(reach: u32) -> Self {
        Self {
            cells: (0..reach).rev().map(|below| Rc::new(Term::Cell(below))).collect(),
            registers: std::array::from_fn(|index| {
                Rc::new(Term::Result(Op::Get(index as u8), Vec::new()))
            }),
        }
    }

    /// The values after an arm, unless it may fault, has an effect or does too much.
    fn after(&self, arm: &[Op]) -> Option<Self> {
        let Self { mut cells, mut registers } = self.clone();
        for &op in arm {
            let first = cells.len() - op.effect().needs as usize;
            match op {
                Op::Arithmetic(Arithmetic::Div | Arithmetic::Rem, _) => return None,
                Op::Push(_) | Op::Address(_) | Op::Arithmetic(..) | Op::Compare(_) | Op::Select => {
                    let result = Term::Result(op, cells.split_off(first));
                    if result.work() > MOST_WORK {
                        return None;
                    }
                    cells.push(Rc::new(result));
                }
                Op::Get(register) => cells.push(Rc::clone(&registers[usize::from(register)])),
                Op::Set(register) => registers[usize::from(register)] = cells.pop()?,
                Op::Pick(_) => cells.push(Rc::clone(&cells[first])),
                Op::Poke(_) => cells[first] = cells.pop()?,
                Op::Roll(_) => cells[first..].rotate_left(1),
                Op::Pop => cells.truncate(first),
                Op::Need(_) => {}
                _ => return None,
            }
        }
        Some(Self { cells, registers })
    }
}

/// A selection needs cells of its own, so there is none where the stack is known to be `deepest` or more.
pub(super) fn convert_branches(graph: &mut Graph, deepest: u32) {
    for _ in 0..ROUNDS {
        let order = postorder(graph);
        let floors = floors_at_exits(graph, &order);
        let mut has_converted = false;
        for id in order.into_iter().filter(|id| floors[id.index()] < deepest) {
            let Some((arms, join)) = diamond(graph, id) else { continue };
            let Some(ops) = selection(&arms, floors[id.index()]) else { continue };
            let block = &mut graph[id];
            block.ops.extend(ops.into_iter().map(|op| (op, block.exit_place)));
            block.exit = Exit::Goto(join);
            has_converted = true;
        }
        if !has_converted {
            break;
        }
        tidy(graph);
    }
}

/// If a block ends in a branch to two short arms that meet again: the arms, and where they meet.
fn diamond(graph: &Graph, id: BlockId) -> Option<([Vec<Op>; 2], BlockId)> {
    let Exit::Branch([then, otherwise]) = graph[id].exit else { return None };
    let next = |arm: BlockId| match graph[arm].exit {
        Exit::Goto(next) if graph[arm].ops.len() <= LONGEST_ARM => Some(next),
        _ => None,
    };
    let ops = |arm: BlockId| graph[arm].ops.iter().map(|&(op, _)| op).collect();
    match (next(then), next(otherwise)) {
        (Some(join), other) if other == Some(join) => Some(([ops(then), ops(otherwise)], join)),
        (Some(join), _) if join == otherwise => Some(([ops(then), Vec::new()], join)),
        (_, Some(join)) if join == then => Some(([Vec::new(), ops(otherwise)], join)),
        _ => None,
    }
}

/// How many of the cells that are there before an arm it uses.
fn reach(arm: &[Op]) -> u32 {
    let mut height = 0;
    let mut reach = 0;
    for op in arm {
        reach = reach.max(op.effect().needs as i32 - height);
        height += op.effect().net();
    }
    reach as u32
}

/// The operations that pop a flag and do the work of one arm or the other. `floor` is how many
/// cells are sure to be under the flag, since an arm that is not taken must not underflow.
fn selection(arms: &[Vec<Op>; 2], floor: u32) -> Option<Vec<Op>> {
    let reach = reach(&arms[0]).max(reach(&arms[1]));
    if reach > floor.min(DEEPEST_REACH) {
        return None;
    }
    let before = Values::before(reach);
    let then = before.after(&arms[0])?;
    let otherwise = before.after(&arms[1])?;
    if then.cells.len() != otherwise.cells.len() || then.cells.len() > DEEPEST_REACH as usize {
        return None;
    }
    let mut results: Vec<_> = then.cells.iter().zip(&otherwise.cells).collect();
    let mut written = Vec::new();
    for (register, old) in before.registers.iter().enumerate() {
        let (first, second) = (&then.registers[register], &otherwise.registers[register]);
        if !Rc::ptr_eq(first, old) || !Rc::ptr_eq(second, old) {
            results.push((first, second));
            written.push(register as u8);
        }
    }

    let mut ops = vec![Op::Need(1)];
    let mut work = 0;
    for (pushed, (first, second)) in (0..).zip(results) {
        second.push(pushed + 1, &mut ops);
        if !Rc::ptr_eq(first, second) {
            first.push(pushed + 2, &mut ops);
            ops.extend([Op::Pick(pushed + 2), Op::Select]);
            work += 1 + first.work() + second.work();
        }
    }
    ops.extend(written.into_iter().rev().map(Op::Set));
    // The old cells and the flag are under the new cells.
    for _ in 0..=reach {
        ops.extend([Op::Roll(then.cells.len() as u32), Op::Pop]);
    }
    (work <= MOST_WORK).then_some(ops)
}
