//! The npm package's stepper: a battle, one instruction at a time.

use serde::{Deserialize, Serialize};
use tercet_corewar::operations::PlainInstruction;
use tercet_corewar::operations::stepping::{SteppingRequest, Timeline};

use crate::Exchange;
use crate::messages::{Answer, Failure};
use crate::plan::Plan;
use crate::warriors::{Instruction, TextOrCode, inputs};

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct OpenStepper {
    plan: Plan,
    warriors: Vec<TextOrCode>,
    round: u64,
}

/// Where a stepper stands.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct StepperState {
    round: u64,
    steps: u64,
    turn: usize,
    done: bool,
    positions: Vec<u32>,
    alive: Vec<bool>,
}

/// A cell of the core.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Cell {
    #[serde(flatten)]
    instruction: Instruction,
    /// The warrior that loaded or last wrote it, or -1.
    owner: i32,
}

pub(crate) fn open_stepper(call: OpenStepper, exchange: &mut Exchange) -> Answer<StepperState> {
    let options = call.plan.options()?;
    let request = SteppingRequest { warriors: inputs(call.warriors)?, options, round: call.round };
    let timeline = request.timeline(exchange.host.context())?;
    Ok(state_of(exchange.state.stepper.insert(timeline)))
}

/// Goes to the moment after so many steps of the round.
pub(crate) fn seek(steps: u64, exchange: &mut Exchange) -> Answer<StepperState> {
    let timeline = opened(exchange)?;
    timeline.seek(steps);
    Ok(state_of(timeline))
}

pub(crate) fn next_round((): (), exchange: &mut Exchange) -> Answer<StepperState> {
    let timeline = opened(exchange)?;
    timeline.seek(u64::MAX);
    timeline.open_round(timeline.round() + 1);
    Ok(state_of(timeline))
}

pub(crate) fn queues((): (), exchange: &mut Exchange) -> Answer<Vec<Vec<u32>>> {
    let timeline = &*opened(exchange)?;
    let machine = timeline.now().machine();
    Ok(each_warrior(timeline, |warrior| machine.queue(warrior).iter().copied().collect()))
}

pub(crate) fn pspace((): (), exchange: &mut Exchange) -> Answer<Vec<Vec<u32>>> {
    let timeline = &*opened(exchange)?;
    let pspace = timeline.now().machine().pspace();
    let size = timeline.battle().settings.pspace_size;
    Ok(each_warrior(timeline, |warrior| (0..size).map(|cell| pspace.get(warrior, cell)).collect()))
}

pub(crate) fn core((): (), exchange: &mut Exchange) -> Answer<Vec<Cell>> {
    let timeline = &*opened(exchange)?;
    let now = timeline.now();
    let core_size = timeline.battle().settings.core_size;
    let cell = |(address, instruction)| Cell {
        instruction: PlainInstruction::new(instruction, core_size).into(),
        owner: now.history(address).owner().map_or(-1, i32::from),
    };
    Ok((0..).zip(now.machine().core()).map(cell).collect())
}

fn opened<'a>(exchange: &'a mut Exchange) -> Answer<&'a mut Timeline> {
    exchange.state.stepper.as_mut().ok_or_else(|| Failure::new("no battle is open"))
}

fn each_warrior<T>(timeline: &Timeline, figure: impl Fn(usize) -> T) -> Vec<T> {
    (0..timeline.placement().positions().len()).map(figure).collect()
}

fn state_of(timeline: &Timeline) -> StepperState {
    let now = timeline.now();
    StepperState {
        round: timeline.round(),
        steps: now.steps(),
        turn: now.machine().turn(),
        done: now.is_over(),
        positions: timeline.placement().positions().to_vec(),
        alive: each_warrior(timeline, |warrior| now.death(warrior).is_none()),
    }
}
