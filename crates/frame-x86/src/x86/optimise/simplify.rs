//! Rebuilds the graph node by node, with constant folding, value numbering and reuse of loads.

use std::collections::HashMap;

use tercet_source::Place;

use super::algebra::Outcome;
use crate::x86::dominators::Dominators;
use crate::x86::ssa::{Exit, Graph, Id, Node, Test};
use tercet_frame::ir::{Base, Binary, Width};

/// How many cells of memory are remembered. More would only crowd the registers.
const MOST_CELLS: usize = 6;

/// What becomes of division by a constant. The algebra sees more while it is still a division.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Divisions {
    Keep,
    Expand,
}

/// Memory whose content is known. Only the low `width` bytes of `value` count.
#[derive(Clone, Copy)]
struct Cell {
    width: Width,
    address: Id,
    value: Id,
}

pub(super) struct Simplifier {
    /// The new nodes.
    pub graph: Graph,
    pub divisions: Divisions,
    /// For each new node, the bits that may be set.
    bits: Vec<u32>,
    /// The latest of each kind of node, and its block.
    numbered: HashMap<Node, (Id, usize)>,
    dominators: Dominators,
    block: usize,
    code: Vec<Id>,
    cells: Vec<Cell>,
}

pub(super) fn simplify(graph: &mut Graph, divisions: Divisions) {
    let mut new = Simplifier {
        graph: Graph::default(),
        divisions,
        bits: Vec::new(),
        numbered: HashMap::with_capacity(graph.nodes.len() / 2),
        dominators: Dominators::new(graph),
        block: 0,
        code: Vec::new(),
        cells: Vec::new(),
    };
    let arrivals = graph.arrivals();
    let mut inherited = vec![Vec::new(); graph.blocks.len()];
    let mut renamed = vec![None; graph.nodes.len()];
    // Only a constant is used before it has been seen.
    let rename = |id: &mut Id, new: &mut Simplifier, renamed: &mut [Option<Id>], nodes: &[Node]| {
        *id = *renamed[id.index()].get_or_insert_with(|| new.number(nodes[id.index()].clone()));
    };
    for (index, block) in graph.blocks.iter_mut().enumerate() {
        (new.block, new.cells) = (index, std::mem::take(&mut inherited[index]));
        for parameter in &mut block.parameters {
            *parameter = *renamed[parameter.index()].insert(new.create(Node::Parameter));
        }
        for id in &block.code {
            let mut node = std::mem::replace(&mut graph.nodes[id.index()], Node::Parameter);
            node.operands_mut()
                .for_each(|operand| rename(operand, &mut new, &mut renamed, &graph.nodes));
            renamed[id.index()] = Some(new.node(node));
        }
        block.outputs_mut().for_each(|output| rename(output, &mut new, &mut renamed, &graph.nodes));
        if let Exit::Branch(test) = block.exit {
            match new.test(test) {
                Outcome::Depends(test) => block.exit = Exit::Branch(test),
                Outcome::Known(holds) => {
                    block.edges.remove(usize::from(holds));
                    block.exit = Exit::Goto;
                }
            }
        }
        block.code = std::mem::take(&mut new.code);
        for edge in block.edges.iter().filter(|edge| arrivals[edge.target] == 1) {
            inherited[edge.target].clone_from(&new.cells);
        }
    }
    graph.nodes = new.graph.nodes;
}

impl Simplifier {
    fn node(&mut self, node: Node) -> Id {
        match node {
            Node::Binary(op, x, y) => self.binary(op, x, y),
            Node::Compare(test) => self.compare(test),
            Node::Select(test, yes, no) => self.select(test, yes, no),
            Node::Load(width, address) => self.load(width, address),
            Node::Store(width, address, value) => self.store(width, address, value),
            Node::CheckDivisor(divisor, _) if matches!(self.graph[divisor], Node::Const(1..)) => {
                divisor
            }
            // An earlier check will do, wherever it is in the source.
            Node::CheckDivisor(divisor, _) => {
                self.number_as(Node::CheckDivisor(divisor, Place::START), node)
            }
            Node::CheckIndex(index, length, _) if self.bits(index) < length => index,
            Node::CheckIndex(index, length, _) => {
                self.number_as(Node::CheckIndex(index, length, Place::START), node)
            }
            _ if node.writes_memory() => {
                self.cells.clear();
                self.create(node)
            }
            _ => self.number(node),
        }
    }

    fn create(&mut self, node: Node) -> Id {
        let is_code = !node.is_constant() && node != Node::Parameter;
        self.bits.push(self.possible_bits(&node));
        let id = self.graph.add(node);
        if is_code {
            self.code.push(id);
        }
        id
    }

    /// An equal node that is at hand, or else a new one.
    pub(super) fn number(&mut self, node: Node) -> Id {
        self.number_as(node.clone(), node)
    }

    fn number_as(&mut self, key: Node, node: Node) -> Id {
        if let Some(&(id, block)) = self.numbered.get(&key)
            && self.dominators.dominates(block, self.block)
        {
            return id;
        }
        let block = if node.is_constant() { 0 } else { self.block };
        let id = self.create(node);
        self.numbered.insert(key, (id, block));
        id
    }

    pub(super) fn constant(&mut self, number: u32) -> Id {
        self.number(Node::Const(number))
    }

    /// The bits of a value that may be set.
    pub(super) fn bits(&self, id: Id) -> u32 {
        self.bits[id.index()]
    }

    fn possible_bits(&self, node: &Node) -> u32 {
        let up_to = |most: u32| u32::MAX.unbounded_shr(most.leading_zeros());
        match *node {
            Node::Const(number) => number,
            Node::Compare(_) => 1,
            Node::Select(_, yes, no) => self.bits(yes) | self.bits(no),
            Node::Load(width, _) => width.mask(),
            Node::Binary(op, x, y) => {
                let (left, right, count) = (self.bits(x), self.bits(y), self.graph.number(y));
                match (op, count) {
                    (Binary::And, _) => left & right,
                    (Binary::Or | Binary::Xor, _) => left | right,
                    (Binary::Add, _) => up_to(left.saturating_add(right)),
                    (Binary::Mul, _) => up_to(left.saturating_mul(right)),
                    (Binary::RemUnsigned, _) => up_to(left.min(right)),
                    (Binary::ShiftLeft, Some(count)) => left.wrapping_shl(count),
                    (Binary::ShiftRightUnsigned, Some(count)) => left.wrapping_shr(count),
                    (Binary::DivUnsigned | Binary::ShiftRightUnsigned, _) => up_to(left),
                    _ => u32::MAX,
                }
            }
            _ => u32::MAX,
        }
    }

    fn compare(&mut self, test: Test) -> Id {
        match self.test(test) {
            Outcome::Known(holds) => self.constant(holds.into()),
            Outcome::Depends(test) => self.number(Node::Compare(test)),
        }
    }

    fn select(&mut self, test: Test, yes: Id, no: Id) -> Id {
        match (self.test(test), self.graph.number(yes), self.graph.number(no)) {
            _ if yes == no => yes,
            (Outcome::Known(true), ..) => yes,
            (Outcome::Known(false), ..) => no,
            (Outcome::Depends(test), Some(1), Some(0)) => self.compare(test),
            (Outcome::Depends(test), Some(0), Some(1)) => self.compare(test.negated()),
            (Outcome::Depends(test), ..) => self.number(Node::Select(test, yes, no)),
        }
    }

    fn load(&mut self, width: Width, address: Id) -> Id {
        if let Some(cell) =
            self.cells.iter().find(|cell| cell.address == address && cell.width >= width)
        {
            return self.with_constant(Binary::And, cell.value, width.mask());
        }
        let value = self.create(Node::Load(width, address));
        self.remember(Cell { width, address, value });
        value
    }

    fn store(&mut self, width: Width, address: Id, mut value: Id) -> Id {
        if let Node::Binary(Binary::And, whole, mask) = self.graph[value]
            && self.graph.number(mask).is_some_and(|mask| !mask & width.mask() == 0)
        {
            value = whole;
        }
        let written = Cell { width, address, value };
        self.cells.retain(|&cell| are_apart(&self.graph, cell, written));
        self.remember(written);
        self.create(Node::Store(width, address, value))
    }

    fn remember(&mut self, cell: Cell) {
        if self.cells.len() == MOST_CELLS {
            self.cells.remove(0);
        }
        self.cells.push(cell);
    }
}

/// Whether two cells surely share no byte. A computed address may point anywhere.
fn are_apart(graph: &Graph, first: Cell, second: Cell) -> bool {
    let parts = |address: Id| -> (Option<Id>, Option<Base>, u32) {
        let (variable, constant) = match graph[address] {
            Node::Binary(Binary::Add, x, y) => (Some(x), y),
            _ => (None, address),
        };
        match graph[constant] {
            Node::Const(offset) => (variable, None, offset),
            Node::Address(base, offset) => (variable, Some(base), offset),
            _ => (Some(address), None, 0),
        }
    };
    match (parts(first.address), parts(second.address)) {
        ((x, x_base, start), (y, y_base, other)) if (x, x_base) == (y, y_base) => {
            other.wrapping_sub(start) >= first.width as u32
                && start.wrapping_sub(other) >= second.width as u32
        }
        ((None, Some(_), _), (None, Some(_), _)) => true,
        _ => false,
    }
}
