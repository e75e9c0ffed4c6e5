//! Generates the x86-64 handler for one form of instruction. Only baseline instructions are used.
//!
//! Each handler fetches the cell that its own side executes next into registers, then jumps to the
//! *other* side's handler, which was fetched a step ago: a mispredicted jump is noticed at once. In
//! return, whatever writes to a cell must see whether the other side has fetched it.
//!
//! A handler leaves by `ret`, with the side that died in `eax`, or [`RUN_OVER`].

// The assembler macro converts and casts its operands whatever their types.
#![allow(clippy::useless_conversion)]

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};

use super::layout::{HANDLER, Header, Layout, Mark, Side, Variant, at, cell};
use crate::instruction::Field;
use crate::{Instruction, Mode, Modifier, Opcode};
use registers::{FIELDS, NEXT_HANDLER, PC, RAX, RCX, RDX, Registers, TAIL};

/// Both sides live, and the counter has reached zero or a side has met the stop cell.
pub(super) const RUN_OVER: u32 = 2;

type Assembler = VecAssembler<X64Relocation>;

macro_rules! asm {
    ($code:expr; $($line:tt)*) => { dynasmrt::dynasm!($code; .arch x64; $($line)*) };
}

pub(super) mod dispatch;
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

/// `extern "sysv64" fn(core: *mut u64, first_side: usize) -> u32`
pub(super) fn entry(layout: &Layout) -> Routine {
    let mut emitter = Emitter::new(layout, Variant { side: 0, single: true });
    asm!(emitter.code; push rbx; push rbp; push r12; push r13; push r14; push r15
        ; mov rbx, rdi
        ; mov ecx, esi
        ; mov eax, cell(layout.core_size, layout.core_size, 0) as i32; movd xmm2, eax
        ; mov rbp, [rbx + at!(counter)]);
    for side in 0..2 {
        asm!(emitter.code; mov Rq(PC[side]), [rbx + at!(side, pc)]; mov Rq(TAIL[side]), [rbx + at!(side, tail)]);
        asm!(emitter.code
            ; mov Rq(NEXT_HANDLER[side]), [rbx + at!(side, handlers)]
            ; cmp Rq(TAIL[side]), [rbx + at!(side, tail_when_single)]
            ; cmove Rq(NEXT_HANDLER[side]), [rbx + at!(side, handlers) + 8]);
        emitter.fetch_in_region(side);
    }
    asm!(emitter.code; call >begin; mov [rbx + at!(counter)], rbp);
    for side in 0..2 {
        asm!(emitter.code; mov [rbx + at!(side, pc)], Rq(PC[side]); mov [rbx + at!(side, tail)], Rq(TAIL[side]));
    }
    asm!(emitter.code; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx; ret
        ; begin:; test ecx, ecx; jnz BYTE >second);
    dispatch::jump(&mut emitter.code, 0);
    asm!(emitter.code; second:);
    dispatch::jump(&mut emitter.code, 1);
    emitter.finish()
}

/// The handler of the guard cells. It takes no turn.
pub(super) fn guard(layout: &Layout, variant: Variant) -> Routine {
    let mut emitter = Emitter::new(layout, variant);
    asm!(emitter.code; sub Rd(emitter.pc), layout.core_size as i32);
    emitter.fetch(variant.side, variant.single);
    dispatch::jump(&mut emitter.code, variant.side);
    emitter.finish()
}

/// The handler of the stop cell.
pub(super) fn stop(layout: &Layout, variant: Variant) -> Routine {
    let mut emitter = Emitter::new(layout, variant);
    asm!(emitter.code; mov eax, RUN_OVER as i32; ret);
    emitter.finish()
}

/// The handler for instructions of this form, whose cells hold `offset`.
pub(super) fn handler(
    layout: &Layout,
    variant: Variant,
    form: &Instruction,
    offset: u32,
) -> Routine {
    let mut emitter = Emitter::new(layout, variant);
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
}

struct Emitter<'a> {
    code: Assembler,
    layout: &'a Layout,
    size: i32,
    side: usize,
    single: bool,
    pc: u8,
    tail: u8,
    registers: Registers,
    rare: Vec<(Rare, [DynamicLabel; 2])>,
    exits: Vec<usize>,
}

impl<'a> Emitter<'a> {
    fn new(layout: &'a Layout, Variant { side, single }: Variant) -> Self {
        Self {
            code: Assembler::new_with_capacity(0, 512, 2, 0, 16, 4, 16),
            layout,
            size: layout.core_size as i32,
            side,
            single,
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

    /// Does `work` if the last comparison found equality, or for a decrement, a borrow.
    fn rarely(&mut self, work: Rare) {
        let [there, back] = [(); 2].map(|()| self.code.new_dynamic_label());
        match work {
            Rare::WrapDown { .. } => asm!(self.code; jb =>there; =>back),
            _ => asm!(self.code; je =>there; =>back),
        }
        self.rare.push((work, [there, back]));
    }

    fn rare_paths(&mut self) {
        if self.side == 1 {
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
        asm!(self.code; cmp Rd(cell), Rd(PC[1 - self.side]));
        self.rarely(Rare::Refetch);
    }

    /// Notes what this side did to a cell, if the round is being measured. It changes no flag.
    fn mark(&mut self, cell: u8, mark: Mark) {
        if self.layout.measures {
            let marks = 8 * self.layout.marks(self.side, mark).start as i32;
            asm!(self.code; mov BYTE [rbx + Rq(cell) + marks], 1);
        }
    }
}
