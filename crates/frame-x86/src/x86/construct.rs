//! Puts a region into SSA form.
//!
//! A join gets a parameter for each live variable on which its predecessors may differ. Those that
//! turn out to be needless, at the heads of loops, are left for `tidy`.

use super::partition::{Partition, Piece, Region, Set};
use super::ssa::{Block, Callee, Edge, Exit, Graph, Id, Node, Test};
use tercet_frame::ir::{
    self, Base, Binary, BlockId, Condition, Op, Program, SlotId, Variable, Width,
};

/// Up to this many bytes are cleared or copied by plain stores.
const MOST_UNROLLED: u32 = 64;
const ZERO: Id = Id(0);

/// The graph of each region.
pub(super) fn construct<'a>(
    program: &'a Program,
    partition: &'a Partition,
) -> impl Iterator<Item = Graph> {
    let mut locals = vec![ZERO; partition.function.variables as usize];
    partition.regions.iter().map(move |region| {
        let graph = Graph { nodes: vec![Node::Const(0)], ..Graph::default() };
        Builder {
            program,
            partition,
            region,
            graph,
            code: Vec::new(),
            values: Vec::new(),
            locals: &mut locals,
        }
        .build()
    })
}

struct Builder<'a> {
    program: &'a Program,
    partition: &'a Partition<'a>,
    region: &'a Region,
    graph: Graph,
    /// The current block so far.
    code: Vec<Id>,
    /// The current values of the tracked variables.
    values: Vec<Id>,
    /// The values of the variables that never outlive a block.
    locals: &'a mut [Id],
}

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

impl Builder<'_> {
    fn build(mut self) -> Graph {
        let region = self.region;
        let mut predecessors = vec![Vec::new(); region.pieces.len()];
        for (piece, successors) in region.successors.iter().enumerate() {
            successors.iter().for_each(|&next| predecessors[next].push(piece));
        }
        // For each piece, the values at its end, and the variables that are its parameters.
        let (mut results, mut merged) = (Vec::<Vec<Id>>::new(), Vec::<Set>::new());
        for (at, &piece) in region.pieces.iter().enumerate() {
            let sources = &predecessors[at];
            self.values = sources
                .first()
                .map_or_else(|| vec![ZERO; region.tracked.len()], |&first| results[first].clone());
            let (mut parameters, mut differing) = (Vec::new(), 0);
            for variable in members(region.live[at]) {
                if sources.iter().any(|&source| {
                    source >= at || results[source][variable] != self.values[variable]
                }) {
                    self.values[variable] = self.graph.add(Node::Parameter);
                    parameters.push(self.values[variable]);
                    differing |= 1 << variable;
                }
            }
            let exit = self.piece(piece, region.live[at]);
            let code = std::mem::take(&mut self.code);
            self.graph.blocks.push(Block { parameters, code, exit, edges: Vec::new() });
            results.push(std::mem::take(&mut self.values));
            merged.push(differing);
        }
        for ((block, successors), values) in
            self.graph.blocks.iter_mut().zip(&region.successors).zip(results)
        {
            block.edges.extend(successors.iter().map(|&target| Edge {
                target,
                arguments: members(merged[target]).map(|variable| values[variable]).collect(),
            }));
        }
        self.graph
    }

    fn piece(&mut self, piece: Piece, live: Set) -> Exit {
        match piece {
            Piece::Outside => Exit::Enter,
            Piece::Entry(block) => {
                self.graph.entries.push(block);
                if block == BlockId(0) {
                    self.start();
                } else {
                    for index in members(live) {
                        let home = self
                            .home(self.region.tracked[index])
                            .expect("what enters a region has a home");
                        self.values[index] = self.push(Node::Load(Width::Dword, home));
                    }
                }
                Exit::Goto
            }
            Piece::Body(block) => self.body(&self.partition.function.blocks[block.index()]),
            Piece::Exit(block) => {
                for index in members(live) {
                    self.write_home(self.region.tracked[index], self.values[index]);
                }
                Exit::Leave(block)
            }
        }
    }

    /// Gives the variables their first values.
    fn start(&mut self) {
        let homes = self.home_at(0);
        self.clear(homes, self.partition.home_bytes);
        for number in 0..self.partition.function.parameters {
            let value = self.push(Node::Argument(number));
            self.write_home(Variable(number), value);
            if let Ok(index) = self.region.tracked.binary_search(&Variable(number)) {
                self.values[index] = value;
            }
        }
    }

    fn body(&mut self, block: &ir::Block) -> Exit {
        let mut ids = Vec::<Id>::with_capacity(block.instructions.len());
        for instruction in &block.instructions {
            let id = |value: ir::Value| ids[value.index()];
            let call = |callee, arguments: &[ir::Value]| {
                Node::Call(callee, arguments.iter().copied().map(id).collect())
            };
            let may_crash = self.program.is_checked && may_crash(block, &instruction.op);
            if may_crash && self.program.own_span(instruction.place).is_some() {
                self.push(Node::Locate(instruction.place));
            }
            let result = match instruction.op {
                Op::Const(number) => self.graph.add(Node::Const(number)),
                Op::Address(base, offset) => self.graph.add(Node::Address(base, offset)),
                Op::Get(variable) => self.get(variable),
                Op::Set(variable, value) => {
                    self.set(variable, id(value));
                    ZERO
                }
                Op::Binary(op, x, y) => {
                    if op.divides() {
                        self.push(Node::CheckDivisor(id(y), instruction.place));
                    }
                    self.push(Node::Binary(op, id(x), id(y)))
                }
                Op::Select([condition, yes, no]) => self.push(Node::Select(
                    Test(Condition::Unequal, id(condition), ZERO),
                    id(yes),
                    id(no),
                )),
                Op::Compare(condition, x, y) => {
                    self.push(Node::Compare(Test(condition, id(x), id(y))))
                }
                Op::Load(width, address) => self.push(Node::Load(width, id(address))),
                Op::Store(width, address, value) => {
                    self.push(Node::Store(width, id(address), id(value)))
                }
                Op::Clear(address, bytes) => {
                    self.clear(id(address), bytes);
                    ZERO
                }
                Op::Copy(to, from, bytes) => {
                    self.copy(id(to), id(from), bytes);
                    ZERO
                }
                Op::Fill(_) => unreachable!("this is made only for WebAssembly"),
                Op::Call(function, ref arguments) => {
                    self.push(call(Callee::Function(function), arguments))
                }
                Op::CallImport(import, ref arguments) => {
                    self.push(call(Callee::Import(import), arguments))
                }
                Op::CallAddress(ref values) => self.push(call(Callee::Address, values)),
                Op::ImportAddress(import) => self.push(Node::ImportAddress(import)),
                Op::CheckIndex(index, length) => {
                    self.push(Node::CheckIndex(id(index), length, instruction.place))
                }
            };
            if may_crash && matches!(instruction.op, Op::Load(..)) {
                self.push(Node::Keep(result));
            }
            ids.push(result);
        }
        match block.exit {
            ir::Exit::Goto(_) => Exit::Goto,
            ir::Exit::Branch(value, _) => {
                Exit::Branch(Test(Condition::Unequal, ids[value.index()], ZERO))
            }
            ir::Exit::Return(value) => Exit::Return(ids[value.index()]),
        }
    }

    fn push(&mut self, node: Node) -> Id {
        let id = self.graph.add(node);
        self.code.push(id);
        id
    }

    /// The homes are in a slot that follows the function's own.
    fn home_at(&mut self, offset: u32) -> Id {
        let slot = SlotId(self.partition.function.slots.len() as u32);
        self.graph.add(Node::Address(Base::Slot(slot), offset))
    }

    fn home(&mut self, variable: Variable) -> Option<Id> {
        self.partition.homes[variable.index()].map(|offset| self.home_at(offset))
    }

    fn write_home(&mut self, variable: Variable, value: Id) {
        if let Some(home) = self.home(variable) {
            self.push(Node::Store(Width::Dword, home, value));
        }
    }

    fn get(&mut self, variable: Variable) -> Id {
        if let Ok(index) = self.region.tracked.binary_search(&variable) {
            return self.values[index];
        }
        match self.home(variable) {
            Some(home) => self.push(Node::Load(Width::Dword, home)),
            None => self.locals[variable.index()],
        }
    }

    fn set(&mut self, variable: Variable, value: Id) {
        if let Ok(index) = self.region.tracked.binary_search(&variable) {
            self.values[index] = value;
        } else {
            self.write_home(variable, value);
            self.locals[variable.index()] = value;
        }
    }

    fn offset(&mut self, address: Id, offset: u32) -> Id {
        let offset = self.graph.add(Node::Const(offset));
        self.push(Node::Binary(Binary::Add, address, offset))
    }

    fn clear(&mut self, address: Id, bytes: u32) {
        if bytes > MOST_UNROLLED {
            self.push(Node::Clear(address, bytes / 4));
        }
        for (offset, width) in plain_stores(bytes) {
            let to = self.offset(address, offset);
            self.push(Node::Store(width, to, ZERO));
        }
    }

    fn copy(&mut self, to: Id, from: Id, bytes: u32) {
        if bytes > MOST_UNROLLED {
            self.push(Node::Copy(to, from, bytes / 4));
        }
        for (offset, width) in plain_stores(bytes) {
            let (to, from) = (self.offset(to, offset), self.offset(from, offset));
            let value = self.push(Node::Load(width, from));
            self.push(Node::Store(width, to, value));
        }
    }
}

/// Whether an operation calls, or reaches memory by an address that is computed.
fn may_crash(block: &ir::Block, op: &Op) -> bool {
    let is_computed =
        |value: ir::Value| !matches!(block.instructions[value.index()].op, Op::Address(..));
    match *op {
        Op::Load(_, address) | Op::Store(_, address, _) | Op::Clear(address, _) => {
            is_computed(address)
        }
        Op::Copy(to, from, _) => is_computed(to) || is_computed(from),
        Op::Call(..) | Op::CallImport(..) | Op::CallAddress(_) => true,
        _ => false,
    }
}

/// The parts of a stretch of memory that no string instruction covers.
fn plain_stores(bytes: u32) -> impl Iterator<Item = (u32, Width)> {
    let mut offset = if bytes > MOST_UNROLLED { bytes & !3 } else { 0 };
    std::iter::from_fn(move || {
        let width = [Width::Dword, Width::Word, Width::Byte]
            .into_iter()
            .find(|&width| width as u32 <= bytes - offset)?;
        offset += width as u32;
        Some((offset - width as u32, width))
    })
}
