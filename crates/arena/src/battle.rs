//! The rounds of one battle, shared out among threads.

use std::sync::{Mutex, PoisonError};

use tercet_mars::{Measurement, Opcode, Placement, Placer, Seed, Settings, SettingsError, Warrior};

use crate::sheet::Sheet;
use crate::workers::on_threads;
use crate::{Error, Tally, Workers};

/// About how many steps a thread takes between two visits to the shared state.
const STEPS_IN_A_BATCH: u64 = 1 << 20;

/// Everything that decides a battle's result, but for the warriors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Battle {
    /// The rules.
    pub settings: Settings,
    /// How many rounds are played.
    pub rounds: u64,
    /// Where the series of positions starts.
    pub seed: Seed,
    /// Whether no placement recurs until all have been played (pMARS's `-P`).
    pub permute: bool,
}

impl Battle {
    /// The series of this battle's placements.
    pub fn placer(&self, warriors: &[&Warrior]) -> Result<Placer, SettingsError> {
        Placer::new(&self.settings, warriors, &self.seed, self.permute)
    }

    /// Plays every round.
    pub fn play(&self, warriors: &[&Warrior], workers: Workers) -> Result<Tally, Error> {
        self.play_onto(&Sheet::NONE, 0, warriors, workers)
    }

    /// The same, with a measurement for each round and warrior, in that order.
    pub fn measure(
        &self,
        warriors: &[&Warrior],
        workers: Workers,
    ) -> Result<(Tally, Vec<Measurement>), Error> {
        let sheet = Sheet::new(self.rounds, warriors.len())?;
        Ok((self.play_onto(&sheet, 0, warriors, workers)?, sheet.into_rows()))
    }

    /// The most work that it can be, in instructions and cells cleared.
    pub fn most_steps(&self, warriors: usize) -> u64 {
        self.rounds.saturating_mul(self.longest_round(warriors))
    }

    /// Its rounds get the rows of `sheet` from `first_row` on.
    pub(crate) fn play_onto(
        &self,
        sheet: &Sheet,
        first_row: u64,
        warriors: &[&Warrior],
        workers: Workers,
    ) -> Result<Tally, Error> {
        let threads =
            if rounds_are_linked(warriors) { 1 } else { workers.threads_for(self.rounds) };
        let dealer = Mutex::new(Dealer { placer: self.placer(warriors)?, left: self.rounds });
        let parts = on_threads(threads, || {
            let mut engine = sheet.engine(&self.settings, warriors)?;
            let (mut tally, mut batch) = (Tally::new(warriors.len()), Vec::new());
            loop {
                let mut dealer = dealer.lock().unwrap_or_else(PoisonError::into_inner);
                // Batches shrink towards the end, so that the threads finish together.
                let size =
                    self.batch_size(warriors.len()).min(dealer.left.div_ceil(4 * threads as u64));
                let row = first_row + self.rounds - dealer.left;
                dealer.deal(size, &mut batch);
                drop(dealer);
                if batch.is_empty() {
                    return Ok(tally);
                }
                sheet.play(&mut engine, batch.iter().copied(), row, &mut tally);
                workers.report(size)?;
            }
        })?;
        let mut tally = Tally::new(warriors.len());
        parts.iter().for_each(|part| tally.merge(part));
        Ok(tally)
    }

    /// How many rounds are played between two reports of progress.
    pub(crate) fn batch_size(&self, warriors: usize) -> u64 {
        (STEPS_IN_A_BATCH / self.longest_round(warriors)).clamp(1, 256)
    }

    fn longest_round(&self, warriors: usize) -> u64 {
        u64::from(self.settings.cycles) * warriors as u64 + u64::from(self.settings.core_size)
    }
}

/// Only `LDP` can see an earlier round, and no instruction can make one out of nothing.
pub(crate) fn rounds_are_linked(warriors: &[&Warrior]) -> bool {
    warriors
        .iter()
        .flat_map(|warrior| &warrior.code)
        .any(|instruction| instruction.opcode == Opcode::Ldp)
}

/// Hands out the placements in pMARS's order, whichever thread asks.
struct Dealer {
    placer: Placer,
    left: u64,
}

impl Dealer {
    fn deal(&mut self, rounds: u64, batch: &mut Vec<Placement>) {
        self.left -= rounds;
        batch.clear();
        batch.extend((0..rounds).map(|_| self.placer.deal()));
    }
}
