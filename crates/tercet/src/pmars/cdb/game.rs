//! A battle that advances from one possible stop to the next, with the marks on its cells.

use tercet_arena::{Battle, Tally};
use tercet_mars::{
    Engine, Event, Instruction, Mode, Modifier, Opcode, PSpace, Placer, Stepper, Warrior,
};
use tercet_redcode::DebugMode;

use super::{Contestant, Ending};
use crate::failure::Failure;

/// A point at which the debugger can stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moment {
    /// This is about to be executed. As in pMARS, no edit or jump changes it any more.
    Fetched(Instruction),
    /// A warrior has died, and at least two live on.
    Death,
    RoundOver,
}

pub struct Game<'a> {
    pub battle: &'a Battle,
    pub contestants: &'a [Contestant],
    pub tally: Tally,
    /// Counted from 1.
    pub round: u64,
    pub moment: Moment,
    /// The warrior that is about to move, or that has just died.
    pub current: usize,
    /// The address that is about to be executed, or else the last that was.
    pub pc: u32,
    /// Whether `MOV.I` copies a cell's mark.
    pub marks_move: bool,
    warriors: Vec<&'a Warrior>,
    placer: Placer,
    stepper: Stepper,
    marks: Vec<bool>,
    /// The steps that were left before the last one.
    earlier_budget: u64,
    /// Whether the user has changed anything that could change the result.
    is_altered: bool,
}

impl<'a> Game<'a> {
    pub fn new(battle: &'a Battle, contestants: &'a [Contestant]) -> Result<Self, Failure> {
        let warriors: Vec<_> = contestants.iter().map(|contestant| &contestant.warrior).collect();
        let placer = battle.placer(&warriors)?;
        let pspace = PSpace::new(&battle.settings, &warriors);
        let stepper = Stepper::new(&battle.settings, &warriors, &placer.clone().deal(), pspace)?;
        let mut wishes = contestants.iter().map(|contestant| contestant.debug);
        let last_wish = wishes.rfind(|wish| matches!(wish, DebugMode::On | DebugMode::Static));
        let mut game = Self {
            battle,
            contestants,
            tally: Tally::new(warriors.len()),
            round: 0,
            moment: Moment::RoundOver,
            current: 0,
            pc: 0,
            marks_move: last_wish != Some(DebugMode::Static),
            warriors,
            placer,
            stepper,
            marks: Vec::new(),
            earlier_budget: 0,
            is_altered: false,
        };
        game.begin_round()?;
        Ok(game)
    }

    /// Goes to the next moment. Returns whether there is one.
    pub fn advance(&mut self) -> Result<bool, Failure> {
        match self.moment {
            Moment::Fetched(instruction) => {
                self.execute(instruction);
                match self.processes(self.current) {
                    0 if self.survivors() > 1 => self.moment = Moment::Death,
                    0 => self.end_round(),
                    _ => self.pass_turn(),
                }
            }
            Moment::Death => self.pass_turn(),
            Moment::RoundOver if self.round == self.battle.rounds => return Ok(false),
            Moment::RoundOver => self.begin_round()?,
        }
        Ok(true)
    }

    fn begin_round(&mut self) -> Result<(), Failure> {
        let (placement, pspace) = (self.placer.deal(), self.stepper.pspace().clone());
        self.stepper = Stepper::new(&self.battle.settings, &self.warriors, &placement, pspace)?;
        self.marks = vec![false; self.stepper.core().len()];
        for (index, contestant) in self.contestants.iter().enumerate() {
            let cells = &mut self.marks[placement.position(index) as usize..];
            cells.iter_mut().zip(&contestant.marks).for_each(|(cell, &mark)| *cell = mark);
        }
        self.round += 1;
        self.pass_turn();
        Ok(())
    }

    fn pass_turn(&mut self) {
        self.current = self.stepper.turn();
        if self.stepper.steps_left() == 0 {
            return self.end_round();
        }
        self.pc = self.stepper.queue(self.current)[0];
        self.moment = Moment::Fetched(self.cell(self.pc));
    }

    fn end_round(&mut self) {
        self.tally.record(&self.stepper.finish(&mut |_, _| {}));
        self.moment = Moment::RoundOver;
    }

    fn execute(&mut self, instruction: Instruction) {
        self.earlier_budget = self.stepper.steps_left();
        let copies = (instruction.opcode, instruction.modifier) == (Opcode::Mov, Modifier::I);
        if !(copies && self.marks_move) {
            return self.stepper.step_with(instruction, &mut |_, _| {});
        }
        // The source is read first, or right after its pointer. The target is written last.
        let mut reads_to_source = match instruction.a_mode {
            Mode::Immediate => 0,
            Mode::Direct => 1,
            _ => 2,
        };
        let (mut source, mut target) = (self.pc, self.pc);
        self.stepper.step_with(instruction, &mut |_, event| match event {
            Event::Read(address) if reads_to_source > 0 => {
                (source, reads_to_source) = (address, reads_to_source - 1);
            }
            Event::Write(address, ..) => target = address,
            _ => {}
        });
        self.marks[target as usize] = self.marks[source as usize];
    }

    /// Plays what is left without stopping, on the fastest engine that can.
    pub fn finish(mut self) -> Result<Ending, Failure> {
        let is_over = self.moment == Moment::RoundOver && self.round == self.battle.rounds;
        if !self.is_altered && !is_over {
            return Ok(Ending::Unwatched);
        }
        // An engine starts with fresh P-space, which only `LDP` can tell.
        let mut code = self.warriors.iter().flat_map(|warrior| &warrior.code);
        let remembers = code.any(|instruction| instruction.opcode == Opcode::Ldp);
        loop {
            if let Moment::Fetched(instruction) = self.moment {
                self.execute(instruction);
            }
            if self.moment != Moment::RoundOver {
                self.end_round();
            }
            if !remembers || self.round == self.battle.rounds {
                break;
            }
            self.begin_round()?;
        }
        let mut engine = Engine::new(&self.battle.settings, &self.warriors)?;
        for _ in self.round..self.battle.rounds {
            self.tally.record(&engine.play(&self.placer.deal()));
        }
        Ok(Ending::Played(self.tally))
    }

    pub fn cell(&self, address: u32) -> Instruction {
        self.stepper.core()[address as usize]
    }

    pub fn is_marked(&self, address: u32) -> bool {
        self.marks[address as usize]
    }

    pub fn pspace(&self) -> &PSpace {
        self.stepper.pspace()
    }

    pub fn processes(&self, warrior: usize) -> usize {
        self.stepper.queue(warrior).len()
    }

    pub fn survivors(&self) -> usize {
        (0..self.warriors.len()).filter(|&warrior| self.processes(warrior) > 0).count()
    }

    /// The warriors that have died in a round that the tally does not hold yet.
    pub fn fallen(&self) -> Vec<usize> {
        let is_fallen =
            |&warrior: &usize| self.moment != Moment::RoundOver && self.processes(warrior) == 0;
        (0..self.warriors.len()).filter(is_fallen).collect()
    }

    /// The addresses of a warrior's processes, without one that has fetched its instruction.
    pub fn waiting(&self, warrior: usize) -> impl ExactSizeIterator<Item = u32> {
        let is_running = warrior == self.current && matches!(self.moment, Moment::Fetched(_));
        self.stepper.queue(warrior).iter().skip(usize::from(is_running)).copied()
    }

    /// Where a warrior is. For a dead one that is not current, 0.
    pub fn pc_of(&self, warrior: usize) -> u32 {
        if warrior == self.current { self.pc } else { self.waiting(warrior).next().unwrap_or(0) }
    }

    /// The cycles that are left.
    pub fn cycles(&self) -> u64 {
        let survivors = self.survivors() as u64;
        let steps = match self.processes(self.current) {
            // The dead warrior's share is gone, but its last step is not yet counted twice.
            0 => (self.earlier_budget - 1) - (self.earlier_budget - 1) / (survivors + 1),
            _ => self.stepper.steps_left(),
        };
        steps.div_ceil(survivors.max(1))
    }

    pub fn set_mark(&mut self, address: u32, mark: bool) {
        self.marks[address as usize] = mark;
    }

    pub fn set_cell(&mut self, address: u32, instruction: Instruction) {
        self.is_altered = true;
        self.stepper.set_cell(address, instruction);
    }

    pub fn set_pspace(&mut self, warrior: usize, index: u32, value: u32) {
        self.is_altered = true;
        self.stepper.set_pspace(warrior, index, value);
    }

    /// Moves the process that is about to run, and if it is to be `alone`, ends the others.
    pub fn jump(&mut self, address: u32, alone: bool) {
        self.pc = address;
        if let Moment::Fetched(_) = self.moment {
            let others = self.waiting(self.current).filter(|_| !alone);
            let queue: Vec<_> = [address].into_iter().chain(others).collect();
            self.stepper.set_queue(self.current, &queue);
            self.is_altered = true;
        }
    }
}
