//! What positions refer to, how they are shown, and the expressions that name them.

use tercet_corewar::operations::pmars::{EvalError, Instruction, cell_text, overflowing_evaluate};

use super::Session;
use super::input::PAGE_LINES;
use crate::failure::Failure;

/// The things that `list`, `edit` and the like count through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Core,
    /// The processes of this warrior.
    Processes(usize),
    Warriors,
    /// The P-space of this warrior.
    PSpace(usize),
}

impl Session<'_> {
    /// Turns the view to the warrior and the place where the battle has stopped.
    pub(super) fn follow_battle(&mut self) {
        let current = self.game.current;
        (self.view, self.cursor) = match self.view {
            View::Core => (View::Core, self.game.pc),
            View::Processes(_) => (View::Processes(current), 0),
            View::Warriors => (View::Warriors, current as u32),
            View::PSpace(_) => (View::PSpace(current), self.cursor),
        };
    }

    /// How many positions the view has.
    fn size(&self) -> u32 {
        match self.view {
            View::Core => self.game.battle().settings.core_size,
            View::Processes(warrior) => self.game.processes(warrior).max(1) as u32,
            View::Warriors => self.contestants.len() as u32,
            View::PSpace(_) => self.game.battle().settings.pspace_size,
        }
    }

    pub(super) fn fold(&self, number: i64) -> u32 {
        number.rem_euclid(self.size().into()) as u32
    }

    /// The positions of the current range, which may wrap around the end.
    pub(super) fn positions(&self) -> impl ExactSizeIterator<Item = u32> + Clone + use<> {
        let (first, last, size) = (self.fold(self.range.0), self.fold(self.range.1), self.size());
        (0..(last + size - first) % size + 1).map(move |offset| (first + offset) % size)
    }

    /// The cell of the core that a position stands for.
    pub(super) fn address(&self, position: u32) -> u32 {
        match (self.view, position.checked_sub(1)) {
            (View::Core | View::PSpace(_), _) => position % self.game.battle().settings.core_size,
            // As in pMARS, every warrior's queue is shown behind the running process.
            (View::Processes(_), None) => self.game.pc,
            (View::Processes(warrior), Some(index)) => {
                self.game.waiting(warrior).nth(index as usize).unwrap_or(0)
            }
            (View::Warriors, _) => self.game.pc_of(position as usize),
        }
    }

    /// How the line of a position begins.
    pub(super) fn heading(&self, position: u32) -> String {
        let address = self.address(position);
        match self.view {
            View::Core => format!("{address:05}   "),
            View::Processes(_) => format!("{position:<4}->{address:05}   "),
            View::Warriors => format!("#{position:<2}:  {address:05}   "),
            View::PSpace(_) => format!("[{position:4}]="),
        }
    }

    fn line(&self, position: u32) -> String {
        let address = self.address(position);
        let content = match (self.view, self.game.cell(address), self.game.is_marked(address)) {
            (View::PSpace(warrior), ..) => {
                format!("{:<5}", self.game.pspace().get(warrior, position))
            }
            (_, Instruction::EMPTY, false) => String::new(),
            (_, cell, marked) => cell_text(&cell, marked, &self.game.battle().settings),
        };
        format!("{}{content}\n", self.heading(position))
    }

    pub(super) fn show(&mut self, position: u32) -> Result<(), Failure> {
        self.console.say(&self.line(position))
    }

    pub(super) fn list(&mut self) -> Result<(), Failure> {
        let (first, count) = (self.fold(self.range.0), self.positions().len());
        self.cursor = self.fold(self.range.1);
        self.page(
            count,
            |index| index > 0 && index.is_multiple_of(PAGE_LINES) && index + 1 < count,
            |session, index| session.line(session.fold(i64::from(first) + index as i64)),
        )
    }

    /// Goes to the next line that holds the pattern, if any does.
    pub(super) fn search(&mut self, pattern: &str) -> Result<(), Failure> {
        let pattern = without_blanks(&pattern.to_ascii_uppercase());
        let found = (1..self.size())
            .map(|offset| self.fold(i64::from(self.cursor) + i64::from(offset)))
            .find(|&position| holds(&without_blanks(&self.line(position)), &pattern));
        self.cursor = found.unwrap_or(self.cursor);
        self.show(self.cursor)
    }

    /// The value of an expression that may name positions, unless it is not valid.
    pub(super) fn value(&mut self, expression: &str) -> Result<Option<i64>, Failure> {
        let origin = if expression.starts_with(['+', '-']) { "." } else { "" };
        let mut text = format!("{origin}{}", expression.to_ascii_uppercase());
        for (name, value) in self.names() {
            if text.contains(&name) {
                text = text.replace(&name, &value.to_string());
            }
        }
        Ok(self.evaluate(&text)?.ok())
    }

    /// The names that are replaced by numbers, in that order.
    fn names(&self) -> Vec<(String, i64)> {
        let (game, cell) = (&self.game, self.game.cell(self.address(self.cursor)));
        let (a, b) = match self.view {
            View::PSpace(warrior) => [game.pspace().bank(warrior) as i64; 2].into(),
            _ => (cell.a.into(), cell.b.into()),
        };
        let count = match self.view {
            View::Processes(warrior) => game.processes(warrior) as i64,
            _ => self.size().into(),
        };
        let pc = |warrior| match self.view {
            View::Core => game.pc_of(warrior).into(),
            View::Warriors => warrior as i64,
            View::Processes(_) | View::PSpace(_) => 0,
        };
        let fixed = [
            (".", self.cursor.into()),
            ("$", count - 1),
            ("A", a),
            ("B", b),
            ("PC", pc(game.current)),
            ("CYCLE", game.cycles() as i64),
            ("ROUND", game.round() as i64),
            ("LINES", PAGE_LINES as i64),
        ];
        let mut names: Vec<_> = fixed.map(|(name, value)| (name.to_owned(), value)).into();
        let numbered = (0..self.contestants.len()).rev();
        names.splice(4..4, numbered.map(|warrior| (format!("PC{}", warrior + 1), pc(warrior))));
        names
    }

    /// Evaluates numbers and registers, and warns of an overflow.
    pub(super) fn evaluate(&mut self, text: &str) -> Result<Result<i64, EvalError>, Failure> {
        let result = match text.contains(';') {
            // The assembler would see a comment.
            true => Err(EvalError::Syntax),
            false => {
                overflowing_evaluate(text, &mut self.registers, self.game.battle().settings.dialect)
            }
        };
        if let Ok((_, true)) = result {
            self.console.say("Arithmetic overflow detected\n")?;
        }
        Ok(result.map(|(number, _)| number))
    }
}

fn without_blanks(text: &str) -> Vec<u8> {
    text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect()
}

/// Whether the parts of a pattern between its stars occur in order. As in pMARS, the line is read
/// only once: after a partial match, the search goes on behind the character that spoilt it.
fn holds(line: &[u8], pattern: &[u8]) -> bool {
    let mut unread = line.iter();
    pattern.split(|&byte| byte == b'*').filter(|part| !part.is_empty()).all(|part| {
        let mut matched = 0;
        unread.any(|&byte| {
            matched = if [byte, b'?'].contains(&part[matched]) { matched + 1 } else { 0 };
            matched == part.len()
        })
    })
}
