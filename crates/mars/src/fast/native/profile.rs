//! Learns which handlers each side executes most, by sampling its queue between short runs.
//!
//! It decides only how the next handler is reached, so it can cost speed but never change a result.

use super::code::Handler;
use super::emit::dispatch::LIKELY;
use super::machine::Machine;
use super::round::Round;
use crate::Settings;

/// The steps that are sampled before the code is tuned.
const WINDOW: u64 = 1 << 18;
/// The steps before sampling begins again. Changing code interrupts every thread of the process.
const REST: u64 = 1 << 22;
/// The samples of each side after a run.
const SAMPLES: usize = 4;
/// A handler is worth a test if it has one in this many samples.
const WORTH: usize = 5;

pub(super) struct Profile {
    /// The steps until the code is next tuned.
    countdown: u64,
    /// The longest run while sampling, in steps.
    longest_run: u32,
    random: u32,
    samples: [Vec<Handler>; 2],
}

impl Profile {
    pub(super) fn new(settings: &Settings) -> Self {
        let longest_run = (settings.cycles / 2).min(2048);
        Self { countdown: WINDOW, longest_run, random: 1, samples: Default::default() }
    }

    fn is_sampling(&self) -> bool {
        (1..=WINDOW).contains(&self.countdown)
    }

    /// How many steps the next run may take. Uneven runs cannot fall in step with a warrior's loop.
    pub(super) fn run_steps(&mut self, round: &Round) -> u64 {
        if !self.is_sampling() {
            return u64::MAX;
        }
        // Each run begins by moving the queues, which it must be long enough to pay for.
        let least = 2 + u64::from(round.sides[0].processes + round.sides[1].processes) / 16;
        least + ((u64::from(self.random()) * u64::from(self.longest_run)) >> 32)
    }

    /// Hears of a run, after which the round goes on or not.
    pub(super) fn record(&mut self, steps: u64, unfinished: Option<&Round>) {
        if let Some(round) = unfinished.filter(|_| self.is_sampling()) {
            for side in [0, 1] {
                for _ in 0..SAMPLES {
                    let handler = round.coming_handler(side, self.random());
                    self.samples[side].push(handler);
                }
            }
        }
        self.countdown = self.countdown.saturating_sub(steps);
    }

    pub(super) fn is_complete(&self) -> bool {
        self.countdown == 0
    }

    /// Tunes the code to the samples, and starts to rest.
    pub(super) fn apply(&mut self, machine: Machine) -> Option<Machine> {
        self.countdown = REST + WINDOW;
        let likely = self.samples.each_mut().map(|samples| {
            samples.sort_unstable();
            let mut groups: Vec<_> = samples.chunk_by(|one, other| one == other).collect();
            groups.retain(|group| group.len() * WORTH >= samples.len());
            groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
            groups.iter().take(LIKELY).map(|group| group[0]).collect::<Vec<_>>()
        });
        self.samples.iter_mut().for_each(Vec::dedup);
        let machine = machine.tuned([&self.samples[0], &self.samples[1]], [&likely[0], &likely[1]]);
        self.samples.iter_mut().for_each(Vec::clear);
        machine
    }

    /// Its high bits are random enough.
    fn random(&mut self) -> u32 {
        self.random = self.random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        self.random
    }
}

#[cfg(test)]
mod tests {
    use super::super::Native;
    use super::*;
    use crate::fast::Backend;
    use crate::{Instruction, Opcode, PSpace, Placer, Seed, Warrior};

    #[test]
    fn one_long_round_is_sampled_for_one_window() {
        let settings = Settings { cycles: 10 * WINDOW as u32, ..Settings::default() };
        let waits = Warrior::new(vec![Instruction { opcode: Opcode::Jmp, ..Instruction::EMPTY }]);
        let (mut native, warriors) = (Native::new(&settings, false).unwrap(), [&waits; 2]);
        let placement = Placer::new(&settings, &warriors, &Seed::Checksum, false).unwrap().deal();
        assert!(native.load(&warriors));
        native.play(&placement, &mut PSpace::new(&settings, &warriors)).unwrap();
        let (_, profile) = native.machine.unwrap();
        assert!(profile.is_complete());
        assert!((500..2000).contains(&profile.samples[0].len()));
    }
}
