//! Calls of routines and of the host.

use tercet_wasm_backend::at;
use wasm_encoder::BlockType;

use super::BIAS;
use super::function::{TOP, Writer};
use crate::executable::Import;
use crate::fault::Fault;
use crate::graph::BlockId;
use crate::layout::{OUTPUT_BYTES, SHOWN_CELLS};
use crate::library::{Conversion, Native, Routine, Stream};
use crate::middle::Net;

impl Writer<'_, '_> {
    /// The cells below the callee's window stay in this function's locals. Memory gets the first
    /// few as well, in case the callee faults and has to show them.
    pub(super) fn call(&mut self, callee: BlockId) {
        let facts = self.context.facts;
        let summary = facts.summaries[callee.index()];
        let carried = facts.carried[callee.index()];
        let results = facts.results[callee.index()];
        // Otherwise a recursion could keep any number of cells in its frames.
        self.check_room();
        self.flush(carried..summary.window().map_or(u32::MAX, |(takes, _)| takes + SHOWN_CELLS));
        self.publish_stack();
        self.get_arguments(true, carried);
        self.mark(Some(Fault::CallStackOverflow));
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

    pub(super) fn call_native(&mut self, native: &'static Native, effect: Option<(u32, u32)>) {
        if native.routine == Routine::Put(Stream::Out, Conversion::Character) {
            return self.put_char();
        }
        let (Some(&function), Some((pops, pushes))) =
            (self.context.routines.get(native.name), effect)
        else {
            return self.call_library(Import::Native(native), effect);
        };
        self.check_room();
        self.flush(pops..SHOWN_CELLS);
        self.get_arguments(true, pops);
        self.mark(None);
        self.body.op().call(function);
        self.stack.replace(pops, pushes);
        for below in 0..pushes {
            self.set_cell(below);
        }
    }

    /// The host finds a routine's arguments, and leaves its results, in memory.
    pub(super) fn call_library(&mut self, import: Import, effect: Option<(u32, u32)>) {
        self.check_room();
        self.flush(0..effect.map_or(u32::MAX, |(pops, _)| pops.max(SHOWN_CELLS)));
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

    pub(super) fn trace(&mut self, statement: u32, popped: u32) {
        let word = at(self.context.layout.statement);
        self.body.op().i32_const(0).i32_const(statement as i32).i32_store(word);
        self.flush(0..popped + SHOWN_CELLS);
        self.get_top(BIAS - 8 * popped as i32);
        self.call_host(Import::Trace);
        self.body.op().drop();
    }

    /// A byte at a time is too little for a call of the host, so a line is collected first.
    fn put_char(&mut self) {
        let layout = self.context.layout;
        let count = self.locals.index;
        let [byte] = self.pop();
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
