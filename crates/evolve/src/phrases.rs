//! Random code whose lines are wired to each other.
//!
//! A loop is of no use until three or four lines agree on a pointer and on where to jump. Random
//! lines seldom do, and no series of small gains leads there. A *phrase* is a few lines with that
//! wiring given, and the rest left to chance. In the examples below, each `?` is drawn at random.
//! This is a scan, and then a sweep that goes on from the scan's pointer:
//!
//! ```text
//! scan    add.ab  #?,     $found
//! found   jmz.i   $scan,  $?
//!         spl.i   #?,     ?
//! sweep   mov.i   $bomb,  >found
//!         djn.i   $sweep, ?
//! bomb    dat.i   ?,      ?
//! ```

use rand::Rng;
use tercet_mars::{Instruction, Mode, Modifier, Opcode};

use crate::mutate::Editor;

/// Under a lower length limit phrases hardly fit, and random lines end in better warriors.
pub(crate) const LEAST_LENGTH: u32 = 10;

/// The phrase that a warrior begins with.
#[derive(Clone, Copy)]
pub(crate) enum Opening {
    Scan,
    Fork,
    Any,
}

/// Gives an editor that has no code yet an opening and up to three more phrases, as far as they fit.
pub(crate) fn write(editor: &mut Editor, opening: Opening) {
    let mut writer = Writer { editor, pointer: None };
    match opening {
        Opening::Scan => {
            writer.scan();
            writer.sweep();
        }
        Opening::Fork => writer.fork(),
        Opening::Any => writer.any_phrase(),
    }
    for _ in 0..writer.editor.random.random_range(1..=3) {
        writer.any_phrase();
    }
    editor.warrior.code.truncate(editor.settings.length as usize);
}

/// One of the two numbers of a line, which may be outside the code.
#[derive(Clone, Copy)]
struct Pointer {
    line: i64,
    is_a: bool,
}

impl Pointer {
    fn following(self) -> Mode {
        if self.is_a { Mode::AIndirect } else { Mode::BIndirect }
    }

    fn upward(self) -> Mode {
        if self.is_a { Mode::APostincrement } else { Mode::BPostincrement }
    }

    fn downward(self) -> Mode {
        if self.is_a { Mode::APredecrement } else { Mode::BPredecrement }
    }

    /// The line's other number.
    fn other(self) -> Self {
        Self { is_a: !self.is_a, ..self }
    }

    /// The same number of any instruction.
    fn field(self, cell: &mut Instruction) -> &mut u32 {
        if self.is_a { &mut cell.a } else { &mut cell.b }
    }
}

/// Adds phrases to the end of a warrior.
struct Writer<'a, 'b> {
    editor: &'a mut Editor<'b>,
    /// The pointer that an earlier phrase moves, which a later one may go on with.
    pointer: Option<Pointer>,
}

impl Writer<'_, '_> {
    fn any_phrase(&mut self) {
        match self.editor.random.random_range(0..7) {
            0 => self.fork(),
            1 => self.split_and_copy(),
            2 => self.copy_and_jump(),
            3 => self.sweep(),
            4 => self.scan(),
            5 => self.throw(),
            _ => {
                let cell = self.editor.instruction(self.here() as usize);
                self.push(cell);
            }
        }
    }

    /// Makes more processes, with a few lines of `spl $1, ?` or of `spl #?, ?`.
    fn fork(&mut self) {
        let is_endless = self.chance(0.3);
        for _ in 0..self.editor.random.random_range(1..=3) {
            if is_endless {
                self.endless_split();
            } else {
                let split = self.line(Opcode::Spl);
                self.push(Instruction { a_mode: Mode::Direct, a: 1, ..split });
            }
        }
    }

    /// Each process splits to a far place, and copies one line there.
    fn split_and_copy(&mut self) {
        let source = Pointer { line: self.here(), is_a: self.chance(0.5) };
        let target = source.other();
        self.far_jump(Opcode::Spl, target, 0);
        self.copy((source.upward(), source.line), (target.upward(), target.line));
        self.pointer = Some(source);
    }

    /// Each process copies one line to a far place, from the last line back, and goes there.
    fn copy_and_jump(&mut self) {
        let target = Pointer { line: self.here() + 1, is_a: self.chance(0.5) };
        let source = self.pointer.take().unwrap_or(target.other());
        self.copy((source.downward(), source.line), (target.downward(), target.line));
        let opcode = self.editor.any(&[Opcode::Spl, Opcode::Jmp]);
        self.far_jump(opcode, target, 1);
    }

    /// Writes one cell after another.
    ///
    /// Half of all sweeps have a second bomb, a `SPL`, which they reach through a number of the
    /// first. They change bombs if anything changes that number, as the `DJN` may.
    fn sweep(&mut self) {
        let before_code = -self.editor.random.random_range(1..=3);
        let own = Pointer { line: before_code, is_a: self.chance(0.5) };
        let pointer = self.pointer.take().unwrap_or(own);
        let has_two_bombs = self.chance(0.5);
        let moves = self.editor.random.random_range(1..=2);

        self.endless_split();
        let first = self.here();
        let bomb = Pointer { line: first + moves + 1, is_a: !pointer.is_a };
        let bomb_mode = if has_two_bombs { bomb.following() } else { Mode::Direct };
        for _ in 0..moves {
            self.copy((bomb_mode, bomb.line), (pointer.upward(), pointer.line));
        }
        self.count_back(first);

        // When the sweep has come round and a bomb lands on its pointer, it goes on after the code.
        let after_code = bomb.line - pointer.line + self.editor.random.random_range(2..=5);
        let mut deadly = self.line(Opcode::Dat);
        *pointer.field(&mut deadly) = self.editor.wrap(after_code);
        if has_two_bombs {
            *bomb.field(&mut deadly) = 1;
        }
        self.push(deadly);
        if has_two_bombs {
            let mut stunning = Instruction { a_mode: Mode::Immediate, ..self.line(Opcode::Spl) };
            *pointer.field(&mut stunning) = self.editor.wrap(after_code);
            self.push(stunning);
        }
    }

    /// Looks at cells a step apart, singly or in pairs, and goes on when it has found something.
    fn scan(&mut self) {
        let first = self.here();
        self.pointer = Some(Pointer { line: first + 1, is_a: false });
        if self.chance(0.4) {
            self.step_next_line();
            let test = self.jump_to(Opcode::Jmz, first);
            let b = self.far();
            return self.push(Instruction { b_mode: Mode::Direct, b, ..test });
        }
        // The line after the loop holds the two steps.
        self.push_direct(Opcode::Add, self.offset(first + 3), 1);
        let a = self.far();
        let b = if self.chance(0.5) { self.editor.nudged(a) } else { self.far() };
        self.push_direct(Opcode::Sne, a, b);
        self.count_back(first);
    }

    /// Writes cells a step apart.
    fn throw(&mut self) {
        self.endless_split();
        let first = self.here();
        self.step_next_line();
        let cell = Instruction { b: self.far(), ..self.line(Opcode::Mov) };
        self.push(cell);
        self.count_back(first);
    }

    /// `add.ab #?, $1`
    fn step_next_line(&mut self) {
        let add = Instruction {
            opcode: Opcode::Add,
            modifier: Modifier::AB,
            a_mode: Mode::Immediate,
            a: self.far(),
            b_mode: Mode::Direct,
            b: 1,
        };
        self.push(add);
    }

    /// `spl #?, ?`. Its numbers are often equal, so that they can be the steps of a scan.
    fn endless_split(&mut self) {
        let mut split = self.line(Opcode::Spl);
        split.a_mode = Mode::Immediate;
        split.a = self.far();
        if self.chance(0.5) {
            split.b = split.a;
        }
        self.push(split);
    }

    /// A `MOV.I`, with a mode and a line for each operand.
    fn copy(&mut self, (a_mode, source): (Mode, i64), (b_mode, target): (Mode, i64)) {
        let a = self.offset(source);
        let b = self.offset(target);
        self.push(Instruction { opcode: Opcode::Mov, modifier: Modifier::I, a_mode, a, b_mode, b });
    }

    /// `OPCODE $?, $NEAR` or `OPCODE @0, ?`: a jump to the far place that `target` holds.
    fn far_jump(&mut self, opcode: Opcode, target: Pointer, near: u32) {
        let far = self.far();
        if target.is_a {
            return self.push_direct(opcode, far, near);
        }
        let jump = self.line(opcode);
        self.push(Instruction { a_mode: Mode::BIndirect, a: 0, b: far, ..jump });
    }

    /// `djn.i $LINE, ?`
    fn count_back(&mut self, line: i64) {
        let jump = self.jump_to(Opcode::Djn, line);
        self.push(jump);
    }

    fn jump_to(&mut self, opcode: Opcode, line: i64) -> Instruction {
        Instruction { a_mode: Mode::Direct, a: self.offset(line), ..self.line(opcode) }
    }

    fn push_direct(&mut self, opcode: Opcode, a: u32, b: u32) {
        self.push(Instruction { opcode, modifier: Modifier::I, a, b, ..Instruction::EMPTY });
    }

    /// An instruction with any operands, that works on whole cells.
    fn line(&mut self, opcode: Opcode) -> Instruction {
        let operands = self.editor.instruction(self.here() as usize);
        Instruction { opcode, modifier: Modifier::I, ..operands }
    }

    fn push(&mut self, cell: Instruction) {
        self.editor.warrior.code.push(cell);
    }

    /// The number of the line that is being written.
    fn here(&self) -> i64 {
        self.editor.warrior.code.len() as i64
    }

    /// The number that points from here at a line.
    fn offset(&self, line: i64) -> u32 {
        self.editor.wrap(line - self.here())
    }

    fn far(&mut self) -> u32 {
        self.editor.random.random_range(0..self.editor.settings.core_size)
    }

    fn chance(&mut self, share: f64) -> bool {
        self.editor.random.random_bool(share)
    }
}
