//! Plays a round from its placement to its end, on either runner.

use super::layout::Layout;
use super::round::Round;
use super::runner::Runner;
use super::ties::{Lookout, Progress};
use super::{Backend, Played};
use crate::outcome::{budget, budget_after_death, survivors_share};
use crate::{Instruction, Measurement, PSpace, Placement, Settings, Warrior};

pub(super) struct Referee<R: Runner> {
    settings: Settings,
    pub runner: R,
    round: Round<R::Number>,
    measures: bool,
    /// A measured round has none, as its counts go on changing after a tie is certain.
    lookout: Option<Lookout>,
}

impl<R: Runner> Referee<R> {
    pub(super) fn new(settings: &Settings, layout: Layout, runner: R) -> Self {
        Self {
            settings: *settings,
            runner,
            round: Round::new(settings, layout),
            measures: layout.measures(),
            lookout: None,
        }
    }

    /// How many steps to play before looking again, or `None` if the rest need not be played.
    fn steps_worth_playing(&mut self, steps: u64, steps_left: u64) -> Option<u64> {
        let Some(lookout) = &mut self.lookout else { return Some(steps_left) };
        let players = self.round.players();
        let fewest_processes = players.iter().map(|player| player.processes as u32).min()?;
        let now = Progress { steps, steps_left, warriors: players.len(), fewest_processes };
        let cells = self.round.cells();
        if lookout.sees_tie(now, |address| self.runner.decode(cells[address].code).opcode) {
            return None;
        }
        Some(lookout.interval(now))
    }
}

impl<R: Runner> Backend for Referee<R> {
    fn load(&mut self, warriors: &[&Warrior]) -> bool {
        if !self.runner.load(warriors) {
            return false;
        }
        self.round.load(&self.runner, warriors);
        self.lookout = if self.measures { None } else { Lookout::new(&self.settings, warriors) };
        true
    }

    fn play(&mut self, placement: &Placement, pspace: &mut PSpace) -> Option<Played> {
        if !self.runner.prepare() {
            return None;
        }
        self.round.set_up(placement);
        let mut steps = 0;
        let mut steps_left = budget(&self.settings, self.round.warriors());
        while steps_left > 0 {
            let Some(most) = self.steps_worth_playing(steps, steps_left) else { break };
            let advance = self.round.advance(&mut self.runner, pspace, most);
            steps += advance.steps;
            steps_left -= advance.steps;
            if advance.was_fatal {
                let survivors = self.round.players().len();
                steps_left = match self.settings.play_on {
                    true => survivors_share(steps_left + 1, survivors),
                    false => budget_after_death(steps_left + 1, survivors),
                };
            }
        }
        self.round.measure_survivors();
        let alive = self.round.players().iter().map(|player| 1 << player.warrior).sum();
        Some(Played { alive, steps, skipped: steps_left })
    }

    fn core(&self) -> Vec<Instruction> {
        self.round.core(&self.runner)
    }

    fn measurements(&self) -> &[Measurement] {
        self.round.measurements()
    }
}
