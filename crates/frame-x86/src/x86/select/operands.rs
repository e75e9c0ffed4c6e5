//! Turns values into operands of the instruction being selected.

use iced_x86::Register;
use regalloc2::{Operand, OperandConstraint, OperandKind, OperandPos, RegClass, VReg};

use super::Selector;
use crate::x86::machine::{Address, Arg, Instruction, Position, Step, physical};
use crate::x86::ssa::{Id, Node};
use tercet_frame::ir::{Base, Width};

/// Only the first four registers have a low byte.
pub(super) const BYTE_REGISTER: OperandConstraint = OperandConstraint::Limit(4);

pub(super) fn virtual_register(id: Id) -> VReg {
    VReg::new(id.index(), RegClass::Int)
}

impl Selector<'_> {
    pub(super) fn fresh(&mut self) -> VReg {
        self.registers += 1;
        VReg::new(self.registers - 1, RegClass::Int)
    }

    pub(super) fn operand(&mut self, operand: Operand) -> Position {
        self.current.operands.push(operand);
        self.current.operands.len() as Position - 1
    }

    /// A virtual register that holds the value.
    pub(super) fn value(&mut self, id: Id) -> VReg {
        if self.graph[id].is_constant() {
            return self.copy(id);
        }
        self.is_wanted[id.index()] = true;
        virtual_register(id)
    }

    /// A new virtual register that holds the value.
    pub(super) fn copy(&mut self, id: Id) -> VReg {
        let (copy, result) = (self.fresh(), Arg::Operand(0));
        let (operands, step) = match (self.immediate(id), &self.graph[id]) {
            (Some(immediate), _) => (vec![Operand::any_def(copy)], Step::Move(result, immediate)),
            (None, &Node::Address(slot, offset)) => {
                let address = Address { object: Some(slot), offset, ..Address::default() };
                (vec![Operand::reg_def(copy)], Step::Sum(result, address))
            }
            _ => (
                vec![Operand::reg_def(copy), Operand::any_use(self.value(id))],
                Step::Move(result, Arg::Operand(1)),
            ),
        };
        self.preparations.push(Instruction {
            operands,
            steps: vec![step],
            ..Instruction::default()
        });
        copy
    }

    pub(super) fn input(&mut self, id: Id, constraint: OperandConstraint) -> Position {
        let value = self.value(id);
        self.operand(Operand::new(value, constraint, OperandKind::Use, OperandPos::Early))
    }

    /// An operand that shares no register with the results and the clobbers.
    pub(super) fn lasting(&mut self, value: VReg) -> Arg {
        Arg::Operand(self.operand(Operand::new(
            value,
            OperandConstraint::Any,
            OperandKind::Use,
            OperandPos::Late,
        )))
    }

    pub(super) fn register(&mut self, id: Id) -> Arg {
        Arg::Operand(self.input(id, OperandConstraint::Reg))
    }

    pub(super) fn fixed(&mut self, id: Id, register: Register) -> Arg {
        self.input(id, OperandConstraint::FixedReg(physical(register)));
        Arg::Register(register)
    }

    /// In a register or in its spill slot.
    pub(super) fn anywhere(&mut self, id: Id) -> Arg {
        Arg::Operand(self.input(id, OperandConstraint::Any))
    }

    pub(super) fn immediate(&self, id: Id) -> Option<Arg> {
        match self.graph[id] {
            Node::Const(number) => Some(Arg::Immediate(None, number)),
            Node::Address(base @ (Base::Data(_) | Base::Function(_)), offset) => {
                Some(Arg::Immediate(Some(base), offset))
            }
            _ => None,
        }
    }

    pub(super) fn immediate_or_fixed(&mut self, id: Id, register: Register) -> Arg {
        self.immediate(id).unwrap_or_else(|| self.fixed(id, register))
    }

    /// Whether the value is computed in this block for one user alone.
    pub(super) fn is_private(&self, id: Id) -> bool {
        self.uses[id.index()] == 1 && self.owners[id.index()] == self.block
    }

    /// The width and address of a load that the current instruction can do itself.
    pub(super) fn foldable_load(&self, id: Id) -> Option<(Width, Id)> {
        let Node::Load(width, address) = self.graph[id] else { return None };
        (self.is_private(id) && self.epochs[id.index()] == self.epoch).then_some((width, address))
    }

    pub(super) fn is_in_memory(&self, id: Id) -> bool {
        matches!(self.foldable_load(id), Some((Width::Dword, _)))
    }

    pub(super) fn register_or_memory(&mut self, id: Id) -> Arg {
        match self.foldable_load(id) {
            Some((Width::Dword, address)) => self.memory(address),
            // Given the choice, the allocator may spill a new value and read it straight back.
            _ if self.owners[id.index()] == self.block && self.epochs[id.index()] == self.epoch => {
                self.register(id)
            }
            _ => self.anywhere(id),
        }
    }

    /// Whether the value's register seems to be free after the current instruction.
    pub(super) fn dies_here(&self, id: Id) -> bool {
        !self.is_wanted[id.index()] && self.is_in_this_loop(id)
    }

    pub(super) fn is_in_this_loop(&self, id: Id) -> bool {
        self.loops.header[self.owners[id.index()]] == self.loops.header[self.block]
    }

    pub(super) fn result(&mut self, id: Id) -> Arg {
        Arg::Operand(self.operand(Operand::reg_def(virtual_register(id))))
    }

    pub(super) fn fixed_result(&mut self, id: Id, register: Register) {
        self.operand(Operand::reg_fixed_def(virtual_register(id), physical(register)));
    }

    /// The register of a two-address instruction, which holds `input` before and `id` after.
    pub(super) fn overwrite(&mut self, id: Id, input: Id) -> Arg {
        let position = self.input(input, OperandConstraint::Reg);
        Arg::Operand(self.operand(Operand::reg_reuse_def(virtual_register(id), position as usize)))
    }
}
