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

use super::Backend;
use super::ties::{Lookout, Progress};
use crate::outcome::budget;
use crate::{Instruction, Measurement, Outcome, PSpace, Placement, Settings, Warrior};
use layout::Layout;
use machine::Machine;
use profile::Profile;

pub(super) struct Native {
    settings: Settings,
    layout: Layout,
    /// Made for the first battle of two, and gone if the system refuses executable memory.
    machine: Option<(Machine, Profile)>,
    lookout: Option<Lookout>,
    /// The steps that the last round was spared.
    skipped: u64,
    measurements: [Measurement; 2],
}

impl Native {
    pub(super) fn new(settings: &Settings, measures: bool) -> Option<Self> {
        Some(Self {
            settings: *settings,
            layout: Layout::new(settings, measures)?,
            machine: None,
            lookout: None,
            skipped: 0,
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
                self.skipped = 0;
                Machine::new(self.layout, [first, second]).zip(Some(Profile::new(&self.settings)))
            }
        };
        self.machine.is_some()
    }

    fn play(&mut self, placement: &Placement, pspace: &mut PSpace) -> Option<Outcome> {
        if let Some((machine, mut profile)) =
            self.machine.take_if(|(_, profile)| profile.is_complete())
        {
            self.machine = profile.apply(machine).zip(Some(profile));
        }
        let (machine, profile) = self.machine.as_mut()?;
        machine.set_up(placement);
        let mut left = budget(&self.settings, 2);
        self.skipped = loop {
            let (before, mut steps) = (machine.round().steps, left.min(profile.run_steps()));
            if let Some(lookout) = &mut self.lookout {
                let fewest_processes = machine.round().fewest_processes();
                let now =
                    Progress { steps: before, steps_left: left, warriors: 2, fewest_processes };
                if lookout.sees_tie(now, |address| machine.opcode_at(address)) {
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
        Some(Outcome { alive, steps: machine.round().steps + self.skipped })
    }

    fn measurements(&self) -> &[Measurement] {
        if self.layout.measures { &self.measurements } else { &[] }
    }

    fn core(&self) -> Vec<Instruction> {
        let mut unused = PSpace::new(&self.settings, &[&Warrior::new(Vec::new()); 2]);
        let core = |(machine, _): &(Machine, _)| machine.core_after(self.skipped, &mut unused);
        self.machine.as_ref().map(core).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Mode, Modifier, Opcode, Placer, Seed};

    /// The steps that a round between two copies of a one-line warrior is spared.
    fn skipped(opcode: Opcode, b: u32, rest: &[Instruction]) -> u64 {
        let line = Instruction {
            opcode,
            modifier: Modifier::I,
            a_mode: Mode::Immediate,
            b,
            ..Instruction::EMPTY
        };
        let (settings, warrior) = (Settings::default(), Warrior::new([&[line], rest].concat()));
        let (mut native, warriors) = (Native::new(&settings, false).unwrap(), [&warrior; 2]);
        let placement = Placer::new(&settings, &warriors, &Seed::Checksum, false).unwrap().deal();
        assert!(native.load(&warriors));
        let outcome = native.play(&placement, &mut PSpace::new(&settings, &warriors));
        assert_eq!(outcome, Some(Outcome { alive: 0b11, steps: 160_000 }));
        native.skipped
    }

    #[test]
    fn certain_ties_are_not_played_out() {
        let plain = |opcode| Instruction { opcode, a: 7999, ..Instruction::EMPTY };
        assert!(skipped(Opcode::Mov, 1, &[]) > 120_000, "imps leave no DAT");
        assert!((15_000..16_000).contains(&skipped(Opcode::Spl, 0, &[plain(Opcode::Jmp)])));
        assert_eq!(skipped(Opcode::Jmp, 0, &[]), 0);
        assert_eq!(skipped(Opcode::Mov, 1, &[plain(Opcode::Stp)]), 0);
    }
}
