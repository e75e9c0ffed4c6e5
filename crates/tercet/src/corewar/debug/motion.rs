//! The pace of a run, and what is said when it ends.

use std::time::Duration;

use tercet_corewar::operations::stepping::Mark;
use tercet_corewar::operations::stepping::{Direction, Goal, Halt, Stop};

use super::session::Session;

/// Cycles a second. One place past the last means as fast as possible.
pub const SPEEDS: [u64; 7] = [3, 10, 30, 300, 3000, 15_000, 100_000];
pub const USUAL_SPEED: usize = 5;
const FRAMES_A_SECOND: u64 = 30;
/// The steps between two looks at the keyboard, when nothing is animated.
const SLICE: u64 = 1 << 18;

impl Session {
    /// Sets out for a goal. A near one is reached at once.
    pub fn start(&mut self, direction: Direction, goal: Goal) {
        self.debugger.start(direction, goal);
        self.tick();
    }

    /// The time from one tick to the next, if anything is moving.
    pub fn pace(&self) -> Option<Duration> {
        Some(match self.animation(self.debugger.motion()?.goal) {
            Some(speed) => Duration::from_secs(1) / speed.min(FRAMES_A_SECOND) as u32,
            None => Duration::ZERO,
        })
    }

    fn animation(&self, goal: Goal) -> Option<u64> {
        SPEEDS.get(self.speed).copied().filter(|_| goal == Goal::Stop)
    }

    /// Moves one slice towards the goal.
    pub fn tick(&mut self) {
        let Some(motion) = self.debugger.motion() else { return };
        let living = self.now().machine().survivors().max(1) as u64;
        let slice = match self.animation(motion.goal) {
            Some(speed) => (speed / FRAMES_A_SECOND).max(1) * living,
            None => SLICE,
        };
        match self.debugger.advance(slice) {
            Some(Halt::Stopped(stop)) => self.explain(stop),
            Some(Halt::Arrived) if motion.goal == Goal::NextRound => self.cursor = None,
            Some(Halt::AtEdge) if self.now().steps() == 0 => {
                self.message = "At the start of the round".into();
            }
            _ => {}
        }
    }

    fn explain(&mut self, stop: Stop) {
        self.message = match stop {
            Stop::Breakpoint(cell) => format!("Breakpoint at {}", self.address(cell)),
            Stop::Mark(Mark::Break, cell) => format!(";break at {}", self.address(cell)),
            Stop::Mark(Mark::Trace, cell) => format!(";trace at {}", self.address(cell)),
            Stop::Watchpoint(cell) => format!("Watchpoint: {} was written", self.address(cell)),
            // The round's result says it.
            Stop::Death(..) if self.now().is_over() => String::new(),
            Stop::Death(warrior, _) => format!("{} died", self.name(warrior)),
        };
        match stop {
            Stop::Watchpoint(cell) => self.cursor = Some(cell),
            Stop::Breakpoint(cell) | Stop::Mark(_, cell) | Stop::Death(_, cell) => {
                if self.focus() != cell {
                    self.cursor = Some(cell);
                }
            }
        }
    }

    pub fn next_round(&mut self) {
        if self.debugger.timeline().round() == self.debugger.battle().rounds {
            self.message = "This is the last round".into();
        } else {
            self.start(Direction::Forwards, Goal::NextRound);
        }
    }

    pub fn previous_round(&mut self) {
        let round = self.debugger.timeline().round() - 1;
        if self.debugger.open_round(round) {
            self.cursor = None;
        } else if round == 0 {
            self.message = "This is the first round".into();
        } else {
            self.message = format!("That round is too far back: start again with --round {round}");
        }
    }

    /// Goes to just before the last write to the cell in view, so that the writer is in view.
    pub fn go_to_writer(&mut self) {
        let cell = self.address(self.focus());
        match self.now().history(self.focus()).written {
            Some(act) => {
                self.cursor = None;
                self.followed = None;
                self.message = format!("This instruction is about to write {cell}");
                self.start(Direction::Forwards, Goal::StepNumber(act.step));
            }
            None => self.message = format!("Nobody has written {cell}"),
        }
    }
}
