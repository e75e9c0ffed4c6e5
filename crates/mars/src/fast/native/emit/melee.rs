//! How a turn begins and ends among three players or more.
//!
//! There are not registers for everybody, so each player's [`State`] stays in memory, and the
//! states form a ring. The registers hold this player's state and `pc`, and the *coming* player's
//! state, `pc` and handler. At the end of a turn they all move up by one.
//!
//! The counter is the coming player's too. So during the last player's turn it is a cycle ahead,
//! which that player's `tail` makes up for.

use super::*;

/// The coming player's `pc` during the last turn of a run. It is no address.
const NOBODY: i32 = -1;

impl Emitter<'_> {
    /// Loads the registers for the first player, and calls its handler. It starts from the state
    /// of the last player but one, which is in `rdx`.
    pub(super) fn call_melee(&mut self) {
        asm!(self.code; mov Rq(COMING_STATE), rdx);
        self.follow_ring();
        for _ in 0..2 {
            self.move_up();
            self.follow_ring();
            self.fetch_coming();
        }
        asm!(self.code; call rdx);
    }

    /// Loads what a duel keeps in registers.
    pub(super) fn begin_melee_turn(&mut self, form: &Instruction) {
        for field in [Field::A, Field::B] {
            if uses_own_field(form, field) {
                self.load(FIELDS[self.side][field as usize], self.pc, offset(field));
            }
        }
        asm!(self.code; mov Rq(self.tail), [BYTE Rq(STATE) + offset_of!(State, tail) as i8]);
        if self.plan.layout.measures() {
            asm!(self.code; mov Rq(PLANE), [BYTE Rq(STATE) + offset_of!(State, plane) as i8]);
        }
    }

    pub(super) fn end_melee_turn(&mut self) {
        self.move_up();
        asm!(self.code; add rbp, [BYTE Rq(STATE) + offset_of!(State, tick) as i8]);
        self.follow_ring();
        asm!(self.code; jz >last_turn);
        self.fetch_coming();
        asm!(self.code; jmp rdx);
    }

    /// The counter has reached zero. The last player still has its turn, and then comes here again.
    pub(super) fn last_melee_turn(&mut self) {
        asm!(self.code
            ; last_turn:
            ; cmp Rd(self.pc), NOBODY
            ; je BYTE >run_over
            ; mov Rd(COMING_PC), NOBODY
            ; jmp rdx);
    }

    /// Makes the coming player's process the present one, with its handler in `rdx`, and puts the
    /// last front of the player after it in `rax`.
    fn move_up(&mut self) {
        asm!(self.code
            ; mov rdx, Rq(COMING_HANDLER)
            ; mov Rd(self.pc), Rd(COMING_PC)
            ; mov rax, [BYTE Rq(STATE) + offset_of!(State, coming_front) as i8]);
    }

    /// Moves the states up too. It changes no flag.
    fn follow_ring(&mut self) {
        asm!(self.code
            ; mov Rq(STATE), Rq(COMING_STATE)
            ; mov Rq(COMING_STATE), [BYTE Rq(STATE) + offset_of!(State, next) as i8]);
    }

    fn fetch_coming(&mut self) {
        asm!(self.code; movzx Rd(COMING_PC), WORD [rax + rbp]);
        self.find_melee_handler(COMING_HANDLER, COMING_PC);
    }

    /// Loads the address of a cell's handler.
    pub(super) fn find_melee_handler(&mut self, register: u8, cell: u8) {
        self.load_handler(register, cell);
        asm!(self.code; add Rq(register), [BYTE Rq(STATE) + offset_of!(State, handlers) as i8]);
    }

    /// Must follow a change to the number of processes.
    pub(super) fn save_tail(&mut self) {
        if self.in_melee {
            asm!(self.code; mov [BYTE Rq(STATE) + offset_of!(State, tail) as i8], Rq(self.tail));
        }
    }
}

/// False only where it is plain that an instruction ignores one of its own fields.
fn uses_own_field(form: &Instruction, field: Field) -> bool {
    let mode = if field == Field::A { form.a_mode } else { form.b_mode };
    match (form.opcode, field) {
        (Opcode::Spl | Opcode::Jmp, Field::A) => mode != Mode::Immediate,
        (Opcode::Spl | Opcode::Jmp | Opcode::Dat | Opcode::Nop, _) => mode.changes_pointer(),
        _ => true,
    }
}
