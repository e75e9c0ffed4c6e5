//! Shares work out among threads: the rounds of one battle, or many whole battles.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use tercet_mars::{Engine, Measurement, Seed, Warrior};

use crate::battle::rounds_are_linked;
use crate::sheet::Sheet;
use crate::tally::Record;
use crate::workers::on_threads;
use crate::{Battle, Dealer, Duel, Error, Sample, Tally, Workers};

/// Many battles of the same number of warriors.
struct Lineups<'a, 'w> {
    count: usize,
    warriors: usize,
    /// The warriors of each battle.
    lineup: &'a (dyn Fn(usize) -> Vec<&'w Warrior> + Sync),
}

impl Battle {
    /// Plays every round.
    pub fn play(&self, warriors: &[&Warrior], workers: Workers) -> Result<Tally, Error> {
        self.share_rounds(&Sheet::NONE, 0, warriors, workers)
    }

    /// Plays this battle between `pair(0)`, `pair(1)` and so on, `count` times in all.
    pub fn duels<'w>(
        &self,
        count: usize,
        pair: impl Fn(usize) -> [&'w Warrior; 2] + Sync,
        workers: Workers,
    ) -> Result<Vec<Duel>, Error> {
        let mut duels = vec![Duel::default(); count];
        self.each_duel(count, pair, workers, |index, duel| {
            duels[index] = duel;
            Ok(())
        })?;
        Ok(duels)
    }

    /// As [`Battle::duels`], handing each result to `done` as soon as it is known, in any order.
    pub fn each_duel<'w>(
        &self,
        count: usize,
        pair: impl Fn(usize) -> [&'w Warrior; 2] + Sync,
        workers: Workers,
        mut done: impl FnMut(usize, Duel) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let lineups = Lineups { count, warriors: 2, lineup: &|index| pair(index).to_vec() };
        self.share_battles(&Sheet::NONE, &lineups, workers, |index, tally: Tally| {
            done(index, Duel::from(&tally))
        })
    }

    /// Plays a warrior against each opponent, keeping what an [`Estimate`](crate::Estimate) needs.
    pub fn samples(
        &self,
        warrior: &Warrior,
        opponents: &[&Warrior],
        workers: Workers,
    ) -> Result<Vec<Sample>, Error> {
        self.sample_duels(opponents.len(), |index| [warrior, opponents[index]], workers)
    }

    /// As [`Battle::duels`], keeping what an [`Estimate`](crate::Estimate) needs.
    pub fn sample_duels<'w>(
        &self,
        count: usize,
        pair: impl Fn(usize) -> [&'w Warrior; 2] + Sync,
        workers: Workers,
    ) -> Result<Vec<Sample>, Error> {
        let lineups = Lineups { count, warriors: 2, lineup: &|index| pair(index).to_vec() };
        let mut samples = vec![Sample::default(); count];
        self.share_battles(&Sheet::NONE, &lineups, workers, |index, sample| {
            samples[index] = sample;
            Ok(())
        })?;
        Ok(samples)
    }

    /// Plays `count` battles of `warriors` each, and hands each result to `done`, in any order.
    ///
    /// If it is to `measure`, it returns a measurement for each battle, round and warrior.
    pub fn each_lineup<'w>(
        &self,
        count: usize,
        warriors: usize,
        lineup: impl Fn(usize) -> Vec<&'w Warrior> + Sync,
        measure: bool,
        workers: Workers,
        done: impl FnMut(usize, Tally) -> Result<(), Error> + Send,
    ) -> Result<Vec<Measurement>, Error> {
        let sheet = match measure {
            true => Sheet::new(self.rounds.saturating_mul(count as u64), warriors)?,
            false => Sheet::NONE,
        };
        self.share_battles(&sheet, &Lineups { count, warriors, lineup: &lineup }, workers, done)?;
        Ok(sheet.into_rows())
    }

    /// Plays one battle, whose rounds get the rows of `sheet` from `first_row` on.
    fn share_rounds<R: Record>(
        &self,
        sheet: &Sheet,
        first_row: u64,
        warriors: &[&Warrior],
        workers: Workers,
    ) -> Result<R, Error> {
        let threads =
            if rounds_are_linked(warriors) { 1 } else { workers.threads_for(self.rounds) };
        let batch_size = self.batch_size(warriors.len());
        // One dealer keeps the placements in pMARS's order, whichever thread asks.
        let dealer = Mutex::new(self.dealer(warriors)?);
        let parts = on_threads(threads, || {
            let mut own_engine = sheet.engine(&self.settings);
            let engine = own_engine.load(warriors)?;
            let mut record = R::new(warriors.len());
            let mut batch = Vec::new();
            loop {
                let mut dealer = dealer.lock().unwrap_or_else(PoisonError::into_inner);
                let first_round = dealer.dealt();
                // Batches shrink towards the end, so that the threads finish together.
                let size = batch_size.min((self.rounds - first_round).div_ceil(4 * threads as u64));
                if size == 0 {
                    return Ok(record);
                }
                batch.clear();
                batch.extend((0..size).map(|_| dealer.deal()));
                drop(dealer);
                sheet.play(engine, batch.iter().copied(), first_row, first_round, &mut record);
                workers.report(size)?;
            }
        })?;
        let mut whole = R::new(warriors.len());
        for part in &parts {
            whole.merge(part);
        }
        Ok(whole)
    }

    fn share_battles<R: Record>(
        &self,
        sheet: &Sheet,
        lineups: &Lineups,
        workers: Workers,
        mut done: impl FnMut(usize, R) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let &Lineups { count, warriors, lineup } = lineups;
        let threads = workers.threads_for(u64::MAX);
        let first_row = |index: usize| (index as u64).wrapping_mul(self.rounds);

        // With so few battles, threads would stand idle, so they share the rounds of each instead.
        let is_long = self.rounds >= 16 * self.batch_size(warriors);
        if count == 1 || count < 2 * threads && is_long {
            for index in 0..count {
                done(index, self.share_rounds(sheet, first_row(index), &lineup(index), workers)?)?;
            }
            return Ok(());
        }

        // Unless a checksum of the warriors chooses the positions, every battle has the same ones.
        // Then they are checked once, and each battle copies the dealer.
        let has_own_positions = self.seed == Seed::Checksum || count == 0;
        let shared_dealer =
            (!has_own_positions).then(|| self.dealer_for_any(warriors)).transpose()?;
        let next = AtomicUsize::new(0);
        let done = Mutex::new(done);
        let work = || {
            let mut own_engine = sheet.engine(&self.settings);
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                if index >= count {
                    return Ok(());
                }
                let warriors = lineup(index);
                let engine = own_engine.load(&warriors)?;
                let dealer = match &shared_dealer {
                    Some(dealer) => dealer.clone(),
                    None => self.dealer(&warriors)?,
                };
                let record = self.play_alone(
                    engine,
                    sheet,
                    first_row(index),
                    dealer,
                    warriors.len(),
                    workers,
                )?;
                done.lock().unwrap_or_else(PoisonError::into_inner)(index, record)?;
            }
        };
        let stop_the_others = |_: &Error| next.store(count, Ordering::Relaxed);
        on_threads(threads.min(count), || work().inspect_err(stop_the_others))?;
        Ok(())
    }

    /// Plays one battle on this thread, with an engine that has the warriors loaded.
    fn play_alone<R: Record>(
        &self,
        engine: &mut Engine,
        sheet: &Sheet,
        first_row: u64,
        mut dealer: Dealer,
        warriors: usize,
        workers: Workers,
    ) -> Result<R, Error> {
        let batch_size = self.batch_size(warriors);
        let mut record = R::new(warriors);
        while dealer.dealt() < self.rounds {
            let first_round = dealer.dealt();
            let size = batch_size.min(self.rounds - first_round);
            let placements = (0..size).map(|_| dealer.deal());
            sheet.play(engine, placements, first_row, first_round, &mut record);
            workers.report(size)?;
        }
        Ok(record)
    }
}
