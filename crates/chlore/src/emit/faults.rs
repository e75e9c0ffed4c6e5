//! Faults. Each is an explicit test, whose rare arm puts the top of the stack where the host can
//! read it, and traps. The site of the trap says which fault it is, and where.

use tercet_wasm_backend::at;
use wasm_encoder::BlockType;

use super::BIAS;
use super::function::Writer;
use super::stack::Value;
use crate::fault::Fault;

impl Writer<'_, '_> {
    /// The instructions from here on stand for the current place. A trap in them means `fault`.
    pub(super) fn mark(&mut self, fault: Option<Fault>) {
        self.body.mark(self.context.site(self.place, fault));
    }

    /// The operands of the operation that fails should still be on the stack.
    pub(super) fn fault(&mut self, fault: Fault) {
        self.mark(Some(fault));
        self.publish_stack();
        self.body.op().unreachable();
    }

    /// Puts the top of the stack where the host reads it after a trap. Every call of a routine does
    /// this too, since the engine gives no warning before the call stack overflows.
    pub(super) fn publish_stack(&mut self) {
        let final_top = at(self.context.layout.final_top);
        self.store_shown_cells();
        self.body.op().i32_const(0);
        self.get_top(BIAS).i32_store(final_top);
    }

    /// Faults if the `i32` on the operand stack is not zero.
    pub(super) fn fault_if(&mut self, fault: Fault) {
        self.body.expect(false).op().if_(BlockType::Empty);
        self.fault(fault);
        self.body.op().end();
    }

    /// Faults, showing one more operand, which was never put on the stack.
    pub(super) fn fault_with_top(&mut self, fault: Fault, top: Value) {
        let before = self.stack.clone();
        self.stack.push(top);
        self.fault(fault);
        self.stack = before;
    }
}
