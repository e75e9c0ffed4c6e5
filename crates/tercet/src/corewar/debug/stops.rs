//! The reasons for a run to stop.

use std::collections::{BTreeMap, BTreeSet};

use tercet_arena::{Moment, Timeline};
use tercet_mars::Event;
use tercet_redcode::Mark;

use super::program::Program;

#[derive(Clone, Copy)]
pub enum Stop {
    Breakpoint(u32),
    Watchpoint(u32),
    Mark(Mark, u32),
    /// A warrior, and the cell that ended it.
    Death(usize, u32),
    /// The place that was asked for.
    Arrived,
}

#[derive(Default)]
pub struct Stops {
    pub breakpoints: BTreeSet<u32>,
    pub watchpoints: BTreeSet<u32>,
    pub ignores_marks: bool,
    /// The marks of `;debug static` warriors, by address.
    fixed: BTreeMap<u32, Mark>,
    /// The marks of the others, by warrior and instruction. They go where `MOV.I` takes it.
    moving: Vec<Vec<Option<Mark>>>,
}

impl Stops {
    /// Puts the marks where this round has the warriors.
    pub fn load_marks(&mut self, programs: &[Program], timeline: &Timeline) {
        self.fixed.clear();
        self.moving.clear();
        for (warrior, program) in programs.iter().enumerate() {
            let marks = program.origins.iter().map(|origin| origin.mark);
            if program.is_static {
                let placed = (timeline.position(warrior)..).zip(marks);
                self.fixed.extend(placed.filter_map(|(address, mark)| Some((address, mark?))));
                self.moving.push(Vec::new());
            } else {
                self.moving.push(marks.collect());
            }
        }
    }

    pub fn mark(&self, moment: &Moment, address: u32) -> Option<Mark> {
        let moving = || {
            let ancestor = moment.history(address).ancestor?;
            *self.moving[usize::from(ancestor.warrior)].get(usize::from(ancestor.index))?
        };
        self.fixed.get(&address).copied().or_else(moving).filter(|_| !self.ignores_marks)
    }

    /// Why a run stops at this moment, from whichever side it comes.
    pub fn at(&self, moment: &Moment) -> Option<Stop> {
        let past = moment.events().iter().find_map(|event| match *event {
            Event::Write(cell, ..) if self.watchpoints.contains(&cell) => {
                Some(Stop::Watchpoint(cell))
            }
            Event::WarriorDeath => {
                moment.last().map(|act| Stop::Death(act.warrior.into(), act.address))
            }
            _ => None,
        });
        past.or_else(|| {
            let next = moment.next_address()?;
            let breakpoint = self.breakpoints.contains(&next).then_some(Stop::Breakpoint(next));
            breakpoint.or_else(|| self.mark(moment, next).map(|mark| Stop::Mark(mark, next)))
        })
    }
}
