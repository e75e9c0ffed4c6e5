//! What each opcode does. `source` and `target` are the registers with the operands' addresses.

use super::*;
use crate::Modifier;

/// The registers that hold a pair of fields, and the offset of the B operand's in its cell.
#[derive(Clone, Copy)]
struct Pair {
    a: u8,
    b: u8,
    field: i8,
}

impl Emitter<'_> {
    pub(super) fn operation(&mut self, form: &Instruction, [source, target]: [u8; 2]) {
        let pair = |(from, to): (Field, Field)| Pair {
            a: A_COPY[from as usize],
            b: B_COPY[to as usize],
            field: offset(to),
        };
        let pairs: Vec<_> = pairs(form).into_iter().map(pair).collect();
        let (first, last) = (pairs[0], pairs[pairs.len() - 1]);
        match form.opcode {
            Opcode::Dat => self.end_process(),
            Opcode::Nop => self.advance(),
            Opcode::Jmp => self.go_to(source),
            Opcode::Spl => self.split(source),
            Opcode::Mov => {
                if form.modifier == Modifier::I {
                    asm!(self.code; mov Rd(B_COPY[0]), [BYTE rbx + Rq(source) * 8 + HANDLER]);
                }
                self.relocate(&pairs, source, target);
                pairs.iter().for_each(|pair| self.store(target, pair.field, pair.a));
                if form.modifier == Modifier::I {
                    asm!(self.code; mov [BYTE rbx + Rq(target) * 8 + HANDLER], Rd(B_COPY[0]); cmp Rd(target), Rd(PC[1 - self.side]));
                    self.rarely(Rare::Refetch);
                }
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
    /// It overwrites [`A_ADDRESS`].
    fn relocate(&mut self, pairs: &[Pair], source: u8, target: u8) {
        if source == target {
            return;
        }
        if source != A_ADDRESS {
            asm!(self.code; mov Rd(A_ADDRESS), Rd(source));
        }
        self.subtract(A_ADDRESS, target);
        pairs.iter().for_each(|pair| self.subtract(pair.a, A_ADDRESS));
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
            // There is no register to spare, so the difference of the handlers joins the copy's top.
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
            asm!(self.code; cmp eax, Rd(target));
            self.rarely(Rare::Restore { target, field });
        }
    }

    /// Division takes `rdx`, which only the first pair has a copy in.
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
            self.add(B_COPY[0], target);
            self.store(target, field, B_COPY[0]);
            asm!(self.code; by_zero:);
        }
        if opcode == Opcode::Mul {
            return self.advance();
        }
        pairs.iter().for_each(|pair| asm!(self.code; test Rd(pair.a), Rd(pair.a); jz >failed));
        self.advance();
        asm!(self.code; failed:);
        self.end_process();
    }

    /// Leaves the address of P-space cell `index` in `rax`. It overwrites [`A_ADDRESS`] and `rdx`.
    fn find_in_pspace(&mut self, index: u8) {
        let pspace = at!(self.side, pspace);
        asm!(self.code
            ; mov eax, Rd(index); xor edx, edx
            ; mov Rd(A_ADDRESS), self.layout.pspace_size as i32; div Rd(A_ADDRESS)
            ; mov rax, [rbx + pspace + 8]
            ; lea rax, [rax + rdx * 4]
            ; test edx, edx
            ; cmovz rax, [rbx + pspace]);
    }
}
