//! The jump to a side's next handler.
//!
//! An indirect jump with several targets takes five cycles on AMD's Zen even when it is predicted,
//! and a conditional jump one. So the likeliest handlers are tested for first, once they are known.

use super::*;

/// The most handlers that are tested for.
pub(in super::super) const LIKELY: usize = 3;
/// The bytes of a test, and of a whole dispatch.
const TEST: usize = 13;
pub(super) const ROOM: usize = LIKELY * TEST + 3;

/// Jumps to whichever handler `side` has fetched.
pub(super) fn jump(code: &mut Assembler, side: usize) {
    asm!(code; jmp Rq(NEXT_HANDLER[side]));
}

/// Code for the address `start` that tests for the handlers at these addresses, then jumps.
/// All of a side's handlers lie within 4 GiB, so half of an address tells them apart.
pub(in super::super) fn chain(side: usize, start: usize, likely: &[usize]) -> Vec<u8> {
    let mut code = Assembler::new(0);
    for &handler in likely {
        let end = code.offset().0 + TEST;
        // The two bytes begin a `je`, which the assembler only knows with a label.
        asm!(code
            ; cmp Rd(NEXT_HANDLER[side]), DWORD handler as i32
            ; .u8 0x0f, 0x84
            ; .i32 handler.wrapping_sub(start + end) as i32);
        assert_eq!(code.offset().0, end);
    }
    jump(&mut code, side);
    assert!(code.offset().0 <= ROOM);
    code.finalize().expect("there are no labels")
}

impl Emitter<'_> {
    /// Hands the turn to the other side, and leaves room for a [`chain`].
    pub(super) fn dispatch(&mut self) {
        const TRAP: u8 = 0xcc;
        if self.side == 1 {
            asm!(self.code; add rbp, 2; jz >run_over);
        }
        let start = self.code.offset().0;
        self.exits.push(start);
        jump(&mut self.code, 1 - self.side);
        self.code.extend(&[TRAP; ROOM][self.code.offset().0 - start..]);
    }
}
