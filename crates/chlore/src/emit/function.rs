//! One function: its locals, its blocks and the edges between them.

use std::collections::HashMap;
use std::ops::Range;

use tercet_source::Place;
use tercet_wasm::{Body, Jumps, at, structure};
use wasm_encoder::{BlockType, ValType};

use super::Context;
use super::stack::{MOST_CACHED, Stack, Value};
use crate::executable::Import;
use crate::fault::Fault;
use crate::graph::{Arithmetic, BlockId, Exit, Op, Type};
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

/// With no more labels than this, comparisons are as quick as a jump through a table, and are
/// predicted more reliably.
const MOST_COMPARED: usize = 32;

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

fn is_compared(exit: &Exit) -> bool {
    matches!(exit, Exit::Dispatch(targets) if targets.len() <= MOST_COMPARED)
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
                // The comparisons of the exit do this too.
                (Op::CheckTarget, _) if ops.peek().is_none() && is_compared(&block.exit) => {}
                _ => self.operation(op),
            }
            self.load_registers(traffic.load);
            self.spill(MOST_CACHED as u32);
        }
        self.place = block.exit_place;
        self.require(block.exit.pops());
        match &block.exit {
            Exit::Goto(target) => self.edge(*target, dirty, edges),
            &Exit::Branch(targets) => self.branch(targets, dirty, edges),
            Exit::Dispatch(targets) if is_compared(&block.exit) => {
                let check = match block.ops.last() {
                    Some(&(Op::CheckTarget, place)) => Some(place),
                    _ => None,
                };
                let [address] = self.pop();
                self.compare_labels(address, targets, 0..targets.len(), check, dirty, edges);
            }
            Exit::Dispatch(targets) => {
                let [address] = self.pop();
                let first = self.context.first_label();
                let index = self.locals.index;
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

    fn branch(&mut self, [then, otherwise]: [BlockId; 2], dirty: u8, edges: &Edges) {
        let [condition] = self.pop();
        let prefers_otherwise = edges.jumps.prefers(edges.node(otherwise), edges.node(then));
        let (likely, other) = if prefers_otherwise { (otherwise, then) } else { (then, otherwise) };
        let facts = self.context.facts;
        let carried = facts.carried[likely.index()];
        let repeats = edges.node(likely).is_some_and(|node| edges.jumps.repeats(node))
            && self.stack.height == facts.heights[likely.index()]
            && self.stack.is_clean_below(carried);
        // This is the test for the likely edge if that repeats a loop, and else for the other.
        let mut op = self.get(condition);
        _ = if prefers_otherwise == repeats { op.i64_eqz() } else { op.i64_const(0).i64_ne() };
        if repeats {
            self.carry_in_place(carried);
            edges.jumps.repeat_if(self.body);
            self.edge(other, dirty, edges);
        } else {
            self.body.begin_if();
            self.edge(other, dirty, edges);
            self.body.end();
            self.edge(likely, dirty, edges);
        }
    }

    /// Goes to the target of an address, by halving the `ranks` that it may have. With the place of
    /// a `check`, it may be no label's at all, and then it ends up at the first or the last.
    fn compare_labels(
        &mut self,
        address: Value,
        targets: &[BlockId],
        ranks: Range<usize>,
        check: Option<Place>,
        dirty: u8,
        edges: &Edges,
    ) {
        let first = self.context.first_label();
        let middle = ranks.start + ranks.len() / 2;
        if ranks.len() > 1 {
            self.get(address).i64_const(first + middle as i64).i64_ge_s();
            self.body.begin_if();
            self.compare_labels(address, targets, middle..ranks.end, check, dirty, edges);
            self.body.end();
            return self.compare_labels(address, targets, ranks.start..middle, check, dirty, edges);
        }
        if let Some(place) = check.filter(|_| middle == 0 || middle == targets.len() - 1) {
            self.place = place;
            self.get(address).i64_const(first + middle as i64).i64_ne();
            self.body.expect(false).op().if_(BlockType::Empty);
            self.fault_with_top(Fault::BadJump, address);
            self.body.op().end();
        }
        self.edge(targets[middle], dirty, edges);
    }

    /// Leaves the block. The model of the stack stays as it is, for the other edges.
    fn edge(&mut self, target: BlockId, dirty: u8, edges: &Edges) {
        let facts = self.context.facts;
        let before = self.stack.clone();
        let carried = facts.carried[target.index()];
        if let Some(node) = edges.node(target) {
            self.hand_over(false, carried);
            for below in 0..carried {
                self.body.op().local_set(self.locals.carried + below);
            }
            let rise = self.stack.height - facts.heights[target.index()];
            if rise != 0 {
                self.body.op().local_get(TOP).i32_const(8 * rise).i32_add().local_set(TOP);
            }
            edges.jumps.go(self.body, node);
        } else {
            self.store_registers(dirty & facts.registers.live(target));
            self.hand_over(true, carried);
            self.publish_stack();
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
}
