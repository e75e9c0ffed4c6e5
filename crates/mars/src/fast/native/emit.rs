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
use dynasmrt::{DynasmApi, DynasmLabelApi, VecAssembler};

use super::layout::{HANDLER, Header, Layout, Side, Variant, at};
use crate::instruction::Field;
use crate::{Instruction, Mode, Modifier, Opcode};

/// Both sides live, and the counter has reached zero.
pub(super) const RUN_OVER: u32 = 2;

type Assembler = VecAssembler<X64Relocation>;

macro_rules! asm {
    ($code:expr; $($line:tt)*) => { dynasmrt::dynasm!($code; .arch x64; $($line)*) };
}

/// For each side: the address that it executes next, that cell's handler, and [`Side::tail`].
const PC: [u8; 2] = [8, 9];
const NEXT_HANDLER: [u8; 2] = [10, 11];
const TAIL: [u8; 2] = [14, 15];
/// The operands' addresses, and the copies of their A and B fields. A whole cell is in the first.
/// No operation needs both the A operand's address and its fields.
const A_ADDRESS: u8 = 13;
const A_COPY: [u8; 2] = [12, 13];
const B_ADDRESS: u8 = 7;
const B_COPY: [u8; 2] = [2, 6];
/// Scratch.
const RAX: u8 = 0;
const RCX: u8 = 1;

fn finish(code: Assembler) -> Vec<u8> {
    code.finalize().expect("every label is defined")
}

/// `extern "sysv64" fn(core, first handler of side 0, first handler of side 1) -> u32`
pub(super) fn entry() -> Vec<u8> {
    let mut code = Assembler::new(0);
    asm!(code; push rbx; push rbp; push r12; push r13; push r14; push r15
        ; mov rbx, rdi
        ; mov Rq(NEXT_HANDLER[0]), rsi
        ; mov Rq(NEXT_HANDLER[1]), rdx
        ; mov rbp, [rbx + at!(counter)]);
    for side in 0..2 {
        asm!(code; mov Rq(PC[side]), [rbx + at!(side, pc)]; mov Rq(TAIL[side]), [rbx + at!(side, tail)]);
    }
    asm!(code; call Rq(NEXT_HANDLER[0]); mov [rbx + at!(counter)], rbp);
    for side in 0..2 {
        asm!(code; mov [rbx + at!(side, pc)], Rq(PC[side]); mov [rbx + at!(side, tail)], Rq(TAIL[side]));
    }
    asm!(code; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx; ret);
    finish(code)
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
    let target = emitter.operands(form);
    emitter.operation(form, target);
    if variant.side == 1 {
        asm!(emitter.code; run_over:; mov eax, RUN_OVER as i32; ret);
    }
    finish(emitter.code)
}

/// What an operation needs of one operand.
#[derive(Clone, Copy, Default)]
struct Needs {
    address: bool,
    fields: [bool; 2],
    whole: bool,
}

impl Needs {
    fn of(form: &Instruction) -> [Self; 2] {
        use Opcode::*;
        let (reads_a, reads_b) = form.opcode.reads_operands();
        let whole = form.modifier == Modifier::I && matches!(form.opcode, Mov | Cmp | Seq | Sne);
        let mut a = Self {
            whole,
            address: matches!(form.opcode, Jmp | Jmz | Jmn | Djn | Spl),
            ..Self::default()
        };
        let mut b = Self {
            whole: whole && reads_b,
            address: matches!(form.opcode, Mov | Add | Sub | Mul | Div | Mod | Djn | Ldp),
            ..Self::default()
        };
        for (from, to) in pairs(form).into_iter().filter(|_| !whole) {
            a.fields[from as usize] = reads_a;
            b.fields[to as usize] = reads_b;
        }
        [a, b]
    }

    fn any(&self) -> bool {
        self.address || self.whole || self.fields.contains(&true)
    }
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

struct Emitter<'a> {
    code: Assembler,
    layout: &'a Layout,
    size: i32,
    side: usize,
    single: bool,
    pc: u8,
    tail: u8,
}

/// Operands.
impl<'a> Emitter<'a> {
    fn new(layout: &'a Layout, Variant { side, single }: Variant) -> Self {
        let size = layout.core_size as i32;
        Self { code: Assembler::new(0), layout, size, side, single, pc: PC[side], tail: TAIL[side] }
    }

    /// Evaluates as much of both operands as is needed. Returns the registers with their addresses.
    fn operands(&mut self, form: &Instruction) -> [u8; 2] {
        let ([a, b], pc) = (Needs::of(form), self.pc);
        let b_is_immediate = form.b_mode == Mode::Immediate;
        let b_is_evaluated = !b_is_immediate && (b.any() || changes_pointer(form.b_mode));
        let b_is_stale = b_is_immediate && self.layout.stale_immediate;
        // The A operand may change this very cell, so the B number is fetched first.
        if b_is_evaluated {
            asm!(self.code; movzx Rd(B_ADDRESS), WORD [rbx + Rq(pc) * 8 + 2]);
        } else if b_is_stale {
            self.copy(pc, b, B_COPY);
        }
        if form.a_mode == Mode::Immediate {
            self.copy(pc, a, A_COPY);
        } else if a.any() || changes_pointer(form.a_mode) {
            asm!(self.code; movzx Rd(A_ADDRESS), WORD [rbx + Rq(pc) * 8]);
            let spare = if b_is_immediate { B_ADDRESS } else { B_COPY[0] };
            self.operand(form.a_mode, a, A_ADDRESS, A_COPY, spare);
        }
        if b_is_evaluated {
            self.operand(form.b_mode, b, B_ADDRESS, B_COPY, B_COPY[0]);
        } else if !b_is_stale {
            self.copy(pc, b, B_COPY);
        }
        [(form.a_mode, A_ADDRESS), (form.b_mode, B_ADDRESS)]
            .map(|(mode, address)| if mode == Mode::Immediate { pc } else { address })
    }

    /// Turns the operand's number, in `address`, into its address, and copies its cell.
    fn operand(&mut self, mode: Mode, needs: Needs, address: u8, copy: [u8; 2], spare: u8) {
        let Some(field) = mode.pointer_field().map(offset) else {
            self.add(address, address, self.pc, RAX);
            return self.copy(address, needs, copy);
        };
        self.add(RAX, address, self.pc, spare);
        asm!(self.code; movzx ecx, WORD [BYTE rbx + rax * 8 + field]);
        if mode.decrements() {
            asm!(self.code; sub ecx, 1; cmovb ecx, [rbx + at!(last_address)]; mov [BYTE rbx + rax * 8 + field], cx);
        }
        if needs.any() {
            self.add(address, RAX, RCX, spare);
            self.copy(address, needs, copy);
        }
        if mode.increments() {
            asm!(self.code; inc ecx; cmp ecx, self.size; cmove ecx, [rbx + at!(zero)]
                ; mov [BYTE rbx + rax * 8 + field], cx);
        }
    }

    fn copy(&mut self, address: u8, needs: Needs, copy: [u8; 2]) {
        if needs.whole {
            asm!(self.code; mov Rq(copy[0]), [rbx + Rq(address) * 8]);
        }
        for field in [Field::A, Field::B].into_iter().filter(|&field| needs.fields[field as usize])
        {
            asm!(self.code; movzx Rd(copy[field as usize]), WORD [BYTE rbx + Rq(address) * 8 + offset(field)]);
        }
    }

    /// `sum = (left + right) mod size`, with no branch.
    fn add(&mut self, sum: u8, left: u8, right: u8, spare: u8) {
        asm!(self.code
            ; lea Rd(spare), [Rq(left) + Rq(right)]
            ; mov Rd(sum), Rd(spare)
            ; sub Rd(sum), self.size
            ; cmovb Rd(sum), Rd(spare));
    }
}

/// Operations.
impl Emitter<'_> {
    fn operation(&mut self, form: &Instruction, [jump, target]: [u8; 2]) {
        let copies =
            |(from, to): (Field, Field)| (A_COPY[from as usize], B_COPY[to as usize], offset(to));
        let pairs: Vec<_> = pairs(form).into_iter().map(copies).collect();
        match form.opcode {
            Opcode::Dat => self.end_process(),
            Opcode::Nop => self.advance(),
            Opcode::Jmp => self.go_to(jump),
            Opcode::Spl => self.split(jump),
            Opcode::Mov if form.modifier == Modifier::I => self.move_cell(target),
            Opcode::Div | Opcode::Mod => self.divide(form.opcode, &pairs, target),
            Opcode::Mov | Opcode::Add | Opcode::Sub | Opcode::Mul | Opcode::Ldp | Opcode::Stp => {
                pairs.into_iter().for_each(|pair| self.compute(form.opcode, pair, target));
                self.advance();
            }
            Opcode::Jmz | Opcode::Jmn | Opcode::Djn => {
                if form.opcode == Opcode::Djn {
                    self.decrement(form, &pairs, target);
                }
                asm!(self.code; or Rd(pairs[0].1), Rd(pairs[pairs.len() - 1].1));
                self.branch(form.opcode == Opcode::Jmz, Some(jump));
            }
            Opcode::Cmp | Opcode::Seq | Opcode::Sne => {
                match pairs[..] {
                    _ if form.modifier == Modifier::I => {
                        asm!(self.code; cmp Rq(A_COPY[0]), Rq(B_COPY[0]))
                    }
                    [(a1, b1, _), (a2, b2, _)] => {
                        asm!(self.code; xor Rd(a1), Rd(b1); xor Rd(a2), Rd(b2); or Rd(a1), Rd(a2))
                    }
                    _ => asm!(self.code; cmp Rd(pairs[0].0), Rd(pairs[0].1)),
                }
                self.branch(form.opcode != Opcode::Sne, None);
            }
            Opcode::Slt => {
                pairs.iter().for_each(|&(a, b, _)| asm!(self.code; sub Rd(a), Rd(b)));
                asm!(self.code; and Rd(pairs[0].0), Rd(pairs[pairs.len() - 1].0); shr Rd(pairs[0].0), 31);
                self.branch(false, None);
            }
        }
    }

    /// The only way that a handler changes. The other side's may be among those, already fetched.
    fn move_cell(&mut self, target: u8) {
        let other = 1 - self.side;
        asm!(self.code
            ; mov [rbx + Rq(target) * 8], Rq(A_COPY[0])
            ; cmp Rd(target), Rd(PC[other])
            ; je BYTE >hit
            ; resume:);
        self.advance();
        let code_of = |single| at!(code) + 8 * Variant { side: other, single }.index() as i32;
        asm!(self.code; hit:
            ; shr Rq(A_COPY[0]), 32
            ; mov Rq(NEXT_HANDLER[other]), [rbx + code_of(false)]
            ; cmp Rq(TAIL[other]), [rbx + at!(other, tail_of_one)]
            ; cmove Rq(NEXT_HANDLER[other]), [rbx + code_of(true)]
            ; add Rq(NEXT_HANDLER[other]), Rq(A_COPY[0])
            ; jmp <resume);
    }

    /// One field of an operation that cannot fail. It may overwrite `rdx`, the first pair's `b`.
    fn compute(&mut self, opcode: Opcode, (a, b, field): (u8, u8, i8), target: u8) {
        let result = match opcode {
            Opcode::Add => {
                self.add(b, b, a, RAX);
                b
            }
            Opcode::Sub => {
                asm!(self.code; sub Rd(b), Rd(a); lea eax, [Rq(b) + self.size]; cmovb Rd(b), eax);
                b
            }
            Opcode::Mul => {
                asm!(self.code; mov eax, Rd(b); imul eax, Rd(a); xor edx, edx; mov ecx, self.size; div ecx; mov eax, edx);
                RAX
            }
            Opcode::Ldp => {
                self.find_in_pspace(a);
                asm!(self.code; mov eax, [rax]);
                RAX
            }
            Opcode::Stp => {
                self.find_in_pspace(b);
                return asm!(self.code; mov [rax], Rd(a));
            }
            _ => a,
        };
        asm!(self.code; mov [BYTE rbx + Rq(target) * 8 + field], Rw(result));
    }

    /// Leaves the address of P-space cell `index` in `rax`.
    fn find_in_pspace(&mut self, index: u8) {
        let pspace = at!(self.side, pspace);
        asm!(self.code
            ; mov eax, Rd(index); xor edx, edx; mov ecx, self.layout.pspace_size as i32; div ecx
            ; mov rax, [rbx + pspace + 8]
            ; lea rax, [rax + rdx * 4]
            ; test edx, edx
            ; cmovz rax, [rbx + pspace]);
    }

    fn divide(&mut self, opcode: Opcode, pairs: &[(u8, u8, i8)], target: u8) {
        let result = if opcode == Opcode::Div { RAX } else { B_COPY[0] };
        for &(a, b, field) in pairs {
            asm!(self.code; test Rd(a), Rd(a); jz BYTE >by_zero
                ; mov eax, Rd(b); xor edx, edx; div Rd(a)
                ; mov [BYTE rbx + Rq(target) * 8 + field], Rw(result)
                ; by_zero:);
        }
        pairs.iter().for_each(|&(a, ..)| asm!(self.code; test Rd(a), Rd(a); jz >failed));
        self.advance();
        asm!(self.code; failed:);
        self.end_process();
    }

    /// Decrements the fields in the core, and apart from them their copies, which decide the jump.
    fn decrement(&mut self, form: &Instruction, pairs: &[(u8, u8, i8)], target: u8) {
        let stale = form.b_mode == Mode::Immediate && changes_pointer(form.a_mode);
        for &(_, b, field) in pairs {
            if stale || form.b_mode.increments() {
                asm!(self.code; movzx eax, WORD [BYTE rbx + Rq(target) * 8 + field]; dec Rd(b); sub eax, 1);
            } else {
                asm!(self.code; sub Rd(b), 1; mov eax, Rd(b));
            }
            asm!(self.code; cmovb eax, [rbx + at!(last_address)]; mov [BYTE rbx + Rq(target) * 8 + field], ax);
        }
    }
}

/// Where the process goes next. Each of these ends the handler.
impl Emitter<'_> {
    fn advance(&mut self) {
        asm!(self.code; inc Rd(self.pc));
        self.go_to(self.pc);
    }

    /// Jumps, or with no address skips, if the zero flag is as given.
    fn branch(&mut self, if_zero: bool, jump: Option<u8>) {
        if self.single {
            // The next step needs the address at once, and a lone process is predictable.
            match if_zero {
                true => asm!(self.code; jnz BYTE >not_taken),
                false => asm!(self.code; jz BYTE >not_taken),
            }
            if jump.is_none() {
                asm!(self.code; add Rd(self.pc), 2);
            }
            self.go_to(jump.unwrap_or(self.pc));
            asm!(self.code; not_taken:);
            return self.advance();
        }
        if jump.is_none() {
            asm!(self.code; lea ecx, [Rq(self.pc) + 2]);
        }
        asm!(self.code; lea eax, [Rq(self.pc) + 1]);
        match if_zero {
            true => asm!(self.code; cmovz eax, Rd(jump.unwrap_or(RCX))),
            false => asm!(self.code; cmovnz eax, Rd(jump.unwrap_or(RCX))),
        }
        self.go_to(RAX);
    }

    fn go_to(&mut self, address: u8) {
        if !self.single {
            asm!(self.code; mov [Rq(self.tail) + rbp * 2], Rw(address));
            self.pop();
        } else if address != self.pc {
            asm!(self.code; mov Rd(self.pc), Rd(address));
        }
        self.dispatch(self.single);
    }

    fn split(&mut self, address: u8) {
        if self.layout.max_processes == 1 {
            return self.advance();
        }
        asm!(self.code; mov [Rq(self.tail) + rbp * 2 + 2], Rw(address); inc Rd(self.pc));
        if self.single {
            asm!(self.code; add Rq(self.tail), 2);
        } else {
            asm!(self.code
                ; mov [Rq(self.tail) + rbp * 2], Rw(self.pc)
                ; lea rax, [Rq(self.tail) + 2]
                ; cmp Rq(self.tail), [rbx + at!(self.side, tail_of_most)]
                ; cmovb Rq(self.tail), rax);
            self.pop();
        }
        self.dispatch(false);
    }

    fn end_process(&mut self) {
        if self.single {
            return asm!(self.code; mov eax, self.side as i32; ret);
        }
        self.pop();
        asm!(self.code; sub Rq(self.tail), 2; cmp Rq(self.tail), [rbx + at!(self.side, tail_of_one)]; je BYTE >last);
        self.dispatch(false);
        asm!(self.code; last:);
        self.dispatch(true);
    }

    fn pop(&mut self) {
        asm!(self.code; movzx Rd(self.pc), WORD [rbx + rbp * 2 + self.layout.queue_origin(self.side) + 2]);
    }

    fn fetch_handler(&mut self, single: bool) {
        let (next, variant) = (NEXT_HANDLER[self.side], Variant { side: self.side, single });
        asm!(self.code
            ; mov Rd(next), [rbx + Rq(self.pc) * 8 + HANDLER]
            ; add Rq(next), [rbx + at!(code) + 8 * variant.index() as i32]);
    }

    /// Hands the turn to the other side. `single` is this side's state from now on.
    fn dispatch(&mut self, single: bool) {
        self.fetch_handler(single);
        if self.side == 1 {
            asm!(self.code; inc rbp; jz >run_over);
        }
        asm!(self.code; jmp Rq(NEXT_HANDLER[1 - self.side]));
    }
}
