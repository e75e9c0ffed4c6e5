//! `MOV`, which is half of all steps, in three ways.

use super::operations::Pair;
use super::*;

impl Emitter<'_> {
    pub(super) fn copy_to_target(
        &mut self,
        form: &Instruction,
        pairs: &[Pair],
        [source, target]: [u8; 2],
        handler: u32,
    ) {
        if self.moves_as_vector(form) {
            return self.move_vector(source, target);
        }
        if self.is_imp(form) {
            self.relocate(pairs, source, target);
            return self.move_imp(target, handler);
        }
        if form.modifier == Modifier::I && form.a_mode == Mode::Immediate {
            asm!(self.code; mov DWORD [BYTE rbx + Rq(target) * 8 + HANDLER], handler as i32);
        } else if form.modifier == Modifier::I {
            self.load_handler(RAX, source);
            asm!(self.code; mov [BYTE rbx + Rq(target) * 8 + HANDLER], eax);
        }
        self.relocate(pairs, source, target);
        pairs.iter().for_each(|pair| self.store(target, pair.field, pair.a));
        match form.modifier {
            Modifier::I => self.wrote_whole(target),
            _ => self.wrote(target),
        }
        self.advance();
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
        self.wrote_whole(target);
        self.advance();
    }

    /// Stores the relocated fields of an imp, whose next process often executes that very cell.
    ///
    /// A load that may depend on a store waits a dozen cycles for it. So the next cell is fetched
    /// *before* the stores, and replaced by the registers if it is the target.
    fn move_imp(&mut self, target: u8, own_handler: u32) {
        let pc = self.pc;
        let handler = NEXT_HANDLER[self.side];
        let fields = FIELDS[self.side];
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
        self.wrote_whole(target);
        self.locate_handler(self.side, self.single);
        self.dispatch();
    }

    /// Whether it copies itself to the same distance each time, and is executed again so soon
    /// that this matters.
    fn is_imp(&self, form: &Instruction) -> bool {
        let has_fixed_distance = match form.b_mode {
            Mode::Direct => true,
            Mode::AIndirect | Mode::BIndirect => !self.plan.has_limits(),
            _ => false,
        };
        let copies_itself = form.modifier == Modifier::I && form.a_mode == Mode::Immediate;
        copies_itself && has_fixed_distance && !self.in_melee
    }
}
