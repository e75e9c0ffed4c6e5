//! Where the warriors stand in each round, exactly as pMARS chooses.

use std::collections::HashMap;

use crate::random::Random;
use crate::{MAX_WARRIORS, Mode, Settings, SettingsError, Warrior};

/// What the series of positions starts from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Seed {
    /// pMARS's `-F n`: with two warriors, the second one's position in the first round.
    Position(u32),
    /// pMARS's `-f`: a checksum of the warriors.
    Checksum,
    /// pMARS 0.9.4's `-F text`.
    Text(Vec<u8>),
}

impl Seed {
    /// The seed of results that must repeat, unless the user gives one. It is above the distance,
    /// since a series that starts at the distance stays there.
    pub fn usual(settings: &Settings) -> Self {
        Self::Position(4000.max(settings.distance + 1))
    }

    /// The seed that a caller asks for, if any: a fixed series, or else the [value](Self::parse) of `-F`.
    pub fn requested(
        text: Option<&str>,
        fixed_series: bool,
    ) -> Result<Option<Self>, SettingsError> {
        if fixed_series {
            return Ok(Some(Self::Checksum));
        }
        text.map(|text| Self::parse(text.as_bytes())).transpose()
    }

    /// Reads the value of `-F`: digits are a position, and any other text is a key.
    pub fn parse(text: &[u8]) -> Result<Self, SettingsError> {
        if !text.iter().all(u8::is_ascii_digit) {
            return Ok(Self::Text(text.to_vec()));
        }
        let position =
            String::from_utf8_lossy(text).parse::<i32>().map_err(|_| SettingsError::BadSeed)?;
        Ok(Self::Position(position as u32))
    }
}

/// The start of one round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    positions: [u32; MAX_WARRIORS],
    first: usize,
    warriors: usize,
    core_size: u32,
}

impl Placement {
    /// A start of the caller's own: each warrior's address, and the warrior that moves first.
    ///
    /// Addresses are reduced into the core, and the distance does not apply. Code wraps round the
    /// end of the core, and where two warriors overlap, the later one is loaded over the earlier.
    pub fn new(
        settings: &Settings,
        warriors: usize,
        positions: &[u32],
        first: usize,
    ) -> Result<Self, SettingsError> {
        settings.validate_anywhere(warriors)?;
        if positions.len() != warriors {
            return Err(SettingsError::WrongPositionCount { positions: positions.len(), warriors });
        }
        if first >= warriors {
            let most = warriors as u32 - 1;
            let what = "first mover";
            return Err(SettingsError::OutOfRange { what, value: first as u64, least: 0, most });
        }
        let core_size = settings.core_size;
        let mut placement = Self { positions: [0; MAX_WARRIORS], first, warriors, core_size };
        for (slot, position) in placement.positions.iter_mut().zip(positions) {
            *slot = position % core_size;
        }
        Ok(placement)
    }

    /// Whether it was made for this many warriors, in a core of this size.
    pub(crate) fn suits(&self, settings: &Settings, warriors: usize) -> bool {
        self.warriors == warriors && self.core_size == settings.core_size
    }

    /// The address of each warrior's first cell.
    pub fn positions(&self) -> &[u32] {
        &self.positions[..self.warriors]
    }

    /// The addresses that a warrior of this length is loaded at, in the order of its code.
    pub fn cells(&self, warrior: usize, length: usize) -> impl Iterator<Item = u32> + use<> {
        let position = self.positions[warrior];
        let core_size = self.core_size;
        (0..length as u32).map(move |offset| (position + offset) % core_size)
    }

    /// The address of a warrior's first cell.
    pub fn position(&self, warrior: usize) -> u32 {
        self.positions[warrior]
    }

    /// The warrior that moves first.
    pub fn first(&self) -> usize {
        self.first
    }
}

/// The endless series of a battle's placements.
#[derive(Clone, Debug)]
pub struct Placer {
    core_size: u32,
    distance: u32,
    warriors: usize,
    random: Random,
    next_first: usize,
    deck: Option<Deck>,
}

impl Placer {
    /// With `permute` (pMARS's `-P`), no placement recurs until all have been played.
    pub fn new(
        settings: &Settings,
        warriors: &[&Warrior],
        seed: &Seed,
        permute: bool,
    ) -> Result<Self, SettingsError> {
        settings.validate(warriors.len())?;
        settings.admit(warriors)?;
        if permute && warriors.len() != 2 {
            return Err(SettingsError::PermutationNeedsTwo);
        }
        let distance = settings.distance;
        let state =
            |position: u32| (i64::from(position) - i64::from(distance)) << u8::from(permute);
        let random = match *seed {
            Seed::Position(seed) if seed < distance => {
                return Err(SettingsError::SeedBelowDistance { seed: seed.into(), distance });
            }
            Seed::Position(position) => Random::new(state(position)),
            Seed::Checksum => Random::new(checksum(warriors)).advance().clone(),
            Seed::Text(ref text) => {
                // The text is also read as a number, whatever its characters are.
                let digit =
                    |sum: i32, &byte: &u8| sum.wrapping_mul(10).wrapping_add(i32::from(byte) - 48);
                let position = text.iter().fold(0, digit).unsigned_abs();
                Random::keyed((state(position) as i32).into(), text)
            }
        };
        let deck = permute.then(|| Deck::new(Self::permutations(settings) as u32));
        Ok(Self {
            core_size: settings.core_size,
            distance,
            warriors: warriors.len(),
            random,
            next_first: 0,
            deck,
        })
    }

    /// How many ways two warriors can start: every position, in both orders.
    pub fn permutations(settings: &Settings) -> u64 {
        2 * (u64::from(settings.core_size) + 1).saturating_sub(2 * u64::from(settings.distance))
    }

    /// Whether chance plays no part in the series, although there are positions to choose from.
    /// That happens, as in pMARS, when the seed is the distance.
    pub fn is_frozen(&self) -> bool {
        self.warriors > 1 && self.choices() > 1 && self.random.is_stuck()
    }

    /// The next round's placement.
    pub fn deal(&mut self) -> Placement {
        let mut placement = Placement {
            positions: [0; MAX_WARRIORS],
            first: self.next_first,
            warriors: self.warriors,
            core_size: self.core_size,
        };
        self.next_first =
            if self.next_first + 1 == self.warriors { 0 } else { self.next_first + 1 };
        if let Some(deck) = &mut self.deck {
            let card = deck.draw(&self.random);
            placement.positions[1] = self.distance + card / 2;
            placement.first = card as usize % 2;
            self.random.advance();
        } else if self.warriors == 2 {
            placement.positions[1] = self.distance + self.random.below(self.choices());
            self.random.advance();
        } else {
            let positions = &mut placement.positions[..self.warriors];
            if !self.scatter(positions) {
                self.spread(positions);
            }
        }
        placement
    }

    /// How many positions are far enough from the first warrior.
    fn choices(&self) -> u32 {
        self.core_size + 1 - 2 * self.distance
    }

    /// Proposes positions until none clashes. Returns false on running out of patience.
    fn scatter(&mut self, positions: &mut [u32]) -> bool {
        const RETRIES: u32 = 20;
        let (mut placed, mut retries, mut restarts) = (1, RETRIES, 4);
        while placed < positions.len() {
            let choices = self.choices();
            let proposal = self.distance + self.random.advance().below(choices);
            positions[placed] = proposal;
            match (1..placed).find(|&other| positions[other].abs_diff(proposal) < self.distance) {
                None => placed += 1,
                Some(_) if restarts == 0 => return false,
                Some(other) if retries == 0 => {
                    (placed, retries, restarts) = (other, RETRIES, restarts - 1)
                }
                Some(_) => retries -= 1,
            }
        }
        true
    }

    /// For a crowded core: shares out the spare room, then shuffles.
    fn spread(&mut self, positions: &mut [u32]) {
        let room = self.core_size + 1 - self.warriors as u32 * self.distance;
        let others = &mut positions[1..];
        others.fill_with(|| self.random.advance().below(room));
        others.sort_unstable();
        for (gaps, position) in (1..).zip(others.iter_mut()) {
            *position += gaps * self.distance;
        }
        for slot in 0..others.len() {
            let rest = (others.len() - slot) as u32;
            others.swap(slot, slot + self.random.advance().below(rest) as usize);
        }
    }
}

/// The cards `0..size`. Only those out of their place are stored, as a core may be huge.
#[derive(Clone, Debug)]
struct Deck {
    size: u32,
    left: u32,
    moved: HashMap<u32, u32>,
}

impl Deck {
    fn new(size: u32) -> Self {
        Self { size, left: size, moved: HashMap::new() }
    }

    /// Takes a card, and moves the last one into its place. An empty deck is refilled.
    fn draw(&mut self, random: &Random) -> u32 {
        if self.left == 0 {
            self.left = self.size;
        }
        let place = random.below(self.left);
        self.left -= 1;
        let last = self.moved.remove(&self.left).unwrap_or(self.left);
        if place == self.left { last } else { self.moved.insert(place, last).unwrap_or(place) }
    }
}

fn checksum(warriors: &[&Warrior]) -> i64 {
    let mode = |mode: Mode| mode as u32 + if mode >= Mode::AIndirect { 125 } else { 0 };
    let numbers = warriors.iter().flat_map(|warrior| &warrior.code).flat_map(|cell| {
        [
            8 * cell.opcode as u32 + cell.modifier as u32,
            mode(cell.a_mode),
            mode(cell.b_mode),
            cell.a,
            cell.b,
        ]
    });
    numbers.zip(0..).map(|(number, index)| i64::from(number ^ index)).sum()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::{Instruction, Modifier, Opcode};

    fn placer(settings: &Settings, warriors: usize, seed: Seed, permute: bool) -> Placer {
        let jump = Instruction { opcode: Opcode::Jmp, modifier: Modifier::B, ..Instruction::EMPTY };
        Placer::new(settings, &vec![&Warrior::new(vec![jump]); warriors], &seed, permute).unwrap()
    }

    #[test]
    fn two_warriors_stand_where_pmars_puts_them() {
        for (seed, permute, expected) in [
            (Seed::Position(4000), false, [4000, 3398, 1376, 5987]),
            (Seed::Position(9000), false, [1199, 6026, 6280, 2495]),
            (Seed::Position(100), false, [100; 4]),
            (Seed::Position(4000), true, [4000, 7599, 1312, 2379]),
            (Seed::Checksum, false, [726, 4926, 7105, 6529]),
        ] {
            let mut placer = placer(&Settings::default(), 2, seed, permute);
            assert_eq!([(); 4].map(|()| placer.deal().position(1)), expected);
        }
    }

    #[test]
    fn four_warriors_stand_where_pmars_puts_them() {
        let placement = placer(&Settings::default(), 4, Seed::Position(4000), false).deal();
        assert_eq!(placement.positions[..4], [0, 3398, 1376, 5987]);
    }

    #[test]
    fn a_full_core_keeps_its_distances() {
        let mut placer =
            placer(&Settings::default().with_core_size(3600), 36, Seed::Checksum, false);
        let mut positions = placer.deal().positions;
        positions.sort();
        assert_eq!(positions, std::array::from_fn(|slot| slot as u32 * 100));
    }

    #[test]
    fn each_pass_of_a_permutation_holds_every_start_once() {
        let nano = Settings::preset("nano").unwrap();
        let mut placer = placer(&nano, 2, Seed::Position(17), true);
        for _ in 0..2 {
            let starts: HashSet<_> =
                (0..142).map(|_| placer.deal()).map(|p| (p.position(1), p.first())).collect();
            assert_eq!(starts.len() as u64, Placer::permutations(&nano));
        }
    }
}
