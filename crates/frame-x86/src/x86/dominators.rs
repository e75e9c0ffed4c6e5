//! The dominator tree, by the method of Cooper, Harvey and Kennedy.

use std::ops::Range;

use super::ssa::Graph;

pub(super) struct Dominators {
    /// For each block, its immediate dominator.
    pub parent: Vec<usize>,
    /// For each block, its subtree as a range of a preorder.
    subtree: Vec<Range<u32>>,
}

impl Dominators {
    /// Every block but the first must have a predecessor that comes before it.
    pub(super) fn new(graph: &Graph) -> Self {
        const UNKNOWN: usize = usize::MAX;
        let count = graph.blocks.len();
        let mut parent = vec![UNKNOWN; count];
        parent[0] = 0;
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for (source, block) in graph.blocks.iter().enumerate() {
                for edge in &block.edges {
                    let (mut common, mut other) = (source, parent[edge.target]);
                    while other != UNKNOWN && common != other {
                        (common, other) = (common.min(other), parent[common.max(other)]);
                    }
                    is_settled &= std::mem::replace(&mut parent[edge.target], common) == common;
                }
            }
        }
        let mut sizes = vec![1; count];
        for block in (1..count).rev() {
            sizes[parent[block]] += sizes[block];
        }
        // Each range grows as the block's children are placed.
        let mut subtree = vec![0..1; count];
        for block in 1..count {
            let start = subtree[parent[block]].end;
            subtree[parent[block]].end += sizes[block];
            subtree[block] = start..start + 1;
        }
        Self { parent, subtree }
    }

    /// The latest block that dominates both.
    pub(super) fn common(&self, first: usize, second: usize) -> usize {
        let mut block = first.min(second);
        while !self.dominates(block, first.max(second)) {
            block = self.parent[block];
        }
        block
    }

    /// A block dominates itself.
    pub(super) fn dominates(&self, above: usize, below: usize) -> bool {
        self.subtree[above].contains(&self.subtree[below].start)
    }
}
