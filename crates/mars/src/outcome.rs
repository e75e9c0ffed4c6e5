//! When a round ends, and how it ended.

use crate::Settings;

/// The result of one round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// One bit for each warrior.
    pub(crate) alive: u64,
    /// The instructions executed, by all warriors together.
    pub steps: u64,
}

impl Outcome {
    /// Whether a warrior, counted from 0, was alive at the end.
    pub fn survived(&self, warrior: usize) -> bool {
        self.alive >> warrior & 1 == 1
    }

    /// How many warriors were alive at the end.
    pub fn survivors(&self) -> usize {
        self.alive.count_ones() as usize
    }
}

/// What one warrior did in one round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Measurement {
    /// Which of its own turns, counted from 1, it died in.
    pub death_cycle: Option<u32>,
    /// The processes that its `SPL`s added.
    pub spawned: u32,
    /// How many different cells it executed.
    pub executed: u32,
    /// How many different cells it wrote, incremented or decremented.
    pub written: u32,
    /// How many different cells its processes were queued at, whether or not their turn came. Its
    /// start counts only if a process went there again.
    pub queued: u32,
}

/// The steps that all the warriors of a round share.
pub(crate) fn budget(settings: &Settings, warriors: usize) -> u64 {
    u64::from(settings.cycles) * warriors as u64
}

/// The steps that the survivors share after one that killed a warrior, given the `budget` before it.
/// The dead warrior takes its share along.
pub(crate) fn survivors_share(budget: u64, survivors: usize) -> u64 {
    budget - budget.div_ceil(survivors as u64 + 1)
}

/// The steps left after one that killed a warrior, unless the settings say to play on. Then they
/// are the [`survivors_share`].
///
/// One more step is lost, as in pMARS. There a death on the last step takes the budget below zero
/// and the round may never end; here it ends.
pub(crate) fn budget_after_death(budget: u64, survivors: usize) -> u64 {
    match survivors {
        0 | 1 => 0,
        _ => survivors_share(budget, survivors).saturating_sub(1),
    }
}
