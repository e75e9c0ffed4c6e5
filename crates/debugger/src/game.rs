//! The battle under cdb: it goes from one possible stop to the next, and can be changed on the way.

use tercet_arena::{Battle, Error, Series, Tally, Workers};
use tercet_mars::{Change, Event, Instruction, PSpace, Stepper, Warrior};
use tercet_redcode::DebugMode;

/// A point at which cdb can stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// This is about to be executed. As in pMARS, no edit or jump changes it any more.
    Fetched(Instruction),
    /// A warrior has died, and at least two live on.
    Death,
    /// The round has ended.
    RoundOver,
}

/// What one warrior's comments ask of the debugger.
#[derive(Clone, Copy, Debug)]
pub struct Marks<'a> {
    /// For each instruction, whether `;break` or `;trace` marks it.
    pub instructions: &'a [bool],
    /// The last `;debug` comment.
    pub mode: DebugMode,
}

impl Marks<'_> {
    /// Whether the warrior wants the debugger, although the command line does not.
    pub fn wants_debugger(&self) -> bool {
        self.instructions.contains(&true) || self.has_debug_comment()
    }

    fn has_debug_comment(&self) -> bool {
        matches!(self.mode, DebugMode::On | DebugMode::Static)
    }
}

/// A battle in progress, with the marks on its cells.
pub struct Game<'a> {
    /// The rounds that are over.
    pub tally: Tally,
    /// Where it stands.
    pub pause: Pause,
    /// The warrior that is about to move, or that has just died.
    pub current: usize,
    /// The address that is about to be executed, or else the last that was.
    pub pc: u32,
    /// Whether `MOV.I` copies a cell's mark.
    pub marks_move: bool,
    series: Series,
    stepper: Stepper,
    warriors_marks: Vec<Marks<'a>>,
    marks: Vec<bool>,
    /// Whether the user has changed anything that could change the result.
    is_altered: bool,
}

impl<'a> Game<'a> {
    /// Before the first instruction of the first round.
    pub fn new(
        battle: &Battle,
        warriors: &[&Warrior],
        marks: Vec<Marks<'a>>,
    ) -> Result<Self, Error> {
        let series = Series::new(battle, warriors)?;
        let last_wish = marks.iter().rfind(|marks| marks.has_debug_comment());
        let mut game = Self {
            tally: Tally::new(warriors.len()),
            pause: Pause::RoundOver,
            current: 0,
            pc: 0,
            marks_move: last_wish.is_none_or(|marks| marks.mode != DebugMode::Static),
            stepper: series.stepper(),
            series,
            warriors_marks: marks,
            marks: Vec::new(),
            is_altered: false,
        };
        game.begin_round();
        Ok(game)
    }

    /// The battle.
    pub fn battle(&self) -> &Battle {
        self.series.battle()
    }

    /// The round, counted from 1.
    pub fn round(&self) -> u64 {
        self.series.start().round
    }

    /// Goes to the next pause. Returns whether there is one.
    pub fn advance(&mut self) -> bool {
        match self.pause {
            Pause::Fetched(instruction) => {
                self.execute(instruction);
                match self.processes(self.current) {
                    0 if self.survivors() > 1 => self.pause = Pause::Death,
                    0 => self.end_round(),
                    _ => self.pass_turn(),
                }
            }
            Pause::Death => self.pass_turn(),
            Pause::RoundOver if self.round() == self.battle().rounds => return false,
            Pause::RoundOver => {
                self.series.advance(&self.stepper);
                self.stepper = self.series.stepper();
                self.begin_round();
            }
        }
        true
    }

    fn begin_round(&mut self) {
        self.marks = vec![false; self.stepper.core().len()];
        let placement = self.series.start().placement;
        for (warrior, Marks { instructions, .. }) in self.warriors_marks.iter().enumerate() {
            for (address, &mark) in placement.cells(warrior, instructions.len()).zip(*instructions)
            {
                self.marks[address as usize] = mark;
            }
        }
        self.pass_turn();
    }

    fn pass_turn(&mut self) {
        self.current = self.stepper.turn();
        match self.stepper.next_address() {
            Some(address) => {
                self.pc = address;
                self.pause = Pause::Fetched(self.cell(address));
            }
            None => self.end_round(),
        }
    }

    fn end_round(&mut self) {
        self.tally.record(&self.stepper.finish(&mut |_, _| {}));
        self.pause = Pause::RoundOver;
    }

    fn execute(&mut self, instruction: Instruction) {
        self.stepper.step_with(instruction, &mut |_, event| {
            if let Event::Write(to, _, Change::Copy { from }) = event
                && self.marks_move
            {
                self.marks[to as usize] = self.marks[from as usize];
            }
        });
    }

    /// Plays what is left without stopping. Returns `None` if the user has changed nothing, since
    /// the whole battle is then played sooner anew, on every core.
    pub fn finish(mut self) -> Result<Option<Tally>, Error> {
        let rounds_left = self.battle().rounds - self.round();
        let is_over = self.pause == Pause::RoundOver && rounds_left == 0;
        if !self.is_altered && !is_over {
            return Ok(None);
        }
        if let Pause::Fetched(instruction) = self.pause {
            self.execute(instruction);
        }
        if self.pause != Pause::RoundOver {
            self.end_round();
        }
        self.series.advance(&self.stepper);
        self.tally.merge(&self.series.play(rounds_left, Workers::default(), |_| {})?);
        Ok(Some(self.tally))
    }

    /// A cell of the core.
    pub fn cell(&self, address: u32) -> Instruction {
        self.stepper.core()[address as usize]
    }

    /// Whether a run stops at a cell.
    pub fn is_marked(&self, address: u32) -> bool {
        self.marks[address as usize]
    }

    /// P-space.
    pub fn pspace(&self) -> &PSpace {
        self.stepper.pspace()
    }

    /// How many processes a warrior has.
    pub fn processes(&self, warrior: usize) -> usize {
        self.stepper.queue(warrior).len()
    }

    /// How many warriors have a process.
    pub fn survivors(&self) -> usize {
        self.stepper.survivors()
    }

    /// The warriors that have died in a round that the tally does not hold yet.
    pub fn fallen(&self) -> Vec<usize> {
        if self.pause == Pause::RoundOver {
            return Vec::new();
        }
        (0..self.warriors_marks.len()).filter(|&warrior| self.processes(warrior) == 0).collect()
    }

    /// The addresses of a warrior's processes, without one that has fetched its instruction.
    pub fn waiting(&self, warrior: usize) -> impl ExactSizeIterator<Item = u32> {
        let is_running = warrior == self.current && matches!(self.pause, Pause::Fetched(_));
        self.stepper.queue(warrior).iter().skip(usize::from(is_running)).copied()
    }

    /// Where a warrior is. For a dead one that is not current, 0.
    pub fn pc_of(&self, warrior: usize) -> u32 {
        if warrior == self.current { self.pc } else { self.waiting(warrior).next().unwrap_or(0) }
    }

    /// The cycles that are left.
    pub fn cycles(&self) -> u64 {
        let steps = match self.processes(self.current) {
            0 => self.stepper.steps_left_at_death(),
            _ => self.stepper.steps_left(),
        };
        steps.div_ceil(self.survivors().max(1) as u64)
    }

    /// Sets or removes a cell's mark.
    pub fn set_mark(&mut self, address: u32, mark: bool) {
        self.marks[address as usize] = mark;
    }

    /// Replaces a cell.
    pub fn set_cell(&mut self, address: u32, instruction: Instruction) {
        self.is_altered = true;
        self.stepper.set_cell(address, instruction);
    }

    /// Replaces a cell of a warrior's P-space.
    pub fn set_pspace(&mut self, warrior: usize, index: u32, value: u32) {
        self.is_altered = true;
        self.stepper.set_pspace(warrior, index, value);
    }

    /// Moves the process that is about to run, and if it is to be `alone`, ends the others.
    pub fn jump(&mut self, address: u32, alone: bool) {
        self.pc = address;
        if let Pause::Fetched(_) = self.pause {
            let mut queue = vec![address];
            if !alone {
                queue.extend(self.waiting(self.current));
            }
            self.stepper.set_queue(self.current, &queue);
            self.is_altered = true;
        }
    }
}
