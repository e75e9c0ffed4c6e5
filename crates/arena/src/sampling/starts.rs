//! The starts of a duel, in an order that spreads any first few evenly over the core.
//!
//! Neighbouring positions often give the same result, as when a bomber's step hits them all. So a
//! sample with one start from each stretch of the core tells more than as many random ones.
//!
//! The starts are split into two halves, each half into two again, and so on. Every part hands the
//! draws that reach it to its two halves in pairs, and a coin says which half gets the first of a pair:
//!
//! ```text
//! start          0   1   2   3   4   5   6   7
//! draws 0, 1             0           1             one in each half
//! draws 2, 3     3                           2     now one in each quarter
//! draws 4 to 7       5       6   4       7         now every start once
//! ```
//!
//! Halves of unequal size would favour some starts, so the whole pattern is turned round the list
//! of starts by a random amount. Then each draw is as likely to be one start as any other.

use tercet_mars::{Placement, Placer, Settings};

/// An order of all the starts of a duel.
#[derive(Clone, Copy, Debug)]
pub struct SpreadStarts {
    settings: Settings,
    key: u64,
    count: u64,
}

impl SpreadStarts {
    /// The order that `key` chooses. The core must have room for two warriors.
    pub fn new(settings: &Settings, key: u64) -> Self {
        Self { settings: *settings, key, count: Placer::permutations(settings) }
    }

    /// A key for one of many opponents. Keys of different seeds or opponents are unrelated.
    pub fn key(seed: u64, opponent: u64) -> u64 {
        scramble(scramble(seed) ^ opponent)
    }

    /// How many starts there are: every position, with either warrior moving first.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The start of a draw, counted from 0. After [`count`](Self::count) draws, they repeat.
    pub fn nth(&self, draw: u64) -> Placement {
        let start = (self.place_in_pattern(draw) + scramble(self.key) % self.count) % self.count;
        let position = self.settings.distance + (start / 2) as u32;
        Placement::new(&self.settings, 2, &[0, position], (start % 2) as usize)
            .expect("the core has room for two")
    }

    /// Where a draw falls before the pattern is turned. Draws with near places are near in the core.
    pub(super) fn place_in_pattern(&self, draw: u64) -> u64 {
        let mut draw = draw % self.count;
        let mut first = 0;
        let mut size = self.count;
        while size > 1 {
            let upper_size = size / 2;
            let lower_size = size - upper_size;
            let pair = draw / 2;
            // A core has at most 2^25 starts, so these three fit into two numbers without loss.
            let coin = scramble(scramble(self.key ^ (first << 32 | size)) ^ pair);
            // In a part of odd size, the last draw has no partner, and only the lower half has room.
            let goes_up = pair < upper_size && (coin ^ draw) & 1 == 1;
            (first, size) =
                if goes_up { (first + lower_size, upper_size) } else { (first, lower_size) };
            draw = pair;
        }
        first
    }
}

/// The output function of SplitMix64: every bit of the result depends on every bit of `bits`.
pub(super) fn scramble(bits: u64) -> u64 {
    let bits = bits.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}
