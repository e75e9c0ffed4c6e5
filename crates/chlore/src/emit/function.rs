//! One function: its locals, its blocks and the edges between them.

use std::collections::HashMap;

use tercet_source::Place;
use tercet_wasm::{Body, Jumps, at, structure};
use wasm_encoder::ValType;

use super::Context;
use super::stack::{MOST_CACHED, Stack, Value};
use crate::executable::Import;
use crate::fault::Fault;
use crate::graph::{BlockId, Exit, Op};
use crate::middle::Function;

/// The local that is the first parameter.
pub(super) const TOP: u32 = 0;

/// A function's locals. They are few, as Cranelift's time grows with locals times blocks.
pub(super) struct Locals {
    /// The first of the cells that cross edges, the top one first.
    carried: u32,
    /// The first of those that hold results within a block.
    pub temporaries: u32,
    pub registers: u32,
    /// For use within one operation.
    pub scratch: [u32; 2],
    pub index: u32,
}

/// Enough for a full cache, and for what one operation adds before the cache is trimmed.
pub(super) const TEMPORARIES: u32 = MOST_CACHED as u32 + 16;

/// Writes one block.
pub(super) struct Writer<'a, 'b> {
    pub context: &'a mut Context<'b>,
    pub body: &'a mut Body,
    pub locals: &'a Locals,
    pub stack: Stack,
    pub place: Place,
}

pub(super) fn write(context: &mut Context, function: &Function) -> Body {
    let (graph, facts, entry) = (context.graph, context.facts, function.blocks[0]);
    let parameters = facts.carried[entry.index()];
    let mut body = Body::new(1 + parameters as usize);
    let mut cells =
        |count: u32| (0..count.max(1)).map(|_| body.local(ValType::I64)).min().unwrap_or_default();
    let carried =
        cells(function.blocks.iter().map(|id| facts.carried[id.index()]).max().unwrap_or(0));
    let (temporaries, registers, scratch) = (cells(TEMPORARIES), cells(8), [cells(1), cells(1)]);
    let locals =
        Locals { carried, temporaries, registers, scratch, index: body.local(ValType::I32) };

    (0..parameters)
        .for_each(|below| _ = body.op().local_get(parameters - below).local_set(carried + below));
    body.op().local_get(TOP).i32_const(8 * facts.heights[entry.index()]).i32_sub().local_set(TOP);
    Writer::new(context, &mut body, &locals, entry).load_registers(facts.registers.live(entry));

    let nodes: HashMap<BlockId, usize> = function.blocks.iter().copied().zip(0..).collect();
    let inside = |id: &BlockId| {
        graph[*id].exit.targets().iter().filter_map(|target| nodes.get(target).copied()).collect()
    };
    let successors: Vec<_> = function.blocks.iter().map(inside).collect();
    structure(&mut body, &successors, |body, jumps, node| {
        let id = function.blocks[node];
        Writer::new(context, body, &locals, id).block(id, &Edges { jumps, nodes: &nodes });
    });
    body
}

struct Edges<'a> {
    jumps: &'a Jumps,
    nodes: &'a HashMap<BlockId, usize>,
}

impl Edges<'_> {
    /// The block's node, if it is in this function.
    fn node(&self, id: BlockId) -> Option<usize> {
        self.nodes.get(&id).copied()
    }
}

impl<'a, 'b> Writer<'a, 'b> {
    fn new(
        context: &'a mut Context<'b>,
        body: &'a mut Body,
        locals: &'a Locals,
        id: BlockId,
    ) -> Self {
        let (facts, index) = (context.facts, id.index());
        let cells = (0..facts.carried[index]).map(|below| Value::Local(locals.carried + below));
        let stack = Stack::new(cells, facts.heights[index], facts.floors[index]);
        Self { place: context.graph[id].exit_place, context, body, locals, stack }
    }

    fn block(&mut self, id: BlockId, edges: &Edges) {
        let (graph, facts) = (self.context.graph, self.context.facts);
        let block = &graph[id];
        let (traffic, dirty) = facts.registers.traffic(graph, id, &facts.summaries);
        let mut ops = block.ops.iter().zip(traffic).peekable();
        while let Some((&(op, place), traffic)) = ops.next() {
            self.place = place;
            self.require(op.effect().needs);
            self.store_registers(traffic.store);
            let access = ops.next_if(|((next, _), _)| {
                matches!((op, next), (Op::Offset(_), Op::Load(_) | Op::Store(_)))
            });
            match (op, access) {
                (Op::Offset(subtract), Some((&(access, place), _))) => {
                    self.access_at_offset(subtract, access, place)
                }
                _ => self.operation(op),
            }
            self.load_registers(traffic.load);
            self.trim();
        }
        self.place = block.exit_place;
        self.require(block.exit.pops());
        match &block.exit {
            Exit::Goto(target) => self.edge(*target, dirty, edges),
            Exit::Branch([then, otherwise]) => {
                let [condition] = self.pop();
                let (likely, other) =
                    match edges.jumps.prefers(edges.node(*otherwise), edges.node(*then)) {
                        true => (otherwise, then),
                        false => (then, otherwise),
                    };
                let mut op = self.get(condition);
                _ = if likely == then { op.i64_eqz() } else { op.i64_const(0).i64_ne() };
                self.body.begin_if();
                self.edge(*other, dirty, edges);
                self.body.end();
                self.edge(*likely, dirty, edges);
            }
            Exit::Dispatch(targets) => {
                let ([address], first, index) =
                    (self.pop(), self.context.first_label(), self.locals.index);
                self.get(address).i64_const(first).i64_sub().i32_wrap_i64().local_set(index);
                self.body.begin_switch(index, targets.len() as u32);
                for &target in targets {
                    self.body.end();
                    self.edge(target, dirty, edges);
                }
            }
            Exit::Return => {
                let results = facts.results[id.index()];
                self.store_registers(dirty);
                self.hand_over(results.top, results.cells);
                self.body.op().return_();
            }
            Exit::Halt => {
                let [status] = self.pop();
                self.get(status).i32_wrap_i64();
                self.call_host(Import::Exit);
                self.body.op().unreachable();
            }
            Exit::Fault(fault) => self.fault(fault.clone()),
            Exit::JumpAt => unreachable!("computed jumps go through the dispatch block"),
        }
    }

    /// Leaves the block. The model of the stack stays as it is, for the other edges.
    fn edge(&mut self, target: BlockId, dirty: u8, edges: &Edges) {
        let (facts, before) = (self.context.facts, self.stack.clone());
        let carried = facts.carried[target.index()];
        if let Some(node) = edges.node(target) {
            self.hand_over(false, carried);
            (0..carried)
                .for_each(|below| _ = self.body.op().local_set(self.locals.carried + below));
            let rise = self.stack.height - facts.heights[target.index()];
            if rise != 0 {
                self.body.op().local_get(TOP).i32_const(8 * rise).i32_add().local_set(TOP);
            }
            edges.jumps.go(self.body, node);
        } else {
            self.store_registers(dirty & facts.registers.live(target));
            self.hand_over(true, carried);
            self.body.op().return_call(self.context.functions[&target]);
        }
        self.stack = before;
    }

    fn operation(&mut self, op: Op) {
        let register = |register: u8| self.locals.registers + u32::from(register);
        match op {
            Op::Push(number) => self.push(Value::Number(number)),
            Op::Grow => self.push(Value::Number(0)),
            Op::CodeSize => self.push(Value::Number(self.context.layout.code_size.into())),
            Op::Address(target) => {
                let rank = self.context.graph.taken.partition_point(|&taken| taken < target);
                self.push(Value::Number(self.context.first_label() + rank as i64));
            }
            Op::Depth => {
                self.get_depth();
                self.push_result();
            }
            Op::Get(number) => {
                self.body.op().local_get(register(number));
                self.push_result();
            }
            Op::Set(number) => {
                let (local, [value]) = (register(number), self.pop());
                self.get(value).local_set(local);
            }
            Op::Panic => {
                let [flag] = self.pop();
                self.get(flag).i64_const(0).i64_ne();
                self.fault_if(Fault::Panic);
            }
            Op::CheckTarget => {
                let (address, first) = (self.peek(0), self.context.first_label());
                let labels = self.context.graph.taken.len() as i64;
                self.get(address).i64_const(first).i64_sub().i64_const(labels).i64_ge_u();
                self.fault_if(Fault::BadJump);
            }
            Op::Pop => self.stack.forget(1),
            Op::Pick(below) => {
                let value = self.peek(below);
                self.push(value);
            }
            Op::Poke(below) => self.poke(below),
            Op::Roll(below) => self.roll(below),
            Op::PickAt => self.pick_at(),
            Op::PokeAt => self.poke_at(),
            Op::RollAt => self.roll_at(),
            Op::Arithmetic(operation, kind) => self.arithmetic(operation, kind),
            Op::Compare(comparison) => self.compare(comparison),
            Op::Offset(subtract) => self.offset(subtract),
            Op::Load(_) | Op::Store(_) => self.access(op, None),
            Op::Open => self.call_library(Import::Open, Some((1, 0))),
            Op::Invoke => self.call_library(Import::Invoke, None),
            Op::Native(native, effect) => self.call_library(Import::Native(native), effect),
            Op::Call(callee) => self.call(callee),
            Op::CallAt => unreachable!("computed calls go through the dispatch block"),
        }
    }

    fn store_registers(&mut self, which: u8) {
        for register in (0..8).filter(|register| which >> register & 1 == 1) {
            let home = at(self.context.layout.registers + 8 * register);
            self.body.op().i32_const(0).local_get(self.locals.registers + register).i64_store(home);
        }
    }

    fn load_registers(&mut self, which: u8) {
        for register in (0..8).filter(|register| which >> register & 1 == 1) {
            let home = at(self.context.layout.registers + 8 * register);
            self.body.op().i32_const(0).i64_load(home).local_set(self.locals.registers + register);
        }
    }

    /// The instructions from here on stand for the current place. A trap in them means `fault`.
    pub(super) fn mark(&mut self, fault: Option<Fault>) {
        self.body.mark(self.context.site(self.place, fault));
    }

    pub(super) fn fault(&mut self, fault: Fault) {
        self.mark(Some(fault));
        // Cranelift folds a block that only traps into the branch before it, which has another site.
        self.body.op().i32_const(0).i64_const(-1).i64_store(at(self.context.layout.registers));
        self.body.op().unreachable();
    }

    pub(super) fn fault_if(&mut self, fault: Fault) {
        self.body.trap_if(self.context.site(self.place, Some(fault)));
    }
}
