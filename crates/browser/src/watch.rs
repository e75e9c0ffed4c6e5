//! The round that the playground shows: each request moves it, and is answered with a frame.

use serde::Deserialize;
use serde_json::{Value, json};
use tercet_debugger::{Act, Ancestor, Debugger, Direction, Goal, Halt, Point, Stop};
use tercet_mars::signed;

use crate::exports::workers;
use crate::failure::Answer;
use crate::plan::Plan;
use crate::warriors::Text;

/// The cells that are listed on each side of the one that is looked at.
const REACH: i64 = 3;

#[derive(Deserialize)]
pub(crate) struct Open {
    plan: Plan,
    warriors: Vec<Text>,
    round: u64,
}

impl Open {
    pub fn run(&self) -> Answer<Watch> {
        let count = self.warriors.len();
        let battle = self.plan.battle(count, "")?;
        let mut programs = Vec::new();
        for (place, text) in self.warriors.iter().enumerate() {
            programs.push(text.program(&battle, count, place)?);
        }
        let round = self.round.clamp(1, battle.rounds);
        Ok(Watch(Debugger::new(&battle, programs, round, workers())?))
    }
}

#[derive(Deserialize)]
pub(crate) struct Request {
    motion: Option<Motion>,
    /// The breakpoints: the lines of each warrior, and cells.
    lines: Vec<Vec<usize>>,
    cells: Vec<u32>,
    /// The cell to list. Without one, it is that which runs next, or else that which ran last.
    subject: Option<u32>,
    /// Whether the frame is to spell out the whole core.
    spells_all: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Motion {
    /// By so many steps, backwards if negative, or as far as a breakpoint.
    Play(i64),
    /// To the moment after so many steps.
    Seek(u64),
    /// To the moment when so many cycles are complete.
    Cycle(u64),
    /// To just after a warrior's turn in a cycle, which counts from 1.
    Turn { cycle: u64, warrior: usize },
}

pub(crate) struct Watch(Debugger);

impl Watch {
    /// What stays the same during the round.
    pub fn overview(&self) -> Value {
        let Self(debugger) = self;
        let ending = debugger.timeline().ending();
        let names: Value = debugger.programs().iter().map(|program| program.name()).collect();
        json!({
            "names": names,
            "size": debugger.battle().settings.core_size,
            "round": debugger.timeline().round(),
            "steps": ending.steps,
        })
    }

    pub fn serve(&mut self, request: &Request, picture: &mut Vec<u8>) -> Value {
        self.set_breakpoints(request);
        let has_stopped = request.motion.is_some_and(|motion| self.travel(motion));
        self.write_picture(picture);

        let Self(debugger) = self;
        let now = debugger.now();
        let machine = now.machine();
        let mut warriors = Vec::new();
        for (warrior, program) in debugger.programs().iter().enumerate() {
            let queue = machine.queue(warrior);
            let next = queue.front().and_then(|&address| now.history(address).ancestor);
            let own = next.filter(|ancestor| usize::from(ancestor.warrior) == warrior);
            warriors.push(json!({
                "processes": queue.len(),
                "died_in": now.death(warrior).map(|act| act.cycle),
                "next_line": own.map(|ancestor| program.line(ancestor).line),
            }));
        }
        let last_address = now.last().map(|act| act.address);
        let subject = request.subject.or(now.next_address()).or(last_address).unwrap_or(0);
        let listed = (-REACH..=REACH).map(|offset| debugger.wrap(i64::from(subject) + offset));
        let cells = 0..machine.core().len() as u32;
        json!({
            "steps": now.steps(),
            "cycle": now.last().map_or(0, |act| act.cycle),
            "turn": machine.turn(),
            "is_over": now.is_over(),
            "has_stopped": has_stopped,
            "narration": debugger.narration(),
            "last_address": last_address,
            "warriors": warriors,
            "listing": listed.map(|address| cell(debugger, address)).collect::<Value>(),
            "spelling": request.spells_all.then(|| cells.map(|at| spell(debugger, at)).collect::<Value>()),
        })
    }

    fn set_breakpoints(&mut self, request: &Request) {
        let Self(debugger) = self;
        debugger.stops.clear();
        debugger.stops.toggle(Point::Break, &request.cells);
        for (warrior, lines) in request.lines.iter().enumerate().take(debugger.programs().len()) {
            if !lines.is_empty() {
                debugger.break_at_lines(warrior, lines);
            }
        }
    }

    /// Returns whether it stopped at a breakpoint.
    fn travel(&mut self, motion: Motion) -> bool {
        match motion {
            Motion::Play(steps) => return self.play(steps),
            Motion::Seek(steps) => self.go(Goal::StepNumber(steps)),
            Motion::Cycle(cycle) => self.go(Goal::CycleNumber(cycle)),
            Motion::Turn { cycle, warrior } => {
                self.go(Goal::CycleNumber(cycle.saturating_sub(1)));
                if self.0.now().machine().turn() != warrior && warrior < self.0.programs().len() {
                    self.go(Goal::Turn(warrior));
                }
                self.go(Goal::Instruction);
            }
        }
        false
    }

    fn go(&mut self, goal: Goal) {
        let Self(debugger) = self;
        debugger.start(Direction::Forwards, goal);
        while debugger.motion().is_some() {
            debugger.advance(u64::MAX);
        }
    }

    /// A death would stop the debugger, but here it is part of the show.
    fn play(&mut self, steps: i64) -> bool {
        let Self(debugger) = self;
        let direction = if steps < 0 { Direction::Backwards } else { Direction::Forwards };
        let end = debugger.now().steps().saturating_add_signed(steps);
        while debugger.now().steps() != end {
            debugger.start(direction, Goal::Stop);
            match debugger.advance(end.abs_diff(debugger.now().steps())) {
                Some(Halt::Stopped(Stop::Death(..))) => {}
                Some(Halt::Stopped(_)) => return true,
                _ => break,
            }
        }
        false
    }

    /// Numbers of 32 bits: each cell's writer, the cycle of that, its runner and the cycle of that,
    /// as four arrays; and then each warrior's queue. Nobody is -1.
    fn write_picture(&self, picture: &mut Vec<u8>) {
        let Self(debugger) = self;
        let now = debugger.now();
        let size = now.machine().core().len();
        let mut numbers = vec![0; 4 * size];
        for address in 0..size {
            let history = now.history(address as u32);
            numbers[address] = history.owner().map_or(-1, i32::from);
            numbers[size + address] = history.written.map_or(0, |act| act.cycle as i32);
            numbers[2 * size + address] = history.executed.map_or(-1, |act| act.warrior.into());
            numbers[3 * size + address] = history.executed.map_or(0, |act| act.cycle as i32);
        }
        for warrior in 0..debugger.programs().len() {
            numbers.extend(now.machine().queue(warrior).iter().map(|&address| address as i32));
        }
        picture.extend(numbers.into_iter().flat_map(i32::to_le_bytes));
    }
}

/// A cell's operation and its two operands.
fn spell(debugger: &Debugger, address: u32) -> Value {
    let core = debugger.now().machine().core();
    let cell = core[address as usize];
    let [a, b] = [cell.a, cell.b].map(|number| signed(number, core.len() as u32));
    let operation = format!("{}.{}", cell.opcode, cell.modifier);
    json!([operation, format!("{}{a}", cell.a_mode), format!("{}{b}", cell.b_mode)])
}

/// A cell, the line that it came from, and its past.
fn cell(debugger: &Debugger, address: u32) -> Value {
    let history = debugger.now().history(address);
    let line =
        |ancestor: Ancestor| debugger.programs()[usize::from(ancestor.warrior)].line(ancestor);
    let act =
        |act: Act| json!({ "warrior": act.warrior, "cycle": act.cycle, "address": act.address });
    json!({
        "address": address,
        "spelling": spell(debugger, address),
        "owner": history.owner(),
        "source": history.ancestor.map(line),
        "written": history.written.map(act),
        "executed": history.executed.map(act),
    })
}
