//! Random changes to code.

use rand::Rng;
use rand::seq::IndexedRandom;
use tercet_mars::{Instruction, Mode, Modifier, Opcode, Settings, Warrior, signed};
use tercet_redcode::as_icws88;

use crate::Random;

/// How often a new instruction has each opcode. P-space is of no use in the short duels of a panel.
const OPCODES: [(Opcode, u32); 17] = [
    (Opcode::Mov, 68),
    (Opcode::Spl, 40),
    (Opcode::Djn, 26),
    (Opcode::Dat, 10),
    (Opcode::Add, 10),
    (Opcode::Jmp, 8),
    (Opcode::Jmz, 6),
    (Opcode::Sne, 5),
    (Opcode::Sub, 4),
    (Opcode::Jmn, 4),
    (Opcode::Mul, 4),
    (Opcode::Seq, 3),
    (Opcode::Cmp, 1),
    (Opcode::Slt, 1),
    (Opcode::Div, 1),
    (Opcode::Mod, 1),
    (Opcode::Nop, 1),
];

#[derive(Clone, Copy)]
enum Mutation {
    /// A new number.
    Number,
    /// A number moves a little.
    Nudge,
    /// A number becomes one that the warrior already has, or nearly.
    ReuseNumber,
    /// Numbers that point far away move together.
    ShiftFarNumbers,
    Mode,
    /// A new mode and number.
    Operand,
    Modifier,
    Opcode,
    Instruction,
    Insert,
    Remove,
    Swap,
    /// Some instructions of the warrior or the donor, written over others or put between them.
    CopyBlock,
    Start,
}

const MUTATIONS: [(Mutation, u32); 14] = [
    (Mutation::Number, 18),
    (Mutation::Nudge, 14),
    (Mutation::ReuseNumber, 5),
    (Mutation::ShiftFarNumbers, 4),
    (Mutation::Mode, 14),
    (Mutation::Operand, 12),
    (Mutation::Modifier, 4),
    (Mutation::Opcode, 4),
    (Mutation::Instruction, 5),
    (Mutation::Insert, 5),
    (Mutation::Remove, 3),
    (Mutation::Swap, 3),
    (Mutation::CopyBlock, 7),
    (Mutation::Start, 2),
];

/// A warrior that is being changed. Once written, it always has an instruction, and starts at one.
pub(crate) struct Editor<'a> {
    pub settings: &'a Settings,
    pub random: &'a mut Random,
    pub warrior: Warrior,
}

impl Editor<'_> {
    /// Fills a warrior that has no code yet with a few random lines.
    pub fn write_lines(&mut self) {
        let most = self.settings.length.min(8);
        let length = self.random.random_range(most.min(5)..=most) as usize;
        self.warrior.code = vec![Instruction::EMPTY; length];
        for index in 0..length {
            self.warrior.code[index] = self.instruction(index);
        }
    }

    pub fn mutate(&mut self, donor: &Warrior) {
        let at = self.any_line();
        let mut cell = self.warrior.code[at];
        let is_a = self.random.random_bool(0.5);
        let (mode, number) =
            if is_a { (&mut cell.a_mode, &mut cell.a) } else { (&mut cell.b_mode, &mut cell.b) };
        match self.weighted(&MUTATIONS) {
            Mutation::Number => *number = self.number(at),
            Mutation::Nudge => *number = self.nudged(*number),
            Mutation::ReuseNumber => *number = self.reused_number(at),
            Mutation::Mode => *mode = self.any(Mode::ALL),
            Mutation::Operand => {
                *mode = self.any(Mode::ALL);
                *number = self.number(at);
            }
            Mutation::Modifier => cell.modifier = self.any(Modifier::ALL),
            Mutation::Opcode => {
                cell.opcode = self.weighted(&OPCODES);
                cell.modifier = self.modifier(cell.opcode);
            }
            Mutation::Instruction => cell = self.instruction(at),
            Mutation::ShiftFarNumbers => return self.shift_far_numbers(),
            Mutation::Insert => {
                let cell = if is_a { cell } else { self.instruction(at) };
                let place = at + self.random.random_range(0..=1usize);
                return self.insert(place, cell);
            }
            Mutation::Remove => return self.remove(at),
            Mutation::Swap => {
                let next = (at + 1) % self.warrior.code.len();
                return self.warrior.code.swap(at, next);
            }
            Mutation::CopyBlock => return self.copy_block(at, donor),
            Mutation::Start => self.warrior.start = at as u32,
        }
        self.warrior.code[at] = cell;
    }

    /// Under ICWS'88, first mends each instruction that the standard does not have.
    pub fn finish(mut self) -> Warrior {
        if self.settings.icws88 {
            for index in 0..self.warrior.code.len() {
                self.warrior.code[index] = self.nearest_icws88(self.warrior.code[index]);
            }
        }
        self.warrior
    }

    fn nearest_icws88(&mut self, cell: Instruction) -> Instruction {
        let mut trial = cell;
        loop {
            if let Some(legal) = as_icws88(trial) {
                return legal;
            }
            // Each try starts again from the original, so that the fewest changes are the likeliest.
            trial = cell;
            while self.random.random_bool(0.6) {
                match self.random.random_range(0..5) {
                    0 => trial.opcode = self.weighted(&OPCODES),
                    1 | 2 => trial.a_mode = self.any(Mode::ALL),
                    _ => trial.b_mode = self.any(Mode::ALL),
                }
            }
        }
    }

    pub fn any<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.random.random_range(0..all.len())]
    }

    fn weighted<T: Copy>(&mut self, all: &[(T, u32)]) -> T {
        all.choose_weighted(self.random, |choice| choice.1).expect("the weights are above 0").0
    }

    fn any_line(&mut self) -> usize {
        self.random.random_range(0..self.warrior.code.len())
    }

    pub fn wrap(&self, number: i64) -> u32 {
        number.rem_euclid(self.settings.core_size.into()) as u32
    }

    /// A new instruction for line `at`.
    pub fn instruction(&mut self, at: usize) -> Instruction {
        let opcode = self.weighted(&OPCODES);
        let mut cell = Instruction {
            opcode,
            modifier: self.modifier(opcode),
            a_mode: self.any(Mode::ALL),
            b_mode: self.any(Mode::ALL),
            a: self.number(at),
            b: self.number(at),
        };
        // Most loops are direct jumps a little way back.
        if matches!(opcode, Opcode::Djn | Opcode::Jmp | Opcode::Jmz | Opcode::Jmn)
            && self.random.random_bool(0.7)
        {
            let back = self.random.random_range(0..=at.min(4));
            cell.a_mode = Mode::Direct;
            cell.a = self.wrap(-(back as i64));
        }
        cell
    }

    fn modifier(&mut self, opcode: Opcode) -> Modifier {
        let is_whole = opcode == Opcode::Mov && self.random.random_bool(0.85);
        if is_whole { Modifier::I } else { self.any(Modifier::ALL) }
    }

    /// A number for line `at`: one that points into the code or just past it, or any.
    fn number(&mut self, at: usize) -> u32 {
        if self.random.random_bool(0.55) {
            return self.random.random_range(0..self.settings.core_size);
        }
        let target = self.random.random_range(-2..self.warrior.code.len() as i64 + 2);
        self.wrap(target - at as i64)
    }

    pub fn nudged(&mut self, number: u32) -> u32 {
        let reach: i64 = self.any(&[1, 1, 2, 4, 10]);
        let step = self.random.random_range(1..=reach) * self.any(&[-1, 1]);
        self.wrap(i64::from(number) + step)
    }

    /// Another line's number, its negative, or one that points at the same cell from line `at`.
    fn reused_number(&mut self, at: usize) -> u32 {
        let line = self.any_line();
        let cell = self.warrior.code[line];
        let number = i64::from(self.any(&[cell.a, cell.b]));
        let same_cell = number + line as i64 - at as i64;
        let reused = self.any(&[number, -number, same_cell, same_cell]);
        if self.random.random_bool(0.3) {
            self.nudged(self.wrap(reused))
        } else {
            self.wrap(reused)
        }
    }

    /// Moves the numbers that point near one far place: all that belongs to one copy of a replicator.
    fn shift_far_numbers(&mut self) {
        let size = self.settings.core_size;
        let line = self.any_line();
        let cell = self.warrior.code[line];
        let place = self.any(&[cell.a, cell.b]);
        let shift = if self.random.random_bool(0.5) {
            self.nudged(0)
        } else {
            self.random.random_range(0..size)
        };
        let reach = 2 * self.warrior.code.len() as i64;
        for cell in &mut self.warrior.code {
            for number in [&mut cell.a, &mut cell.b] {
                let is_far = signed(*number, size).abs() > reach / 2;
                if is_far && signed((*number + size - place) % size, size).abs() <= reach {
                    *number = (*number + shift) % size;
                }
            }
        }
    }

    fn copy_block(&mut self, at: usize, donor: &Warrior) {
        let source = if self.random.random_bool(0.6) {
            donor.code.clone()
        } else {
            self.warrior.code.clone()
        };
        let first = self.random.random_range(0..source.len());
        let length = self.random.random_range(1..=(source.len() - first).min(8));
        let overwrites = self.random.random_bool(0.6);
        // Related warriors have their like parts in like places.
        let at = if overwrites && self.random.random_bool(0.5) { first } else { at };
        for (place, &cell) in (at..).zip(&source[first..][..length]) {
            match self.warrior.code.get_mut(place) {
                Some(old) if overwrites => *old = cell,
                _ => self.insert(place.min(self.warrior.code.len()), cell),
            }
        }
    }

    /// At the length limit, another line makes room.
    fn insert(&mut self, at: usize, cell: Instruction) {
        self.renumber(|line| line + i64::from(line >= at as i64));
        self.warrior.code.insert(at, cell);
        if self.warrior.code.len() > self.settings.length as usize {
            let line = self.any_line();
            self.remove(line);
        }
    }

    fn remove(&mut self, at: usize) {
        if self.warrior.code.len() > 1 {
            self.renumber(|line| line - i64::from(line > at as i64));
            self.warrior.code.remove(at);
            self.warrior.start = self.warrior.start.min(self.warrior.code.len() as u32 - 1);
        }
    }

    /// Before lines move: keeps the start, and each number that points into the code, on its line.
    ///
    /// When a line is put before line 1, a `-2` on line 2 becomes `-3`, and still points at line 0.
    fn renumber(&mut self, moved: impl Fn(i64) -> i64) {
        let size = self.settings.core_size;
        let lines = 0..self.warrior.code.len() as i64;
        for (line, cell) in (0..).zip(&mut self.warrior.code) {
            for number in [&mut cell.a, &mut cell.b] {
                let target = line + signed(*number, size);
                if lines.contains(&target) {
                    *number = (moved(target) - moved(line)).rem_euclid(size.into()) as u32;
                }
            }
        }
        self.warrior.start = moved(self.warrior.start.into()) as u32;
    }
}
