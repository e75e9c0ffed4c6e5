//! The marks of a measured round: which cells each player has executed, and written.
//!
//! A *plane* has a byte for each cell, with two bits for each of four seats. So the marks of a
//! crowded core still fit the cache.

use std::ops::Range;

use bytemuck::cast_slice_mut;

use crate::MAX_WARRIORS;

const SEATS_IN_PLANE: usize = 4;
pub(super) const PLANES: usize = MAX_WARRIORS.div_ceil(SEATS_IN_PLANE);

/// The lowest bit of each byte.
const ONES: u64 = 0x0101_0101_0101_0101;

/// What a player has done to a cell.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    Executed,
    Written,
}

impl Mark {
    /// The bit that a seat has for it, in each byte of its plane.
    #[inline(always)]
    pub(super) fn bit(self, seat: usize) -> u8 {
        1 << (2 * (seat % SEATS_IN_PLANE) + self as usize)
    }
}

/// Where a seat's plane is among the marks.
#[inline(always)]
pub(super) fn plane(seat: usize, plane_bytes: usize) -> Range<usize> {
    let start = seat / SEATS_IN_PLANE * plane_bytes;
    start..start + plane_bytes
}

/// All the planes, between runs.
pub(super) struct Marks<'a> {
    pub bytes: &'a mut [u8],
    pub core_size: usize,
}

impl Marks<'_> {
    fn plane(&mut self, seat: usize) -> &mut [u8] {
        let plane = plane(seat, self.bytes.len() / PLANES);
        &mut self.bytes[plane]
    }

    /// The bytes of a seat's plane that are for the core, eight at a time.
    #[inline]
    fn words(&mut self, seat: usize) -> &mut [u64] {
        let size = self.core_size;
        let bytes = &mut self.plane(seat)[..size.next_multiple_of(8)];
        // The cells after the core are marked too.
        bytes[size..].fill(0);
        cast_slice_mut(bytes)
    }

    pub(super) fn is_executed(&mut self, seat: usize, address: usize) -> bool {
        self.plane(seat)[address] & Mark::Executed.bit(seat) != 0
    }

    pub(super) fn forget_execution(&mut self, seat: usize, address: usize) {
        self.plane(seat)[address] &= !Mark::Executed.bit(seat);
    }

    /// Marks these cells as executed. Returns how many were not so before.
    pub(super) fn add_executions(
        &mut self,
        seat: usize,
        addresses: impl Iterator<Item = usize>,
    ) -> u32 {
        let bit = Mark::Executed.bit(seat);
        let plane = self.plane(seat);
        let mut added = 0;
        for address in addresses {
            if plane[address] & bit == 0 {
                plane[address] |= bit;
                added += 1;
            }
        }
        added
    }

    /// Counts a seat's marks of one kind, and clears them.
    pub(super) fn take_count(&mut self, seat: usize, mark: Mark) -> u32 {
        let shift = mark.bit(seat).trailing_zeros();
        let mut count = 0;
        // The bytes of 31 words can be added side by side, and then across, within 255.
        for chunk in self.words(seat).chunks_mut(31) {
            let mut sums = 0;
            for word in chunk {
                sums += *word >> shift & ONES;
                *word &= !(ONES << shift);
            }
            count += (sums.wrapping_mul(ONES) >> 56) as u32;
        }
        count
    }

    /// Gives one seat's marks to another that has none.
    pub(super) fn transfer(&mut self, from: usize, to: usize) {
        let from_shift = Mark::Executed.bit(from).trailing_zeros();
        let to_shift = Mark::Executed.bit(to).trailing_zeros();
        let both = 3 * ONES;
        let mut moved = self.words(from).to_vec();
        for (old, new) in self.words(from).iter_mut().zip(&mut moved) {
            *new = (*old >> from_shift & both) << to_shift;
            *old &= !(both << from_shift);
        }
        for (word, new) in self.words(to).iter_mut().zip(moved) {
            *word |= new;
        }
    }
}
