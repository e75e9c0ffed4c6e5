//! Finding and copying the operands.

use super::*;

/// The registers that hold an operand. What the operation does not need is not to be used.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    /// The side's `pc`, for an immediate operand.
    pub address: u8,
    /// The A and B fields of that cell.
    pub copy: [u8; 2],
}

/// What an operation reads of an operand's cell.
#[derive(Clone, Copy, Default)]
struct Needs {
    fields: [bool; 2],
    /// The whole cell, in `xmm0`.
    vector: bool,
}

impl Needs {
    fn of(form: &Instruction, vector: bool) -> [Self; 2] {
        let (reads_a, reads_b) = form.opcode.reads_operands();
        let (mut a, mut b) = (Self { vector, ..Self::default() }, Self::default());
        for (from, to) in pairs(form) {
            a.fields[from as usize] = reads_a && !vector;
            b.fields[to as usize] = reads_b;
        }
        [a, b]
    }

    /// The register that `find` gives for each field that is needed.
    fn copy(self, mut find: impl FnMut(Field) -> u8) -> [u8; 2] {
        [Field::A, Field::B]
            .map(|field| if self.fields[field as usize] { find(field) } else { RAX })
    }
}

impl Emitter<'_> {
    /// Evaluates as much of both operands as is needed. For `DJN`, the B field's register keeps
    /// the address of the pointer.
    pub(super) fn operands(&mut self, form: &Instruction) -> [Operand; 2] {
        use Opcode::*;
        if matches!(form.opcode, Mul | Div | Mod | Ldp | Stp) {
            self.registers.reserve(RDX);
        }
        let [a_needs, b_needs] = Needs::of(form, self.moves_as_vector(form));
        let (pc, fetched) = (self.pc, FIELDS[self.side]);
        // The A operand may change this very cell, which an immediate B operand may have to see.
        let b_is_as_fetched = form.b_mode == Mode::Immediate
            && (self.layout.stale_immediate || !form.a_mode.changes_pointer());
        let early =
            b_is_as_fetched.then(|| b_needs.copy(|field| self.duplicate(fetched[field as usize])));

        let a = match form.a_mode {
            Mode::Immediate => Operand { address: pc, copy: fetched },
            mode => self.operand(mode, a_needs, fetched[0]),
        };
        let holds = |field: usize| form.a_mode == Mode::Immediate && a_needs.fields[field];
        if a.address != fetched[0] && !holds(0) {
            self.registers.give_back(fetched[0]);
        }

        let b = match form.b_mode {
            Mode::Immediate => {
                Operand { address: pc, copy: early.unwrap_or_else(|| self.copy(pc, b_needs)) }
            }
            Mode::Direct if holds(1) => {
                let address = self.duplicate(fetched[1]);
                self.operand(Mode::Direct, b_needs, address)
            }
            mode => self.operand(mode, b_needs, fetched[1]),
        };
        if b.address != fetched[1] && !holds(1) {
            self.registers.give_back(fetched[1]);
        }
        [a, b]
    }

    /// Follows the operand's field, which stays in the register `pointer`, and copies its cell.
    fn operand(&mut self, mode: Mode, needs: Needs, pointer: u8) -> Operand {
        let Some(field) = mode.pointer_field().map(offset) else {
            return Operand { address: pointer, copy: self.copy(pointer, needs) };
        };
        let address = self.take_register();
        self.load(address, pointer, field);
        if mode.decrements() {
            self.decrement(address);
            self.store(pointer, field, address);
        }
        let copy = self.copy(address, needs);
        if mode.increments() {
            asm!(self.code; inc WORD [BYTE rbx + Rq(pointer) * 8 + field]; cmp Rd(address), self.size - 1);
            self.rarely(Rare::WrapUp { cell: pointer, field });
        }
        if mode.changes_pointer() {
            self.wrote(pointer);
        }
        Operand { address, copy }
    }

    fn copy(&mut self, address: u8, needs: Needs) -> [u8; 2] {
        if needs.vector {
            asm!(self.code; movq xmm0, [rbx + Rq(address) * 8]);
        }
        needs.copy(|field| {
            let register = self.take_register();
            self.load(register, address, offset(field));
            register
        })
    }
}
