//! Reads one command and carries it out.

use super::chain::Chain;
use super::console::Volume;
use super::view::View;
use super::{Resume, Session};
use crate::failure::Failure;

/// It has as many pages as pMARS's, since a script must answer each pause.
const HELP: &str = include_str!("help.txt");
const CLEAR_SCREEN: &[u8] = b"\x1b[;H\x1b[2J";

impl Session<'_> {
    /// Returns how the battle resumes, if it does.
    pub(super) fn obey(&mut self, command: &str) -> Result<Option<Resume>, Failure> {
        let text = command.trim_start();
        let (volume, text) = match text.split_at_checked(1) {
            Some(("@", rest)) => (Volume::LogOnly, rest.trim_start()),
            Some(("&", rest)) => (Volume::Mute, rest.trim_start()),
            _ => (Volume::Loud, text),
        };
        self.console.volume = volume;
        let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (verb, argument) =
            (text[..letters.min(3)].to_ascii_lowercase(), text[letters..].trim());
        let is_valid = self.read_range(argument)?;
        let (start, stop) = self.range;

        match verb.as_str() {
            "s" | "st" | "ste" => return Ok(self.resume_at(argument, Resume::After(0))),
            "g" | "go" => return Ok(self.resume_at(argument, Resume::ToMark)),
            "c" | "co" | "con" => {
                self.console.say("Exiting cdb to finish simulation\n")?;
                return Ok(self.resume_at(argument, Resume::ToEnd));
            }
            "th" | "thr" => {
                let turns = self.game.processes(self.game.current) * self.contestants.len();
                return Ok(self.resume_at(argument, Resume::After(turns as i64 - 1)));
            }
            "sk" | "ski" if start == stop => return Ok(Some(Resume::After(start))),
            "sk" | "ski" => self.console.insist("Usage: skip [count]\n")?,
            "ex" | "exe" | "x" | "xe" | "xec" => match self.jump(true) {
                true => return Ok(Some(Resume::After(0))),
                false => self.console.insist("Usage: execute [address]\n")?,
            },
            "q" | "qu" | "qui" => return Ok(Some(Resume::Quit)),

            "" | "l" | "li" | "lis" if is_valid => self.list()?,
            "" | "l" | "li" | "lis" if argument.bytes().take(2).any(|byte| byte == b'!') => {}
            "t" | "tr" | "tra" if is_valid => self.mark(true),
            "u" | "un" | "unt" if is_valid => self.mark(false),
            "if" if is_valid => self.chain.skips = start == 0,
            "ca" | "cal" if is_valid => self.console.say(&match argument.contains(',') {
                true => format!("{start},{stop}\n"),
                false => format!("{start}\n"),
            })?,
            "" | "l" | "li" | "lis" | "t" | "tr" | "tra" | "u" | "un" | "unt" | "if" | "ca"
            | "cal" => self.console.insist(&format!("Bad argument \"{argument}\"\n"))?,

            "se" | "sea" => self.search(argument)?,
            "e" | "ed" | "edi" => self.edit()?,
            "f" | "fi" | "fil" => self.fill()?,
            "mo" | "mov" if begins(argument, "on") => self.game.marks_move = true,
            "mo" | "mov" if begins(argument, "of") => self.game.marks_move = false,
            "mo" | "mov" => self.console.insist("Usage: moveable on|off\n")?,
            "pq" | "pqu" => self.switch_view(argument, View::Processes)?,
            "ps" | "psp" => self.switch_view(argument, View::PSpace)?,
            "wq" | "wqu" => self.switch_view(argument, |_| View::Warriors)?,
            "r" | "re" | "reg" => self.show_registers()?,
            "p" | "pr" | "pro" => self.progress()?,
            "ec" | "ech" => self.console.say(&format!("{argument}\n"))?,
            "m" | "ma" | "mac" => self.call_macro(argument)?,
            "rem" => {}
            "res" => self.chain = Chain::default(),
            "w" | "wr" | "wri" => self.console.switch_log(argument)?,
            "h" | "he" | "hel" => self.page_text(HELP)?,
            "cl" | "cle" | "cls" => self.console.write(CLEAR_SCREEN, volume)?,
            _ => self.console.insist(&format!("Unknown command \"{command}\"\n"))?,
        }
        Ok(None)
    }

    /// Takes the range from an argument, whatever the command. Returns whether it is a valid one.
    fn read_range(&mut self, argument: &str) -> Result<bool, Failure> {
        let (first, second) = argument.split_once(',').unwrap_or((argument, ""));
        let mut ends = [None; 2];
        for (end, text) in ends.iter_mut().zip([first, second.trim_start()]) {
            if !text.is_empty() {
                *end = self.value(text)?;
                if end.is_none() {
                    return Ok(false);
                }
            }
        }
        let cursor = i64::from(self.cursor);
        self.range = match ends {
            [None, None] => self.range,
            [Some(only), None] if !argument.contains(',') => (only, only),
            [start, stop] => (start.unwrap_or(cursor), stop.unwrap_or(cursor)),
        };
        Ok(true)
    }

    /// Resumes, at the range's address if there is an argument.
    fn resume_at(&mut self, argument: &str, resume: Resume) -> Option<Resume> {
        if !argument.is_empty() {
            self.jump(false);
        }
        Some(resume)
    }

    /// Moves the running process if the range is one position. Returns whether it is.
    fn jump(&mut self, alone: bool) -> bool {
        let target = self.fold(self.range.0);
        self.range.0 = target.into();
        let is_single = target == self.fold(self.range.1);
        if is_single {
            self.game.jump(target % self.game.battle().settings.core_size, alone);
        }
        is_single
    }

    fn mark(&mut self, mark: bool) {
        for position in self.positions() {
            self.game.set_mark(self.address(position), mark);
        }
    }

    /// Turns to the view of the warrior that the argument numbers from 1, or back to the core.
    fn switch_view(&mut self, argument: &str, view: fn(usize) -> View) -> Result<(), Failure> {
        let ((start, stop), current) = (self.range, self.game.current);
        let is_named = !argument.is_empty()
            && start == stop
            && (1..=self.contestants.len() as i64).contains(&start);
        (self.view, self.cursor) = match view(if is_named { start as usize - 1 } else { current }) {
            _ if begins(argument, "of") => (View::Core, self.address(self.cursor)),
            View::Warriors => (View::Warriors, current as u32),
            view => (view, 0),
        };
        self.show(self.cursor)
    }
}

fn begins(text: &str, letters: &str) -> bool {
    text.get(..letters.len()).is_some_and(|start| start.eq_ignore_ascii_case(letters))
}
