//! The plain engine: the rules of Core War, one instruction at a time, with everything reported.

use std::collections::VecDeque;

use crate::instruction::Field;
use crate::outcome::{budget, budget_after_death, survivors_share};
use crate::{
    Dialect, Instruction, Mode, Modifier, Opcode, Outcome, PSpace, Placement, Settings,
    SettingsError, Warrior,
};

/// Something that a warrior did. Addresses are absolute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A process is about to execute this cell. Every step begins with it.
    Execute(u32),
    /// This cell was read, as a pointer or as an operand.
    Read(u32),
    /// This cell was written, and now holds this.
    Write(u32, Instruction, Change),
    /// A new process will start at this cell.
    Spawn(u32),
    /// The process that executed this cell ended.
    ProcessDeath(u32),
    /// That was the warrior's last process.
    WarriorDeath,
}

/// How a cell was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// A number went up by one, as a pointer.
    Increment,
    /// Numbers went down by one, as a pointer or under `DJN`.
    Decrement,
    /// Numbers took the result of an operation.
    Numbers {
        /// How many: one or both.
        count: u8,
    },
    /// The whole cell became a copy of another.
    Copy {
        /// The address of the original.
        from: u32,
    },
}

/// Watches a [`Stepper`]. A closure will do.
pub trait Observer {
    /// Hears of one event, and which warrior, counted from 0, caused it.
    fn observe(&mut self, warrior: usize, event: Event);
}

impl<F: FnMut(usize, Event)> Observer for F {
    fn observe(&mut self, warrior: usize, event: Event) {
        self(warrior, event);
    }
}

/// One round in progress.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stepper {
    settings: Settings,
    core: Vec<Instruction>,
    queues: Vec<VecDeque<u32>>,
    pspace: PSpace,
    turn: usize,
    budget: u64,
    share_at_death: u64,
    steps: u64,
    /// The instructions that each warrior has executed.
    turns: Vec<u32>,
}

impl Stepper {
    /// Loads the warriors.
    pub fn new(
        settings: &Settings,
        warriors: &[&Warrior],
        placement: &Placement,
        pspace: PSpace,
    ) -> Result<Self, SettingsError> {
        settings.admit(warriors)?;
        if !placement.suits(settings, warriors.len()) || !pspace.suits(settings, warriors.len()) {
            return Err(SettingsError::OtherBattle);
        }
        let size = settings.core_size;
        let mut core = vec![Instruction::EMPTY; size as usize];
        let mut queues = Vec::new();
        for (index, warrior) in warriors.iter().enumerate() {
            for (address, &cell) in placement.cells(index, warrior.code.len()).zip(&warrior.code) {
                core[address as usize] = cell;
            }
            queues.push(VecDeque::from([(placement.position(index) + warrior.start) % size]));
        }
        let budget = budget(settings, warriors.len());
        Ok(Self {
            settings: *settings,
            core,
            queues,
            pspace,
            turn: placement.first(),
            budget,
            share_at_death: 0,
            steps: 0,
            turns: vec![0; warriors.len()],
        })
    }

    /// The core.
    pub fn core(&self) -> &[Instruction] {
        &self.core
    }

    /// The addresses of a warrior's processes, the next to run first.
    pub fn queue(&self, warrior: usize) -> &VecDeque<u32> {
        &self.queues[warrior]
    }

    /// P-space. Once the round is over, it is ready for the next.
    pub fn pspace(&self) -> &PSpace {
        &self.pspace
    }

    /// The warrior whose turn is next.
    pub fn turn(&self) -> usize {
        self.turn
    }

    /// The instructions executed so far, by all warriors together.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The instructions that all warriors together may still execute, unless one dies.
    pub fn steps_left(&self) -> u64 {
        self.budget
    }

    /// The steps that the survivors had left just as the latest warrior died. pMARS's debugger
    /// shows this, before the round ends or loses a step.
    pub fn steps_left_at_death(&self) -> u64 {
        self.share_at_death
    }

    /// The instructions that one warrior has executed.
    pub fn turns(&self, warrior: usize) -> u32 {
        self.turns[warrior]
    }

    /// How many cycles are complete. In a cycle, every living warrior has one turn.
    pub fn cycle(&self) -> u32 {
        self.turns[self.turn]
    }

    /// How many warriors have a process.
    pub fn survivors(&self) -> usize {
        self.queues.iter().filter(|queue| !queue.is_empty()).count()
    }

    /// The address that is executed next, unless the round is over.
    pub fn next_address(&self) -> Option<u32> {
        if self.budget == 0 { None } else { self.queues[self.turn].front().copied() }
    }

    /// The result, once the round is over.
    pub fn outcome(&self) -> Option<Outcome> {
        let alive = || {
            (0..).zip(&self.queues).map(|(bit, queue)| u64::from(!queue.is_empty()) << bit).sum()
        };
        (self.budget == 0).then(|| Outcome { alive: alive(), steps: self.steps })
    }

    /// Replaces a cell. The address and the instruction's numbers are reduced into the core.
    pub fn set_cell(&mut self, address: u32, instruction: Instruction) {
        self.core[(address % self.settings.core_size) as usize] = self.reduced(instruction);
    }

    /// Replaces a warrior's processes, up to the process limit. The addresses are reduced into the
    /// core. It neither kills nor revives: with no address, or for a dead warrior, nothing changes.
    pub fn set_queue(&mut self, warrior: usize, addresses: &[u32]) {
        let Settings { core_size, processes, .. } = self.settings;
        if !addresses.is_empty() && !self.queues[warrior].is_empty() {
            let kept = addresses.iter().take(processes as usize);
            self.queues[warrior] = kept.map(|address| address % core_size).collect();
        }
    }

    /// Replaces a cell of a warrior's P-space. The index wraps, and the value is reduced.
    pub fn set_pspace(&mut self, warrior: usize, index: u32, value: u32) {
        self.pspace.set(warrior, index, value % self.settings.core_size);
    }

    fn reduced(&self, instruction: Instruction) -> Instruction {
        let size = self.settings.core_size;
        Instruction { a: instruction.a % size, b: instruction.b % size, ..instruction }
    }

    /// Plays the rest of the round.
    pub fn finish(&mut self, observer: &mut impl Observer) -> Outcome {
        loop {
            match self.outcome() {
                Some(outcome) => return outcome,
                None => self.step(observer),
            }
        }
    }

    /// Executes one instruction of the warrior whose turn it is, unless the round is over.
    pub fn step(&mut self, observer: &mut impl Observer) {
        self.advance(None, observer);
    }

    /// As [`step`](Self::step), but the process executes `fetched`, whatever its cell holds.
    pub fn step_with(&mut self, fetched: Instruction, observer: &mut impl Observer) {
        self.advance(Some(self.reduced(fetched)), observer);
    }

    fn advance(&mut self, fetched: Option<Instruction>, observer: &mut impl Observer) {
        if self.budget == 0 {
            return;
        }
        let warrior = self.turn;
        if let Some(pc) = self.queues[warrior].pop_front() {
            let fetched = fetched.unwrap_or(self.core[pc as usize]);
            Step { round: self, observer, warrior, pc }.execute(fetched);
        }
        self.steps += 1;
        self.turns[warrior] += 1;
        if self.queues[warrior].is_empty() {
            observer.observe(warrior, Event::WarriorDeath);
            let survivors = self.survivors();
            self.share_at_death = survivors_share(self.budget, survivors);
            self.budget = match self.settings.play_on {
                true => self.share_at_death,
                false => budget_after_death(self.budget, survivors),
            };
        } else {
            self.budget -= 1;
        }
        let mut others = (warrior + 1..self.queues.len()).chain(0..warrior);
        self.turn = others.find(|&other| !self.queues[other].is_empty()).unwrap_or(warrior);
        if let Some(outcome) = self.outcome() {
            self.pspace.record(&outcome);
        }
    }
}

/// An evaluated operand. The two addresses differ only under read and write limits.
struct Operand {
    read_at: u32,
    write_at: u32,
    /// The cell at `read_at`, as it was before any postincrement.
    copy: Instruction,
}

/// The execution of one instruction.
struct Step<'a, O> {
    round: &'a mut Stepper,
    observer: &'a mut O,
    warrior: usize,
    pc: u32,
}

impl<O: Observer> Step<'_, O> {
    fn execute(&mut self, fetched: Instruction) {
        self.report(Event::Execute(self.pc));
        let (uses_a, uses_b) = fetched.opcode.reads_operands();
        let mut a = self.evaluate(fetched.a_mode, fetched.a, uses_a);
        if fetched.a_mode == Mode::Immediate {
            (a.copy.a, a.copy.b) = (fetched.a, fetched.b);
        }
        let mut b = self.evaluate(fetched.b_mode, fetched.b, uses_b);
        if fetched.b_mode == Mode::Immediate && self.round.settings.dialect == Dialect::Pmars092 {
            (b.copy.a, b.copy.b) = (fetched.a, fetched.b);
        }

        let size = self.round.settings.core_size;
        let (next, skip) = ((self.pc + 1) % size, (self.pc + 2) % size);
        let pairs = fetched.modifier.pairs();
        let all = |test: fn(u32, u32) -> bool| {
            pairs.iter().all(|&(from, to)| test(a.copy.get(from), b.copy.get(to)))
        };
        let equal =
            || if fetched.modifier == Modifier::I { a.copy == b.copy } else { all(|a, b| a == b) };
        let jump_if = |taken: bool| Some(if taken { a.read_at } else { next });
        let skip_if = |taken: bool| Some(if taken { skip } else { next });
        let mut compute = |operation: &dyn Fn(u32, u32) -> Option<u32>| {
            self.combine(pairs, &a, &b, operation).then_some(next)
        };
        let (from, to) = fetched.modifier.pspace_pair();

        let successor = match fetched.opcode {
            Opcode::Dat => None,
            Opcode::Nop | Opcode::Spl => Some(next),
            Opcode::Mov if fetched.modifier == Modifier::I => {
                self.write(b.write_at, Change::Copy { from: a.read_at }, |cell| *cell = a.copy);
                Some(next)
            }
            Opcode::Mov => compute(&|a, _| Some(a)),
            Opcode::Add => compute(&|a, b| Some((b + a) % size)),
            Opcode::Sub => compute(&|a, b| Some((b + size - a) % size)),
            Opcode::Mul => {
                compute(&|a, b| Some((u64::from(b) * u64::from(a) % u64::from(size)) as u32))
            }
            Opcode::Div => compute(&|a, b| b.checked_div(a)),
            Opcode::Mod => compute(&|a, b| b.checked_rem(a)),
            Opcode::Jmp => jump_if(true),
            Opcode::Jmz => jump_if(all(|_, b| b == 0)),
            Opcode::Jmn => jump_if(!all(|_, b| b == 0)),
            Opcode::Djn => {
                self.write(b.write_at, Change::Decrement, |cell| {
                    for &(_, to) in pairs {
                        cell.set(to, (cell.get(to) + size - 1) % size);
                    }
                });
                jump_if(!all(|_, b| b == 1))
            }
            Opcode::Cmp | Opcode::Seq => skip_if(equal()),
            Opcode::Sne => skip_if(!equal()),
            Opcode::Slt => skip_if(all(|a, b| a < b)),
            Opcode::Ldp => {
                let value = self.round.pspace.get(self.warrior, a.copy.get(from));
                self.write(b.write_at, Change::Numbers { count: 1 }, |cell| cell.set(to, value));
                Some(next)
            }
            Opcode::Stp => {
                self.round.pspace.set(self.warrior, b.copy.get(to), a.copy.get(from));
                Some(next)
            }
        };

        let queue = &mut self.round.queues[self.warrior];
        queue.extend(successor);
        if successor.is_none() {
            self.report(Event::ProcessDeath(self.pc));
        } else if fetched.opcode == Opcode::Spl
            && queue.len() < self.round.settings.processes as usize
        {
            queue.push_back(a.read_at);
            self.report(Event::Spawn(a.read_at));
        }
    }

    /// Finds an operand's cell and copies it, decrementing before or incrementing after.
    fn evaluate(&mut self, mode: Mode, number: u32, is_read: bool) -> Operand {
        let Settings { core_size: size, read_limit, write_limit, .. } = self.round.settings;
        let number = if mode == Mode::Immediate { 0 } else { number };
        let (mut read_offset, mut write_offset) = (number, number);
        // Unlike the '94 draft, pMARS finds a pointer that will change with the write limit alone.
        let changes = mode.changes_pointer();
        let pointer_offset = self.fold(number, if changes { write_limit } else { read_limit });
        let pointer = (self.pc + pointer_offset) % size;
        if let Some(field) = mode.pointer_field() {
            self.report(Event::Read(pointer));
            if mode.decrements() {
                self.write(pointer, Change::Decrement, |cell| {
                    cell.set(field, (cell.get(field) + size - 1) % size)
                });
            }
            let further = self.round.core[pointer as usize].get(field);
            (read_offset, write_offset) = (pointer_offset + further, number + further);
        }
        let read_at = (self.pc + self.fold(read_offset, read_limit)) % size;
        let write_at = (self.pc + self.fold(write_offset, write_limit)) % size;
        let copy = self.round.core[read_at as usize];
        if is_read && mode != Mode::Immediate {
            self.report(Event::Read(read_at));
        }
        if let Some(field) = mode.pointer_field().filter(|_| mode.increments()) {
            self.write(pointer, Change::Increment, |cell| {
                cell.set(field, (cell.get(field) + 1) % size)
            });
        }
        Operand { read_at, write_at, copy }
    }

    /// Brings an offset into the window of width `limit` around the current instruction.
    fn fold(&self, offset: u32, limit: u32) -> u32 {
        let folded = offset % limit;
        if folded > limit / 2 { folded + self.round.settings.core_size - limit } else { folded }
    }

    /// Writes `operation` of each pair of fields that has a result. Returns whether all had one.
    fn combine(
        &mut self,
        pairs: &[(Field, Field)],
        a: &Operand,
        b: &Operand,
        operation: &dyn Fn(u32, u32) -> Option<u32>,
    ) -> bool {
        let mut changed = self.round.core[b.write_at as usize];
        let mut written = 0;
        for &(from, to) in pairs {
            if let Some(result) = operation(a.copy.get(from), b.copy.get(to)) {
                changed.set(to, result);
                written += 1;
            }
        }
        if written > 0 {
            self.write(b.write_at, Change::Numbers { count: written as u8 }, |cell| {
                *cell = changed
            });
        }
        written == pairs.len()
    }

    fn write(&mut self, address: u32, change: Change, apply: impl FnOnce(&mut Instruction)) {
        apply(&mut self.round.core[address as usize]);
        self.report(Event::Write(address, self.round.core[address as usize], change));
    }

    fn report(&mut self, event: Event) {
        self.observer.observe(self.warrior, event);
    }
}
