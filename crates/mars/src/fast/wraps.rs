//! Arithmetic on 16-bit addresses, by a table.
//!
//! Copying a field takes `address - from + to`, which may have to be wrapped either way. The table
//! has the wrapped form of each number from minus the core size to twice that. In a core of 4 cells:
//!
//! ```text
//! number   -4 -3 -2 -1  0  1  2  3  4  5  6  7
//! entry     0  1  2  3  0  1  2  3  0  1  2  3
//! ```
//!
//! Looking that up takes a third of the instructions of wrapping twice.

/// How many 16-bit numbers there are. An array of this length needs no bounds checks.
pub(super) const NARROW: usize = 1 << 16;

/// The entry for 0 is at [`NARROW`].
pub(super) type Wraps = [u16; 3 * NARROW];

/// Makes a table for a core of `size` cells.
pub(super) fn fill(wraps: &mut [u16], size: usize) {
    for lap in wraps[NARROW - size..NARROW + 2 * size].chunks_exact_mut(size) {
        for (address, entry) in lap.iter_mut().enumerate() {
            *entry = address as u16;
        }
    }
}

/// Moves an address as far as it is from `from` to `to`.
#[inline(always)]
pub(super) fn shift(wraps: &Wraps, address: u16, from: u16, to: u16) -> u16 {
    wraps[NARROW + usize::from(to) - usize::from(from) + usize::from(address)]
}
