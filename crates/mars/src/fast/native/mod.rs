//! The fast engine for two warriors on x86-64: threaded machine code, generated at load time.
//!
//! Redcode can copy a form of instruction but never make a new one, so the warriors' own forms are
//! all that need handlers.

mod code;
mod emit;
mod layout;
mod machine;
mod profile;
mod round;

use super::ties::{Lookout, Progress};
use super::{Backend, Played};
use crate::outcome::budget;
use crate::{Instruction, Measurement, PSpace, Placement, Settings, Warrior};
use layout::Layout;
use machine::Machine;
use profile::Profile;

pub(super) struct Native {
    settings: Settings,
    layout: Layout,
    /// Made for the first battle of two, and gone if the system refuses executable memory.
    machine: Option<(Machine, Profile)>,
    lookout: Option<Lookout>,
    measurements: [Measurement; 2],
}

impl Native {
    pub(super) fn new(settings: &Settings, measures: bool) -> Option<Self> {
        Some(Self {
            settings: *settings,
            layout: Layout::new(settings, measures)?,
            machine: None,
            lookout: None,
            measurements: Default::default(),
        })
    }
}

impl Backend for Native {
    fn load(&mut self, warriors: &[&Warrior]) -> bool {
        let &[first, second] = warriors else { return false };
        self.lookout = Lookout::new(&self.settings, warriors).filter(|_| !self.layout.measures);
        self.machine = match self.machine.take() {
            Some((machine, profile)) => machine.with([first, second]).zip(Some(profile)),
            None => {
                Machine::new(self.layout, [first, second]).zip(Some(Profile::new(&self.settings)))
            }
        };
        self.machine.is_some()
    }

    fn play(&mut self, placement: &Placement, pspace: &mut PSpace) -> Option<Played> {
        if let Some((machine, mut profile)) =
            self.machine.take_if(|(_, profile)| profile.is_complete())
        {
            self.machine = profile.apply(machine).zip(Some(profile));
        }
        let (machine, profile) = self.machine.as_mut()?;
        machine.set_up(placement);
        let mut left = budget(&self.settings, 2);
        let skipped = loop {
            let round = machine.round();
            let (before, mut steps) = (round.steps, left.min(profile.run_steps(round)));
            if let Some(lookout) = &mut self.lookout {
                let fewest_processes = round.fewest_processes();
                let now =
                    Progress { steps: before, steps_left: left, warriors: 2, fewest_processes };
                if lookout.sees_tie(now, |address| machine.instruction(address).opcode) {
                    break left;
                }
                steps = steps.min(lookout.interval(now));
            }
            machine.run(pspace, steps);
            let round = machine.round();
            left -= round.steps - before;
            let goes_on = round.dead.is_none() && left > 0;
            profile.record(round.steps - before, goes_on.then_some(round));
            if !goes_on {
                break 0;
            }
        };
        if self.layout.measures {
            self.measurements = machine.measure();
        }
        let alive = machine.round().dead.map_or(0b11, |side| 1 << (1 - side));
        Some(Played { alive, steps: machine.round().steps, skipped })
    }

    fn measurements(&self) -> &[Measurement] {
        if self.layout.measures { &self.measurements } else { &[] }
    }

    fn core(&self) -> Vec<Instruction> {
        let Some((machine, _)) = &self.machine else { return Vec::new() };
        (0..self.settings.core_size as usize).map(|address| machine.instruction(address)).collect()
    }
}
