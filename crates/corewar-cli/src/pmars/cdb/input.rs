//! The stream of commands, which also answers the questions that commands ask.

use super::Session;
use super::chain::{Chain, Link};
use super::console::{Volume, joined_line};
use crate::failure::Failure;

/// How many lines are shown between two pauses.
pub const PAGE_LINES: usize = 23;

impl Session<'_> {
    /// The next command of the chain. If that is over, prompts for a line.
    pub(super) fn next_command(&mut self, prompt: &str) -> Result<String, Failure> {
        self.console.flush_for_user()?;
        loop {
            if self.console.take_interrupt() {
                self.chain = Chain::default();
            }
            match self.chain.next() {
                Link::Command(command) => return Ok(command),
                Link::Passed => {}
                Link::Count(count) => match self.value(&count)? {
                    Some(passes) => self.chain.repeat(passes),
                    None => {
                        self.chain = Chain::default();
                        self.console.insist("Bad repeat count expression\n")?;
                    }
                },
                Link::End => self.read_chain(prompt)?,
            }
        }
    }

    fn read_chain(&mut self, prompt: &str) -> Result<(), Failure> {
        self.console.insist(prompt)?;
        let line = joined_line(|| {
            let line = self.console.read_line()?;
            Ok(line.inspect(|line| self.console.record(line.as_bytes())))
        })?;
        let line = match line {
            Some(line) if line.is_empty() => self.last_line.clone(),
            Some(line) => line,
            None => {
                self.console.insist("EOF reading command input\n")?;
                "con".to_owned()
            }
        };
        self.chain.load(&line);
        if !line.starts_with(char::is_whitespace) {
            self.last_line = line;
        }
        Ok(())
    }

    /// Shows `count` lines. `pauses` says before which of them, counted from 0, to ask for more.
    pub(super) fn page(
        &mut self,
        count: usize,
        pauses: impl Fn(usize) -> bool,
        line: impl Fn(&Self, usize) -> String,
    ) -> Result<(), Failure> {
        let mut asks = self.console.volume == Volume::Loud;
        for index in 0..count {
            if asks && pauses(index) {
                let answer = self.next_command(" RET for more, q to quit, a for all ")?;
                match answer.trim_start().chars().next() {
                    Some('q' | 'Q') => return self.console.say("\n"),
                    Some('a' | 'A') => asks = false,
                    _ => {}
                }
            }
            let line = line(self, index);
            self.console.say(&line)?;
        }
        Ok(())
    }

    /// Shows lines of text, whose first page is one line shorter than a listing's.
    pub(super) fn page_text(&mut self, text: &str) -> Result<(), Failure> {
        let lines: Vec<_> = text.split_inclusive('\n').collect();
        let pauses = |index: usize| (index + 1).is_multiple_of(PAGE_LINES);
        self.page(lines.len(), pauses, |_, index| lines[index].to_owned())
    }
}
