//! Fits sums to the form `base + index * scale + displacement`.

use regalloc2::OperandConstraint;

use super::Selector;
use crate::x86::loops::Loops;
use crate::x86::machine::{Address, Arg};
use crate::x86::ssa::{Graph, Id, Node};
use tercet_frame::ir::{Base, Binary};

/// How many levels of a sum are looked into.
const DEPTH: u32 = 4;

#[derive(Clone, Copy, Default)]
pub(super) struct Sum {
    object: Option<Base>,
    offset: u32,
    base: Option<Id>,
    index: Option<(Id, u32)>,
}

impl Sum {
    /// `value * factor`, for a factor of 2, 3, 5 or 9.
    pub(super) fn multiple(value: Id, factor: u32) -> Self {
        Self { base: Some(value), index: Some((value, factor - 1)), ..Self::default() }
    }

    /// Whether it is just these two values added.
    pub(super) fn is_plain(self, x: Id, y: Id) -> bool {
        (self.base, self.index) == (Some(x), Some((y, 1)))
    }

    fn with_register(self, id: Id, scale: u32) -> Option<Self> {
        let has_base = self.base.is_some() || matches!(self.object, Some(Base::Slot(_)));
        if scale == 1 && !has_base {
            return Some(Self { base: Some(id), ..self });
        }
        self.index.is_none().then_some(Self { index: Some((id, scale)), ..self })
    }

    fn with_object(self, object: Base, offset: u32) -> Option<Self> {
        let sum = Self { object: Some(object), offset: self.offset.wrapping_add(offset), ..self };
        match (self.object, object, self.base) {
            (Some(_), ..) => None,
            // The stack pointer is the base.
            (None, Base::Slot(_), Some(base)) => Self { base: None, ..sum }.with_register(base, 1),
            _ => Some(sum),
        }
    }
}

/// For each parameter of a loop that has a constant added to it, that sum and the constant.
pub(super) fn counters(graph: &Graph, loops: &Loops) -> Vec<Option<(Id, u32)>> {
    let mut successors = vec![None; graph.nodes.len()];
    let owners = graph.owners();
    for block in &graph.blocks {
        for &next in block.edges.iter().flat_map(|edge| &edge.arguments) {
            if let Node::Binary(Binary::Add, counter, step) = graph[next]
                && graph[counter] == Node::Parameter
                && loops.header[owners[next.index()]]
                    .is_some_and(|head| head <= owners[counter.index()])
                && let Some(step) = graph.number(step)
            {
                successors[counter.index()] = Some((next, step));
            }
        }
    }
    successors
}

/// What a sum is for. An address is free, so it may repeat work that is also done elsewhere.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Address,
    Value,
}

impl Selector<'_> {
    pub(super) fn memory(&mut self, address: Id) -> Arg {
        let sum = self.gather(Sum::default(), address, 1, DEPTH, Purpose::Address);
        Arg::Memory(self.address(sum.expect("one value always fits")))
    }

    pub(super) fn sum(&self, x: Id, y: Id) -> Sum {
        self.gather_both(Sum::default(), [x, y], 1, DEPTH, Purpose::Value)
            .expect("two values always fit")
    }

    pub(super) fn address(&mut self, sum: Sum) -> Address {
        let base = sum.base.map(|id| self.input(id, OperandConstraint::Reg));
        let index = sum.index.map(|(id, scale)| (self.input(id, OperandConstraint::Reg), scale));
        Address { object: sum.object, offset: sum.offset, base, index }
    }

    /// Adds `id * scale` to the sum, if there is room.
    fn gather(&self, sum: Sum, id: Id, scale: u32, depth: u32, purpose: Purpose) -> Option<Sum> {
        let folded = match self.graph[id] {
            Node::Const(number) => {
                Some(Sum { offset: sum.offset.wrapping_add(number.wrapping_mul(scale)), ..sum })
            }
            Node::Address(object, offset) if scale == 1 => sum.with_object(object, offset),
            Node::Binary(op, x, y) if depth > 0 && self.is_worth_folding(id, y, purpose) => {
                match (op, self.graph.number(y)) {
                    (Binary::Add, _) => self.gather_both(sum, [x, y], scale, depth - 1, purpose),
                    (Binary::ShiftLeft, Some(count @ 1..=3)) if scale << count <= 8 => {
                        self.gather(sum, x, scale << count, depth - 1, purpose)
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        folded.or_else(|| match self.successors[id.index()] {
            // Once a counter has stepped, its old value should need no register.
            Some((next, step)) if purpose == Purpose::Address && self.is_computed(next) => {
                let offset = sum.offset.wrapping_sub(step.wrapping_mul(scale));
                Sum { offset, ..sum }.with_register(next, scale)
            }
            _ => sum.with_register(id, scale),
        })
    }

    /// Whether a node comes before the current instruction on every path.
    fn is_computed(&self, id: Id) -> bool {
        match self.owners[id.index()] {
            owner if owner == self.block => self.positions[id.index()] < self.position,
            owner => self.dominators.dominates(owner, self.block),
        }
    }

    fn gather_both(
        &self,
        sum: Sum,
        [x, y]: [Id; 2],
        scale: u32,
        depth: u32,
        purpose: Purpose,
    ) -> Option<Sum> {
        // Taking the first apart may leave no room for the second.
        [depth, 0].into_iter().find_map(|first_depth| {
            let sum = self.gather(sum, x, scale, first_depth, purpose)?;
            self.gather(sum, y, scale, depth, purpose)
        })
    }

    /// Folding must not keep more registers busy than the node's own result would.
    fn is_worth_folding(&self, id: Id, right: Id, purpose: Purpose) -> bool {
        match purpose {
            Purpose::Value => self.is_private(id),
            Purpose::Address => self.graph[right].is_constant() || self.is_in_this_loop(id),
        }
    }
}
