//! The pieces of work that a search hands out. Each is a pure function of its own fields.

use rand::SeedableRng;
use serde::{Deserialize, Serialize};
use tercet_arena::{Error, Workers};

use crate::breed::{Island, rate};
use crate::panel::Judge;
use crate::state::Member;
use crate::{Genome, Random, Search, Space};

/// A piece of work, which can be sent to another machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Task {
    pub(crate) panel: PanelName,
    pub(crate) work: Work,
}

/// All that it takes to deal a panel again.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct PanelName {
    pub is_held_out: bool,
    pub rounds: u64,
    pub seed: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Work {
    /// Plays one genome through the panel.
    Rate(Genome),
    /// Improves a population for `quota` rounds.
    Breed {
        lineage: u64,
        members: Vec<Member>,
        donors: Vec<Genome>,
        is_exploring: bool,
        quota: u64,
        seed: u64,
    },
}

/// The result of a [`Task`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct TaskResult {
    /// The one that was rated, or those that were bred.
    pub(crate) members: Vec<Member>,
    pub(crate) panel_rounds: u64,
    pub(crate) rounds: u64,
    /// Whether it was stopped before its end.
    pub(crate) is_cut_short: bool,
}

impl TaskResult {
    /// The result of a task for which there was no time.
    pub(crate) fn not_started() -> Self {
        Self { is_cut_short: true, ..Self::default() }
    }
}

impl<S: Space> Search<S> {
    /// Does a task on this thread. If `workers` stops it, the result holds what was finished.
    pub(crate) fn work(&self, task: &Task, workers: Workers) -> Result<TaskResult, Error> {
        if workers.report(0).is_err() {
            return Ok(TaskResult::not_started());
        }
        let pool = if task.panel.is_held_out { &self.held_out } else { &self.searched };
        let panel = pool.panel(task.panel.rounds, task.panel.seed);
        let mut judge = Judge::new(&self.settings, &self.opponents, workers)?;
        let mut found = Vec::new();
        let ending = match &task.work {
            Work::Rate(genome) => match self.space.warrior(genome) {
                Some(warrior) => rate(&mut judge, &panel, genome.clone(), &warrior)
                    .map(|member| found.push(member)),
                None => Ok(()),
            },
            &Work::Breed { lineage, ref members, ref donors, is_exploring, quota, seed } => {
                let mut island = Island {
                    space: &self.space,
                    panel: &panel,
                    lineage,
                    members: members.clone(),
                    donors,
                    is_exploring,
                    random: Random::seed_from_u64(seed),
                };
                let ending = island.breed(&mut judge, quota);
                found.extend(island.members.into_iter().filter(|member| !members.contains(member)));
                ending
            }
        };
        let is_cut_short = ending == Err(Error::Stopped);
        if !is_cut_short {
            ending?;
        }
        Ok(TaskResult {
            members: found,
            panel_rounds: panel.rounds,
            rounds: judge.rounds,
            is_cut_short,
        })
    }
}
