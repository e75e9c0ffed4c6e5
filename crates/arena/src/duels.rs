//! Many battles of two warriors.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use tercet_mars::{Engine, Warrior};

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
        let mut duels = vec![Duel::default(); count];
        self.each_duel(count, pair, workers, |index, duel| {
            duels[index] = duel;
            Ok(())
        })?;
        Ok(duels)
    }

    /// The same, handing each result to `done` as soon as it is known, in no particular order.
    pub fn each_duel<'w>(
        &self,
        count: usize,
        pair: impl Fn(usize) -> [&'w Warrior; 2] + Sync,
        workers: Workers,
        mut done: impl FnMut(usize, Duel) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let threads = workers.threads_for(u64::MAX);
        // With so few, threads would stand idle, so they share the rounds of each instead.
        if count < 2 * threads && self.rounds >= 16 * self.batch_size(2) {
            return (0..count)
                .try_for_each(|index| done(index, (&self.play(&pair(index), workers)?).into()));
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
                    None => kept.insert(Engine::new(&self.settings, &warriors)?),
                };
                let duel = self.duel(engine, &warriors, workers)?;
                done.lock().unwrap_or_else(PoisonError::into_inner)(index, duel)?;
            }
            Ok(())
        };
        on_threads(threads.min(count), || {
            work().inspect_err(|_| next.store(count, Ordering::Relaxed))
        })
        .map(drop)
    }

    fn duel(
        &self,
        engine: &mut Engine,
        warriors: &[&Warrior],
        workers: Workers,
    ) -> Result<Duel, Error> {
        let (mut placer, mut tally) = (self.placer(warriors)?, Tally::new(2));
        while tally.rounds() < self.rounds {
            let batch = self.batch_size(2).min(self.rounds - tally.rounds());
            (0..batch).for_each(|_| tally.record(&engine.play(&placer.deal())));
            workers.report(batch)?;
        }
        Ok((&tally).into())
    }
}
