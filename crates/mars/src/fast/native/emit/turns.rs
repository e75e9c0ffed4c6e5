//! Where the process goes next, which is how every handler ends.

use super::*;

impl Emitter<'_> {
    pub(super) fn advance(&mut self) {
        asm!(self.code; inc Rd(self.pc));
        self.go_to(self.pc);
    }

    /// Jumps, or with no address skips, if the zero flag is as given.
    pub(super) fn branch(&mut self, if_zero: bool, jump: Option<u8>) {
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
        asm!(self.code; mov [Rq(self.tail) + rbp * 2], Rw(address));
        self.end_turn();
    }

    /// The new process is always written, and counted only if there is room for it.
    pub(super) fn split(&mut self, address: u8) {
        asm!(self.code
            ; mov [Rq(self.tail) + rbp * 2 + 2], Rw(address)
            ; inc Rd(self.pc)
            ; mov [Rq(self.tail) + rbp * 2], Rw(self.pc)
            ; lea rax, [Rq(self.tail) + 2]
            ; cmp Rq(self.tail), [rbx + at!(self.side, tail_when_full)]
            ; cmovb Rq(self.tail), rax);
        self.end_turn();
    }

    pub(super) fn end_process(&mut self) {
        asm!(self.code; sub Rq(self.tail), 2; cmp Rq(self.tail), [rbx + at!(self.side, tail_when_empty)]; je BYTE >dead);
        self.end_turn();
        asm!(self.code; dead:; mov eax, self.side as i32; ret);
    }

    pub(super) fn fetch_handler(&mut self, side: usize) {
        asm!(self.code
            ; mov Rd(NEXT_HANDLER[side]), [BYTE rbx + Rq(PC[side]) * 8 + HANDLER]
            ; add Rq(NEXT_HANDLER[side]), [rbx + at!(side, handlers)]);
    }

    /// Takes this side's next process from its queue, and hands the turn to the other side.
    fn end_turn(&mut self) {
        asm!(self.code; movzx Rd(self.pc), WORD [rbx + rbp * 2 + self.layout.queue_origin(self.side) + 2]);
        self.fetch_handler(self.side);
        if self.side == 1 {
            asm!(self.code; inc rbp; jz >run_over);
        }
        asm!(self.code; jmp Rq(NEXT_HANDLER[1 - self.side]));
    }
}
