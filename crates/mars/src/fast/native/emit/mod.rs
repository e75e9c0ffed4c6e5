//! Generates the x86-64 handler for one form of instruction. Only baseline instructions are used.
//!
//! A handler does four things: it finds the operands (`operands`), does the operation (`operations`
//! and `moves`), queues the process and fetches the next (`turns`), and jumps to the *other* side's
//! handler (`dispatch`). That handler was fetched a step ago, so a mispredicted jump is noticed at
//! once. In return, whatever writes to a cell must see whether the other side has fetched it.
//!
//! Take `ADD.AB #4, $3` at address 100 of a core of 8000, on side 0. A field holds the address that
//! it points to, so the cell holds 104 and 103. The side's last turn left those in `esi` and `edi`,
//! and 100 in `r8d`. `rbx` is the core, whose cells are 8 bytes long.
//!
//! ```text
//!   movzx edx, word ptr [rbx+rdi*8+2]     ; the B field of cell 103
//!   sub esi, r8d                          ; 104 - 100 is the 4 that the source says,
//!   lea eax, [rsi+8000]
//!   cmovb esi, eax                        ; modulo the core size
//!   lea eax, [rdx+rsi]                    ; their sum,
//!   mov edx, eax
//!   sub edx, 8000
//!   cmovb edx, eax                        ; modulo the core size,
//!   mov [rbx+rdi*8+2], dx                 ; goes back into cell 103
//!   cmp edi, r9d                          ; does side 1 execute that cell next?
//!   je 139                                ; if so, fetch it again, below the handler
//!   inc r8d
//!   mov [rbp+r14*2], r8w                  ; queue this process at 101
//!   movzx r8d, word ptr [rbx+rbp+85122]   ; take the next one from the queue,
//!   mov r10d, [rbx+r8*8+4]                ; and fetch its handler's offset,
//!   add r10, [rbx+64512]                  ; as an address in this side's code,
//!   movzx esi, word ptr [rbx+r8*8]        ; and its two fields
//!   movzx edi, word ptr [rbx+r8*8+2]
//!   jmp r11                               ; side 1's turn
//! ```
//!
//! The same handler serves every `ADD.AB #, $`, whatever its numbers. With a single process, the two
//! lines that use the queue are left out. `melee` has the turns of more than two players, and
//! `snapshots` the handlers of some small warriors.
//!
//! A handler leaves by `ret`, with the index of the player who died in `eax`, or [`RUN_OVER`].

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
    COMING_HANDLER, COMING_PC, COMING_STATE, FIELDS, NEXT_HANDLER, PC, PLANE, RAX, RBX, RCX, RDX,
    Registers, STATE, TAIL,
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
        $emitter.state($side) + offset_of!(State, $field) as i32
    };
}

pub(super) mod dispatch;
mod melee;
mod moves;
mod operands;
mod operations;
mod registers;
#[cfg(test)]
mod tests;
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
        emitter.call_melee();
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
        emitter.find_melee_handler(RAX, emitter.pc);
        asm!(emitter.code; jmp rax);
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
        emitter.begin_melee_turn(form);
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
    /// The cell that the coming player has fetched was written to.
    Refetch,
}

struct Emitter<'a> {
    code: Assembler,
    plan: &'a Plan,
    size: i32,
    in_melee: bool,
    side: usize,
    single: bool,
    /// The register that the states are reached from.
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
            base: if in_melee { STATE } else { RBX },
            pc: PC[side],
            tail: TAIL[side],
            registers: Registers::new(side, in_melee),
            rare: Vec::new(),
            exits: Vec::new(),
        }
    }

    fn finish(self) -> Routine {
        Routine { code: self.code.finalize().expect("every label is defined"), exits: self.exits }
    }

    /// The offset of a side's state from [`Self::base`].
    fn state(&self, side: usize) -> i32 {
        if self.in_melee { 0 } else { self.plan.state(side) }
    }

    /// Does `work` if the flags of the last comparison call for it.
    fn rarely(&mut self, work: Rare) {
        let [there, back] = [(); 2].map(|()| self.code.new_dynamic_label());
        match work {
            Rare::WrapDown { .. } => asm!(self.code; jb =>there; =>back),
            _ => asm!(self.code; je =>there; =>back),
        }
        self.rare.push((work, [there, back]));
    }

    fn rare_paths(&mut self) {
        if self.in_melee {
            self.last_melee_turn();
        }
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
                Rare::Refetch if self.in_melee => {
                    self.find_melee_handler(COMING_HANDLER, COMING_PC)
                }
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

    /// Must follow the stores to a cell's fields. In a melee nobody has fetched those yet.
    fn wrote(&mut self, cell: u8) {
        if self.in_melee {
            self.mark(cell, Mark::Written);
        } else {
            self.wrote_whole(cell);
        }
    }

    /// Must follow the stores to a whole cell.
    fn wrote_whole(&mut self, cell: u8) {
        self.mark(cell, Mark::Written);
        asm!(self.code; cmp Rd(cell), Rd(PC[1 - self.side]));
        self.rarely(Rare::Refetch);
    }

    /// Notes what this player did to a cell, if the round is being measured.
    fn mark(&mut self, cell: u8, mark: Mark) {
        if !self.plan.layout.measures() {
            return;
        }
        if self.in_melee {
            let bit = state!(self, self.side, bits) + 4 * mark as i32;
            asm!(self.code; mov eax, [BYTE Rq(STATE) + bit as i8]; or [Rq(PLANE) + Rq(cell)], al);
        } else {
            let plane = self.plan.plane(self.side);
            asm!(self.code; or BYTE [rbx + Rq(cell) + plane], mark.bit(self.side) as i8);
        }
    }
}
