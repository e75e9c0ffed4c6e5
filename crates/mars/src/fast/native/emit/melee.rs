//! How a turn begins and ends among three players or more.
//!
//! There are not registers for everybody, so each player's [`State`] stays in its seat, and the
//! states form a ring. A player looks up its next handler a whole cycle early, so that a
//! mispredicted jump is noticed at once. Anybody may overwrite the cell meanwhile, so each handler
//! begins by checking that it is the right one.

use super::*;

impl Emitter<'_> {
    /// Loads what a duel keeps in registers. `handler` is what the cell should hold.
    pub(super) fn begin_melee_turn(&mut self, form: &Instruction, handler: u32) {
        asm!(self.code
            ; mov Rq(COMING_HANDLER), [BYTE Rq(COMING_SEAT) + offset_of!(State, handler) as i8]
            ; cmp DWORD [BYTE rbx + Rq(self.pc) * 8 + HANDLER], DWORD handler as i32);
        self.rarely(Rare::Overwritten);
        for field in [Field::A, Field::B] {
            if uses_own_field(form, field) {
                self.load(FIELDS[self.side][field as usize], self.pc, offset(field));
            }
        }
        if self.plan.layout.measures() {
            asm!(self.code; mov Rq(PLANE), [BYTE Rq(SEAT) + offset_of!(State, plane) as i8]);
        }
        asm!(self.code; mov Rq(self.tail), [BYTE Rq(SEAT) + offset_of!(State, tail) as i8]);
    }

    /// Jumps to the handler that the cell at `pc` has at this moment.
    pub(super) fn restart_melee_turn(&mut self) {
        self.load_handler(RAX, self.pc);
        asm!(self.code; add rax, [BYTE Rq(SEAT) + offset_of!(State, handlers) as i8]; jmp rax);
    }

    /// Notes the handler for this player's next `pc`, and moves on round the ring.
    pub(super) fn end_melee_turn(&mut self) {
        self.load_handler(RAX, self.pc);
        asm!(self.code
            ; add rax, [BYTE Rq(SEAT) + offset_of!(State, handlers) as i8]
            ; mov [BYTE Rq(SEAT) + offset_of!(State, handler) as i8], rax
            ; add rbp, [BYTE Rq(SEAT) + offset_of!(State, tick) as i8]
            ; jz >run_over
            ; mov Rq(SEAT), Rq(COMING_SEAT));
        self.take_seat();
        asm!(self.code; jmp Rq(COMING_HANDLER));
    }

    /// Loads the registers that go with [`SEAT`].
    pub(super) fn take_seat(&mut self) {
        asm!(self.code
            ; movzx Rd(self.pc), WORD [Rq(SEAT) + rbp + self.plan.last_front()]
            ; mov Rq(COMING_SEAT), [BYTE Rq(SEAT) + offset_of!(State, next) as i8]);
    }

    /// Must follow a change to the number of processes.
    pub(super) fn save_tail(&mut self) {
        if self.in_melee {
            asm!(self.code; mov [BYTE Rq(SEAT) + offset_of!(State, tail) as i8], Rq(self.tail));
        }
    }
}

/// False only where it is plain that an instruction ignores one of its own fields.
fn uses_own_field(form: &Instruction, field: Field) -> bool {
    let mode = if field == Field::A { form.a_mode } else { form.b_mode };
    match (form.opcode, field) {
        (Opcode::Spl | Opcode::Jmp, Field::A) => mode != Mode::Immediate,
        (Opcode::Spl | Opcode::Jmp | Opcode::Dat | Opcode::Nop, _) => {
            mode.pointer_field().is_some()
        }
        _ => true,
    }
}
