//! Plays battles under a hill's rules. With a secret seed, each has positions of its own.

use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};

use tercet_arena::{Battle, Duel, Error, Sample, Tally, Workers};
use tercet_mars::Warrior;

use crate::Rules;
use crate::member::Code;

impl Rules {
    /// The first `rounds` of the battle that these warriors play, in this order.
    pub(crate) fn battle_of(&self, codes: &[&Code], rounds: u64) -> Battle {
        let mut battle = Battle { rounds, ..self.battle() };
        if let Some(secret) = &self.secret {
            battle.chosen = secret.starts(codes, &self.settings, rounds, self.exhaustive);
        }
        battle
    }

    /// Plays all the warriors in one core.
    pub(crate) fn play(&self, codes: &[&Code], workers: Workers) -> Result<Tally, Error> {
        self.battle_of(codes, self.rounds).play(&in_their_places(codes), workers)
    }

    /// Plays `pair(0)`, `pair(1)` and so on, and hands each result to `done`, in any order.
    pub(crate) fn each_duel<'c>(
        &self,
        count: usize,
        pair: impl Fn(usize) -> [&'c Code; 2] + Sync,
        workers: Workers,
        done: impl FnMut(usize, Duel) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        if self.secret.is_none() {
            return self.battle().each_duel(count, |job| duellists(pair(job)), workers, done);
        }
        let done = Mutex::new(done);
        let workers_of_one = share_of(workers, count);
        workers.map(count, |job| {
            let duel = Duel::from(&self.play(&pair(job), workers_of_one)?);
            done.lock().unwrap_or_else(PoisonError::into_inner)(job, duel)
        })?;
        Ok(())
    }

    /// Plays the same duels, and keeps what an interval needs.
    pub(crate) fn sample_duels<'c>(
        &self,
        count: usize,
        pair: impl Fn(usize) -> [&'c Code; 2] + Sync,
        workers: Workers,
    ) -> Result<Vec<Sample>, Error> {
        if self.secret.is_none() {
            return self.battle().sample_duels(count, |job| duellists(pair(job)), workers);
        }
        let workers_of_one = share_of(workers, count);
        workers.map(count, |job| {
            let codes = pair(job);
            let battle = self.battle_of(&codes, self.rounds);
            Ok(battle.sample_duels(1, |_| duellists(codes), workers_of_one)?.remove(0))
        })
    }
}

/// The threads for one of `battles` that are played at the same time.
fn share_of(workers: Workers<'_>, battles: usize) -> Workers<'_> {
    let threads = workers.threads_for(u64::MAX) / battles.max(1);
    Workers { threads: NonZeroUsize::new(threads.max(1)), ..workers }
}

fn duellists([first, second]: [&Code; 2]) -> [&Warrior; 2] {
    [first.in_place(0), second.in_place(1)]
}

fn in_their_places<'c>(codes: &[&'c Code]) -> Vec<&'c Warrior> {
    codes.iter().enumerate().map(|(place, code)| code.in_place(place)).collect()
}
