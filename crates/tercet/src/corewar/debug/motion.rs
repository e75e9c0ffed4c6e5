//! Moving through the battle, a slice at a time, so that a key can interrupt.

use std::time::Duration;

use tercet_arena::Moment;
use tercet_redcode::Mark;

use super::session::Session;
use super::stops::Stop;

/// Cycles a second. One place past the last means as fast as possible.
pub const SPEEDS: [u64; 7] = [3, 10, 30, 300, 3000, 15_000, 100_000];
pub const USUAL_SPEED: usize = 5;
const FRAMES_A_SECOND: u64 = 30;
/// The steps between two looks at the keyboard, when nothing is animated.
const SLICE: u64 = 1 << 18;
/// More steps than a cycle can have.
const CYCLE_SLICE: u64 = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forwards,
    Backwards,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Instruction,
    /// The start of a cycle.
    Cycle,
    /// This warrior's turn.
    Turn(usize),
    /// Any breakpoint, watchpoint, mark or death.
    Stop,
    CycleNumber(u64),
    StepNumber(u64),
    NextRound,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Motion {
    pub goal: Goal,
    pub direction: Direction,
}

impl Session {
    /// Sets out for a goal. A near one is reached at once.
    pub fn start(&mut self, direction: Direction, goal: Goal) {
        match goal {
            Goal::CycleNumber(cycle) => {
                self.timeline.approach(|moment| u64::from(moment.cycle()) < cycle);
            }
            Goal::StepNumber(steps) => self.timeline.approach(|moment| moment.steps() <= steps),
            _ => {}
        }
        let is_there =
            matches!(goal, Goal::CycleNumber(0)) || goal == Goal::StepNumber(self.now().steps());
        self.motion = (!is_there).then_some(Motion { goal, direction });
        self.tick();
    }

    /// The time from one tick to the next, if anything is moving.
    pub fn pace(&self) -> Option<Duration> {
        let speed = self.animation(self.motion?.goal);
        let rate = speed.map(|speed| speed.min(FRAMES_A_SECOND) as u32);
        Some(rate.map_or(Duration::ZERO, |rate| Duration::from_secs(1) / rate))
    }

    fn animation(&self, goal: Goal) -> Option<u64> {
        SPEEDS.get(self.speed).copied().filter(|_| goal == Goal::Stop)
    }

    /// How many steps one tick may take.
    fn slice(&self, goal: Goal) -> u64 {
        let living =
            (0..self.programs.len()).filter(|&warrior| self.now().death(warrior).is_none());
        match (goal, self.animation(goal)) {
            (_, Some(speed)) => (speed / FRAMES_A_SECOND).max(1) * living.count().max(1) as u64,
            (Goal::Instruction, _) => 1,
            (Goal::Cycle | Goal::Turn(_), _) => CYCLE_SLICE,
            _ => SLICE,
        }
    }

    /// Moves one slice towards the goal.
    pub fn tick(&mut self) {
        let Some(Motion { goal, direction }) = self.motion else { return };
        let (slice, stops) = (self.slice(goal), &self.stops);
        let stop = |moment: &Moment| {
            let has_arrived = match goal {
                Goal::Stop => return stops.at(moment),
                Goal::Instruction => true,
                Goal::Cycle => moment.begins_cycle(),
                Goal::Turn(warrior) => {
                    let is_dead = moment.death(warrior).is_some();
                    moment.machine().turn() == warrior && !is_dead
                        || is_dead && direction == Direction::Forwards
                }
                Goal::CycleNumber(cycle) => u64::from(moment.cycle()) >= cycle,
                Goal::StepNumber(steps) => moment.steps() >= steps,
                Goal::NextRound => false,
            };
            has_arrived.then_some(Stop::Arrived)
        };
        let (stop, is_at_edge) = match direction {
            Direction::Forwards => (self.timeline.run(slice, stop), self.now().is_over()),
            Direction::Backwards => (self.timeline.run_back(slice, stop), self.now().steps() == 0),
        };
        if stop.is_some() || is_at_edge {
            self.motion = None;
            match stop {
                Some(stop) => self.explain(stop),
                None if goal == Goal::NextRound => self.open_round(self.timeline.round() + 1),
                None if self.now().steps() == 0 => {
                    self.message = "At the start of the round".into()
                }
                None => {}
            }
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
            Stop::Arrived => return,
        };
        match stop {
            Stop::Watchpoint(cell) => self.cursor = Some(cell),
            Stop::Breakpoint(cell) | Stop::Mark(_, cell) | Stop::Death(_, cell)
                if self.focus() != cell =>
            {
                self.cursor = Some(cell);
            }
            _ => {}
        }
    }

    pub fn next_round(&mut self) {
        if self.timeline.round() == self.battle.rounds {
            self.message = "This is the last round".into();
        } else {
            self.start(Direction::Forwards, Goal::NextRound);
        }
    }

    pub fn open_round(&mut self, round: u64) {
        if self.timeline.open_round(round) {
            self.stops.load_marks(&self.programs, &self.timeline);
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
                (self.cursor, self.followed) = (None, None);
                self.message = format!("This instruction is about to write {cell}");
                self.start(Direction::Forwards, Goal::StepNumber(act.step));
            }
            None => self.message = format!("Nobody has written {cell}"),
        }
    }
}
