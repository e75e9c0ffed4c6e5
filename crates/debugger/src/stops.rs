//! The reasons for a run to stop.

use std::collections::{BTreeMap, BTreeSet};

use tercet_mars::Event;
use tercet_redcode::Mark;

use crate::{Ancestor, Moment, Program, Timeline};

/// Why a run stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// This cell is about to be executed.
    Breakpoint(u32),
    /// This cell has just been written.
    Watchpoint(u32),
    /// This cell, which a comment marks, is about to be executed.
    Mark(Mark, u32),
    /// A warrior, and the cell that ended it.
    Death(usize, u32),
}

/// What the user can set on a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    /// Stops before the cell is executed.
    Break,
    /// Stops after the cell is written.
    Watch,
}

/// The user's points, and the warriors' own marks.
#[derive(Default)]
pub struct Stops {
    /// Whether `;break` and `;trace` are passed over.
    pub ignores_marks: bool,
    /// Whether a run goes on after a warrior's death.
    pub ignores_deaths: bool,
    breakpoints: BTreeSet<u32>,
    watchpoints: BTreeSet<u32>,
    /// Instructions that are breakpoints wherever `MOV.I` takes them.
    pub(crate) instructions: BTreeSet<Ancestor>,
    /// The marks of `;debug static` warriors, by address.
    fixed: BTreeMap<u32, Mark>,
    /// The marks of the others, by warrior and instruction. They go where `MOV.I` takes it.
    moving: Vec<Vec<Option<Mark>>>,
}

impl Stops {
    /// Whether a cell has this point.
    pub fn has(&self, point: Point, cell: u32) -> bool {
        match point {
            Point::Break => self.breakpoints.contains(&cell),
            Point::Watch => self.watchpoints.contains(&cell),
        }
    }

    /// Sets a point on every cell, or removes them if every cell has one. Returns whether it set them.
    pub fn toggle(&mut self, point: Point, cells: &[u32]) -> bool {
        let sets = !cells.iter().all(|&cell| self.has(point, cell));
        let points = match point {
            Point::Break => &mut self.breakpoints,
            Point::Watch => &mut self.watchpoints,
        };
        for &cell in cells {
            if sets {
                points.insert(cell);
            } else {
                points.remove(&cell);
            }
        }
        sets
    }

    /// Removes all breakpoints and watchpoints.
    pub fn clear(&mut self) {
        self.breakpoints.clear();
        self.watchpoints.clear();
        self.instructions.clear();
    }

    /// Puts the marks where this round has the warriors.
    pub(crate) fn load_marks(&mut self, programs: &[Program], timeline: &Timeline) {
        self.fixed.clear();
        self.moving.clear();
        for (warrior, program) in programs.iter().enumerate() {
            let marks = program.origins.iter().map(|origin| origin.mark);
            if program.is_static {
                let placed = timeline.placement().cells(warrior, marks.len()).zip(marks);
                self.fixed.extend(placed.filter_map(|(address, mark)| Some((address, mark?))));
                self.moving.push(Vec::new());
            } else {
                self.moving.push(marks.collect());
            }
        }
    }

    /// The comment that marks a cell at this moment.
    pub fn mark(&self, moment: &Moment, address: u32) -> Option<Mark> {
        if self.ignores_marks {
            return None;
        }
        if let Some(&mark) = self.fixed.get(&address) {
            return Some(mark);
        }
        let ancestor = moment.history(address).ancestor?;
        *self.moving[usize::from(ancestor.warrior)].get(usize::from(ancestor.index))?
    }

    /// Why a run stops at this moment, from whichever side it comes.
    pub(crate) fn at(&self, moment: &Moment) -> Option<Stop> {
        for &event in moment.events() {
            match event {
                Event::Write(cell, ..) if self.has(Point::Watch, cell) => {
                    return Some(Stop::Watchpoint(cell));
                }
                Event::WarriorDeath if !self.ignores_deaths => {
                    return moment.last().map(|act| Stop::Death(act.warrior.into(), act.address));
                }
                _ => {}
            }
        }
        let next = moment.next_address()?;
        let ancestor = moment.history(next).ancestor;
        let is_on_its_line = ancestor.is_some_and(|ancestor| self.instructions.contains(&ancestor));
        if is_on_its_line || self.has(Point::Break, next) {
            return Some(Stop::Breakpoint(next));
        }
        self.mark(moment, next).map(|mark| Stop::Mark(mark, next))
    }
}
