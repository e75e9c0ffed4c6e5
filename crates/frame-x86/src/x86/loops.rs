//! Finds the loops of any control-flow graph in near-linear time, and an order that keeps each together.

use petgraph::unionfind::UnionFind;

pub(super) struct Loops {
    /// The blocks that block 0 reaches. Each comes after its dominators, and a loop is contiguous.
    pub order: Vec<usize>,
    /// For each block, the header of the innermost loop that holds it.
    pub header: Vec<Option<usize>>,
    /// For each block, how many loops hold it.
    pub depth: Vec<u32>,
}

impl Loops {
    /// A loop with several entries is headed by the one found first, and may be incomplete.
    pub(super) fn new<I: DoubleEndedIterator<Item = usize>>(
        count: usize,
        successors: impl Fn(usize) -> I,
    ) -> Self {
        // A block's descendants in the search are a range of `preorder`.
        let mut descendants = vec![0..0; count];
        let mut predecessors = vec![Vec::new(); count];
        let (mut preorder, mut postorder) = (vec![0], Vec::new());
        let mut path = vec![(0, successors(0))];
        descendants[0] = 0..1;
        while let Some((block, rest)) = path.last_mut() {
            let block = *block;
            // The successor that is searched last is laid out first.
            if let Some(next) = rest.next_back() {
                predecessors[next].push(block);
                if descendants[next].is_empty() {
                    descendants[next] = preorder.len()..preorder.len() + 1;
                    preorder.push(next);
                    path.push((next, successors(next)));
                }
            } else {
                descendants[block].end = preorder.len();
                postorder.push(block);
                path.pop();
            }
        }

        // Tarjan's method: from the inside out, collapse each loop into its header.
        let mut sets = UnionFind::<usize>::new(count);
        let mut outermost: Vec<_> = (0..count).collect();
        let (mut parent, mut header) = (vec![None; count], vec![None; count]);
        let mut pending = Vec::new();
        for &head in preorder.iter().rev() {
            let is_below = |block: &&usize| descendants[head].contains(&descendants[**block].start);
            pending.extend(predecessors[head].iter().filter(is_below));
            while let Some(block) = pending.pop() {
                header[head] = Some(head);
                let member = outermost[sets.find_mut(block)];
                if sets.union(head, member) {
                    outermost[sets.find_mut(head)] = head;
                    parent[member] = Some(head);
                    header[member].get_or_insert(head);
                    pending.extend(predecessors[member].iter().filter(is_below));
                }
            }
        }

        let (mut members, mut stack) = (vec![Vec::new(); count], Vec::new());
        for block in postorder {
            parent[block].map_or(&mut stack, |head| &mut members[head]).push(block);
        }
        let (mut order, mut depth) = (Vec::with_capacity(count), vec![0; count]);
        while let Some(block) = stack.pop() {
            depth[block] = parent[block].map_or(0, |head| depth[head])
                + u32::from(header[block] == Some(block));
            order.push(block);
            stack.append(&mut members[block]);
        }
        Self { order, header, depth }
    }

    /// In a graph that is numbered in [`Loops::order`], a loop's blocks up to its first inner loop.
    pub(super) fn innermost_run(&self, header: usize) -> std::ops::Range<usize> {
        header
            ..header
                + self.header[header..].iter().take_while(|&&each| each == Some(header)).count()
    }

    pub(super) fn is_header(&self, block: usize) -> bool {
        self.header[block] == Some(block)
    }
}

#[cfg(test)]
mod tests {
    use super::Loops;

    fn loops(graph: &[&[usize]]) -> Loops {
        Loops::new(graph.len(), |block| graph[block].iter().copied())
    }

    #[test]
    fn an_early_exit_comes_after_its_loop() {
        let found = loops(&[&[1], &[2, 3], &[], &[3, 4], &[1, 2], &[0]]);
        assert_eq!(found.order, [0, 1, 3, 4, 2]);
        assert_eq!(found.depth[..5], [0, 1, 0, 2, 1]);
    }

    #[test]
    fn a_loop_with_two_entries_has_one_header() {
        let found = loops(&[&[1, 2], &[2], &[1, 3], &[]]);
        assert_eq!(found.header, [None, Some(2), Some(2), None]);
        assert_eq!(found.order, [0, 2, 1, 3]);
    }
}
