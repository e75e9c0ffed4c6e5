//! Finding and copying the operands.

use super::*;

/// The registers that hold an operand. What the operation does not need is not to be used.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    /// The side's `pc`, for an immediate operand.
    pub address: u8,
    /// Where it is written. Only under limits is that another register.
    pub written: u8,
    /// The A and B fields of that cell.
    pub copy: [u8; 2],
}

/// What an operation does with an operand.
#[derive(Clone, Copy, Default)]
struct Needs {
    /// Whether it is read or jumped to.
    reads: bool,
    writes: bool,
    /// The fields that are copied.
    fields: [bool; 2],
    /// The whole cell is copied, to `xmm0`.
    vector: bool,
}

impl Needs {
    fn of(form: &Instruction, vector: bool) -> [Self; 2] {
        use Opcode::*;
        let (reads_a, reads_b) = form.opcode.reads_operands();
        let writes = matches!(form.opcode, Mov | Add | Sub | Mul | Div | Mod | Djn | Ldp);
        let mut a = Self { reads: !matches!(form.opcode, Dat | Nop), vector, ..Self::default() };
        let mut b = Self { reads: reads_b, writes, ..Self::default() };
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
        let pc = self.pc;
        let fetched = FIELDS[self.side];
        // The A operand may change this very cell, which an immediate B operand may have to see.
        let b_is_as_fetched = form.b_mode == Mode::Immediate
            && (self.plan.stale_immediate || !form.a_mode.changes_pointer());
        let early =
            b_is_as_fetched.then(|| b_needs.copy(|field| self.duplicate(fetched[field as usize])));

        let a = match form.a_mode {
            Mode::Immediate => Operand { address: pc, written: pc, copy: fetched },
            mode => self.operand(mode, a_needs, fetched[0]),
        };
        let holds = |field: usize| form.a_mode == Mode::Immediate && a_needs.fields[field];
        if a.address != fetched[0] && !holds(0) {
            self.registers.give_back(fetched[0]);
        }

        let b = match form.b_mode {
            Mode::Immediate => {
                let copy = early.unwrap_or_else(|| self.copy(pc, b_needs));
                Operand { address: pc, written: pc, copy }
            }
            mode if holds(1) && (mode == Mode::Direct || self.plan.has_limits()) => {
                let field = self.duplicate(fetched[1]);
                self.operand(mode, b_needs, field)
            }
            mode => self.operand(mode, b_needs, fetched[1]),
        };
        if b.address != fetched[1] && b.written != fetched[1] && !holds(1) {
            self.registers.give_back(fetched[1]);
        }
        [a, b]
    }

    /// Follows the operand's field, and copies its cell. Without limits, the field stays in the
    /// register `pointer`.
    fn operand(&mut self, mode: Mode, needs: Needs, pointer: u8) -> Operand {
        let Some(field) = mode.pointer_field().map(offset) else {
            return self.arrive(pointer, None, needs);
        };
        if !mode.changes_pointer() && !needs.reads && !needs.writes {
            return self.arrive(pointer, None, needs);
        }
        if !mode.changes_pointer() {
            return self.indirect(pointer, field, needs);
        }
        self.fold(pointer, Access::Write);
        let address = self.take_register();
        self.load(address, pointer, field);
        if mode.decrements() {
            self.decrement(address);
            self.store(pointer, field, address);
        }
        let has_two_addresses = needs.reads && needs.writes && self.plan.limits_differ();
        let mut operand = self.arrive(
            address,
            None,
            Needs { writes: needs.writes && !has_two_addresses, ..needs },
        );
        if mode.increments() {
            // A limit may have changed the address.
            let old = if self.plan.has_limits() { RAX } else { address };
            if old != address {
                self.load(old, pointer, field);
            }
            asm!(self.code; inc WORD [BYTE rbx + Rq(pointer) * 8 + field]; cmp Rd(old), self.size - 1);
            self.rarely(Rare::WrapUp { cell: pointer, field });
        }
        self.wrote(pointer);
        if has_two_addresses {
            // There is no register to spare, so the address is found again in the pointer's.
            self.load(pointer, pointer, field);
            if mode.increments() {
                self.decrement(pointer);
            }
            self.fold(pointer, Access::Write);
            operand.written = pointer;
        }
        operand
    }

    /// Follows a pointer that does not change.
    fn indirect(&mut self, pointer: u8, field: i8, needs: Needs) -> Operand {
        if !(needs.writes && self.plan.limits_differ()) {
            self.fold(pointer, Access::Read);
            let address = self.take_register();
            self.load(address, pointer, field);
            return self.arrive(address, None, needs);
        }
        // The pointer is found under the read limit, but a write goes on from where it would be
        // without one.
        let address = self.take_register();
        if self.plan.table(Access::Read).is_some() {
            asm!(self.code; mov Rd(address), Rd(pointer));
            self.fold(address, Access::Read);
            self.subtract(pointer, address);
            self.load(address, address, field);
            self.add(pointer, address);
        } else {
            self.load(address, pointer, field);
            asm!(self.code; mov Rd(pointer), Rd(address));
        }
        self.arrive(address, Some(pointer), needs)
    }

    /// Applies the limits to an operand's address, and copies its cell. `written` has the address
    /// for writing, if that is not the same before the limits.
    fn arrive(&mut self, address: u8, written: Option<u8>, needs: Needs) -> Operand {
        let written = match written {
            Some(written) => written,
            None if needs.reads && needs.writes && self.plan.limits_differ() => {
                self.duplicate(address)
            }
            None => address,
        };
        if needs.reads {
            self.fold(address, Access::Read);
        }
        if needs.writes && (written != address || !needs.reads) {
            self.fold(written, Access::Write);
        }
        Operand { address, written, copy: self.copy(address, needs) }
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
