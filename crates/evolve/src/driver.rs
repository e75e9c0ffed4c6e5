//! Runs a search from beginning to end, for every front end.
//!
//! It locks the store, resumes any state that is there, and runs epochs until the budget is spent,
//! saving every two seconds. Then it has the winners chosen and scored. An epoch can end early in two
//! ways, which differ in what is kept:
//!
//! ```text
//! why it ends                           the unfinished epoch   then
//! the time is up                        its results count      the state is saved, and the run concludes
//! Ctrl-C, or the executor has failed    is forgotten           the state is saved, and the run fails
//! ```
//!
//! So a search whose budget is a number of rounds gives one result, however often it is interrupted.

use std::time::Duration;

use serde_json::json;
use tercet_arena::Workers;

use crate::clock::{Clock, Deadline, Deadlines};
use crate::executor::{self, Executor, Recipe};
use crate::report::{self, RenderReport};
use crate::task::{Task, TaskResult};
use crate::{
    Code, Error, Evolved, Halving, Search, SearchState, Space, Store, Template, Tuned, Tuning,
    algorithm, scoring,
};

const BETWEEN_SAVES: Duration = Duration::from_secs(2);

/// What a search is given to run with. None of it changes a result, unless time is the budget.
#[derive(Clone, Copy)]
pub struct Driver<'a> {
    /// It started when the operation did.
    pub clock: &'a dyn Clock,
    /// Without one, nothing is kept and nothing is resumed.
    pub store: Option<&'a dyn Store>,
    /// Without one, the tasks run on `workers`. The final measurement always does.
    pub executor: Option<&'a dyn Executor>,
    /// The local threads. To interrupt the search, have their `progress` say to stop.
    pub workers: Workers<'a>,
    /// Hears how the search goes, on the thread that runs it.
    pub observer: &'a dyn Fn(SearchEvent),
}

/// The search stops at whichever limit comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// Of this run.
    pub time: Option<Duration>,
    /// Of all runs together. The search finishes the epoch in which it passes them.
    pub rounds: Option<u64>,
    /// How many tasks breed side by side.
    pub islands: usize,
}

/// Something that a front end may tell its user.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SearchEvent {
    /// The search goes on from a stored state.
    Resumed {
        /// How many had been played.
        rounds: u64,
    },
    /// The stored state was another search's, and is replaced.
    StartedAnew,
    /// An epoch has ended.
    Advanced(SearchProgress),
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SearchProgress {
    /// The time of this run.
    pub elapsed: Duration,
    /// The rounds of all runs.
    pub rounds: u64,
    /// How many lineages have been started.
    pub lineages: u64,
    /// The best exam score, once there has been an exam.
    pub best_score: Option<f64>,
    /// It is true after the first epoch and then every two seconds, which is when any store is written.
    pub is_checkpoint: bool,
}

impl Driver<'_> {
    /// Evolves warriors. The store gets them, and the pages that `render` makes.
    pub fn evolve(
        &self,
        search: &Search<Code>,
        budget: Budget,
        render: RenderReport,
    ) -> Result<Evolved, Error> {
        let deadlines = Deadlines::new(self.clock, budget.time);
        let recipe = || Recipe::of_evolution(search);
        let save_leaders = |store: &dyn Store, state: &SearchState| {
            report::save_unfinished(store, search, state, render)
        };
        let winner_and_start = 1 + usize::from(search.space.founder(0).is_some());
        let state =
            self.spend(search, budget, deadlines, winner_and_start, &recipe, &save_leaders)?;

        let evolved = Evolved::conclude(search, &state, deadlines, self.workers)?;
        if let Some(store) = self.store {
            report::save_finished(
                store,
                search,
                &evolved,
                render,
                deadlines.replays,
                self.workers,
            )?;
        }
        Ok(evolved)
    }

    /// Tunes a template, by the same search. The store gets only the state.
    pub fn tune(
        &self,
        tuning: &Tuning,
        search: &Search<Template>,
        budget: Budget,
    ) -> Result<Tuned, Error> {
        let deadlines = Deadlines::new(self.clock, budget.time);
        let recipe = || Recipe::of_tuning(tuning, search);
        let state = self.spend(search, budget, deadlines, 2, &recipe, &|_, _| Ok(()))?;
        tuning.conclude(search, &state, deadlines, self.workers)
    }

    /// Races the values of some EQUs, on the local threads. It has no state, and only locks the store.
    pub fn race(&self, halving: &Halving) -> Result<Tuned, Error> {
        if let Some(store) = self.store {
            store.lock()?;
        }
        halving.run(self.workers)
    }

    /// Runs epochs until the budget is spent, leaving time to score so many warriors. `save_results`
    /// writes whatever goes with the state.
    fn spend<S: Space>(
        &self,
        search: &Search<S>,
        budget: Budget,
        deadlines: Deadlines,
        warriors_to_score: usize,
        recipe: &dyn Fn() -> Recipe,
        save_results: &dyn Fn(&dyn Store, &SearchState) -> Result<(), Error>,
    ) -> Result<SearchState, Error> {
        let stored = self.lock_and_resume(search)?;
        let mut saved_epochs = stored.as_ref().map(|state| state.epochs);
        let mut state = stored.unwrap_or_else(|| search.begin());
        let mut save = |state: &SearchState| {
            let Some(store) = self.store.filter(|_| saved_epochs != Some(state.epochs)) else {
                return Ok(());
            };
            // The state goes first, since a folder with results and no state is taken for a user's own.
            store.write_state(&state.to_json())?;
            saved_epochs = Some(state.epochs);
            save_results(store, state)
        };

        let recipe = self.executor.map(|_| json!(recipe()).to_string()).unwrap_or_default();
        let started = self.clock.elapsed();
        let earlier_rounds = state.rounds();
        let reserved_rounds = scoring::rounds_to_reserve(warriors_to_score, search.opponents.len());
        let mut deadline = deadlines.search(Duration::ZERO);
        let mut next_checkpoint = Duration::ZERO;
        while !deadline.has_passed() && budget.rounds.is_none_or(|most| state.rounds() < most) {
            let epoch = algorithm::plan_epoch(&state, budget.islands);
            match self.run_tasks(search, &recipe, &epoch.tasks, deadline) {
                Ok(results) => algorithm::finish_epoch(&mut state, &epoch, results, &search.space),
                Err(error) => return save(&state).and(Err(error)),
            }
            let time_taken = self.clock.elapsed().saturating_sub(started);
            let rounds_played = (state.rounds() - earlier_rounds).max(1);
            let time_of_a_round = time_taken.div_f64(rounds_played as f64);
            deadline = deadlines.search(time_of_a_round.saturating_mul(reserved_rounds));

            let is_checkpoint = self.clock.elapsed() >= next_checkpoint;
            if is_checkpoint {
                save(&state)?;
                next_checkpoint = self.clock.elapsed() + BETWEEN_SAVES;
            }
            (self.observer)(SearchEvent::Advanced(SearchProgress {
                elapsed: self.clock.elapsed(),
                rounds: state.rounds(),
                lineages: state.lineages(),
                best_score: state.history().last().map(|latest| latest.exam as f64 / 100.0),
                is_checkpoint,
            }));
        }
        save(&state)?;
        Ok(state)
    }

    /// The stored state, if there is one to go on from.
    fn lock_and_resume<S: Space>(&self, search: &Search<S>) -> Result<Option<SearchState>, Error> {
        let Some(store) = self.store else { return Ok(None) };
        store.lock()?;
        let Some(json) = store.read_state()? else { return Ok(None) };
        match search.resume(&json) {
            Ok(state) => {
                if state.rounds() > 0 {
                    (self.observer)(SearchEvent::Resumed { rounds: state.rounds() });
                }
                Ok(Some(state))
            }
            Err(reason) => {
                store.give_up_state(&reason)?;
                (self.observer)(SearchEvent::StartedAnew);
                Ok(None)
            }
        }
    }

    /// A result for each task, which is cut short if the deadline passes.
    fn run_tasks<S: Space>(
        &self,
        search: &Search<S>,
        recipe: &str,
        tasks: &[Task],
        deadline: Deadline,
    ) -> Result<Vec<TaskResult>, Error> {
        self.workers.report(0)?;
        if let Some(executor) = self.executor {
            return executor::run_tasks(executor, recipe, tasks, deadline);
        }
        let workers = self.workers;
        Ok(workers.map(tasks.len(), |index| {
            let work = |workers: Workers| search.work(&tasks[index], workers);
            let result = deadline.limit(workers, work)?;
            Ok(result.unwrap_or_else(TaskResult::not_started))
        })?)
    }
}
