//! Calls of routines and of the host.

use tercet_wasm::at;
use wasm_encoder::BlockType;

use super::BIAS;
use super::function::{TOP, Writer};
use crate::executable::Import;
use crate::graph::BlockId;
use crate::layout::OUTPUT_BYTES;
use crate::middle::Net;

impl Writer<'_, '_> {
    /// The cells below the callee's window stay in this function's locals.
    pub(super) fn call(&mut self, callee: BlockId) {
        let (facts, index) = (self.context.facts, callee.index());
        let (summary, carried, results) =
            (facts.summaries[index], facts.carried[index], facts.results[index]);
        // Otherwise a recursion could keep any number of cells in its frames.
        self.check_room();
        self.flush(carried..summary.window().map_or(u32::MAX, |(takes, _)| takes));
        self.get_arguments(true, carried);
        self.mark(None);
        self.body.op().call(self.context.functions[&callee]);
        match (summary.window(), summary.net) {
            (Some((takes, leaves)), _) => self.stack.replace(takes, leaves),
            (None, Net::Fixed(net)) => self.stack.invalidate(net),
            _ => self.stack.restart(),
        }
        for below in 0..results.cells {
            match summary.window() {
                Some((_, leaves)) if below >= leaves => _ = self.body.op().drop(),
                _ => self.set_cell(below),
            }
        }
        if results.top {
            let mut op = self.body.op();
            _ = if summary.net == Net::Varies { op.local_set(TOP) } else { op.drop() };
        }
    }

    /// A library routine finds its arguments, and leaves its results, in memory.
    pub(super) fn call_library(&mut self, import: Import, effect: Option<(u32, u32)>) {
        if import.name() == "put_char" {
            return self.put_char();
        }
        self.check_room();
        self.flush(0..effect.map_or(u32::MAX, |(pops, _)| pops));
        self.get_top(BIAS);
        self.call_host(import);
        if let Some((pops, pushes)) = effect {
            self.body.op().drop();
            self.stack.replace(pops, pushes);
        } else {
            self.body.op().i32_const(BIAS).i32_sub().local_set(TOP);
            self.stack.restart();
        }
    }

    /// Calls the host with the `i32` on the operand stack, and leaves its answer there.
    pub(super) fn call_host(&mut self, import: Import) {
        self.mark(None);
        self.body.op().call(self.context.import(import));
    }

    /// A byte at a time is too little for a call of the host, so a line is collected first.
    fn put_char(&mut self) {
        let (layout, count, [byte]) = (self.context.layout, self.locals.index, self.pop());
        self.body.op().i32_const(0).i32_load(at(layout.output)).local_tee(count);
        let mut op = self.get(byte);
        op.i64_store8(at(layout.output + 4));
        op.i32_const(0).local_get(count).i32_const(1).i32_add().i32_store(at(layout.output));
        op.i32_const(0).i64_const(0).i64_store(at(layout.registers));
        op.local_get(count).i32_const(OUTPUT_BYTES as i32 - 1).i32_eq();
        self.get(byte).i64_const(b'\n'.into()).i64_eq().i32_or();
        self.body.expect(false).op().if_(BlockType::Empty).i32_const(0);
        self.call_host(Import::Output);
        self.body.op().drop().end();
    }
}
