//! What each instruction does, specialised at compile time so that a step costs one indirect call.
//!
//! A handler is specialised on the operation and on how each operand is reached. Which fields it
//! uses is data: that keeps the handlers few, and spares the branch predictor.

use crate::instruction::Field;
use crate::{Dialect, Instruction, Mode, Modifier, Opcode, PSpace, Settings};

/// In place of an address: no process.
pub(super) const NOWHERE: u32 = u32::MAX;

/// Executes the cell at an address. Returns where the process goes on, and where a new one starts.
type Handler = fn(&mut [Cell], &mut Machine, u32) -> (u32, u32);

/// What a handler needs besides the core.
pub(super) struct Machine<'a> {
    pub settings: Settings,
    pub pspace: &'a mut PSpace,
    pub warrior: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell {
    fields: [u32; 2],
    /// The index in [`HANDLERS`], then the bits below, then [`Instruction::form`].
    code: u32,
}

const HANDLER_BITS: u32 = 10;
/// These four select a field: the A operand's pointer, the B operand's, the source, the target.
const A_POINTER: u32 = 10;
const B_POINTER: u32 = 11;
const SOURCE: u32 = 12;
const TARGET: u32 = 13;
const A_IMMEDIATE: u32 = 14;
const B_IMMEDIATE: u32 = 15;
/// The B operand is immediate and must not see what the A operand changes.
const STALE: u32 = 16;
const FORM: u32 = 17;

/// How an operand is reached. An immediate one is direct, at distance 0.
const DIRECT: u8 = 0;
const INDIRECT: u8 = 1;
const DECREMENT: u8 = 2;
const INCREMENT: u8 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Width {
    One,
    Both,
    Whole,
}

/// The operations that have handlers of their own. One general handler does all the others.
const OPERATIONS: [(Opcode, Width); 24] = {
    use Opcode::*;
    use Width::*;
    [
        (Mov, One),
        (Mov, Both),
        (Mov, Whole),
        (Add, One),
        (Add, Both),
        (Sub, One),
        (Sub, Both),
        (Jmz, One),
        (Jmz, Both),
        (Jmn, One),
        (Jmn, Both),
        (Djn, One),
        (Djn, Both),
        (Seq, One),
        (Seq, Both),
        (Seq, Whole),
        (Sne, One),
        (Sne, Both),
        (Sne, Whole),
        (Slt, One),
        (Spl, One),
        (Dat, One),
        (Jmp, One),
        (Nop, One),
    ]
};

/// The entries after the specialised ones.
const GENERAL: usize = OPERATIONS.len() * 16;
const LIMITED: usize = GENERAL + 1;

static HANDLERS: [Handler; 1 << HANDLER_BITS] = {
    let mut table: [Handler; _] = [general::<false>; _];
    table[LIMITED] = general::<true>;
    macro_rules! fill {
        ($($operation:literal)*) => { $(fill!($operation: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);)* };
        ($operation:literal: $($reaches:literal)*) => {
            $(table[$operation * 16 + $reaches] = specialised::<$operation, $reaches>;)*
        };
    }
    fill!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23);
    table
};

fn reach(mode: Mode) -> u8 {
    match mode.pointer_field() {
        None => DIRECT,
        Some(_) if mode.decrements() => DECREMENT,
        Some(_) if mode.increments() => INCREMENT,
        Some(_) => INDIRECT,
    }
}

fn operation(Instruction { opcode, modifier, .. }: Instruction) -> (Opcode, Width) {
    let opcode = if opcode == Opcode::Cmp { Opcode::Seq } else { opcode };
    match opcode {
        Opcode::Spl | Opcode::Dat | Opcode::Jmp | Opcode::Nop | Opcode::Ldp | Opcode::Stp => {
            (opcode, Width::One)
        }
        Opcode::Mov | Opcode::Seq | Opcode::Sne if modifier == Modifier::I => {
            (opcode, Width::Whole)
        }
        _ if modifier.pairs().len() == 2 => (opcode, Width::Both),
        _ => (opcode, Width::One),
    }
}

impl Cell {
    pub(super) fn new(instruction: &Instruction, settings: &Settings) -> Self {
        let Instruction { modifier, a_mode, b_mode, a, b, .. } = *instruction;
        let operation = operation(*instruction);
        let handler = match OPERATIONS.iter().position(|&known| known == operation) {
            _ if settings.has_limits() => LIMITED,
            Some(index) => index * 16 + usize::from(reach(a_mode) * 4 + reach(b_mode)),
            None => GENERAL,
        };
        let (source, target) =
            if operation.1 == Width::One { modifier.pspace_pair() } else { modifier.pairs()[0] };
        let flags = [
            (A_POINTER, a_mode.pointer_field() == Some(Field::B)),
            (B_POINTER, b_mode.pointer_field() == Some(Field::B)),
            (SOURCE, source == Field::B),
            (TARGET, target == Field::B),
            (A_IMMEDIATE, a_mode == Mode::Immediate),
            (B_IMMEDIATE, b_mode == Mode::Immediate),
            (STALE, b_mode == Mode::Immediate && settings.dialect == Dialect::Pmars092),
        ];
        let flags: u32 = flags.iter().map(|&(bit, set)| u32::from(set) << bit).sum();
        Self { fields: [a, b], code: handler as u32 | flags | (instruction.form() as u32) << FORM }
    }

    pub(super) fn instruction(&self) -> Instruction {
        Instruction::from_form((self.code >> FORM) as usize, self.fields[0], self.fields[1])
    }

    #[inline(always)]
    pub(super) fn handler(&self) -> Handler {
        HANDLERS[self.code as usize % HANDLERS.len()]
    }

    #[inline(always)]
    fn bit(&self, bit: u32) -> usize {
        (self.code >> bit & 1) as usize
    }
}

fn specialised<const OPERATION: usize, const REACHES: u8>(
    core: &mut [Cell],
    machine: &mut Machine,
    pc: u32,
) -> (u32, u32) {
    execute::<false>(core, machine, pc, const { OPERATIONS[OPERATION] }, [REACHES / 4, REACHES % 4])
}

fn general<const LIMITS: bool>(core: &mut [Cell], machine: &mut Machine, pc: u32) -> (u32, u32) {
    let fetched = core[pc as usize].instruction();
    execute::<LIMITS>(
        core,
        machine,
        pc,
        operation(fetched),
        [reach(fetched.a_mode), reach(fetched.b_mode)],
    )
}

/// Reduces a sum of two core numbers, without a branch.
#[inline(always)]
fn wrap(sum: u32, size: u32) -> u32 {
    sum.min(sum.wrapping_sub(size))
}

/// Returns the operand's read address, its write address and a copy of its cell.
#[inline(always)]
fn evaluate<const LIMITS: bool>(
    core: &mut [Cell],
    settings: &Settings,
    pc: u32,
    (reach, number, field): (u8, u32, usize),
) -> (u32, u32, Cell) {
    let size = core.len() as u32;
    // The address within `limit` of the instruction that stands for `address`.
    let fold = |address: u32, limit: u32| match LIMITS {
        true => match (address + size - pc) % limit {
            offset if offset > limit / 2 => wrap(pc + offset + size - limit, size),
            offset => wrap(pc + offset, size),
        },
        false => address,
    };
    let direct = wrap(pc + number, size);
    let pointer =
        fold(direct, if reach >= DECREMENT { settings.write_limit } else { settings.read_limit });
    if reach == DIRECT {
        return (pointer, fold(direct, settings.write_limit), core[pointer as usize]);
    }
    let mut further = core[pointer as usize].fields[field];
    if reach == DECREMENT {
        further = further.wrapping_sub(1).min(size - 1);
        core[pointer as usize].fields[field] = further;
    }
    let read_at = fold(wrap(pointer + further, size), settings.read_limit);
    let copy = core[read_at as usize];
    if reach == INCREMENT {
        core[pointer as usize].fields[field] = wrap(further + 1, size);
    }
    (read_at, fold(wrap(direct + further, size), settings.write_limit), copy)
}

#[inline(always)]
fn execute<const LIMITS: bool>(
    core: &mut [Cell],
    machine: &mut Machine,
    pc: u32,
    (opcode, width): (Opcode, Width),
    [a_reach, b_reach]: [u8; 2],
) -> (u32, u32) {
    let size = core.len() as u32;
    let fetched = core[pc as usize];
    let operand = |reach: u8, index: usize, immediate: u32, pointer: u32| {
        let mask =
            if reach == DIRECT { (fetched.bit(immediate) as u32).wrapping_sub(1) } else { !0 };
        (reach, fetched.fields[index] & mask, fetched.bit(pointer))
    };
    let settings = &machine.settings;
    let (jump, _, a) =
        evaluate::<LIMITS>(core, settings, pc, operand(a_reach, 0, A_IMMEDIATE, A_POINTER));
    let (_, write_at, mut b) =
        evaluate::<LIMITS>(core, settings, pc, operand(b_reach, 1, B_IMMEDIATE, B_POINTER));
    if a_reach >= DECREMENT && b_reach == DIRECT && fetched.bit(STALE) == 1 {
        b = fetched;
    }

    let (source, target) =
        (fetched.bit(SOURCE), if width == Width::One { fetched.bit(TARGET) } else { 0 });
    let pick = |cell: Cell, field: usize| {
        std::hint::select_unpredictable(field == 0, cell.fields[0], cell.fields[1])
    };
    let (a1, b1, a2, b2) = (pick(a, source), pick(b, target), pick(a, source ^ 1), b.fields[1]);
    let next = wrap(pc + 1, size);
    macro_rules! all {
        (|$a:pat_param, $b:pat_param| $test:expr) => {{
            let test = |$a: u32, $b: u32| $test;
            test(a1, b1) && (width == Width::One || test(a2, b2))
        }};
    }
    macro_rules! write_fields {
        (|$a:pat_param, $b:pat_param, $old:pat_param| $result:expr) => {{
            let (result, fields) =
                (|$a: u32, $b: u32, $old: u32| $result, &mut core[write_at as usize].fields);
            fields[target] = result(a1, b1, fields[target]);
            if width != Width::One {
                fields[1] = result(a2, b2, fields[1]);
            }
        }};
    }
    match opcode {
        Opcode::Mov if width == Width::Whole => core[write_at as usize] = a,
        Opcode::Mov => write_fields!(|a, _, _| a),
        Opcode::Add => write_fields!(|a, b, _| wrap(b + a, size)),
        Opcode::Sub => write_fields!(|a, b, _| wrap(b + size - a, size)),
        Opcode::Mul => {
            write_fields!(|a, b, _| (u64::from(b) * u64::from(a) % u64::from(size)) as u32)
        }
        Opcode::Div => write_fields!(|a, b, old| b.checked_div(a).unwrap_or(old)),
        Opcode::Mod => write_fields!(|a, b, old| b.checked_rem(a).unwrap_or(old)),
        Opcode::Djn => write_fields!(|_, _, old| old.wrapping_sub(1).min(size - 1)),
        Opcode::Ldp => write_fields!(|a, _, _| machine.pspace.get(machine.warrior, a)),
        Opcode::Stp => machine.pspace.set(machine.warrior, b1, a1),
        _ => {}
    }
    let equal = if width == Width::Whole { a == b } else { all!(|a, b| a == b) };
    let successor = match opcode {
        Opcode::Spl => return (next, jump),
        Opcode::Dat => NOWHERE,
        Opcode::Div | Opcode::Mod if !all!(|a, _| a != 0) => NOWHERE,
        Opcode::Jmp => jump,
        Opcode::Jmz if all!(|_, b| b == 0) => jump,
        Opcode::Jmn if !all!(|_, b| b == 0) => jump,
        Opcode::Djn if !all!(|_, b| b == 1) => jump,
        Opcode::Seq if equal => wrap(next + 1, size),
        Opcode::Sne if !equal => wrap(next + 1, size),
        Opcode::Slt if all!(|a, b| a < b) => wrap(next + 1, size),
        _ => next,
    };
    (successor, NOWHERE)
}
