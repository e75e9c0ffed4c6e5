//! Generates the x86-64 handler for one form of instruction. Only baseline instructions are used.
//!
//! Most of a step's cost is the mispredicted jump to the next handler. So each handler fetches its
//! own side's next address and handler, then jumps to the *other* side's, which was fetched a step
//! ago: a wrong guess is noticed at once.
//!
//! `rbx` is the core and `rbp` the header's counter. A handler leaves by `ret`, with the side that
//! died in `eax`, or [`RUN_OVER`].

// The assembler macro converts and casts its operands whatever their types.
#![allow(clippy::useless_conversion)]

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};

use super::layout::{HANDLER, Header, Layout, Mark, Side, Variant, at};
use crate::instruction::Field;
use crate::{Instruction, Mode, Opcode};

/// Both sides live, and the counter has reached zero.
pub(super) const RUN_OVER: u32 = 2;

type Assembler = VecAssembler<X64Relocation>;

macro_rules! asm {
    ($code:expr; $($line:tt)*) => { dynasmrt::dynasm!($code; .arch x64; $($line)*) };
}

mod operands;
mod operations;
mod turns;

/// For each side: the address that it executes next, that cell's handler, and [`Side::tail`].
const PC: [u8; 2] = [8, 9];
const NEXT_HANDLER: [u8; 2] = [10, 11];
const TAIL: [u8; 2] = [14, 15];
/// The operands' addresses, and the copies of their A and B fields.
const A_ADDRESS: u8 = 13;
const A_COPY: [u8; 2] = [12, 1];
const B_ADDRESS: u8 = 7;
const B_COPY: [u8; 2] = [2, 6];
/// Scratch.
const RAX: u8 = 0;

fn finish(code: Assembler) -> Vec<u8> {
    code.finalize().expect("every label is defined")
}

/// `extern "sysv64" fn(core: *mut u64) -> u32`
pub(super) fn entry(layout: &Layout) -> Vec<u8> {
    let mut emitter = Emitter::new(layout, Variant { side: 0, single: true });
    asm!(emitter.code; push rbx; push rbp; push r12; push r13; push r14; push r15
        ; mov rbx, rdi
        ; mov rbp, [rbx + at!(counter)]);
    for side in 0..2 {
        asm!(emitter.code; mov Rq(PC[side]), [rbx + at!(side, pc)]; mov Rq(TAIL[side]), [rbx + at!(side, tail)]);
        emitter.refetch_handler(side);
    }
    asm!(emitter.code; call Rq(NEXT_HANDLER[0]); mov [rbx + at!(counter)], rbp);
    for side in 0..2 {
        asm!(emitter.code; mov [rbx + at!(side, pc)], Rq(PC[side]); mov [rbx + at!(side, tail)], Rq(TAIL[side]));
    }
    asm!(emitter.code; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx; ret);
    finish(emitter.code)
}

/// The handler of the guard cells. It takes no turn.
pub(super) fn guard(layout: &Layout, variant: Variant) -> Vec<u8> {
    let mut emitter = Emitter::new(layout, variant);
    asm!(emitter.code; sub Rd(emitter.pc), layout.core_size as i32);
    emitter.fetch_handler(variant.single);
    asm!(emitter.code; jmp Rq(NEXT_HANDLER[variant.side]));
    finish(emitter.code)
}

/// The handler for instructions of this form. It can be put at any address.
pub(super) fn handler(layout: &Layout, variant: Variant, form: &Instruction) -> Vec<u8> {
    let mut emitter = Emitter::new(layout, variant);
    emitter.mark(emitter.pc, Mark::Executed);
    let addresses = emitter.operands(form);
    emitter.operation(form, addresses);
    emitter.rare_paths();
    finish(emitter.code)
}

fn pairs(form: &Instruction) -> Vec<(Field, Field)> {
    match form.opcode {
        Opcode::Ldp | Opcode::Stp => vec![form.modifier.pspace_pair()],
        _ => form.modifier.pairs().to_vec(),
    }
}

fn changes_pointer(mode: Mode) -> bool {
    mode.decrements() || mode.increments()
}

/// A field's offset in its cell.
fn offset(field: Field) -> i8 {
    2 * field as i8
}

/// Work that is seldom needed. It stands after the handler, which jumps to it and is resumed.
enum Rare {
    /// A pointer, whose cell is in `rax`, was incremented past the last address.
    WrapUp { field: i8 },
    /// This register was decremented past the first address.
    WrapDown { register: u8 },
    /// `DJN` decremented the very field that it had incremented, in the cell at this register.
    Restore { target: u8, field: i8 },
    /// The cell that the other side executes next was overwritten.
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
    rare: Vec<(Rare, [DynamicLabel; 2])>,
}

impl<'a> Emitter<'a> {
    fn new(layout: &'a Layout, Variant { side, single }: Variant) -> Self {
        let (code, size) = (Assembler::new(0), layout.core_size as i32);
        Self { code, layout, size, side, single, pc: PC[side], tail: TAIL[side], rare: Vec::new() }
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
        let other = 1 - self.side;
        for (work, [there, back]) in std::mem::take(&mut self.rare) {
            asm!(self.code; =>there);
            match work {
                Rare::WrapUp { field } => asm!(self.code; mov WORD [BYTE rbx + rax * 8 + field], 0),
                Rare::WrapDown { register } => asm!(self.code; mov Rd(register), self.size - 1),
                Rare::Restore { target, field } => self.store(target, field, target),
                Rare::Refetch => self.refetch_handler(other),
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
        self.mark(cell, Mark::Written);
    }

    /// Notes what this side did to a cell, if the round is being measured. It changes no flag.
    fn mark(&mut self, cell: u8, mark: Mark) {
        if self.layout.measures {
            let marks = 8 * self.layout.marks(self.side, mark).start as i32;
            asm!(self.code; mov BYTE [rbx + Rq(cell) + marks], 1);
        }
    }
}
