//! Finding and copying the operands.

use super::*;

/// What an operation needs of one operand.
#[derive(Clone, Copy)]
struct Needs {
    address: bool,
    fields: [bool; 2],
}

impl Needs {
    fn of(form: &Instruction) -> [Self; 2] {
        let (reads_a, reads_b) = form.opcode.reads_operands();
        let mut a =
            Self { address: !matches!(form.opcode, Opcode::Dat | Opcode::Nop), fields: [false; 2] };
        let mut b = Self { address: reads_a || reads_b, fields: [false; 2] };
        for (from, to) in pairs(form) {
            a.fields[from as usize] = reads_a;
            b.fields[to as usize] = reads_b;
        }
        [a, b]
    }
}

impl Emitter<'_> {
    /// Evaluates as much of both operands as is needed. Returns the registers with their addresses.
    pub(super) fn operands(&mut self, form: &Instruction) -> [u8; 2] {
        let ([a, b], pc) = (Needs::of(form), self.pc);
        let b_is_immediate = form.b_mode == Mode::Immediate;
        let b_is_evaluated = !b_is_immediate && (b.address || changes_pointer(form.b_mode));
        let b_is_stale = b_is_immediate && self.layout.stale_immediate;
        // The A operand may change this very cell, so the B field is fetched first.
        if b_is_evaluated {
            self.load(B_ADDRESS, pc, offset(Field::B));
        } else if b_is_stale {
            self.copy(pc, b, B_COPY);
        }
        if form.a_mode == Mode::Immediate {
            self.copy(pc, a, A_COPY);
        } else if a.address || changes_pointer(form.a_mode) {
            self.load(A_ADDRESS, pc, offset(Field::A));
            self.operand(form.a_mode, a, A_ADDRESS, A_COPY);
        }
        if b_is_evaluated {
            self.operand(form.b_mode, b, B_ADDRESS, B_COPY);
        } else if !b_is_stale {
            self.copy(pc, b, B_COPY);
        }
        [(form.a_mode, A_ADDRESS), (form.b_mode, B_ADDRESS)]
            .map(|(mode, address)| if mode == Mode::Immediate { pc } else { address })
    }

    /// Follows the operand's field, in `address`, to its cell, and copies that.
    fn operand(&mut self, mode: Mode, needs: Needs, address: u8, copy: [u8; 2]) {
        let Some(field) = mode.pointer_field().map(offset) else {
            return self.copy(address, needs, copy);
        };
        if changes_pointer(mode) {
            asm!(self.code; mov eax, Rd(address));
        }
        self.load(address, address, field);
        if mode.decrements() {
            self.decrement(address);
            self.store(RAX, field, address);
        }
        self.copy(address, needs, copy);
        if mode.increments() {
            self.mark(RAX, Mark::Written);
            asm!(self.code; inc WORD [BYTE rbx + rax * 8 + field]; cmp Rd(address), self.size - 1);
            self.rarely(Rare::WrapUp { field });
        }
    }

    fn copy(&mut self, address: u8, needs: Needs, copy: [u8; 2]) {
        for field in [Field::A, Field::B].into_iter().filter(|&field| needs.fields[field as usize])
        {
            self.load(copy[field as usize], address, offset(field));
        }
    }
}
