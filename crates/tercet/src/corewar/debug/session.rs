//! Everything that the debugger shows, and what the user has chosen.

use std::ops::RangeInclusive;

use tercet_arena::{Battle, Moment, Timeline};
use tercet_source::excerpt;

use super::motion::{Motion, USUAL_SPEED};
use super::program::Program;
use super::stops::Stops;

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
    Breakpoints,
    Watchpoints,
}

pub struct Session {
    pub battle: Battle,
    pub programs: Vec<Program>,
    pub timeline: Timeline,
    pub stops: Stops,
    pub motion: Option<Motion>,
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
    pub fn new(battle: Battle, programs: Vec<Program>, timeline: Timeline) -> Self {
        let mut stops = Stops::default();
        stops.load_marks(&programs, &timeline);
        Self {
            battle,
            programs,
            timeline,
            stops,
            motion: None,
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
        self.timeline.now()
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

    pub fn wrap(&self, address: i64) -> u32 {
        address.rem_euclid(self.battle.settings.core_size.into()) as u32
    }

    /// An address, as wide as the last one.
    pub fn address(&self, address: u32) -> String {
        let digits = (self.battle.settings.core_size - 1).max(1).ilog10() as usize + 1;
        format!("{address:0digits$}")
    }

    /// A warrior's letter and name.
    pub fn name(&self, warrior: usize) -> String {
        format!("{} ({})", self.programs[warrior].name(), letter(warrior))
    }

    /// Reads `FIRST..LAST`, or one address. The end may be past the core's, to be wrapped.
    pub fn parse_range(&self, text: &str) -> Result<RangeInclusive<i64>, String> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let (first, last) = (self.parse_address(first)?, self.parse_address(last)?);
        let (first, last) = (i64::from(first), i64::from(last));
        Ok(first..=first + i64::from(self.wrap(last - first)))
    }

    /// Reads a number, a label, or an offset from a label or from the cell in view.
    pub fn parse_address(&self, text: &str) -> Result<u32, String> {
        let text = text.replace(' ', "");
        let (base, offset) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
        let base = match base {
            "" => Some(self.focus().into()),
            _ => base.parse().ok().or_else(|| self.label(base)),
        };
        let offset = if offset.is_empty() { Some(0) } else { offset.parse::<i64>().ok() };
        let sum = base.zip(offset).and_then(|(base, offset)| base.checked_add(offset));
        sum.map(|address| self.wrap(address))
            .ok_or_else(|| format!("`{}` is not an address or a label", excerpt(&text)))
    }

    /// Where a label was loaded. The warrior in view is asked first.
    fn label(&self, name: &str) -> Option<i64> {
        std::iter::once(self.warrior()).chain(0..self.programs.len()).find_map(|warrior| {
            let (_, offset) = self.programs[warrior].labels.iter().find(|label| label.0 == name)?;
            Some(i64::from(self.timeline.position(warrior)) + offset)
        })
    }
}

/// What stands for a warrior where there is no room for its name, or no colour.
pub fn letter(warrior: usize) -> char {
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"[warrior].into()
}
