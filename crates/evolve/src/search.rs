//! What a search is for, and how its work is done.

use tercet_arena::{Battle, Key, Workers};
use tercet_mars::{Seed, Settings, Warrior};

use crate::panel::{Pool, pools};
use crate::{Epoch, Error, Space, State, TaskResult, algorithm};

/// The budget of an evolution that is given none.
pub const USUAL_SECONDS: u64 = 60;
/// How much of a budget of time the search may take. The rest is for its conclusion.
pub const SEARCH_SHARE_OF_TIME: f64 = 0.94;

/// How many tasks breed side by side. Their number is part of what decides a result, so it follows
/// the threads only when time is the budget.
pub fn usual_islands(is_timed: bool, workers: Workers) -> usize {
    if is_timed { (2 * workers.threads_for(u64::MAX)).max(16) } else { 16 }
}

/// The settings, the space, the opponents and the seed: all that stays the same during a search.
pub struct Search<S> {
    pub(crate) settings: Settings,
    pub(crate) space: S,
    pub(crate) opponents: Vec<Warrior>,
    pub(crate) seed: u64,
    pub(crate) searched: Pool,
    pub(crate) held_out: Pool,
}

impl<S: Space> Search<S> {
    /// The opponents must be assembled for second place.
    pub fn new(
        settings: Settings,
        space: S,
        opponents: Vec<Warrior>,
        seed: u64,
    ) -> Result<Self, Error> {
        settings.validate(2)?;
        if opponents.is_empty() {
            return Err(Error::NoOpponent);
        }
        for opponent in &opponents {
            settings.admit(&[opponent])?;
        }
        let [searched, held_out] = pools(&settings, opponents.len(), seed);
        Ok(Self { settings, space, opponents, seed, searched, held_out })
    }

    /// The state before any work.
    pub fn begin(&self) -> State {
        let mut state = State::empty(self.identity(), self.seed);
        algorithm::start_lineages(&mut state, &self.space);
        state
    }

    /// The state that [`State::to_json`] stored.
    pub fn resume(&self, json: &[u8]) -> Result<State, Error> {
        State::from_json(json, &self.identity(), &self.space)
    }

    fn identity(&self) -> String {
        let rules = Key::of_battle(&Battle::new(self.settings, 0, Seed::Checksum));
        let mut key =
            rules.between(Key::of(self.seed.to_le_bytes()), Key::of(self.space.identity()));
        for opponent in &self.opponents {
            key = rules.between(key, Key::of_warrior(opponent));
        }
        key.to_string()
    }

    /// Does one epoch, on many threads. If `workers` stops it, the state keeps what was finished,
    /// and what follows is then not what an unbroken search would have done.
    pub fn advance(
        &self,
        state: &mut State,
        islands: usize,
        workers: Workers,
    ) -> Result<(), Error> {
        let epoch = self.plan_epoch(state, islands);
        let tasks = &epoch.tasks;
        let results = workers.map(tasks.len(), |index| self.work(&tasks[index], workers))?;
        self.finish_epoch(state, &epoch, results);
        Ok(())
    }

    /// The next epoch, for a caller that has its own machines to [do](Self::work) its tasks.
    pub fn plan_epoch(&self, state: &State, islands: usize) -> Epoch {
        algorithm::plan_epoch(state, islands)
    }

    /// Takes the results of that epoch's tasks, in their order.
    pub fn finish_epoch(&self, state: &mut State, epoch: &Epoch, results: Vec<TaskResult>) {
        algorithm::finish_epoch(state, epoch, results, &self.space);
    }
}
