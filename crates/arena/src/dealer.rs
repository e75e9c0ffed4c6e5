//! The placement of each round: from the seed, or as the caller chose.

use std::sync::Arc;

use tercet_mars::{Placement, Placer, Settings, SettingsError, Warrior};

use crate::Battle;

/// Positions and first movers of the caller's own. Each list has an entry for each round, and starts
/// again when it runs out. Where a list is empty, the seed decides.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ChosenStarts {
    /// Each warrior's address.
    pub positions: Arc<[Vec<u32>]>,
    /// The warrior that moves first.
    pub firsts: Arc<[usize]>,
}

impl ChosenStarts {
    /// Whether everything is left to the seed.
    pub fn is_empty(&self) -> bool {
        self.rounds() == 0
    }

    pub(crate) fn has_positions(&self) -> bool {
        !self.positions.is_empty()
    }

    /// The length of the longer list.
    pub(crate) fn rounds(&self) -> u64 {
        self.positions.len().max(self.firsts.len()) as u64
    }
}

/// The endless series of a battle's placements.
#[derive(Clone, Debug)]
pub struct Dealer {
    settings: Settings,
    warriors: usize,
    /// There is none if the positions are chosen.
    placer: Option<Placer>,
    chosen: ChosenStarts,
    dealt: u64,
}

impl Battle {
    /// The series of this battle's placements, if these warriors can play it.
    pub fn dealer(&self, warriors: &[&Warrior]) -> Result<Dealer, SettingsError> {
        let settings = self.settings;
        let count = warriors.len();
        settings.admit(warriors)?;
        for positions in self.chosen.positions.iter() {
            Placement::new(&settings, count, positions, 0)?;
        }
        for &first in self.chosen.firsts.iter() {
            Placement::new(&settings, count, &vec![0; count], first)?;
        }
        let placer = match self.chosen.has_positions() {
            true => None,
            false => Some(Placer::new(&settings, warriors, &self.seed, self.exhaustive)?),
        };
        Ok(Dealer { settings, warriors: count, placer, chosen: self.chosen.clone(), dealt: 0 })
    }

    /// The series for any warriors of this number, if so many can play. Only a
    /// [checksum](tercet_mars::Seed::Checksum) gives real warriors another.
    pub fn dealer_for_any(&self, warriors: usize) -> Result<Dealer, SettingsError> {
        let anyone = Warrior::new(Vec::new());
        self.dealer(&vec![&anyone; warriors])
    }
}

impl Dealer {
    /// The next round's placement.
    pub fn deal(&mut self) -> Placement {
        let round = self.dealt;
        self.dealt += 1;
        let in_turn = |count: usize| (round % count.max(1) as u64) as usize;
        let first = self.chosen.firsts.get(in_turn(self.chosen.firsts.len())).copied();
        let chosen = match (self.placer.as_mut().map(Placer::deal), first) {
            (Some(seeded), None) => return seeded,
            (Some(seeded), Some(first)) => {
                Placement::new(&self.settings, self.warriors, seeded.positions(), first)
            }
            (None, _) => {
                let positions = &self.chosen.positions[in_turn(self.chosen.positions.len())];
                let first = first.unwrap_or(in_turn(self.warriors));
                Placement::new(&self.settings, self.warriors, positions, first)
            }
        };
        chosen.expect("every chosen start was checked")
    }

    pub(crate) fn is_frozen(&self) -> bool {
        self.placer.as_ref().is_some_and(Placer::is_frozen)
    }

    /// How many placements have been dealt.
    pub fn dealt(&self) -> u64 {
        self.dealt
    }
}
