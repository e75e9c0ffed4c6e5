//! Arithmetic on the addresses of a core of `size` cells.

use std::hint::{cold_path, select_unpredictable};

#[inline(always)]
pub(super) fn add(left: usize, right: usize, size: usize) -> usize {
    let sum = left + right;
    let (wrapped, borrowed) = sum.overflowing_sub(size);
    select_unpredictable(borrowed, sum, wrapped)
}

#[inline(always)]
pub(super) fn subtract(left: usize, right: usize, size: usize) -> usize {
    let (difference, borrowed) = left.overflowing_sub(right);
    select_unpredictable(borrowed, difference.wrapping_add(size), difference)
}

/// Whether rare branches are moved out of the way. V8 leaves them where they stand, and jumps over
/// them every time.
const HAS_COLD_PATHS: bool = !cfg!(target_family = "wasm");

/// It seldom wraps, so a branch is quicker than waiting for the comparison.
#[inline(always)]
pub(super) fn increment(number: usize, size: usize) -> usize {
    if !HAS_COLD_PATHS {
        return select_unpredictable(number + 1 == size, 0, number + 1);
    }
    if number + 1 == size {
        cold_path();
        return 0;
    }
    number + 1
}

#[inline(always)]
pub(super) fn decrement(number: usize, size: usize) -> usize {
    if !HAS_COLD_PATHS {
        return select_unpredictable(number == 0, size, number) - 1;
    }
    if number == 0 {
        cold_path();
        return size - 1;
    }
    number - 1
}

/// A read or write limit as a table. For each distance ahead of the executing cell, it has the
/// number to subtract from an address there to bring it within the limit.
///
/// In a core of 8 cells, a limit of 4 reaches from 1 cell behind to 2 ahead, and the table is
/// `0 0 0 4 4 4 4 0`. So the address 5 ahead stands for the one that is 5 - 4 = 1 ahead.
pub(super) fn folds(limit: usize, size: usize) -> impl Iterator<Item = usize> {
    let behind = (limit - 1) / 2;
    (0..size).map(move |distance| (distance + behind) / limit * limit % size)
}
