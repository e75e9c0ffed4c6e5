//! Follows one round, and remembers which line of which warrior did what to each cell.
//!
//! Blame goes to code, not to processes: a process that is caught in the other warrior's pit does the
//! other warrior's work. It also travels with copies. Here a paper dies far from where it was hit:
//!
//! ```text
//! cycle 40   the stone's line 7 puts a DAT on the paper's line 3     a hit, on that cell
//! cycle 44   the paper copies that cell to a new home                the copy keeps the hit
//! cycle 52   the paper's last process runs the copy                  killed by the stone's line 7
//! ```

use std::collections::VecDeque;

use tercet_mars::{Change, Event, Opcode, Placement, Stepper, Warrior};

use crate::Ancestor;

/// A write to a cell, as the warrior that it may harm sees it.
#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub cycle: u32,
    /// The instruction that wrote.
    pub by: Ancestor,
    /// What the cell held of the harmed warrior's code.
    pub target: Option<Ancestor>,
}

/// One warrior's view of a cell.
#[derive(Clone, Copy, Default)]
struct View {
    /// Whether it was loaded here, or has run its own code here. Its stray bombs are not live.
    is_live: bool,
    /// The other's write of the whole cell.
    bombed: Option<Hit>,
    /// The other's latest change to a number.
    altered: Option<Hit>,
    /// Its own write of something else over its live code.
    self_bombed: Option<Hit>,
}

impl View {
    fn damage(&self) -> Option<Hit> {
        self.bombed.or(self.altered)
    }
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// The loaded instruction that it is, or is a copy of.
    ancestor: Option<Ancestor>,
    views: [View; 2],
}

#[derive(Clone, Copy, Default)]
struct Process {
    /// The latest damage that it has run or read.
    misled_by: Option<Hit>,
    /// The latest of its warrior's own instructions that it has run.
    came_from: Option<Ancestor>,
}

/// Why a warrior's last process ended.
#[derive(Clone, Copy)]
pub(super) enum Death {
    /// It ran a cell that the other had written.
    Bombed(Hit),
    /// Damage sent it astray, to a cell that the other had not written.
    Misled(Hit),
    /// It ran a cell that it had overwritten itself.
    SelfBombed(Hit),
    /// It ran its own `DAT`, or divided by zero.
    OwnInstruction(Ancestor),
    /// It left its code after this instruction, if it ever ran one.
    RanOff(Option<Ancestor>),
}

impl Death {
    /// Whether the fatal cell, and the way to it, are the warrior's own work as far as can be seen.
    pub fn looks_self_inflicted(self) -> bool {
        !matches!(self, Self::Bombed(_) | Self::Misled(_))
    }

    /// Whether both deaths are self-inflicted in one way, by one instruction.
    pub fn is_same_mistake(self, other: Self) -> bool {
        match (self, other) {
            (Self::SelfBombed(one), Self::SelfBombed(other)) => one.by == other.by,
            (Self::OwnInstruction(one), Self::OwnInstruction(other)) => one == other,
            (Self::RanOff(one), Self::RanOff(other)) => one == other,
            _ => false,
        }
    }
}

/// Turns that a warrior spent on the other's instructions.
#[derive(Clone, Copy)]
pub(super) struct Detour {
    /// Of the first such turn.
    pub cycle: u32,
    /// The other's instruction that is to blame for the first.
    pub by: Ancestor,
    pub turns: u32,
}

/// What happened to one warrior in one round.
#[derive(Clone, Copy, Default)]
pub(super) struct Fate {
    /// With its cycle.
    pub death: Option<(Death, u32)>,
    /// The earliest hit on its code that it later ran or read.
    pub first_hit: Option<Hit>,
    /// The latest write of the other's that it ran or read, in any cell.
    pub last_met: Option<Hit>,
    /// On `SPL`s that the other had dropped.
    pub stunned: Option<Detour>,
    /// On any other code of the other's.
    pub captured: Option<Detour>,
}

/// The watcher of a round of one or two warriors.
pub(super) struct Blame {
    cells: Vec<Cell>,
    /// In step with the stepper's queues.
    processes: [VecDeque<Process>; 2],
    pub fates: [Fate; 2],
}

impl Blame {
    /// Before the first step.
    pub fn new(stepper: &Stepper, warriors: &[&Warrior], placement: &Placement) -> Self {
        let mut cells = vec![Cell::default(); stepper.core().len()];
        for (warrior, loaded) in warriors.iter().enumerate() {
            for (index, address) in (0..=u16::MAX).zip(placement.cells(warrior, loaded.code.len()))
            {
                let cell = &mut cells[address as usize];
                cell.ancestor = Some(Ancestor { warrior: warrior as u8, index });
                cell.views[warrior].is_live = true;
            }
        }
        let processes = [(); 2].map(|()| VecDeque::from([Process::default()]));
        Self { cells, processes, fates: Default::default() }
    }

    /// Executes one instruction, unless the round is over.
    pub fn step(&mut self, stepper: &mut Stepper) {
        let Some(address) = stepper.next_address() else { return };
        let warrior = stepper.turn();
        let cycle = stepper.cycle() + 1;
        let mut process = self.processes[warrior].pop_front().unwrap_or_default();
        // The instruction may overwrite its own cell.
        let ancestor = self.cells[address as usize].ancestor;
        let view = self.cells[address as usize].views[warrior];
        let own = ancestor.filter(|ancestor| usize::from(ancestor.warrior) == warrior);

        let opcode = stepper.core()[address as usize].opcode;
        self.note_detour(warrior, cycle, opcode, view, ancestor);
        self.feel(warrior, view, &mut process);
        if own.is_some() && view.bombed.is_none() {
            self.cells[address as usize].views[warrior].is_live = true;
            process.came_from = own;
        }

        let mut successors = 1;
        stepper.step(&mut |_, event| match event {
            Event::Read(address) => {
                let view = self.cells[address as usize].views[warrior];
                if view.is_live {
                    self.feel(warrior, view, &mut process);
                } else if let Some(hit) = view.damage() {
                    self.fates[warrior].last_met = Some(hit);
                }
            }
            Event::Write(address, _, change) => {
                if let Some(by) = ancestor {
                    self.write(address, change, by, cycle);
                }
            }
            Event::Spawn(_) => successors += 1,
            Event::ProcessDeath(_) => successors -= 1,
            Event::WarriorDeath => {
                self.fates[warrior].death = Some((death(view, own, process), cycle));
            }
            Event::Execute(_) => {}
        });
        for _ in 0..successors {
            self.processes[warrior].push_back(process);
        }
    }

    /// A process has run or read a cell.
    fn feel(&mut self, warrior: usize, view: View, process: &mut Process) {
        let Some(hit) = view.damage() else { return };
        self.fates[warrior].last_met = Some(hit);
        // A changed number in a cell that never held its code, such as an empty one, misleads nobody.
        if view.bombed.is_some() || hit.target.is_some() {
            process.misled_by = Some(hit);
        }
        let first = &mut self.fates[warrior].first_hit;
        if hit.target.is_some() && first.is_none_or(|first| hit.cycle < first.cycle) {
            *first = Some(hit);
        }
    }

    fn note_detour(
        &mut self,
        warrior: usize,
        cycle: u32,
        opcode: Opcode,
        view: View,
        ancestor: Option<Ancestor>,
    ) {
        let foreign = ancestor.filter(|ancestor| usize::from(ancestor.warrior) != warrior);
        let fate = &mut self.fates[warrior];
        let (detour, by) = match (opcode, view.bombed, foreign) {
            (Opcode::Dat, ..) => return,
            (Opcode::Spl, Some(hit), _) => (&mut fate.stunned, hit.by),
            (_, _, Some(instruction)) => (&mut fate.captured, instruction),
            _ => return,
        };
        detour.get_or_insert(Detour { cycle, by, turns: 0 }).turns += 1;
    }

    fn write(&mut self, address: u32, change: Change, by: Ancestor, cycle: u32) {
        let author = usize::from(by.warrior);
        let other = 1 - author;
        let before = self.cells[address as usize];
        // A cell that is hit again still stands for the line that it held before the first hit.
        let code_of = |warrior: usize| match before.views[warrior].bombed {
            Some(earlier) => earlier.target,
            None => before.ancestor.filter(|held| usize::from(held.warrior) == warrior),
        };
        let hit = Hit { cycle, by, target: code_of(other) };
        let Change::Copy { from } = change else {
            self.cells[address as usize].views[other].altered = Some(hit);
            return;
        };

        let source = self.cells[from as usize];
        let is_live = before.views[author].is_live;
        let self_bombed = match before.views[author].self_bombed {
            _ if !is_live => None,
            earlier if source.ancestor == before.ancestor => earlier,
            Some(earlier) => Some(Hit { cycle, by, target: earlier.target }),
            None => Some(Hit { cycle, by, target: code_of(author) }),
        };
        let cell = &mut self.cells[address as usize];
        cell.ancestor = source.ancestor;
        cell.views[author] = View { is_live, self_bombed, ..source.views[author] };
        cell.views[other].bombed = Some(hit);
        cell.views[other].altered = None;
    }
}

/// `view` is of the fatal cell, and `own` is the warrior's instruction in it, if it holds one.
fn death(view: View, own: Option<Ancestor>, process: Process) -> Death {
    if let Some(hit) = view.bombed {
        Death::Bombed(hit)
    } else if let Some(hit) = process.misled_by {
        Death::Misled(hit)
    } else if let Some(hit) = view.self_bombed {
        Death::SelfBombed(hit)
    } else if let Some(instruction) = own {
        Death::OwnInstruction(instruction)
    } else {
        Death::RanOff(process.came_from)
    }
}
