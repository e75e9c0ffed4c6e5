//! The round that the playground shows: each request moves it, and is answered with a frame.

use serde::{Deserialize, Serialize};
use tercet_corewar::operations::PlainInstruction;
use tercet_corewar::operations::stepping::{
    self, Ancestor, Debugger, Direction, Goal, Point, SteppingRequest,
};

use crate::Exchange;
use crate::explanations::Line;
use crate::messages::{Answer, Failure};
use crate::plan::Plan;
use crate::warriors::Text;

/// The cells that are listed on each side of the one that is looked at.
const REACH: i64 = 3;

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct OpenWatch {
    plan: Plan,
    warriors: Vec<Text>,
    round: u64,
}

/// What stays the same during a round.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Overview {
    names: Vec<String>,
    size: u32,
    round: u64,
    /// The instructions of the whole round.
    steps: u64,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct FrameRequest {
    /// Without one, the frame is of the same moment again.
    motion: Option<Motion>,
    options: WatchOptions,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct WatchOptions {
    /// The lines of each warrior that are breakpoints.
    lines: Vec<Vec<usize>>,
    /// The cells that are breakpoints.
    cells: Vec<u32>,
    /// The cell to list. Without one, it is that which runs next, or else that which ran last.
    subject: Option<u32>,
    /// Whether the frame is to spell out the whole core.
    spells_all: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
enum Motion {
    /// By so many steps, backwards if negative, or as far as a breakpoint.
    Play(i64),
    /// Likewise, whatever breakpoints there are.
    Step(i64),
    /// To the moment after so many steps.
    Seek(u64),
    /// To the moment when so many cycles are complete.
    Cycle(u64),
    /// To just after a warrior's turn in a cycle, which counts from 1.
    Turn { cycle: u64, warrior: usize },
}

/// One moment of a round. The numbers of its picture are the bytes of the answer.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Frame {
    steps: u64,
    cycle: u32,
    turn: usize,
    is_over: bool,
    /// At a breakpoint.
    has_stopped: bool,
    narration: Option<String>,
    last_address: Option<u32>,
    warriors: Vec<WarriorState>,
    /// The cell that is looked at, in the middle of its neighbours.
    listing: Vec<CellHistory>,
    /// Every cell's operation and operands, if they were asked for.
    spelling: Option<Vec<[String; 3]>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct WarriorState {
    processes: usize,
    died_in: Option<u32>,
    /// The line of its own source that it runs next.
    next_line: Option<usize>,
}

/// A cell, the line that it came from, and its past.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct CellHistory {
    address: u32,
    spelling: [String; 3],
    owner: Option<u8>,
    source: Option<Line>,
    /// The step that put the instruction there.
    placed: Option<Act>,
    /// The last step that changed any of it.
    written: Option<Act>,
    executed: Option<Act>,
}

/// An instruction that was executed.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Act {
    warrior: u8,
    cycle: u32,
    /// How many instructions were executed before it.
    step: u64,
    address: u32,
}

pub(crate) fn open_watch(call: OpenWatch, exchange: &mut Exchange) -> Answer<Overview> {
    let warriors = call.warriors.iter().map(Text::input).collect();
    let request = SteppingRequest { warriors, options: call.plan.options()?, round: call.round };
    let context = exchange.host.context();
    let debugger = exchange.state.watch.insert(request.check_for_debugger(context)?.open(context)?);
    // Here a death is part of the show.
    debugger.stops.ignores_deaths = true;
    Ok(Overview {
        names: debugger.names().to_vec(),
        size: debugger.battle().settings.core_size,
        round: debugger.timeline().round(),
        steps: debugger.timeline().ending().steps,
    })
}

pub(crate) fn watch(call: FrameRequest, exchange: &mut Exchange) -> Answer<Frame> {
    let debugger =
        exchange.state.watch.as_mut().ok_or_else(|| Failure::new("no battle is open"))?;
    set_breakpoints(debugger, &call.options);
    if let Some(motion) = call.motion {
        travel(debugger, motion);
    }
    write_picture(debugger, exchange.output);
    Ok(frame(debugger, &call.options))
}

fn set_breakpoints(debugger: &mut Debugger, options: &WatchOptions) {
    debugger.stops.clear();
    debugger.stops.toggle(Point::Break, &options.cells);
    for (warrior, lines) in options.lines.iter().enumerate().take(debugger.programs().len()) {
        if !lines.is_empty() {
            debugger.break_at_lines(warrior, lines);
        }
    }
}

fn travel(debugger: &mut Debugger, motion: Motion) {
    match motion {
        Motion::Play(steps) => {
            let direction = if steps < 0 { Direction::Backwards } else { Direction::Forwards };
            debugger.start(direction, Goal::Stop);
            debugger.advance(steps.unsigned_abs());
        }
        Motion::Step(steps) => {
            debugger.go_to(Goal::StepNumber(debugger.now().steps().saturating_add_signed(steps)));
        }
        Motion::Seek(steps) => debugger.go_to(Goal::StepNumber(steps)),
        Motion::Cycle(cycle) => debugger.go_to(Goal::CycleNumber(cycle)),
        Motion::Turn { cycle, warrior } => debugger.go_past_turn(cycle, warrior),
    }
}

fn frame(debugger: &Debugger, options: &WatchOptions) -> Frame {
    let now = debugger.now();
    let machine = now.machine();
    let mut warriors = Vec::new();
    for (warrior, program) in debugger.programs().iter().enumerate() {
        let queue = machine.queue(warrior);
        let next = queue.front().and_then(|&address| now.history(address).ancestor);
        let own = next.filter(|ancestor| usize::from(ancestor.warrior) == warrior);
        warriors.push(WarriorState {
            processes: queue.len(),
            died_in: now.death(warrior).map(|act| act.cycle),
            next_line: own.map(|ancestor| program.line(ancestor).line),
        });
    }
    let last_address = now.last().map(|act| act.address);
    let subject = options.subject.or(now.next_address()).or(last_address).unwrap_or(0);
    let listed = (-REACH..=REACH).map(|offset| debugger.wrap(i64::from(subject) + offset));
    let cells = 0..machine.core().len() as u32;
    Frame {
        steps: now.steps(),
        cycle: now.last().map_or(0, |act| act.cycle),
        turn: machine.turn(),
        is_over: now.is_over(),
        has_stopped: debugger.has_stopped(),
        narration: debugger.narration(),
        last_address,
        warriors,
        listing: listed.map(|address| cell_history(debugger, address)).collect(),
        spelling: options.spells_all.then(|| cells.map(|cell| spell(debugger, cell)).collect()),
    }
}

/// Numbers of 32 bits: each cell's writer, the cycle of that, its runner and the cycle of that, as
/// four arrays; and then each warrior's queue. Nobody is -1.
fn write_picture(debugger: &Debugger, picture: &mut Vec<u8>) {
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

/// A cell's operation and its two operands.
fn spell(debugger: &Debugger, address: u32) -> [String; 3] {
    let core = debugger.now().machine().core();
    let PlainInstruction { opcode, modifier, a_mode, a, b_mode, b } =
        PlainInstruction::new(&core[address as usize], core.len() as u32);
    [format!("{opcode}.{modifier}"), format!("{a_mode}{a}"), format!("{b_mode}{b}")]
}

fn cell_history(debugger: &Debugger, address: u32) -> CellHistory {
    let history = debugger.now().history(address);
    let line =
        |ancestor: Ancestor| debugger.programs()[usize::from(ancestor.warrior)].line(ancestor);
    CellHistory {
        address,
        spelling: spell(debugger, address),
        owner: history.owner(),
        source: history.ancestor.map(line).map(Line::from),
        placed: history.placed.map(Act::from),
        written: history.written.map(Act::from),
        executed: history.executed.map(Act::from),
    }
}

impl From<stepping::Act> for Act {
    fn from(stepping::Act { warrior, cycle, step, address, .. }: stepping::Act) -> Self {
        Self { warrior, cycle, step, address }
    }
}
