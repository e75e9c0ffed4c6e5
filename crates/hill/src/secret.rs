//! Positions that nobody can know before a warrior is written.
//!
//! With an ordinary seed every battle has the same positions, so a warrior can carry a table of
//! them. With a secret one, a battle's positions come from the secret and the code that plays it:
//!
//! ```text
//! key     = SHA-256(secret, and for each warrior in order: the length of its code, and its code)
//! numbers = SHA-256(key, 0), SHA-256(key, 1), …    cut into 64-bit words
//! ```
//!
//! A replay, a trial or an earlier challenge may reveal every position of a battle. But a warrior
//! that is changed to fit them is other code, and so meets other positions. The same code meets the
//! same positions again and gets the same result, so a second submission gains nothing either.
//!
//! Stored results were played on these positions, so all of this is part of the stored format.

use std::collections::HashMap;
use std::fmt;

use sha2::{Digest, Sha256};
use tercet_arena::ChosenStarts;
use tercet_mars::{Placer, Settings};

use crate::member::Code;
use crate::stored_code;

/// The secret seed of a hill. It can be put into a hill, but not read out of one.
#[derive(Clone, PartialEq, Eq)]
pub struct Secret(pub(crate) [u8; 32]);

impl Secret {
    /// The bytes must come from the operating system's source of randomness.
    pub fn new(random_bytes: [u8; 32]) -> Self {
        Self(random_bytes)
    }

    /// The first rounds of the battle of these warriors. If it is `exhaustive`, no start of a duel
    /// recurs until all have been played.
    pub(crate) fn starts(
        &self,
        codes: &[&Code],
        settings: &Settings,
        rounds: u64,
        exhaustive: bool,
    ) -> ChosenStarts {
        let mut key = Sha256::new_with_prefix(self.0);
        for code in codes {
            let text = stored_code::encode(code);
            key.update((text.len() as u64).to_le_bytes());
            key.update(text);
        }
        let mut numbers = Numbers { key: key.finalize().into(), blocks: 0, unused: Vec::new() };
        if exhaustive {
            return shuffled_starts(settings, rounds, &mut numbers);
        }
        let positions = (0..rounds).map(|_| positions(settings, codes.len(), &mut numbers));
        // As with any seed, the warriors take turns to move first.
        ChosenStarts { positions: positions.collect(), ..ChosenStarts::default() }
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret(..)")
    }
}

/// The random numbers of one battle.
struct Numbers {
    key: [u8; 32],
    blocks: u64,
    unused: Vec<u64>,
}

impl Numbers {
    /// Bounds are far below 2⁶⁴, so the remainder favours no number measurably.
    fn below(&mut self, bound: u64) -> u64 {
        if self.unused.is_empty() {
            let block = Sha256::new_with_prefix(self.key).chain_update(self.blocks.to_le_bytes());
            let block: [u8; 32] = block.finalize().into();
            self.unused.extend(block.as_chunks().0.iter().copied().map(u64::from_le_bytes));
            self.blocks += 1;
        }
        self.unused.pop().expect("a block has four words") % bound
    }
}

/// One round's positions. The first warrior stands at 0. Each gap is the least distance and a random
/// share of the spare room, and the other warriors stand in a random order.
fn positions(settings: &Settings, warriors: usize, numbers: &mut Numbers) -> Vec<u32> {
    let spare_room = settings.core_size.saturating_sub(warriors as u32 * settings.distance);
    let mut positions = vec![0; warriors];
    let others = &mut positions[1..];
    others.fill_with(|| numbers.below(u64::from(spare_room) + 1) as u32);
    others.sort_unstable();
    for (gaps, position) in (1..).zip(others.iter_mut()) {
        *position += gaps * settings.distance;
    }
    for last in (1..others.len()).rev() {
        others.swap(last, numbers.below(last as u64 + 1) as usize);
    }
    positions
}

/// Deals a duel's starts like cards from a deck. Even if all are played, their order must be secret,
/// because a warrior can count the rounds in P-space.
fn shuffled_starts(settings: &Settings, rounds: u64, numbers: &mut Numbers) -> ChosenStarts {
    let deck_size = Placer::permutations(settings);
    // A core may be huge, so only the cards that are out of their place are stored.
    let mut moved = HashMap::new();
    let mut positions = Vec::new();
    let mut firsts = Vec::new();
    for round in 0..rounds {
        let cards_left = deck_size - round % deck_size;
        if cards_left == deck_size {
            moved.clear();
        }
        let card_at = |place: u64| moved.get(&place).copied().unwrap_or(place);
        let place = numbers.below(cards_left);
        let card = card_at(place);
        let last_card = card_at(cards_left - 1);
        moved.insert(place, last_card);
        positions.push(vec![0, settings.distance + (card / 2) as u32]);
        firsts.push((card % 2) as usize);
    }
    ChosenStarts { positions: positions.into(), firsts: firsts.into() }
}
