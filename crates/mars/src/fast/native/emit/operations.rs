//! What each opcode does. `source` and `target` are the registers with the operands' addresses.

use super::operands::Operand;
use super::registers::RCX;
use super::*;

/// The registers that hold a pair of fields, and the offset of the B operand's in its cell.
#[derive(Clone, Copy)]
struct Pair {
    a: u8,
    b: u8,
    field: i8,
}

impl Emitter<'_> {
    pub(super) fn operation(&mut self, form: &Instruction, [a, b]: [Operand; 2], handler: u32) {
        let (source, target) = (a.address, b.address);
        let pair = |&(from, to): &(Field, Field)| Pair {
            a: a.copy[from as usize],
            b: b.copy[to as usize],
            field: offset(to),
        };
        let pairs: Vec<_> = pairs(form).iter().map(pair).collect();
        let (first, last) = (pairs[0], pairs[pairs.len() - 1]);
        match form.opcode {
            Opcode::Dat => self.end_process(),
            Opcode::Nop => self.advance(),
            Opcode::Jmp => self.go_to(source),
            Opcode::Spl => self.split(source),
            Opcode::Mov if is_imp(form) => {
                self.relocate(&pairs, source, target);
                self.move_imp(target, handler);
            }
            Opcode::Mov if self.moves_as_vector(form) => self.move_vector(source, target),
            Opcode::Mov => {
                if form.modifier == Modifier::I && form.a_mode == Mode::Immediate {
                    asm!(self.code; mov DWORD [BYTE rbx + Rq(target) * 8 + HANDLER], handler as i32);
                } else if form.modifier == Modifier::I {
                    self.load_handler(RAX, source);
                    asm!(self.code; mov [BYTE rbx + Rq(target) * 8 + HANDLER], eax);
                }
                self.relocate(&pairs, source, target);
                pairs.iter().for_each(|pair| self.store(target, pair.field, pair.a));
                self.wrote(target);
                self.advance();
            }
            Opcode::Add | Opcode::Sub => {
                for &Pair { a, b, field } in &pairs {
                    self.subtract(a, source);
                    if form.opcode == Opcode::Add {
                        self.add(b, a)
                    } else {
                        self.subtract(b, a)
                    }
                    self.store(target, field, b);
                }
                self.wrote(target);
                self.advance();
            }
            Opcode::Jmz | Opcode::Jmn | Opcode::Djn => {
                if form.opcode == Opcode::Djn {
                    self.count_down(form, &pairs, target);
                }
                pairs.iter().for_each(|pair| asm!(self.code; xor Rd(pair.b), Rd(target)));
                if pairs.len() == 2 {
                    asm!(self.code; or Rd(first.b), Rd(last.b));
                }
                // In a core of one cell no field is ever 1, so a countdown never ends.
                if form.opcode == Opcode::Djn && self.size == 1 {
                    return self.go_to(source);
                }
                self.branch(form.opcode == Opcode::Jmz, Some(source));
            }
            Opcode::Cmp | Opcode::Seq | Opcode::Sne => {
                self.compare(form.modifier == Modifier::I, &pairs, source, target);
                self.branch(form.opcode != Opcode::Sne, None);
            }
            Opcode::Slt => {
                self.make_relative(&pairs, source, Some(target));
                pairs.iter().for_each(|pair| asm!(self.code; sub Rd(pair.a), Rd(pair.b)));
                asm!(self.code; and Rd(first.a), Rd(last.a); shr Rd(first.a), 31);
                self.branch(false, None);
            }
            Opcode::Mul | Opcode::Div | Opcode::Mod => {
                self.make_relative(&pairs, source, Some(target));
                self.multiply_or_divide(form.opcode, &pairs, target);
            }
            Opcode::Ldp => {
                self.make_relative(&pairs, source, None);
                self.find_in_pspace(first.a);
                asm!(self.code; mov Rd(first.a), [rax]);
                self.add(first.a, target);
                self.store(target, first.field, first.a);
                self.wrote(target);
                self.advance();
            }
            Opcode::Stp => {
                self.make_relative(&pairs, source, Some(target));
                self.find_in_pspace(first.b);
                asm!(self.code; mov [rax], Rd(first.a));
                self.advance();
            }
        }
    }

    /// Whether the A operand's cell is copied to `xmm0`. Its fields must fit 16 bits with a sign.
    /// An imp's result is needed too soon for that.
    pub(super) fn moves_as_vector(&self, form: &Instruction) -> bool {
        (form.opcode, form.modifier) == (Opcode::Mov, Modifier::I)
            && form.a_mode != Mode::Immediate
            && self.size <= 1 << 15
    }

    /// Relocates both fields of the cell in `xmm0` at once, and stores it.
    fn move_vector(&mut self, source: u8, target: u8) {
        const TO_BOTH_FIELDS: i8 = 0b10_10_00_00_u8 as i8;
        self.subtract(source, target);
        asm!(self.code
            ; movd xmm1, Rd(source); pshuflw xmm1, xmm1, TO_BOTH_FIELDS
            ; psubw xmm0, xmm1
            ; movdqa xmm1, xmm0; psraw xmm1, 15; pand xmm1, xmm2; paddw xmm0, xmm1
            ; movq [rbx + Rq(target) * 8], xmm0);
        self.wrote(target);
        self.advance();
    }

    /// Stores the relocated fields of an imp, whose next process often executes that very cell.
    ///
    /// A load that may depend on a store waits a dozen cycles for it. So the next cell is fetched
    /// *before* the stores, and replaced by the registers if it is the target.
    fn move_imp(&mut self, target: u8, own_handler: u32) {
        let (pc, handler, fields) = (self.pc, NEXT_HANDLER[self.side], FIELDS[self.side]);
        assert_eq!(target, RDX, "the first register that is taken");
        asm!(self.code; inc Rd(pc));
        self.next_process(pc);
        asm!(self.code
            ; mov Rd(handler), own_handler as i32
            ; cmp edx, Rd(pc)
            ; cmovne Rd(handler), [BYTE rbx + Rq(pc) * 8 + HANDLER]);
        let moves = [(Field::A, fields[0], RAX), (Field::B, fields[1], RCX)];
        moves.iter().for_each(|&(field, _, old)| self.load(old, pc, offset(field)));
        for (field, new, old) in moves {
            self.store(target, offset(field), new);
            asm!(self.code; cmovne Rd(new), Rd(old));
        }
        asm!(self.code; mov DWORD [BYTE rbx + rdx * 8 + HANDLER], own_handler as i32);
        self.wrote(target);
        self.locate_handler(self.side, self.single);
        self.dispatch();
    }

    /// Makes the A operand's copies what the same numbers would be in the B operand's cell.
    /// It overwrites `source`, unless that is the `pc`.
    fn relocate(&mut self, pairs: &[Pair], source: u8, target: u8) {
        if source == target {
            return;
        }
        let distance = if source == self.pc { self.duplicate(source) } else { source };
        self.subtract(distance, target);
        pairs.iter().for_each(|pair| self.subtract(pair.a, distance));
    }

    /// Turns the copies into the numbers that Redcode sees: the A operand's, and the B operand's too.
    fn make_relative(&mut self, pairs: &[Pair], source: u8, target: Option<u8>) {
        for pair in pairs {
            self.subtract(pair.a, source);
            target.inspect(|&target| self.subtract(pair.b, target));
        }
    }

    /// Sets the zero flag if the operands are equal.
    fn compare(&mut self, whole: bool, pairs: &[Pair], source: u8, target: u8) {
        if whole {
            // To spare a register, the difference of the handlers joins the copy's top.
            asm!(self.code
                ; mov eax, [BYTE rbx + Rq(source) * 8 + HANDLER]
                ; xor eax, [BYTE rbx + Rq(target) * 8 + HANDLER]
                ; shl rax, 32
                ; or Rq(pairs[0].b), rax);
        }
        self.relocate(pairs, source, target);
        pairs.iter().for_each(|pair| asm!(self.code; xor Rq(pair.a), Rq(pair.b)));
        if let [first, second] = pairs {
            asm!(self.code; or Rq(first.a), Rq(second.a));
        }
    }

    /// Decrements the fields in the core, and their copies, which decide the jump.
    fn count_down(&mut self, form: &Instruction, pairs: &[Pair], target: u8) {
        let stale = self.layout.stale_immediate
            && form.b_mode == Mode::Immediate
            && changes_pointer(form.a_mode);
        for &Pair { b, field, .. } in pairs {
            self.decrement(b);
            if stale {
                self.load(RAX, target, field);
                self.decrement(RAX);
            }
            self.store(target, field, if stale { RAX } else { b });
        }
        if let Some(field) = form.b_mode.pointer_field().map(offset)
            && form.b_mode.increments()
            && pairs.iter().any(|pair| pair.field == field)
        {
            asm!(self.code; cmp Rd(FIELDS[self.side][1]), Rd(target));
            self.rarely(Rare::Restore { cell: target, field });
        }
        self.wrote(target);
    }

    fn multiply_or_divide(&mut self, opcode: Opcode, pairs: &[Pair], target: u8) {
        for &Pair { a, b, field } in pairs {
            asm!(self.code; mov eax, Rd(b); xor edx, edx);
            match opcode {
                Opcode::Mul => asm!(self.code; imul eax, Rd(a); mov Rd(a), self.size; div Rd(a)),
                _ => asm!(self.code; test Rd(a), Rd(a); jz BYTE >by_zero; div Rd(a)),
            }
            if opcode == Opcode::Div {
                asm!(self.code; mov edx, eax);
            }
            self.add(RDX, target);
            self.store(target, field, RDX);
            self.wrote(target);
            asm!(self.code; by_zero:);
        }
        if opcode == Opcode::Mul {
            return self.advance();
        }
        let (first, last) = (pairs[0].a, pairs[pairs.len() - 1].a);
        asm!(self.code; imul Rd(first), Rd(last); test Rd(first), Rd(first));
        self.restore_registers();
        asm!(self.code; jz >failed);
        self.advance();
        asm!(self.code; failed:);
        self.end_process();
    }

    /// Leaves the address of P-space cell `index` in `rax`. It overwrites `index` and `rdx`.
    fn find_in_pspace(&mut self, index: u8) {
        let pspace = at!(self.side, pspace);
        asm!(self.code
            ; mov eax, Rd(index); xor edx, edx
            ; mov Rd(index), self.layout.pspace_size as i32; div Rd(index)
            ; mov rax, [rbx + pspace + 8]
            ; lea rax, [rax + rdx * 4]
            ; test edx, edx
            ; cmovz rax, [rbx + pspace]);
    }
}

/// Whether it copies itself to the same distance each time.
fn is_imp(form: &Instruction) -> bool {
    (form.modifier, form.a_mode) == (Modifier::I, Mode::Immediate)
        && matches!(form.b_mode, Mode::Direct | Mode::AIndirect | Mode::BIndirect)
}
