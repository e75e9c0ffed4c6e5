//! Where the process goes next, which is how every handler ends.

use super::*;

impl Emitter<'_> {
    pub(super) fn advance(&mut self) {
        asm!(self.code; inc Rd(self.pc));
        self.go_to(self.pc);
    }

    /// Jumps, or with no address skips, if the zero flag is as given.
    pub(super) fn branch(&mut self, if_zero: bool, jump: Option<u8>) {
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
            asm!(self.code; lea Rd(A_ADDRESS), [Rq(self.pc) + 2]);
        }
        asm!(self.code; lea eax, [Rq(self.pc) + 1]);
        match if_zero {
            true => asm!(self.code; cmovz eax, Rd(jump.unwrap_or(A_ADDRESS))),
            false => asm!(self.code; cmovnz eax, Rd(jump.unwrap_or(A_ADDRESS))),
        }
        self.go_to(RAX);
    }

    pub(super) fn go_to(&mut self, address: u8) {
        if !self.single {
            asm!(self.code; mov [Rq(self.tail) + rbp * 2], Rw(address));
            self.pop();
        } else if address != self.pc {
            asm!(self.code; mov Rd(self.pc), Rd(address));
        }
        self.end_turn(self.single);
    }

    /// The new process is always written, and counted only if there is room for it.
    pub(super) fn split(&mut self, address: u8) {
        if self.layout.max_processes == 1 {
            return self.advance();
        }
        asm!(self.code; mov [Rq(self.tail) + rbp * 2 + 2], Rw(address); inc Rd(self.pc));
        if self.single {
            asm!(self.code; add Rq(self.tail), 2);
            if self.layout.measures {
                asm!(self.code; inc QWORD [rbx + at!(self.side, spawned)]);
            }
        } else {
            asm!(self.code
                ; mov [Rq(self.tail) + rbp * 2], Rw(self.pc)
                ; lea rax, [Rq(self.tail) + 2]
                ; cmp Rq(self.tail), [rbx + at!(self.side, tail_when_full)]
                ; cmovb Rq(self.tail), rax);
            if self.layout.measures {
                asm!(self.code; adc QWORD [rbx + at!(self.side, spawned)], 0);
            }
            self.pop();
        }
        self.end_turn(false);
    }

    pub(super) fn end_process(&mut self) {
        if self.single {
            return asm!(self.code; mov eax, self.side as i32; ret);
        }
        self.pop();
        asm!(self.code; sub Rq(self.tail), 2; cmp Rq(self.tail), [rbx + at!(self.side, tail_when_single)]; je BYTE >last);
        self.end_turn(false);
        asm!(self.code; last:);
        self.end_turn(true);
    }

    fn pop(&mut self) {
        asm!(self.code; movzx Rd(self.pc), WORD [rbx + rbp * 2 + self.layout.queue_origin(self.side) + 2]);
    }

    pub(super) fn fetch_handler(&mut self, single: bool) {
        asm!(self.code
            ; mov Rd(NEXT_HANDLER[self.side]), [BYTE rbx + Rq(self.pc) * 8 + HANDLER]
            ; add Rq(NEXT_HANDLER[self.side]), [rbx + at!(self.side, handlers) + 8 * i32::from(single)]);
    }

    /// Fetches the handler of a side whose number of processes is not known here.
    pub(super) fn refetch_handler(&mut self, side: usize) {
        asm!(self.code
            ; mov eax, [BYTE rbx + Rq(PC[side]) * 8 + HANDLER]
            ; mov Rq(NEXT_HANDLER[side]), [rbx + at!(side, handlers)]
            ; cmp Rq(TAIL[side]), [rbx + at!(side, tail_when_single)]
            ; cmove Rq(NEXT_HANDLER[side]), [rbx + at!(side, handlers) + 8]
            ; add Rq(NEXT_HANDLER[side]), rax);
    }

    /// Hands the turn to the other side. `single` is this side's state from now on.
    fn end_turn(&mut self, single: bool) {
        self.fetch_handler(single);
        if self.side == 1 {
            asm!(self.code; inc rbp; jz >run_over);
        }
        asm!(self.code; jmp Rq(NEXT_HANDLER[1 - self.side]));
    }
}
