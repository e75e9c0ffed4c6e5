//! Moves through a battle towards a goal, a slice at a time, so that a front end can interrupt.

use tercet_arena::{Battle, Error, Workers};

use crate::narration::narrate;
use crate::{Ancestor, Moment, Program, Stop, Stops, Timeline};

/// More steps than a cycle can have.
const CYCLE_SLICE: u64 = 64;

/// Which way time runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Direction {
    Forwards,
    Backwards,
}

/// Where a motion ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// One instruction away.
    Instruction,
    /// The start of a cycle.
    Cycle,
    /// This warrior's turn.
    Turn(usize),
    /// Any breakpoint, watchpoint, mark or death.
    Stop,
    /// When this many cycles are complete. The direction must be forwards, wherever that is.
    CycleNumber(u64),
    /// When this many instructions have been executed. Likewise.
    StepNumber(u64),
    /// The start of the next round.
    NextRound,
}

/// A way to a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Motion {
    pub goal: Goal,
    pub direction: Direction,
}

/// Why a motion has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// It is where it was asked to go.
    Arrived,
    /// Something in the battle stopped it.
    Stopped(Stop),
    /// It has met the start or the end of the round.
    AtEdge,
}

/// A battle with its sources, the user's breakpoints, and any motion that is under way.
pub struct Debugger {
    programs: Vec<Program>,
    timeline: Timeline,
    motion: Option<Motion>,
    /// Whether the last motion ended at a stop. The next run then leaves that stop behind.
    has_stopped: bool,
    names: Vec<String>,
    /// What a run stops at.
    pub stops: Stops,
}

impl Debugger {
    /// At the start of a round, counted from 1.
    pub fn new(
        battle: &Battle,
        programs: Vec<Program>,
        round: u64,
        workers: Workers,
    ) -> Result<Self, Error> {
        let warriors: Vec<_> = programs.iter().map(|program| &program.entrant.warrior).collect();
        let timeline = Timeline::new(battle, &warriors, round, workers)?;
        let mut stops = Stops::default();
        stops.load_marks(&programs, &timeline);
        let names = distinct_names(programs.iter().map(Program::name).collect());
        Ok(Self { programs, timeline, motion: None, has_stopped: false, names, stops })
    }

    /// The battle.
    pub fn battle(&self) -> &Battle {
        self.timeline.battle()
    }

    /// The warriors.
    pub fn programs(&self) -> &[Program] {
        &self.programs
    }

    /// The warriors' names. Equal ones are told apart by their places: `Imp (1)`, `Imp (3)`.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Whether the last motion ended at a breakpoint, a watchpoint, a mark or a death.
    pub fn has_stopped(&self) -> bool {
        self.has_stopped
    }

    /// The round, and the place in it.
    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    /// The present.
    pub fn now(&self) -> &Moment {
        self.timeline.now()
    }

    /// What the instruction that led to the present did, in a plain sentence.
    pub fn narration(&self) -> Option<String> {
        let warrior = self.now().last()?.warrior;
        narrate(self.now(), &self.names[usize::from(warrior)])
    }

    /// Makes these lines of a warrior's source, and no others of it, breakpoints. They also hold
    /// for the copies that it makes of them.
    pub fn break_at_lines(&mut self, warrior: usize, lines: &[usize]) {
        let program = &self.programs[warrior];
        self.stops.instructions.retain(|ancestor| usize::from(ancestor.warrior) != warrior);
        for index in 0..program.origins.len() {
            let ancestor = Ancestor { warrior: warrior as u8, index: index as u16 };
            if lines.contains(&program.line_number(index)) {
                self.stops.instructions.insert(ancestor);
            }
        }
    }

    /// The motion that is under way.
    pub fn motion(&self) -> Option<Motion> {
        self.motion
    }

    /// Ends the motion that is under way, and returns it.
    pub fn pause(&mut self) -> Option<Motion> {
        self.motion.take()
    }

    /// Sets out for a goal, which [`Debugger::advance`] then moves towards.
    pub fn start(&mut self, direction: Direction, goal: Goal) {
        self.has_stopped &= goal == Goal::Stop;
        match goal {
            Goal::CycleNumber(cycle) => {
                self.timeline.approach(|moment| u64::from(moment.cycle()) < cycle);
            }
            Goal::StepNumber(steps) => self.timeline.approach(|moment| moment.steps() <= steps),
            _ => {}
        }
        let is_there = goal == Goal::CycleNumber(0) || goal == Goal::StepNumber(self.now().steps());
        self.motion = if is_there { None } else { Some(Motion { goal, direction }) };
    }

    /// Moves by at most this many steps. Returns why the motion ended, if it did.
    pub fn advance(&mut self, most_steps: u64) -> Option<Halt> {
        let motion = self.motion?;
        // Going back replays all the steps that it may need, so it asks for no more than that.
        let limit = match motion.goal {
            Goal::Instruction => 1,
            Goal::Cycle | Goal::Turn(_) => CYCLE_SLICE.min(most_steps),
            _ => most_steps,
        };
        let halt_at = |moment: &Moment| match motion.goal {
            Goal::Stop => self.stops.at(moment).map(Halt::Stopped),
            _ => motion.has_arrived(moment).then_some(Halt::Arrived),
        };
        // A run looks for a stop after each step, and no step leads to a round's first instruction.
        let is_first_run =
            motion.goal == Goal::Stop && self.now().steps() == 0 && !self.has_stopped;
        let at_start = if is_first_run { halt_at(self.now()) } else { None };
        let found = match motion.direction {
            Direction::Forwards if at_start.is_some() => at_start,
            Direction::Forwards => self.timeline.run(limit, halt_at),
            Direction::Backwards => self.timeline.run_back(limit, halt_at),
        };
        self.has_stopped = matches!(found, Some(Halt::Stopped(_)));
        let is_at_edge = match motion.direction {
            Direction::Forwards => self.now().is_over(),
            Direction::Backwards => self.now().steps() == 0,
        };
        if found.is_none() && !is_at_edge {
            return None;
        }
        self.motion = None;
        if motion.goal == Goal::NextRound && self.open_round(self.timeline.round() + 1) {
            return Some(Halt::Arrived);
        }
        found.or(Some(Halt::AtEdge))
    }

    /// Goes forwards all the way to a goal, with no chance to interrupt.
    pub fn go_to(&mut self, goal: Goal) {
        self.start(Direction::Forwards, goal);
        while self.motion.is_some() {
            self.advance(u64::MAX);
        }
    }

    /// Goes to just after a warrior's turn in a cycle, which counts from 1.
    pub fn go_past_turn(&mut self, cycle: u64, warrior: usize) {
        self.go_to(Goal::CycleNumber(cycle.saturating_sub(1)));
        if self.now().machine().turn() != warrior && warrior < self.programs.len() {
            self.go_to(Goal::Turn(warrior));
        }
        self.go_to(Goal::Instruction);
    }

    /// Goes to the start of a round. Returns whether it [could](Timeline::open_round).
    pub fn open_round(&mut self, round: u64) -> bool {
        let is_open = self.timeline.open_round(round);
        if is_open {
            self.has_stopped = false;
            self.stops.load_marks(&self.programs, &self.timeline);
        }
        is_open
    }
}

/// Adds its place, counted from 1, to each name that stands more than once.
fn distinct_names(names: Vec<String>) -> Vec<String> {
    let is_shared = |name: &String| names.iter().filter(|&other| other == name).count() > 1;
    let numbered =
        |(place, name)| if is_shared(name) { format!("{name} ({place})") } else { name.clone() };
    (1..).zip(&names).map(numbered).collect()
}

impl Motion {
    fn has_arrived(self, moment: &Moment) -> bool {
        match self.goal {
            Goal::Instruction => true,
            Goal::Cycle => moment.begins_cycle(),
            Goal::Turn(warrior) if moment.death(warrior).is_some() => {
                self.direction == Direction::Forwards
            }
            Goal::Turn(warrior) => moment.machine().turn() == warrior,
            Goal::CycleNumber(cycle) => u64::from(moment.cycle()) >= cycle,
            Goal::StepNumber(steps) => moment.steps() >= steps,
            Goal::Stop | Goal::NextRound => false,
        }
    }
}
