//! Generates the x86-64 handler for one form of instruction. Only baseline instructions are used.
//!
//! Each handler fetches the cell that its own side executes next into registers, then jumps to the
//! *other* side's handler, which was fetched a step ago: a mispredicted jump is noticed at once. In
//! return, whatever writes to a cell must see whether the other side has fetched it.
//!
//! A handler leaves by `ret`, with the side that died in `eax`, or [`RUN_OVER`].

// The assembler macro converts and casts its operands whatever their types.
#![allow(clippy::useless_conversion)]

use std::mem::offset_of;

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};

use super::plan::{Access, HANDLER, Plan, State, Variant};
use crate::fast::marks::Mark;
use crate::instruction::Field;
use crate::{Instruction, Mode, Modifier, Opcode};
use registers::{
    COMING_HANDLER, COMING_SEAT, FIELDS, NEXT_HANDLER, PC, PLANE, RAX, RBX, RCX, RDX, Registers,
    SEAT, TAIL,
};

/// Everybody lives, and the counter has reached zero.
pub(super) const RUN_OVER: usize = crate::MAX_WARRIORS;

type Assembler = VecAssembler<X64Relocation>;

macro_rules! asm {
    ($code:expr; $($line:tt)*) => { dynasmrt::dynasm!($code; .arch x64; $($line)*) };
}

/// The offset of a field of a player's [`State`] from [`Emitter::base`].
macro_rules! state {
    ($emitter:expr, $side:expr, $field:ident) => {
        $emitter.seat($side) + offset_of!(State, $field) as i32
    };
}

pub(super) mod dispatch;
mod melee;
mod moves;
mod operands;
mod operations;
mod registers;
mod turns;

/// Machine code that can be put at any address.
pub(super) struct Routine {
    pub code: Vec<u8>,
    /// Where it hands over the turn, in [`dispatch::ROOM`] bytes each.
    pub exits: Vec<usize>,
}

/// The function that `enter` calls for a melee, or for a duel.
pub(super) fn entry(plan: &Plan, variant: Variant) -> Routine {
    let mut emitter = Emitter::new(plan, variant);
    asm!(emitter.code; push rbx; push rbp; push r12; push r13; push r14; push r15
        ; mov rbx, rdi
        ; mov rbp, rsi
        ; mov eax, (plan.core_size << 16 | plan.core_size) as i32; movd xmm2, eax);
    if emitter.in_melee {
        asm!(emitter.code; mov Rq(SEAT), rdx);
        emitter.take_seat();
        asm!(emitter.code; call QWORD [Rq(SEAT) + state!(emitter, 0, handler)]);
    } else {
        emitter.call_duel();
    }
    asm!(emitter.code; mov rdx, rbp; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx; ret);
    emitter.finish()
}

/// The handler of the guard cells. It takes no turn.
pub(super) fn guard(plan: &Plan, variant: Variant) -> Routine {
    let mut emitter = Emitter::new(plan, variant);
    asm!(emitter.code; sub Rd(emitter.pc), emitter.size);
    if emitter.in_melee {
        emitter.restart_melee_turn();
    } else {
        emitter.fetch(emitter.side, emitter.single);
        dispatch::jump(&mut emitter.code, emitter.side);
    }
    emitter.finish()
}

/// The handler for instructions of this form, whose cells hold `offset`.
pub(super) fn handler(plan: &Plan, variant: Variant, form: &Instruction, offset: u32) -> Routine {
    let mut emitter = Emitter::new(plan, variant);
    if emitter.in_melee {
        emitter.begin_melee_turn(form, offset);
    }
    emitter.mark(emitter.pc, Mark::Executed);
    let operands = emitter.operands(form);
    emitter.operation(form, operands, offset);
    emitter.rare_paths();
    emitter.finish()
}

fn pairs(form: &Instruction) -> Vec<(Field, Field)> {
    match form.opcode {
        Opcode::Ldp | Opcode::Stp => vec![form.modifier.pspace_pair()],
        _ => form.modifier.pairs().to_vec(),
    }
}

/// A field's offset in its cell.
fn offset(field: Field) -> i8 {
    2 * field as i8
}

/// Work that is seldom needed. It stands after the handler, which jumps to it and is resumed.
enum Rare {
    /// A pointer, in the cell at this register, was incremented past the last address.
    WrapUp { cell: u8, field: i8 },
    /// This register was decremented past the first address.
    WrapDown { register: u8 },
    /// `DJN` decremented the very field that it had incremented, in the cell at this register.
    Restore { cell: u8, field: i8 },
    /// The cell that the other side has fetched was written to.
    Refetch,
    /// In a melee, this cell was written to after its handler was looked up.
    Overwritten,
}

struct Emitter<'a> {
    code: Assembler,
    plan: &'a Plan,
    size: i32,
    in_melee: bool,
    side: usize,
    single: bool,
    /// The register that the seats are reached from.
    base: u8,
    pc: u8,
    tail: u8,
    registers: Registers,
    rare: Vec<(Rare, [DynamicLabel; 2])>,
    exits: Vec<usize>,
}

impl<'a> Emitter<'a> {
    fn new(plan: &'a Plan, variant: Variant) -> Self {
        let in_melee = variant == Variant::Melee;
        let (side, single) = match variant {
            Variant::Duel { side, single } => (side, single),
            Variant::Melee => (0, false),
        };
        Self {
            code: Assembler::new_with_capacity(0, 512, 2, 0, 16, 4, 16),
            plan,
            size: plan.core_size as i32,
            in_melee,
            side,
            single,
            base: if in_melee { SEAT } else { RBX },
            pc: PC[side],
            tail: TAIL[side],
            registers: Registers::new(side),
            rare: Vec::new(),
            exits: Vec::new(),
        }
    }

    fn finish(self) -> Routine {
        Routine { code: self.code.finalize().expect("every label is defined"), exits: self.exits }
    }

    /// The offset of a side's seat from [`Self::base`].
    fn seat(&self, side: usize) -> i32 {
        if self.in_melee { 0 } else { self.plan.seat(side) }
    }

    /// Does `work` if the flags of the last comparison call for it.
    fn rarely(&mut self, work: Rare) {
        let [there, back] = [(); 2].map(|()| self.code.new_dynamic_label());
        match work {
            Rare::WrapDown { .. } => asm!(self.code; jb =>there; =>back),
            Rare::Overwritten => asm!(self.code; jne =>there; =>back),
            _ => asm!(self.code; je =>there; =>back),
        }
        self.rare.push((work, [there, back]));
    }

    fn rare_paths(&mut self) {
        if self.side == 1 || self.in_melee {
            asm!(self.code; run_over:; mov eax, RUN_OVER as i32; ret);
        }
        for (work, [there, back]) in std::mem::take(&mut self.rare) {
            asm!(self.code; =>there);
            match work {
                Rare::WrapUp { cell, field } => {
                    asm!(self.code; mov WORD [BYTE rbx + Rq(cell) * 8 + field], 0)
                }
                Rare::WrapDown { register } => asm!(self.code; mov Rd(register), self.size - 1),
                Rare::Restore { cell, field } => self.store(cell, field, cell),
                Rare::Refetch => self.refetch(1 - self.side),
                Rare::Overwritten => {
                    self.restart_melee_turn();
                    continue;
                }
            }
            asm!(self.code; jmp =>back);
        }
    }

    /// `left = (left - right) mod size`, with no branch.
    fn subtract(&mut self, left: u8, right: u8) {
        asm!(self.code; sub Rd(left), Rd(right); lea eax, [Rq(left) + self.size]; cmovb Rd(left), eax);
    }

    /// `left = (left + right) mod size`, with no branch.
    fn add(&mut self, left: u8, right: u8) {
        asm!(self.code; lea eax, [Rq(left) + Rq(right)]; mov Rd(left), eax; sub Rd(left), self.size; cmovb Rd(left), eax);
    }

    /// Brings the address in a register within a limit, if there is one.
    fn fold(&mut self, address: u8, access: Access) {
        if let Some(table) = self.plan.table(access) {
            asm!(self.code
                ; mov eax, Rd(address)
                ; sub rax, Rq(self.pc)
                ; movzx eax, WORD [rbx + rax * 2 + table]);
            self.subtract(address, RAX);
        }
    }

    fn decrement(&mut self, register: u8) {
        asm!(self.code; sub Rd(register), 1);
        self.rarely(Rare::WrapDown { register });
    }

    fn load(&mut self, register: u8, cell: u8, field: i8) {
        asm!(self.code; movzx Rd(register), WORD [BYTE rbx + Rq(cell) * 8 + field]);
    }

    fn store(&mut self, cell: u8, field: i8, register: u8) {
        asm!(self.code; mov [BYTE rbx + Rq(cell) * 8 + field], Rw(register));
    }

    /// Must follow the stores to a cell.
    fn wrote(&mut self, cell: u8) {
        self.mark(cell, Mark::Written);
        if !self.in_melee {
            asm!(self.code; cmp Rd(cell), Rd(PC[1 - self.side]));
            self.rarely(Rare::Refetch);
        }
    }

    /// Notes what this player did to a cell, if the round is being measured.
    fn mark(&mut self, cell: u8, mark: Mark) {
        if !self.plan.layout.measures() {
            return;
        }
        if self.in_melee {
            let bit = state!(self, self.side, bits) + 4 * mark as i32;
            asm!(self.code; mov eax, [BYTE Rq(SEAT) + bit as i8]; or [Rq(PLANE) + Rq(cell)], al);
        } else {
            let plane = self.plan.plane(self.side);
            asm!(self.code; or BYTE [rbx + Rq(cell) + plane], mark.bit(self.side) as i8);
        }
    }
}
