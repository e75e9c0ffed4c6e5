//! One function: its locals, and the operations of its blocks.

use std::collections::HashMap;

use tercet_source::Place;
use tercet_wasm_backend::{Body, at, structure};
use wasm_encoder::ValType;

use super::Context;
use super::exits::{Edges, is_compared};
use super::stack::{MOST_CACHED, Stack, Value};
use crate::executable::Import;
use crate::fault::Fault;
use crate::graph::{Arithmetic, BlockId, Op, Type};
use crate::middle::Function;

/// The local that is the first parameter.
pub(super) const TOP: u32 = 0;

/// A function's locals. They are few, as Cranelift's time grows with locals times blocks.
pub(super) struct Locals {
    /// The first of the cells that cross edges, the top one first.
    pub carried: u32,
    /// The first of those that hold results within a block.
    pub temporaries: u32,
    pub registers: u32,
    /// For use within one operation.
    pub scratch: u32,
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
    let Context { graph, facts, .. } = *context;
    let entry = function.blocks[0];
    let parameters = facts.carried[entry.index()];
    let mut body = Body::new(1 + parameters as usize);
    let mut cells =
        |count: u32| (0..count.max(1)).map(|_| body.local(ValType::I64)).min().unwrap_or_default();
    let carried =
        cells(function.blocks.iter().map(|id| facts.carried[id.index()]).max().unwrap_or(0));
    let temporaries = cells(TEMPORARIES);
    let registers = cells(8);
    let scratch = cells(1);
    let locals =
        Locals { carried, temporaries, registers, scratch, index: body.local(ValType::I32) };

    for below in 0..parameters {
        body.op().local_get(parameters - below).local_set(carried + below);
    }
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

/// Whether an operation computes the pointer of the next in a way that it can do itself.
fn is_pointer_of(op: Op, next: Op) -> bool {
    match next {
        Op::Load(_) | Op::Store(_) => matches!(op, Op::Offset(_)),
        Op::LoadUnchecked(_) | Op::StoreUnchecked(_) => {
            matches!(op, Op::Arithmetic(Arithmetic::Add, Type::L))
        }
        _ => false,
    }
}

impl<'a, 'b> Writer<'a, 'b> {
    fn new(
        context: &'a mut Context<'b>,
        body: &'a mut Body,
        locals: &'a Locals,
        id: BlockId,
    ) -> Self {
        let facts = context.facts;
        let index = id.index();
        let cells = (0..facts.carried[index]).map(|below| Value::Local(locals.carried + below));
        let stack = Stack::new(cells, facts.heights[index], facts.floors[index]);
        Self { place: context.graph[id].exit_place, context, body, locals, stack }
    }

    fn block(&mut self, id: BlockId, edges: &Edges) {
        let Context { graph, facts, .. } = *self.context;
        let block = &graph[id];
        // A program that runs out of time is stopped at the start of a block.
        self.place = block.first_place();
        self.mark(None);
        let (traffic, dirty) = facts.registers.traffic(graph, id, &facts.summaries);
        let mut ops = block.ops.iter().zip(traffic).peekable();
        while let Some((&(op, place), traffic)) = ops.next() {
            self.place = place;
            self.require(op.effect().needs);
            self.store_registers(traffic.store);
            let access = ops.next_if(|((next, _), _)| {
                is_pointer_of(op, *next) && self.stack.has(next.effect().needs + 1)
            });
            match (op, access) {
                (Op::Offset(subtract), Some((&(access, place), _))) => {
                    self.place = place;
                    self.access(access, Some(subtract));
                }
                (_, Some((&(access, _), _))) => self.access_unchecked(access, true),
                (Op::CheckTarget, _) if ops.peek().is_none() && is_compared(&block.exit) => {}
                _ => self.operation(op),
            }
            self.load_registers(traffic.load);
            self.spill(MOST_CACHED as u32);
        }
        self.exit(id, dirty, edges);
    }

    fn operation(&mut self, op: Op) {
        let register = |register: u8| self.locals.registers + u32::from(register);
        match op {
            Op::Push(number) => self.push(Value::Number(number)),
            Op::Grow => self.push(Value::Number(0)),
            Op::CodeSize => self.push(Value::Number(self.context.layout.code_size.into())),
            Op::Address(target) => {
                let rank = self.context.graph.rank(target);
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
                let local = register(number);
                let [value] = self.pop();
                self.get(value).local_set(local);
            }
            Op::Panic => {
                let flag = self.peek(0);
                self.get(flag).i64_const(0).i64_ne();
                self.fault_if(Fault::Panic);
                self.stack.forget(1);
            }
            Op::CheckTarget => {
                let address = self.peek(0);
                let first = self.context.first_label();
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
            Op::Native(native, effect) => self.call_native(native, effect),
            Op::Call(callee) => self.call(callee),
            Op::Need(_) => {}
            Op::Trace { statement, popped } => self.trace(statement, popped),
            Op::Select => self.select(),
            Op::HeapSize => self.push_cell_at(self.context.layout.heap_size),
            Op::RoomyOffsets => self.push_cell_at(self.context.layout.roomy_offsets()),
            Op::LoadUnchecked(_) | Op::StoreUnchecked(_) => self.access_unchecked(op, false),
            Op::Fill => self.fill(),
            Op::Spill(cells) => self.spill(cells),
            Op::PickFar => self.pick_far(),
            Op::PokeFar => self.poke_far(),
            Op::CallAt => unreachable!("computed calls go through the dispatch block"),
        }
    }

    fn push_cell_at(&mut self, address: u32) {
        self.body.op().i32_const(0).i64_load(at(address));
        self.push_result();
    }

    pub(super) fn store_registers(&mut self, which: u8) {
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
}
