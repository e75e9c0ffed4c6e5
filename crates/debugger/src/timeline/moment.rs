//! One instant of a round, with the past of every cell.

use std::rc::Rc;

use tercet_arena::{Series, Start};
use tercet_mars::{Change, Event, Instruction, Opcode, Stepper};

/// Histories are kept in pages of this many cells, which moments share until one changes.
const PAGE: usize = 64;

/// An instruction that was executed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Act {
    /// How many instructions were executed before it.
    pub step: u64,
    /// The cycle that it was part of, counted from 1.
    pub cycle: u32,
    /// Where it stood.
    pub address: u32,
    /// Who executed it, counted from 0.
    pub warrior: u8,
    /// What it was.
    pub opcode: Opcode,
}

/// An instruction of a warrior as it was loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ancestor {
    /// The warrior, counted from 0.
    pub warrior: u8,
    /// The instruction's place in the warrior's code.
    pub index: u16,
}

/// What has happened to a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct History {
    /// The last instruction that wrote it, if only by an increment or a decrement.
    pub written: Option<Act>,
    /// The last `MOV.I` that replaced the whole instruction. Others may have changed its numbers
    /// since, so this is who bombed a cell, and `written` may not be.
    pub placed: Option<Act>,
    /// Its last execution.
    pub executed: Option<Act>,
    /// What was loaded here, or brought here by any number of `MOV.I`s. Its numbers may differ now.
    pub ancestor: Option<Ancestor>,
}

impl History {
    /// The warrior that last wrote the cell, or else the one that was loaded there.
    pub fn owner(&self) -> Option<u8> {
        self.written.map(|act| act.warrior).or(self.ancestor.map(|ancestor| ancestor.warrior))
    }
}

/// The whole state of a round between two instructions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Moment {
    machine: Stepper,
    pages: Vec<Rc<[History; PAGE]>>,
    begins_cycle: bool,
    deaths: Vec<Option<Act>>,
    last: Option<Act>,
    last_instruction: Instruction,
    events: Vec<Event>,
}

impl Moment {
    /// The start of one of a series' rounds.
    pub(super) fn new(series: &Series, start: &Start) -> Self {
        let machine = series.stepper_at(start);
        let pages = machine.core().len().div_ceil(PAGE);
        let mut moment = Self {
            pages: std::iter::repeat_n(Rc::new([History::default(); PAGE]), pages).collect(),
            machine,
            begins_cycle: true,
            deaths: vec![None; series.warriors().len()],
            last: None,
            last_instruction: Instruction::EMPTY,
            events: Vec::new(),
        };
        for (warrior, loaded) in (0u8..).zip(series.warriors()) {
            let cells = start.placement.cells(warrior.into(), loaded.code.len());
            for (index, address) in (0..=u16::MAX).zip(cells) {
                moment.history_mut(address).ancestor = Some(Ancestor { warrior, index });
            }
        }
        moment
    }

    /// The core, the queues and P-space.
    pub fn machine(&self) -> &Stepper {
        &self.machine
    }

    /// How many instructions have been executed.
    pub fn steps(&self) -> u64 {
        self.machine.steps()
    }

    /// How many cycles are complete. In a cycle, every living warrior has one turn.
    pub fn cycle(&self) -> u32 {
        self.machine.cycle()
    }

    /// Whether nobody has moved yet in this cycle.
    pub fn begins_cycle(&self) -> bool {
        self.begins_cycle
    }

    /// Whether the round has ended.
    pub fn is_over(&self) -> bool {
        self.machine.steps_left() == 0
    }

    /// The address that is executed next, unless the round has ended.
    pub fn next_address(&self) -> Option<u32> {
        self.machine.next_address()
    }

    /// The instruction that led here.
    pub fn last(&self) -> Option<Act> {
        self.last
    }

    /// The [last](Self::last) instruction as it was fetched. Its cell may hold another by now.
    pub(crate) fn last_instruction(&self) -> Instruction {
        self.last_instruction
    }

    /// All that the [last](Self::last) instruction did.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The instruction that ended a warrior's last process.
    pub fn death(&self, warrior: usize) -> Option<Act> {
        self.deaths[warrior]
    }

    /// The past of a cell of the core.
    pub fn history(&self, address: u32) -> &History {
        &self.pages[address as usize / PAGE][address as usize % PAGE]
    }

    fn history_mut(&mut self, address: u32) -> &mut History {
        &mut Rc::make_mut(&mut self.pages[address as usize / PAGE])[address as usize % PAGE]
    }

    /// The most memory that a copy can take, with P-spaces of `pspace_size` cells.
    pub(super) fn bytes(&self, pspace_size: u32) -> usize {
        let numbers = |warrior| self.machine.queue(warrior).len() + pspace_size as usize;
        self.machine.core().len() * (size_of::<Instruction>() + size_of::<History>())
            + (0..self.deaths.len()).map(numbers).sum::<usize>() * size_of::<u32>()
    }

    /// Executes one instruction. Returns whether there was one.
    pub(super) fn step(&mut self) -> bool {
        let Some(address) = self.next_address() else { return false };
        let warrior = self.machine.turn();
        self.last_instruction = self.machine.core()[address as usize];
        let act = Act {
            step: self.steps(),
            cycle: self.cycle() + 1,
            address,
            warrior: warrior as u8,
            opcode: self.last_instruction.opcode,
        };
        self.events.clear();
        self.machine.step(&mut |_, event| self.events.push(event));

        self.history_mut(address).executed = Some(act);
        for index in 0..self.events.len() {
            match self.events[index] {
                Event::Write(cell, _, change) => {
                    self.history_mut(cell).written = Some(act);
                    if let Change::Copy { from } = change {
                        self.history_mut(cell).placed = Some(act);
                        self.history_mut(cell).ancestor = self.history(from).ancestor;
                    }
                }
                Event::WarriorDeath => self.deaths[warrior] = Some(act),
                _ => {}
            }
        }
        self.begins_cycle = self.cycle() == act.cycle;
        self.last = Some(act);
        true
    }
}
