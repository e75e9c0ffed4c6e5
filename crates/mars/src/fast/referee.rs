//! Plays a round from its placement to its end, on either runner.

use super::imps::{self, Form, Imps};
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
    lookout: Option<Lookout>,
    imps: Imps,
}

impl<R: Runner> Referee<R> {
    pub(super) fn new(settings: &Settings, layout: Layout, runner: R) -> Self {
        Self {
            settings: *settings,
            runner,
            round: Round::new(settings, layout),
            measures: layout.measures(),
            lookout: None,
            imps: Imps::default(),
        }
    }

    /// How many steps to play before looking again, or `None` if the rest need not be played.
    fn steps_worth_playing(&mut self, steps: u64, steps_left: u64) -> Option<u64> {
        if self.measures {
            return self.steps_worth_measuring(steps_left);
        }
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

    /// The same for a measured round, whose rest must then have been worked out.
    fn steps_worth_measuring(&mut self, steps_left: u64) -> Option<u64> {
        let players = self.round.players().len();
        if !imps::is_worth_a_look(&self.settings, players, steps_left) {
            return Some(steps_left);
        }
        let cells = self.round.cells();
        let is_imp = |address: usize| Form::new(&self.runner.decode(cells[address].code)).is_some();
        if let Some(cycles) = self.imps.cycles_to_wait(cells.len(), is_imp) {
            return Some(steps_left.min(cycles * players as u64));
        }
        let is_done = self.round.skip_imps(&mut self.imps, &self.runner, steps_left);
        (!is_done).then_some(steps_left)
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
