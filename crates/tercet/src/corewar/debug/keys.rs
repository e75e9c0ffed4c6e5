//! What each key does.

use ratatui::crossterm::event::KeyCode::{self, Char};
use ratatui::crossterm::event::{KeyEvent, KeyModifiers};
use tercet_corewar::operations::stepping::Direction::{Backwards, Forwards};
use tercet_corewar::operations::stepping::{Goal, Point};
use tercet_source::excerpt;

use super::motion::SPEEDS;
use super::session::{Page, Question, Session};
use crate::terminal::counted;

pub const HELP: &[(&str, &str)] = &[
    ("s S, Right Left", "one instruction forwards, backwards"),
    ("n N", "to this warrior's next turn, its previous turn"),
    ("c C", "to the start of the next cycle, the previous cycle"),
    ("r R, Space", "run forwards, backwards; again to pause"),
    ("+ -", "run faster, slower"),
    ("g, Home End", "go to a cycle, the round's start, its end"),
    ("l", "go back to the last write to the cell in view"),
    ("] [", "the next round, the previous round"),
    ("Up Down", "move the cursor, or scroll; PgUp and PgDn go further"),
    ("a", "go to an address: 4000, +10, label or label-2"),
    ("Esc", "pause; else return to the overview and the process"),
    ("f F", "follow the next warrior, the previous one, or all"),
    ("b B", "breakpoint on or off: here, at an address or FIRST..LAST"),
    ("w W", "watchpoint on or off, likewise: stops after a write"),
    ("x m", "remove all of both; ignore or obey ;break and ;trace"),
    ("Tab, 1 to 5", "overview, core, source, processes, P-space"),
    ("q, Ctrl-C", "quit"),
    ("", ""),
    ("Core map", "A code  a written  reversed: a process  + the cursor"),
    ("Cells", "> next  * breakpoint  w watchpoint  ! ;break  t ;trace"),
];

const PAGES: [Page; 5] = [Page::Overview, Page::Core, Page::Source, Page::Processes, Page::PSpace];
const LONGEST_ANSWER: usize = 200;

/// What a key asks of the terminal.
#[derive(Debug, PartialEq, Eq)]
pub enum Request {
    Quit(u8),
    Suspend,
    Redraw,
}

impl Session {
    pub fn press(&mut self, key: KeyEvent) -> Option<Request> {
        let is_control = key.modifiers == KeyModifiers::CONTROL;
        let code = match key.code {
            Char('c') if is_control => return Some(Request::Quit(130)),
            Char('z') if is_control => return Some(Request::Suspend),
            Char('l') if is_control => return Some(Request::Redraw),
            Char('h') if is_control => KeyCode::Backspace,
            Char('j') if is_control => KeyCode::Enter,
            _ if is_control => return None,
            code => code,
        };
        // Esc and a quick key after it arrive as that key with Alt.
        if key.modifiers == KeyModifiers::ALT {
            self.press(KeyCode::Esc.into());
        }
        self.message.clear();
        match self.prompt.take() {
            Some((question, text)) => self.edit(question, text, code),
            None if code == Char('q') => return Some(Request::Quit(0)),
            None => self.command(code),
        }
        None
    }

    /// The keys that leave a run going.
    fn command(&mut self, code: KeyCode) {
        let page = PAGES.iter().position(|&page| page == self.page);
        match code {
            Char('?') if self.page == Page::Help => self.show(Page::Overview),
            Char('?') | KeyCode::F(1) => self.show(Page::Help),
            Char(digit @ '1'..='5') => self.show(PAGES[digit as usize - '1' as usize]),
            KeyCode::Tab => self.show(PAGES[page.map_or(0, |page| (page + 1) % PAGES.len())]),
            KeyCode::BackTab => {
                self.show(PAGES[page.map_or(0, |page| (page + PAGES.len() - 1) % PAGES.len())]);
            }
            Char('+' | '=') => self.speed = (self.speed + 1).min(SPEEDS.len()),
            Char('-') => self.speed = self.speed.saturating_sub(1),
            KeyCode::Up | Char('k') => self.shift(-1, 1),
            KeyCode::Down | Char('j') => self.shift(1, 1),
            KeyCode::PageUp => self.shift(-1, 10),
            KeyCode::PageDown => self.shift(1, 10),
            Char('f') => self.follow(1),
            Char('F') => self.follow(self.debugger.programs().len()),
            _ => self.pausing_command(code),
        }
    }

    fn pausing_command(&mut self, code: KeyCode) {
        let paused = self.debugger.pause().map(|motion| motion.direction);
        let here = self.focus();
        match code {
            Char(' ') | KeyCode::Esc if paused.is_some() => {}
            Char('r') if paused == Some(Forwards) => {}
            Char('R') if paused == Some(Backwards) => {}
            KeyCode::Esc if self.page != Page::Overview => self.show(Page::Overview),
            KeyCode::Esc => self.cursor = None,
            Char('g') => self.ask(Question::Cycle),
            Char('a') => self.ask(Question::Address),
            Char('B') => self.ask(Question::Points(Point::Break)),
            Char('W') => self.ask(Question::Points(Point::Watch)),
            Char('b') => self.toggle(Point::Break, &[here]),
            Char('w') => self.toggle(Point::Watch, &[here]),
            Char('x') => {
                self.debugger.stops.clear();
                self.message = "Removed all breakpoints and watchpoints".into();
            }
            Char('m') => {
                self.debugger.stops.ignores_marks ^= true;
                let verb = if self.debugger.stops.ignores_marks { "Ignoring" } else { "Obeying" };
                self.message = format!("{verb} ;break and ;trace");
            }
            Char('l') => self.go_to_writer(),
            Char(']') => self.next_round(),
            Char('[') => self.previous_round(),
            KeyCode::Home => self.start(Forwards, Goal::StepNumber(0)),
            KeyCode::End => self.start(Forwards, Goal::StepNumber(u64::MAX)),
            _ => self.step_command(code),
        }
    }

    /// The keys that bring the view back to the process.
    fn step_command(&mut self, code: KeyCode) {
        let (direction, goal) = match code {
            Char('s') | KeyCode::Right => (Forwards, Goal::Instruction),
            Char('S') | KeyCode::Left => (Backwards, Goal::Instruction),
            Char('n') => (Forwards, Goal::Turn(self.warrior())),
            Char('N') => (Backwards, Goal::Turn(self.warrior())),
            Char('c') => (Forwards, Goal::Cycle),
            Char('C') => (Backwards, Goal::Cycle),
            Char('r' | ' ') => (Forwards, Goal::Stop),
            Char('R') => (Backwards, Goal::Stop),
            _ => return,
        };
        self.cursor = None;
        match self.now().death(self.warrior()) {
            // A dead warrior's last turn may be far back.
            Some(death) if code == Char('N') => self.start(Forwards, Goal::StepNumber(death.step)),
            _ => self.start(direction, goal),
        }
    }

    fn show(&mut self, page: Page) {
        (self.page, self.scroll) = (page, 0);
    }

    /// Scrolls a list, or moves the cursor. On the large map, a long move is one row.
    fn shift(&mut self, sign: isize, distance: u32) {
        if matches!(self.page, Page::Processes | Page::PSpace | Page::Help) {
            self.scroll = self.scroll.saturating_add_signed(sign * distance as isize);
        } else {
            let cells =
                if self.page == Page::Core && distance > 1 { self.map_row } else { distance };
            self.cursor =
                Some(self.debugger.wrap(i64::from(self.focus()) + sign as i64 * i64::from(cells)));
        }
    }

    /// Moves round a ring of the warriors, with one more place for following them all.
    fn follow(&mut self, places: usize) {
        let all = self.debugger.programs().len();
        let place = (self.followed.unwrap_or(all) + places) % (all + 1);
        (self.followed, self.cursor, self.scroll) = ((place != all).then_some(place), None, 0);
        let whom = self.followed.map_or("whoever moves next".into(), |warrior| self.name(warrior));
        self.message = format!("Following {whom}");
    }

    fn ask(&mut self, question: Question) {
        self.prompt = Some((question, String::new()));
    }

    fn edit(&mut self, question: Question, mut text: String, code: KeyCode) {
        match code {
            KeyCode::Esc => return,
            KeyCode::Enter if text.trim().is_empty() => return,
            KeyCode::Enter => {
                if let Err(message) = self.answer(question, text.trim()) {
                    self.message = message;
                }
                return;
            }
            KeyCode::Backspace => _ = text.pop(),
            Char(c) if text.len() < LONGEST_ANSWER => text.push(c),
            _ => {}
        }
        self.prompt = Some((question, text));
    }

    fn answer(&mut self, question: Question, text: &str) -> Result<(), String> {
        match question {
            Question::Cycle => {
                let number: i64 =
                    text.parse().map_err(|_| format!("`{}` is not a cycle", excerpt(text)))?;
                let base = if text.starts_with(['+', '-']) { self.now().cycle() } else { 0 };
                self.start(
                    Forwards,
                    Goal::CycleNumber(u64::from(base).saturating_add_signed(number)),
                );
            }
            Question::Address => {
                let address = self.debugger.address(text, self.warrior(), self.focus());
                self.cursor = Some(address.map_err(|error| error.to_string())?);
            }
            Question::Points(point) => {
                let cells = self.debugger.cells(text, self.warrior(), self.focus());
                self.toggle(point, &cells.map_err(|error| error.to_string())?);
            }
        }
        Ok(())
    }

    fn toggle(&mut self, point: Point, cells: &[u32]) {
        let is_set = self.debugger.stops.toggle(point, cells);
        let verb = if is_set { "Set" } else { "Removed" };
        let noun = if point == Point::Watch { "watchpoint" } else { "breakpoint" };
        let points = counted(cells.len() as u64, noun);
        self.message = format!("{verb} {points} at {}", self.address(cells[0]));
    }
}
