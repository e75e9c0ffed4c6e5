//! What each instruction does, specialised at compile time so that a step costs one indirect call.

use std::hint::select_unpredictable;

use super::code::{Code, Flag, Reach, Shape, Width, decode};
use super::player::Player;
use super::storage::{Cell, Number, Queue};
use crate::fast::addresses::{Limit, add, decrement, increment, subtract};
use crate::{Opcode, PSpace, Settings};

/// What a handler needs besides the core and its player.
pub(super) struct Machine<'a> {
    settings: Settings,
    read_limit: Limit,
    write_limit: Limit,
    pspace: &'a mut PSpace,
}

impl<'a> Machine<'a> {
    pub(super) fn new(settings: &Settings, pspace: &'a mut PSpace) -> Self {
        let [read_limit, write_limit] = [settings.read_limit, settings.write_limit].map(Limit::new);
        Self { settings: *settings, read_limit, write_limit, pspace }
    }
}

pub(super) fn specialised<N: Number, const SHAPE: usize, const LIMITS: bool>(
    core: &mut N::Core,
    player: &mut Player<N>,
    machine: &mut Machine,
    pc: u32,
) -> bool {
    Step { core, machine, player, pc }.execute::<LIMITS>(const { Shape::numbered(SHAPE) })
}

pub(super) fn general<N: Number>(
    core: &mut N::Core,
    player: &mut Player<N>,
    machine: &mut Machine,
    pc: u32,
) -> bool {
    let (shape, limits) = (
        Shape::of(decode(N::cell(core, pc), pc, machine.settings.core_size)),
        machine.settings.has_limits(),
    );
    let step = Step { core, machine, player, pc };
    if limits { step.execute::<true>(shape) } else { step.execute::<false>(shape) }
}

struct Step<'a, 'm, N: Number> {
    core: &'a mut N::Core,
    machine: &'a mut Machine<'m>,
    player: &'a mut Player<N>,
    pc: u32,
}

impl<N: Number> Step<'_, '_, N> {
    /// Reads the parts one by one, as they are written: a wider load would wait for the stores.
    #[inline(always)]
    fn copy(&mut self, address: u32) -> Cell<u32> {
        let &mut ([a, b], code) = N::cell(self.core, address);
        ([a.into(), b.into()], code)
    }

    /// Returns the operand's read address, its write address and a copy of its cell.
    #[inline(always)]
    fn evaluate<const LIMITS: bool>(
        &mut self,
        reach: Reach,
        direct: u32,
        field: usize,
    ) -> (u32, u32, Cell<u32>) {
        let (pc, size) = (self.pc, self.machine.settings.core_size);
        let Machine { read_limit, write_limit, .. } = *self.machine;
        if reach == Reach::Immediate {
            return (pc, pc, self.copy(pc));
        }
        let fold =
            |address, limit: Limit| if LIMITS { limit.fold(address, pc, size) } else { address };
        let pointer = fold(direct, if reach.changes_pointer() { write_limit } else { read_limit });
        if reach == Reach::Direct {
            return (pointer, fold(direct, write_limit), self.copy(pointer));
        }
        let mut further: u32 = N::cell(self.core, pointer).0[field].into();
        if reach == Reach::Decrement {
            further = decrement(further, size);
            N::cell(self.core, pointer).0[field] = N::new(further);
        }
        let read_at = fold(further, read_limit);
        let copy = self.copy(read_at);
        if reach == Reach::Increment {
            N::cell(self.core, pointer).0[field] = N::new(increment(further, size));
        }
        let unfolded =
            if LIMITS { add(direct, subtract(further, pointer, size), size) } else { further };
        (read_at, fold(unfolded, write_limit), copy)
    }

    #[inline(always)]
    fn execute<const LIMITS: bool>(mut self, shape: Shape) -> bool {
        let Shape { opcode, width, reaches: [a_reach, b_reach] } = shape;
        let (size, fetched) = (self.machine.settings.core_size, self.copy(self.pc));
        let code = Code::of(&fetched);
        let (jump, _, a) =
            self.evaluate::<LIMITS>(a_reach, fetched.0[0], code.flag(Flag::APointer));
        let (b_at, write_at, mut b) =
            self.evaluate::<LIMITS>(b_reach, fetched.0[1], code.flag(Flag::BPointer));
        if a_reach.changes_pointer() && b_reach == Reach::Immediate && code.flag(Flag::Stale) == 1 {
            b = fetched;
        }

        let source = if width == Width::Whole { 0 } else { code.flag(Flag::Source) };
        let target = if width == Width::One { code.flag(Flag::Target) } else { 0 };
        let pick = |([a, b], _): Cell<u32>, field| select_unpredictable(field == 0, a, b);
        let (a1, a2) =
            (subtract(pick(a, source), jump, size), subtract(pick(a, source ^ 1), jump, size));
        let (b1, b2) = (pick(b, target), b.0[1]);
        // A field of the B operand, as Redcode sees it and as the written cell would hold it.
        let relative = |field| subtract(field, b_at, size);
        let written = |number| add(number, write_at, size);
        let moved = |field| if LIMITS { written(relative(field)) } else { field };
        let Player { warrior, queue, .. } = self.player;
        macro_rules! all {
            (|$a:pat_param, $b:pat_param| $test:expr) => {{
                let test = |$a: u32, $b: u32| $test;
                test(a1, b1) & (width == Width::One || test(a2, b2))
            }};
        }
        macro_rules! write_fields {
            (|$a:pat_param, $b:pat_param, $old:pat_param| $result:expr) => {{
                let result = |$a: u32, $b: u32, $old: u32| N::new($result);
                let (cell, _) = N::cell(self.core, write_at);
                cell[target] = result(a1, b1, cell[target].into());
                if width != Width::One {
                    cell[1] = result(a2, b2, cell[1].into());
                }
            }};
        }
        match opcode {
            Opcode::Mov if width == Width::Whole => {
                let back = subtract(jump, write_at, size);
                let field = |index: usize| N::new(subtract(a.0[index], back, size));
                *N::cell(self.core, write_at) = ([field(0), field(1)], a.1);
            }
            Opcode::Mov => write_fields!(|a, _, _| written(a)),
            Opcode::Add => write_fields!(|a, b, _| add(moved(b), a, size)),
            Opcode::Sub => write_fields!(|a, b, _| subtract(moved(b), a, size)),
            Opcode::Mul => write_fields!(|a, b, _| {
                written((u64::from(relative(b)) * u64::from(a) % u64::from(size)) as u32)
            }),
            Opcode::Div => {
                write_fields!(|a, b, old| relative(b).checked_div(a).map_or(old, written))
            }
            Opcode::Mod => {
                write_fields!(|a, b, old| relative(b).checked_rem(a).map_or(old, written))
            }
            Opcode::Djn => write_fields!(|_, _, old| decrement(old, size)),
            Opcode::Ldp => write_fields!(|a, _, _| written(self.machine.pspace.get(*warrior, a))),
            Opcode::Stp => self.machine.pspace.set(*warrior, relative(b1), a1),
            _ => {}
        }
        let next = increment(self.pc, size);
        let jump_if = |taken| select_unpredictable(taken, jump, next);
        let skip_if = |taken| add(next, u32::from(taken), size);
        let equal = all!(|a, b| a == relative(b)) & (width != Width::Whole || a.1 == b.1);
        let successor = match opcode {
            Opcode::Dat => None,
            Opcode::Div | Opcode::Mod if !all!(|a, _| a != 0) => None,
            Opcode::Jmp => Some(jump),
            Opcode::Jmz => Some(jump_if(all!(|_, b| b == b_at))),
            Opcode::Jmn => Some(jump_if(!all!(|_, b| b == b_at))),
            Opcode::Djn => Some(jump_if(!all!(|_, b| size > 1 && decrement(b, size) == b_at))),
            Opcode::Seq => Some(skip_if(equal)),
            Opcode::Sne => Some(skip_if(!equal)),
            Opcode::Slt => Some(skip_if(all!(|a, b| a < relative(b)))),
            _ => Some(next),
        };
        match successor {
            Some(address) => queue.push(address),
            None if queue.len() == 0 => return false,
            None => {}
        }
        if opcode == Opcode::Spl {
            queue.push_if(queue.len() < self.machine.settings.processes, jump);
        }
        let pc = queue.pop();
        self.player.fetch(self.core, pc);
        true
    }
}
