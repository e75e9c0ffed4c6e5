//! `edit` and `fill`: new instructions for the core, and new numbers for P-space.

use tercet_corewar::operations::pmars::{EvalError, Instruction, Options, Reading, assemble_with};
use tercet_corewar::operations::source::{Source, Sources};

use super::Session;
use super::view::View;
use crate::failure::Failure;
use crate::terminal;

/// What a line of Redcode turned out to be.
enum Entry {
    Instruction(Instruction),
    /// A comment, a label or the like.
    Nothing,
    Error,
}

impl Session<'_> {
    /// Asks for each position of the range in turn, up to the first error.
    pub(super) fn edit(&mut self) -> Result<(), Failure> {
        self.cursor = self.fold(self.range.1);
        for position in self.positions() {
            self.show(position)?;
            self.console.say(&self.heading(position))?;
            let answer = self.next_command("")?;
            match (answer.trim(), self.view) {
                ("", _) => {}
                (text, View::PSpace(warrior)) => match self.pspace_value(text)? {
                    Some(value) => self.game.set_pspace(warrior, position, value),
                    None => break,
                },
                (text, _) => match self.assemble(text, position)? {
                    Entry::Instruction(instruction) => self.store(position, instruction),
                    Entry::Nothing => {}
                    Entry::Error => break,
                },
            }
            self.show(position)?;
        }
        Ok(())
    }

    /// Asks once for the whole range.
    pub(super) fn fill(&mut self) -> Result<(), Failure> {
        self.console.say("Fill with: ")?;
        let answer = self.next_command("")?;
        if let View::PSpace(_) = self.view {
            if let Some(value) = self.pspace_value(&answer)? {
                // As in pMARS, it is the running warrior's, whichever is shown.
                let warrior = self.game.current;
                self.positions().for_each(|index| self.game.set_pspace(warrior, index, value));
            }
            return Ok(());
        }
        let varies = answer.contains('=') || answer.contains("CURLINE");
        let mut entry = Entry::Nothing;
        for (index, position) in self.positions().enumerate() {
            if index == 0 || varies {
                entry = self.assemble(answer.trim(), position)?;
            }
            let Entry::Instruction(instruction) = entry else { break };
            self.store(position, instruction);
        }
        Ok(())
    }

    fn store(&mut self, position: u32, instruction: Instruction) {
        let address = self.address(position);
        self.game.set_cell(address, instruction);
        self.game.set_mark(address, self.marks_edits);
    }

    fn pspace_value(&mut self, text: &str) -> Result<Option<u32>, Failure> {
        let size = self.game.battle().settings.core_size;
        match self.evaluate(text)? {
            Ok(number) => return Ok(Some(number.rem_euclid(size.into()) as u32)),
            Err(EvalError::DivisionByZero) => self.console.insist("Division by zero\n")?,
            Err(_) => self.console.insist("Bad expression\n")?,
        }
        Ok(None)
    }

    /// Assembles a line for a position. Errors go to standard error.
    fn assemble(&mut self, text: &str, position: u32) -> Result<Entry, Failure> {
        if let Some(comment) = text.strip_prefix(';') {
            let comment = comment.to_ascii_lowercase();
            if let ["trace", rest @ ..] = &comment.split_whitespace().collect::<Vec<_>>()[..] {
                self.marks_edits = rest.first() != Some(&"off");
            }
            return Ok(Entry::Nothing);
        }
        let usual = self.game.battle().options(self.contestants.len(), 0);
        let options = Options { reading: Reading::Pmars, ..usual };
        let mut sources = Sources::default();
        let text = text.replace("CURLINE", &self.address(position).to_string());
        let file = sources.add(Source::new("(cdb)", text));
        let mut assembly = assemble_with(&sources, file, &options, Some(&mut self.registers));
        let Some(warrior) = assembly.warrior else {
            assembly.diagnostics.retain(|diagnostic| diagnostic.is_error());
            self.console.flush()?;
            terminal::diagnostics(&sources, &assembly.diagnostics);
            self.edit_failed = true;
            return Ok(Entry::Error);
        };
        self.edit_failed &= warrior.code.is_empty();
        Ok(warrior.code.first().copied().map_or(Entry::Nothing, Entry::Instruction))
    }
}
