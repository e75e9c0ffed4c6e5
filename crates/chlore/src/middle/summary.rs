//! What happens from the start of each block until its routine returns.

use super::walk::solve_backwards;
use crate::graph::{BlockId, Exit, Graph, Op};

/// A routine that reaches deeper below its entry is taken to reach anywhere.
const DEEPEST_REACH: i32 = 32;

/// The change in the depth of the stack.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Net {
    #[default]
    NeverReturns,
    Fixed(i32),
    Varies,
}

impl Net {
    fn after(self, height: i32) -> Self {
        match self {
            // The bound ends the search in a routine that doubles its effect at every level.
            Self::Fixed(net) if (net + height).abs() < 1 << 16 => Self::Fixed(net + height),
            Self::NeverReturns => self,
            _ => Self::Varies,
        }
    }

    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::NeverReturns, net) | (net, Self::NeverReturns) => net,
            _ if self == other => self,
            _ => Self::Varies,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub net: Net,
    /// How many of the cells that are there at the start may be touched, unless it `roams`.
    reach: i32,
    roams: bool,
    /// One bit for each register that may be read or written, and for each that may be written.
    pub uses: u8,
    pub writes: u8,
}

impl Summary {
    /// The cells taken and the cells left in their place, if all others are left alone.
    pub(crate) fn window(&self) -> Option<(u32, u32)> {
        let Net::Fixed(net) = self.net else { return None };
        let leaves = self.reach + net;
        (!self.roams && leaves <= DEEPEST_REACH).then_some((self.reach as u32, leaves as u32))
    }

    /// Takes in something that happens `height` cells above the start, or at an unknown height.
    fn include(&mut self, other: &Self, height: Option<i32>) {
        let reach = height.map_or(i32::MAX, |height| other.reach - height);
        self.roams |= other.roams || reach > DEEPEST_REACH;
        self.reach = if self.roams { 0 } else { self.reach.max(reach) };
        self.uses |= other.uses;
        self.writes |= other.writes;
    }

    /// That of one operation. Library routines leave their status in register 0.
    pub(crate) fn of(op: Op, summaries: &[Self]) -> Self {
        let (uses, writes) = match op {
            Op::Call(callee) => return summaries[callee.index()],
            Op::Get(register) => (1 << register, 0),
            Op::Set(register) => (1 << register, 1 << register),
            Op::Native(..) | Op::Open => (1, 1),
            Op::Invoke => (u8::MAX, u8::MAX),
            _ => (0, 0),
        };
        let effect = op.effect();
        let net = if effect.varies { Net::Varies } else { Net::Fixed(effect.net()) };
        Self { net, reach: effect.needs as i32, roams: effect.roams, uses, writes }
    }
}

pub(super) fn summarize(graph: &Graph, postorder: &[BlockId]) -> Vec<Summary> {
    solve_backwards(graph, postorder, |id, summaries: &[Summary]| {
        // Starting from the last answer, the next can only grow, so the search ends.
        let (block, mut summary, mut height) = (&graph[id], summaries[id.index()], Some(0));
        for &(op, _) in &block.ops {
            let step = Summary::of(op, summaries);
            summary.include(&step, height);
            height = match height.map_or(step.net.or(Net::Varies), |height| step.net.after(height))
            {
                _ if step.net == Net::NeverReturns => return summary,
                Net::Fixed(height) => Some(height),
                _ => None,
            };
        }
        let pops = block.exit.pops() as i32;
        summary.include(&Summary { reach: pops, ..Summary::default() }, height);
        let returned = Summary { net: Net::Fixed(0), ..Summary::default() };
        let targets = block.exit.targets().iter().map(|target| &summaries[target.index()]);
        for next in targets.chain(matches!(block.exit, Exit::Return).then_some(&returned)) {
            summary.include(next, height.map(|height| height - pops));
            summary.net = summary.net.or(match height {
                Some(height) => next.net.after(height - pops),
                None if next.net == Net::NeverReturns => next.net,
                None => Net::Varies,
            });
        }
        summary
    })
}
