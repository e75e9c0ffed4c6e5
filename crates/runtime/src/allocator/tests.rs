use std::collections::BTreeMap;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::{Allocator, Request, Span};

fn unaligned(size: u32) -> Request {
    Request { size, alignment: 1 }
}

/// The longest run of bytes that no block covers.
fn widest_gap(blocks: &BTreeMap<u32, u32>, limit: u32) -> u32 {
    let ends = [0].into_iter().chain(blocks.values().copied());
    ends.zip(blocks.keys().copied().chain([limit])).map(|(end, next)| next - end).max().unwrap()
}

#[test]
fn random_requests_get_disjoint_blocks_and_fail_only_without_room() {
    for seed in 0..60 {
        let mut random = SmallRng::seed_from_u64(seed);
        let limit = [300, 20_000, 1_000_000][seed as usize % 3];
        let mut grow = |bytes| bytes <= u64::from(limit);
        let (mut allocator, mut blocks) = (Allocator::new(), BTreeMap::new());
        for _ in 0..4000 {
            let largest = [8, 40, 700, limit / 8][random.random_range(0..4)];
            let alignment = [1, 1, 1, 8, 7, 4096][random.random_range(0..6)];
            let request = Request { size: random.random_range(1..=largest), alignment };
            let old = blocks.range(random.random_range(0..limit)..).chain(&blocks).next();
            let old = old.map(|(&start, &end)| Span { start, end });
            let placed = match (random.random_range(0..10), old) {
                (0..3, Some(old)) => {
                    assert_eq!(allocator.block(old.start), Some(old), "seed {seed}");
                    allocator.free(old.start);
                    allocator.free(old.start);
                    assert_eq!(allocator.block(old.start), None, "seed {seed}");
                    blocks.remove(&old.start);
                    continue;
                }
                (3..5, Some(old)) => allocator
                    .resize(old, request, &mut grow)
                    .inspect(|_| _ = blocks.remove(&old.start)),
                _ => allocator.allocate(request, &mut grow),
            };
            let Some(start) = placed else {
                assert!(
                    widest_gap(&blocks, limit) < request.size + alignment - 1,
                    "seed {seed}: {request:?}"
                );
                continue;
            };
            let end = start + request.size;
            assert!(
                start.is_multiple_of(alignment) && end <= limit,
                "seed {seed}: {request:?} at {start}"
            );
            assert!(
                blocks.range(..end).next_back().is_none_or(|(_, &below)| below <= start),
                "seed {seed}"
            );
            blocks.insert(start, end);
        }
        for (start, end) in blocks {
            assert_eq!(allocator.block(start), Some(Span { start, end }), "seed {seed}");
            allocator.free(start);
        }
        assert_eq!(allocator.allocate(unaligned(limit), &mut grow), Some(0), "seed {seed}");
    }
}

#[test]
fn millions_of_blocks_fill_the_heap_exactly_and_holes_are_reused() {
    const BLOCKS: u32 = 2_000_000;
    let (mut allocator, mut grow) = (Allocator::new(), |bytes| bytes <= u64::from(3 * BLOCKS));
    for index in 0..BLOCKS {
        assert_eq!(allocator.allocate(unaligned(3), &mut grow), Some(3 * index));
    }
    assert_eq!(allocator.allocate(unaligned(1), &mut grow), None);
    (0..BLOCKS).step_by(2).for_each(|index| allocator.free(3 * index));
    let refilled = std::iter::from_fn(|| allocator.allocate(unaligned(2), &mut grow)).count();
    assert_eq!(refilled, BLOCKS as usize / 2);
}

#[test]
fn a_block_slides_down_when_the_heap_cannot_hold_two() {
    let (mut allocator, mut grow) = (Allocator::new(), |bytes| bytes <= 100);
    assert_eq!(
        [40, 40].map(|size| allocator.allocate(unaligned(size), &mut grow)),
        [Some(0), Some(40)]
    );
    allocator.free(0);
    let block = allocator.block(40).unwrap();
    assert_eq!(allocator.resize(block, unaligned(101), &mut grow), None);
    assert_eq!(allocator.resize(block, unaligned(100), &mut grow), Some(0));
}
