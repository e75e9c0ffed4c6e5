//! Everything that the debugger shows, and what the user has chosen.

use tercet_corewar::operations::stepping::{Debugger, Moment, Point};

use super::motion::USUAL_SPEED;

/// What fills the screen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Page {
    Overview,
    Core,
    Source,
    Processes,
    PSpace,
    Help,
}

/// What the line that is being typed is for.
#[derive(Clone, Copy)]
pub enum Question {
    Cycle,
    Address,
    Points(Point),
}

pub struct Session {
    pub debugger: Debugger,
    /// An index into the speeds of a run.
    pub speed: usize,
    /// The cell in view, once the user has moved away from the process.
    pub cursor: Option<u32>,
    /// The warrior in view, if it is not whichever moves next.
    pub followed: Option<usize>,
    pub page: Page,
    /// The first row of a page that is a list. Drawing keeps it in range.
    pub scroll: usize,
    /// How many cells one row of the map held when it was last drawn.
    pub map_row: u32,
    pub prompt: Option<(Question, String)>,
    pub message: String,
    pub colour: bool,
}

impl Session {
    pub fn new(debugger: Debugger) -> Self {
        Self {
            debugger,
            speed: USUAL_SPEED,
            cursor: None,
            followed: None,
            page: Page::Overview,
            scroll: 0,
            map_row: 1,
            prompt: None,
            message: String::new(),
            colour: true,
        }
    }

    pub fn now(&self) -> &Moment {
        self.debugger.now()
    }

    /// The warrior in view. At the end of a round it is the one that moved last.
    pub fn warrior(&self) -> usize {
        let now = self.now();
        let last = now.last().filter(|_| now.is_over()).map(|act| act.warrior.into());
        self.followed.or(last).unwrap_or(now.machine().turn())
    }

    /// The cell in view: the cursor, or the warrior's next process, or where it died.
    pub fn focus(&self) -> u32 {
        let (now, warrior) = (self.now(), self.warrior());
        let process = now.machine().queue(warrior).front().copied();
        self.cursor.or(process).or(now.death(warrior).map(|act| act.address)).unwrap_or(0)
    }

    /// An address, as wide as the last one.
    pub fn address(&self, address: u32) -> String {
        let digits = (self.debugger.battle().settings.core_size - 1).max(1).ilog10() as usize + 1;
        format!("{address:0digits$}")
    }

    /// A warrior's letter and name.
    pub fn name(&self, warrior: usize) -> String {
        format!("{} ({})", self.debugger.programs()[warrior].name(), letter(warrior))
    }
}

/// What stands for a warrior where there is no room for its name, or no colour.
pub fn letter(warrior: usize) -> char {
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"[warrior].into()
}
