//! Many battles of two warriors.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use tercet_mars::{Engine, Measurement, Warrior};

use crate::sheet::Sheet;
use crate::workers::on_threads;
use crate::{Battle, Error, Tally, Workers};

/// The result of a battle of two, as the first warrior sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Duel {
    pub wins: u64,
    pub losses: u64,
    pub ties: u64,
    /// The instructions executed.
    pub steps: u64,
}

impl Duel {
    /// As the second warrior sees it.
    pub fn reversed(self) -> Self {
        Self { wins: self.losses, losses: self.wins, ..self }
    }

    /// The rounds played.
    pub fn rounds(&self) -> u64 {
        self.wins + self.losses + self.ties
    }

    /// 3 for each win and 1 for each tie.
    pub fn points(&self) -> u64 {
        3 * self.wins + self.ties
    }

    /// The usual benchmark score: the points of 100 rounds.
    pub fn score(&self) -> f64 {
        100.0 * self.points() as f64 / self.rounds().max(1) as f64
    }
}

impl From<&Tally> for Duel {
    fn from(tally: &Tally) -> Self {
        Self {
            wins: tally.wins(0),
            losses: tally.losses(0),
            ties: tally.ties(0),
            steps: tally.steps(),
        }
    }
}

impl std::iter::Sum for Duel {
    fn sum<I: Iterator<Item = Self>>(duels: I) -> Self {
        duels.fold(Self::default(), |sum, duel| Self {
            wins: sum.wins + duel.wins,
            losses: sum.losses + duel.losses,
            ties: sum.ties + duel.ties,
            steps: sum.steps + duel.steps,
        })
    }
}

impl Battle {
    /// Plays this battle between `pair(0)`, `pair(1)` and so on, `count` times in all.
    pub fn duels<'w>(
        &self,
        count: usize,
        pair: impl Fn(usize) -> [&'w Warrior; 2] + Sync,
        workers: Workers,
    ) -> Result<Vec<Duel>, Error> {
        self.collect_duels(&Sheet::NONE, count, &pair, workers)
    }

    /// The same, with a measurement for each duel, round and warrior, in that order.
    pub fn measure_duels<'w>(
        &self,
        count: usize,
        pair: impl Fn(usize) -> [&'w Warrior; 2] + Sync,
        workers: Workers,
    ) -> Result<(Vec<Duel>, Vec<Measurement>), Error> {
        let sheet = Sheet::new(self.rounds.saturating_mul(count as u64), 2)?;
        Ok((self.collect_duels(&sheet, count, &pair, workers)?, sheet.into_rows()))
    }

    /// As [`Battle::duels`], handing each result to `done` as soon as it is known, in any order.
    pub fn each_duel<'w>(
        &self,
        count: usize,
        pair: impl Fn(usize) -> [&'w Warrior; 2] + Sync,
        workers: Workers,
        done: impl FnMut(usize, Duel) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        self.play_duels(&Sheet::NONE, count, &pair, workers, done)
    }

    fn collect_duels(
        &self,
        sheet: &Sheet,
        count: usize,
        pair: Pair,
        workers: Workers,
    ) -> Result<Vec<Duel>, Error> {
        let mut duels = vec![Duel::default(); count];
        self.play_duels(sheet, count, pair, workers, |index, duel| {
            duels[index] = duel;
            Ok(())
        })?;
        Ok(duels)
    }

    fn play_duels(
        &self,
        sheet: &Sheet,
        count: usize,
        pair: Pair,
        workers: Workers,
        mut done: impl FnMut(usize, Duel) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let (threads, batch) = (workers.threads_for(u64::MAX), self.batch_size(2));
        let first_row = |index: usize| (index as u64).wrapping_mul(self.rounds);
        // With so few, threads would stand idle, so they share the rounds of each instead.
        if count < 2 * threads && self.rounds >= 16 * batch {
            return (0..count).try_for_each(|index| {
                done(
                    index,
                    (&self.play_onto(sheet, first_row(index), &pair(index), workers)?).into(),
                )
            });
        }
        let (next, done) = (AtomicUsize::new(0), Mutex::new(done));
        let work = || {
            let mut kept: Option<Engine> = None;
            for index in std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .take_while(|&index| index < count)
            {
                let warriors = pair(index);
                let engine = match &mut kept {
                    Some(engine) => engine.load(&warriors).map(|()| engine)?,
                    None => kept.insert(sheet.engine(&self.settings, &warriors)?),
                };
                let (mut placer, mut tally) = (self.placer(&warriors)?, Tally::new(2));
                while tally.rounds() < self.rounds {
                    let (rounds, row) = (
                        batch.min(self.rounds - tally.rounds()),
                        first_row(index).wrapping_add(tally.rounds()),
                    );
                    sheet.play(engine, (0..rounds).map(|_| placer.deal()), row, &mut tally);
                    workers.report(rounds)?;
                }
                done.lock().unwrap_or_else(PoisonError::into_inner)(index, (&tally).into())?;
            }
            Ok(())
        };
        on_threads(threads.min(count), || {
            work().inspect_err(|_| next.store(count, Ordering::Relaxed))
        })
        .map(drop)
    }
}

/// The two warriors of each duel.
type Pair<'a, 'w> = &'a (dyn Fn(usize) -> [&'w Warrior; 2] + Sync);
