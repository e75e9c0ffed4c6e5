//! Where the process goes next, which is how every handler ends.

use super::*;

impl Emitter<'_> {
    pub(super) fn advance(&mut self) {
        asm!(self.code; inc Rd(self.pc));
        self.go_to(self.pc);
    }

    /// Jumps, or with no address skips, if the zero flag is as given.
    pub(super) fn branch(&mut self, if_zero: bool, jump: Option<u8>) {
        self.restore_registers();
        if self.single {
            // The next step needs the address at once, and a lone process is predictable.
            match if_zero {
                true => asm!(self.code; jnz >not_taken),
                false => asm!(self.code; jz >not_taken),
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

    pub(super) fn go_to(&mut self, address: u8) {
        self.next_process(address);
        self.end_turn(self.single);
    }

    /// Queues this process at `address`, and puts the next one's in `pc`.
    pub(super) fn next_process(&mut self, address: u8) {
        self.restore_registers();
        if !self.single {
            asm!(self.code; mov [rbp + Rq(self.tail) * 2], Rw(address));
            self.pop();
        } else if address != self.pc {
            asm!(self.code; mov Rd(self.pc), Rd(address));
        }
    }

    /// The new process is always written, and counted only if there is room for it.
    pub(super) fn split(&mut self, address: u8) {
        if self.plan.processes == 1 {
            return self.advance();
        }
        asm!(self.code; mov [BYTE rbp + Rq(self.tail) * 2 + 2], Rw(address); inc Rd(self.pc));
        if self.single {
            asm!(self.code; inc Rq(self.tail));
        } else {
            asm!(self.code
                ; mov [rbp + Rq(self.tail) * 2], Rw(self.pc)
                ; cmp Rq(self.tail), [Rq(self.base) + state!(self, self.side, tail_when_full)]
                ; adc Rq(self.tail), 0);
            self.save_tail();
            self.pop();
        }
        self.end_turn(false);
    }

    pub(super) fn end_process(&mut self) {
        if self.single {
            return asm!(self.code; mov eax, self.side as i32; ret);
        }
        let when_single = state!(self, self.side, tail_when_single);
        if self.in_melee {
            asm!(self.code; cmp Rq(self.tail), [Rq(STATE) + when_single]; je >died);
        }
        if self.plan.layout.measures() {
            asm!(self.code; inc QWORD [Rq(self.base) + state!(self, self.side, ended)]);
        }
        self.pop();
        asm!(self.code; dec Rq(self.tail));
        if self.in_melee {
            self.save_tail();
            self.end_turn(false);
            asm!(self.code; died:; mov eax, [Rq(STATE) + state!(self, self.side, index)]; ret);
        } else {
            asm!(self.code; cmp Rq(self.tail), [rbx + when_single]; je >last);
            self.end_turn(false);
            asm!(self.code; last:);
            self.end_turn(true);
        }
    }

    /// In a melee, a player's next process is loaded a turn before it moves.
    fn pop(&mut self) {
        if self.in_melee {
            return;
        }
        let second = self.plan.last_front(self.side) + 2;
        asm!(self.code; movzx Rd(self.pc), WORD [rbx + rbp + second]);
    }

    /// Loads the registers of both sides, calls the first one's handler, and saves them.
    pub(super) fn call_duel(&mut self) {
        for side in 0..2 {
            asm!(self.code
                ; mov Rq(PC[side]), [rbx + state!(self, side, pc)]
                ; mov Rq(TAIL[side]), [rbx + state!(self, side, tail)]
                ; mov Rq(NEXT_HANDLER[side]), [rbx + state!(self, side, handlers)]
                ; cmp Rq(TAIL[side]), [rbx + state!(self, side, tail_when_single)]
                ; cmove Rq(NEXT_HANDLER[side]), [rbx + state!(self, side, handlers) + 8]);
            self.fetch_in_region(side);
        }
        asm!(self.code; call Rq(NEXT_HANDLER[0]));
        for side in 0..2 {
            asm!(self.code
                ; mov [rbx + state!(self, side, pc)], Rq(PC[side])
                ; mov [rbx + state!(self, side, tail)], Rq(TAIL[side]));
        }
    }

    /// Loads the cell that a side executes next.
    pub(super) fn fetch(&mut self, side: usize, single: bool) {
        self.load_handler(NEXT_HANDLER[side], PC[side]);
        self.locate_handler(side, single);
        self.fetch_fields(side);
    }

    /// Loads the offset of a cell's handler.
    pub(super) fn load_handler(&mut self, register: u8, cell: u8) {
        asm!(self.code; mov Rd(register), [BYTE rbx + Rq(cell) * 8 + HANDLER]);
    }

    /// Turns the offset of a side's handler into its address.
    pub(super) fn locate_handler(&mut self, side: usize, single: bool) {
        asm!(self.code; add Rq(NEXT_HANDLER[side]), [rbx + state!(self, side, handlers) + 8 * i32::from(single)]);
    }

    fn fetch_fields(&mut self, side: usize) {
        for field in [Field::A, Field::B] {
            self.load(FIELDS[side][field as usize], PC[side], offset(field));
        }
    }

    /// Fetches again. The side has a single process if its handler is in that, the higher, region.
    pub(super) fn refetch(&mut self, side: usize) {
        let handler = NEXT_HANDLER[side];
        let regions = state!(self, side, handlers);
        asm!(self.code
            ; cmp Rq(handler), [rbx + regions + 8]
            ; mov Rq(handler), [rbx + regions]
            ; cmovae Rq(handler), [rbx + regions + 8]);
        self.fetch_in_region(side);
    }

    /// Fetches for a side whose handler's register holds the start of its region.
    fn fetch_in_region(&mut self, side: usize) {
        self.load_handler(RAX, PC[side]);
        asm!(self.code; add Rq(NEXT_HANDLER[side]), rax);
        self.fetch_fields(side);
    }

    /// `single` is this side's state from now on.
    fn end_turn(&mut self, single: bool) {
        if self.in_melee {
            return self.end_melee_turn();
        }
        self.fetch(self.side, single);
        self.dispatch();
    }
}
