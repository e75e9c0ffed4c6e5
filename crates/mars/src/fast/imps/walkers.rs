//! The processes of a player in a core of imps, each of which moves on by one cell at its turn.

use crate::fast::addresses::add;
use crate::fast::marks::{Mark, Marks};

pub(in crate::fast) struct Walker {
    pub seat: usize,
    /// The turns that it has left.
    pub turns: usize,
    /// The addresses of its processes, as a ring.
    pub processes: Vec<u16>,
    /// The index of the process that moves next.
    next: usize,
    core_size: usize,
}

impl Walker {
    /// The first of the processes moves first. They may be on guard cells.
    pub(in crate::fast) fn new(
        seat: usize,
        turns: usize,
        mut processes: Vec<u16>,
        core_size: usize,
    ) -> Self {
        for process in &mut processes {
            *process = (*process).min(process.wrapping_sub(core_size as u16));
        }
        Self { seat, turns, processes, next: 0, core_size }
    }

    /// Takes a turn for each element of `path`, and puts there the address that is executed.
    pub(super) fn walk(&mut self, path: &mut [u16]) {
        let last_address = (self.core_size - 1) as u16;
        self.turns -= path.len();
        let mut rest = path;
        while !rest.is_empty() {
            let waiting = &mut self.processes[self.next..];
            let (now, later) = rest.split_at_mut(waiting.len().min(rest.len()));
            for (executed, process) in now.iter_mut().zip(waiting) {
                *executed = *process;
                *process = if *process == last_address { 0 } else { *process + 1 };
            }
            self.next += now.len();
            if self.next == self.processes.len() {
                self.next = 0;
            }
            rest = later;
        }
    }

    /// Marks the cell at `distance` ahead of each one that it has yet to execute.
    pub(super) fn mark_path(&self, marks: &mut Marks, mark: Mark, distance: usize) {
        let laps = self.turns / self.processes.len();
        let extra_turns = self.turns % self.processes.len();
        let (moved, waiting) = self.processes.split_at(self.next);
        // Many processes share a cell, and the first of them goes farthest.
        let mut is_taken = vec![false; self.core_size];
        for (place, &process) in waiting.iter().chain(moved).enumerate() {
            let address = usize::from(process);
            if !is_taken[address] {
                is_taken[address] = true;
                let turns = laps + usize::from(place < extra_turns);
                marks.add_stretch(self.seat, mark, add(address, distance, self.core_size), turns);
            }
        }
    }
}
