//! Learns which handlers each side of a duel executes most, by sampling its queue between short
//! runs.
//!
//! It decides only how the next handler is reached, so it can cost speed but never change a result.

use super::code::{Code, Handler};
use super::emit::dispatch::LIKELY;
use super::plan::Variant;
use crate::Settings;
use crate::fast::runner::{Death, Player, Run};

/// The cycles that are sampled before the code is tuned.
const WINDOW: usize = 1 << 17;
/// The cycles before sampling begins again. Changing code interrupts every thread of the process.
const REST: usize = 1 << 21;
/// The samples of each side after a run.
const SAMPLES: usize = 4;
/// A handler is worth a test if it has one in this many samples.
const WORTH: usize = 5;

pub(super) struct Profile {
    /// The cycles until the code is next tuned.
    countdown: usize,
    /// The longest run while sampling, in cycles.
    longest_run: usize,
    random: u32,
    samples: [Vec<Handler>; 2],
}

impl Profile {
    pub(super) fn new(settings: &Settings) -> Self {
        let longest_run = (settings.cycles as usize / 2).min(1024);
        Self { countdown: WINDOW, longest_run, random: 1, samples: Default::default() }
    }

    /// Forgets the samples, which were of other code.
    pub(super) fn restart(&mut self) {
        self.countdown = WINDOW;
        self.samples.iter_mut().for_each(Vec::clear);
    }

    fn is_sampling(&self) -> bool {
        (1..=WINDOW).contains(&self.countdown)
    }

    /// How many cycles the next run may take. Uneven runs cannot fall in step with a warrior's loop.
    pub(super) fn longest_run(&mut self, players: &[Player]) -> usize {
        match players {
            [first, second] if self.is_sampling() => {
                // Each run begins by moving the queues, which it must be long enough to pay for.
                let least = 2 + (first.processes + second.processes) / 32;
                least + self.random_below(self.longest_run)
            }
            [_] if self.is_sampling() => 2 + self.random_below(self.longest_run),
            _ => usize::MAX,
        }
    }

    /// Hears of a run that has been played.
    pub(super) fn record(&mut self, run: &mut Run, death: Option<&Death>) {
        if run.players.len() > 2 {
            return;
        }
        let head = death.map_or(run.layout.run_length, |death| death.head);
        let cycles = head - run.head;
        if self.is_sampling() && death.is_none() {
            self.sample(run, head);
        }
        self.countdown = self.countdown.saturating_sub(cycles);
    }

    fn sample(&mut self, run: &mut Run, head: usize) {
        for (side, player) in run.players.iter().enumerate() {
            let variant = Variant::Duel { side, single: player.processes == 1 };
            for _ in 0..SAMPLES {
                let slot = head + self.random_below(player.processes);
                let pc = run.layout.queue::<u16>(run.memory, side)[slot];
                let cell = run.layout.cells::<u16>(run.memory)[usize::from(pc)];
                self.samples[side].push(Handler::new(variant, cell.code));
            }
        }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.countdown == 0
    }

    /// Tunes the code to the samples, and starts to rest.
    pub(super) fn apply(&mut self, code: Code) -> Option<Code> {
        self.countdown = REST + WINDOW;
        let mut busy = std::mem::take(&mut self.samples);
        busy.iter_mut().for_each(|samples| samples.sort_unstable());
        let likely = [likeliest(&busy[0]), likeliest(&busy[1])];
        busy.iter_mut().for_each(Vec::dedup);
        code.tuned(&busy, &likely)
    }

    /// A linear congruential generator, whose high bits are random enough.
    fn random_below(&mut self, bound: usize) -> usize {
        self.random = self.random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (self.random as usize * bound) >> 32
    }
}

/// The handlers among these sorted samples that are worth a test, the commonest first.
fn likeliest(samples: &[Handler]) -> Vec<Handler> {
    let mut groups: Vec<_> = samples.chunk_by(|one, other| one == other).collect();
    groups.retain(|group| group.len() * WORTH >= samples.len());
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups.iter().take(LIKELY).map(|group| group[0]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fast::{Backend, native};
    use crate::{Instruction, Opcode, PSpace, Placer, Seed, Warrior};

    #[test]
    fn one_long_round_is_sampled_for_one_window() {
        let settings = Settings { cycles: 20 * WINDOW as u32, ..Settings::default() };
        let waits = Warrior::new(vec![Instruction { opcode: Opcode::Jmp, ..Instruction::EMPTY }]);
        let warriors = [&waits; 2];
        let placement = Placer::new(&settings, &warriors, &Seed::Checksum, false).unwrap().deal();
        let mut referee = native::new(&settings, false).unwrap();
        assert!(referee.load(&warriors));
        referee.play(&placement, &mut PSpace::new(&settings, &warriors)).unwrap();
        let profile = referee.runner.profile;
        assert!(profile.is_complete());
        assert!((500..2000).contains(&profile.samples[0].len()));
    }
}
