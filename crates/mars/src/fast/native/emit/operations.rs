//! What each opcode does. `source` and `target` are the registers with the addresses that the
//! operands were read at, and `written` has the address that the B operand is written at.

use super::operands::Operand;
use super::*;

/// The registers that hold a pair of fields, and the offset of the B operand's in its cell.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub a: u8,
    b: u8,
    pub field: i8,
}

impl Emitter<'_> {
    /// `handler` is the offset that cells of this form hold.
    pub(super) fn operation(&mut self, form: &Instruction, [a, b]: [Operand; 2], handler: u32) {
        let source = a.address;
        let Operand { address: target, written, .. } = b;
        let pair = |&(from, to): &(Field, Field)| Pair {
            a: a.copy[from as usize],
            b: b.copy[to as usize],
            field: offset(to),
        };
        let pairs: Vec<_> = pairs(form).iter().map(pair).collect();
        let first = pairs[0];
        let last = pairs[pairs.len() - 1];
        match form.opcode {
            Opcode::Dat => self.end_process(),
            Opcode::Nop => self.advance(),
            Opcode::Jmp => self.go_to(source),
            Opcode::Spl => self.split(source),
            Opcode::Mov => self.copy_to_target(form, &pairs, [source, written], handler),
            Opcode::Add | Opcode::Sub => {
                for &Pair { a, b, field } in &pairs {
                    self.subtract(a, source);
                    if form.opcode == Opcode::Add {
                        self.add(b, a)
                    } else {
                        self.subtract(b, a)
                    }
                    if written != target {
                        self.subtract(b, target);
                        self.add(b, written);
                    }
                    self.store(written, field, b);
                }
                self.wrote(written);
                self.advance();
            }
            Opcode::Jmz | Opcode::Jmn | Opcode::Djn => {
                if form.opcode == Opcode::Djn {
                    self.count_down(form, &pairs, written);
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
                self.multiply_or_divide(form.opcode, &pairs, written);
            }
            Opcode::Ldp => {
                self.make_relative(&pairs, source, None);
                self.find_in_pspace(first.a);
                asm!(self.code; mov Rd(first.a), [rax]);
                self.add(first.a, written);
                self.store(written, first.field, first.a);
                self.wrote(written);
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

    /// Makes the A operand's copies what the same numbers would be in the B operand's cell.
    /// It overwrites `source`, unless that is the `pc`.
    pub(super) fn relocate(&mut self, pairs: &[Pair], source: u8, target: u8) {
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
    fn count_down(&mut self, form: &Instruction, pairs: &[Pair], written: u8) {
        let is_stale = self.plan.stale_immediate
            && form.b_mode == Mode::Immediate
            && form.a_mode.changes_pointer();
        let is_copy_of_written = !is_stale && !self.plan.has_limits();
        for &Pair { b, field, .. } in pairs {
            self.decrement(b);
            if is_copy_of_written {
                self.store(written, field, b);
            } else {
                self.load(RAX, written, field);
                self.decrement(RAX);
                self.store(written, field, RAX);
            }
        }
        if let Some(field) = form.b_mode.pointer_field().map(offset)
            && is_copy_of_written
            && form.b_mode.increments()
            && pairs.iter().any(|pair| pair.field == field)
        {
            asm!(self.code; cmp Rd(FIELDS[self.side][1]), Rd(written));
            self.rarely(Rare::Restore { cell: written, field });
        }
        self.wrote(written);
    }

    fn multiply_or_divide(&mut self, opcode: Opcode, pairs: &[Pair], written: u8) {
        for &Pair { a, b, field } in pairs {
            asm!(self.code; mov eax, Rd(b); xor edx, edx);
            match opcode {
                Opcode::Mul => asm!(self.code; imul eax, Rd(a); mov Rd(a), self.size; div Rd(a)),
                _ => asm!(self.code; test Rd(a), Rd(a); jz BYTE >by_zero; div Rd(a)),
            }
            if opcode == Opcode::Div {
                asm!(self.code; mov edx, eax);
            }
            self.add(RDX, written);
            self.store(written, field, RDX);
            self.wrote(written);
            asm!(self.code; by_zero:);
        }
        if opcode == Opcode::Mul {
            return self.advance();
        }
        let first = pairs[0].a;
        let last = pairs[pairs.len() - 1].a;
        asm!(self.code; imul Rd(first), Rd(last); test Rd(first), Rd(first));
        self.restore_registers();
        asm!(self.code; jz >failed);
        self.advance();
        asm!(self.code; failed:);
        self.end_process();
    }

    /// Leaves the address of P-space cell `index` in `rax`. It overwrites `index` and `rdx`.
    fn find_in_pspace(&mut self, index: u8) {
        let pspace = state!(self, self.side, pspace);
        asm!(self.code
            ; mov eax, Rd(index); xor edx, edx
            ; mov Rd(index), self.plan.pspace_size as i32; div Rd(index)
            ; mov rax, [Rq(self.base) + pspace + 8]
            ; lea rax, [rax + rdx * 4]
            ; test edx, edx
            ; cmovz rax, [Rq(self.base) + pspace]);
    }
}
