//! When the eight registers move between their locals and memory.
//!
//! A register's home is memory, where other functions and the host see it. A function loads it
//! when it is needed, and stores it only before something else may look.

use super::summary::Summary;
use super::walk::{Worklist, solve_backwards};
use crate::graph::{Block, BlockId, Exit, Graph, Op};

/// For each block, one bit for each register.
pub(crate) struct Registers {
    /// At the start, the local may be newer than memory.
    dirty: Vec<u8>,
    /// At the start, the local must hold the value.
    live: Vec<u8>,
}

/// The registers to store before an operation, and to load after it.
#[derive(Clone, Copy, Default)]
pub(crate) struct RegisterTraffic {
    pub store: u8,
    pub load: u8,
}

impl Registers {
    pub(super) fn new(graph: &Graph, postorder: &[BlockId], summaries: &[Summary]) -> Self {
        let mut dirty = vec![0; graph.blocks.len()];
        let mut worklist = Worklist::new(graph, postorder.iter().rev().copied());
        while let Some(id) = worklist.next() {
            let at_exit = stores(&graph[id], dirty[id.index()], summaries).1;
            for &target in graph[id].exit.targets() {
                if at_exit & !dirty[target.index()] != 0 {
                    dirty[target.index()] |= at_exit;
                    worklist.add(target);
                }
            }
        }
        let live = solve_backwards(graph, postorder, |id, live| {
            plan(&graph[id], dirty[id.index()], live, summaries).2
        });
        Self { dirty, live }
    }

    pub(crate) fn live(&self, id: BlockId) -> u8 {
        self.live[id.index()]
    }

    /// The traffic of each operation of a block, and the registers that are dirty at its end.
    pub(crate) fn traffic(
        &self,
        graph: &Graph,
        id: BlockId,
        summaries: &[Summary],
    ) -> (Vec<RegisterTraffic>, u8) {
        let (traffic, at_exit, _) = plan(&graph[id], self.dirty[id.index()], &self.live, summaries);
        (traffic, at_exit)
    }
}

fn stores(block: &Block, mut dirty: u8, summaries: &[Summary]) -> (Vec<RegisterTraffic>, u8) {
    let mut traffic = vec![RegisterTraffic::default(); block.ops.len()];
    for (&(op, _), traffic) in block.ops.iter().zip(&mut traffic) {
        match op {
            Op::Get(_) => {}
            Op::Set(register) => dirty |= 1 << register,
            _ => {
                traffic.store = dirty & Summary::of(op, summaries).uses;
                dirty &= !traffic.store;
            }
        }
    }
    (traffic, dirty)
}

/// Returns the traffic, what is dirty at the end, and what is live at the start.
fn plan(
    block: &Block,
    dirty: u8,
    live_at: &[u8],
    summaries: &[Summary],
) -> (Vec<RegisterTraffic>, u8, u8) {
    let (mut traffic, at_exit) = stores(block, dirty, summaries);
    let mut live = if matches!(block.exit, Exit::Return) { at_exit } else { 0 };
    block.exit.targets().iter().for_each(|target| live |= live_at[target.index()]);
    for (&(op, _), traffic) in block.ops.iter().zip(&mut traffic).rev() {
        match op {
            Op::Get(register) => live |= 1 << register,
            Op::Set(register) => live &= !(1 << register),
            _ => {
                traffic.load = live & Summary::of(op, summaries).writes;
                live = live & !traffic.load | traffic.store;
            }
        }
    }
    (traffic, at_exit, live)
}
