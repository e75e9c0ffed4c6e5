//! Arithmetic on the addresses of a core of `size` cells.

use std::hint::{cold_path, select_unpredictable};

#[inline(always)]
pub(super) fn add(left: u32, right: u32, size: u32) -> u32 {
    (left + right).min((left + right).wrapping_sub(size))
}

#[inline(always)]
pub(super) fn subtract(left: u32, right: u32, size: u32) -> u32 {
    let (difference, borrowed) = left.overflowing_sub(right);
    select_unpredictable(borrowed, difference.wrapping_add(size), difference)
}

/// It seldom wraps, so a branch is quicker than waiting for the comparison.
#[inline(always)]
pub(super) fn increment(number: u32, size: u32) -> u32 {
    if number + 1 == size {
        cold_path();
        return 0;
    }
    number + 1
}

#[inline(always)]
pub(super) fn decrement(number: u32, size: u32) -> u32 {
    if number == 0 {
        cold_path();
        return size - 1;
    }
    number - 1
}

/// A read or write limit.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    width: u32,
    /// `2^64 / width`, rounded up. Two multiplications then give a remainder.
    reciprocal: u64,
}

impl Limit {
    pub(super) fn new(width: u32) -> Self {
        Self { width, reciprocal: (u64::MAX / u64::from(width)).wrapping_add(1) }
    }

    /// The address within the limit around `pc` that stands for `address`.
    #[inline(always)]
    pub(super) fn fold(self, address: u32, pc: u32, size: u32) -> u32 {
        let fraction = self.reciprocal.wrapping_mul(subtract(address, pc, size).into());
        let offset = ((u128::from(fraction) * u128::from(self.width)) >> 64) as u32;
        let behind = select_unpredictable(offset > self.width / 2, size - self.width, 0);
        add(pc, offset + behind, size)
    }
}
