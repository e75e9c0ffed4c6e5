//! Measures the rest of a crowded round whose core holds nothing but imps.
//!
//! Such a round is a certain tie, but its measurements go on changing. An *imp* is here any `MOV.I`
//! that copies itself or a direct operand. None of them jumps, so all that the processes will
//! execute is known (`walkers`). Only what they write has to be played for, on a copy of the core
//! and with no queues and no dispatch (`core`).
//!
//! Take a player with processes at 10 and 50, and five turns left. It will execute 10, 50, 11, 51
//! and 12. If every cell is `MOV.I #0, }7`, it will also increment 17, 57, 18, 58 and 19. Where the
//! copies land depends on what everybody has done before.

mod core;
mod walkers;

pub(super) use core::Form;
pub(super) use walkers::Walker;

use super::addresses::lap;
use super::marks::{Mark, Marks};
use super::wraps::NARROW;
use crate::Settings;
use core::{BATCH, Core, MOST_PLAYERS, Row};

/// A runner is as fast with fewer players, whose steps wait for each other anyway.
const FEWEST_PLAYERS: usize = 5;

/// The cells that tell how far imps have spread.
const SAMPLES: usize = 16;
/// The cycles of a wait, and how many more for each of those cells that is no imp. Every look ends
/// a run, and so costs a move of all the queues.
const SHORTEST_WAIT: u64 = 1500;
const FURTHER_WAIT: u64 = 3000;

/// Whether the rest of a round can be measured here, and is long enough to pay for copying its core.
pub(super) fn is_worth_a_look(settings: &Settings, players: usize, steps_left: u64) -> bool {
    let size = settings.core_size as usize;
    let fits = size < NARROW && !settings.has_limits();
    let is_crowded = (FEWEST_PLAYERS..=MOST_PLAYERS).contains(&players);
    fits && is_crowded && steps_left >= NARROW.max(8 * size) as u64
}

/// What is kept from round to round, for one size of core.
#[derive(Default)]
pub(super) struct Imps {
    /// Where something else than an imp was last seen. It is usually still there.
    other: usize,
    /// Made when it is first needed.
    core: Option<Core>,
}

impl Imps {
    /// The cycles to play before looking again, which are few when most cells are imps. Returns
    /// `None` if all are.
    pub(super) fn cycles_to_wait(
        &mut self,
        size: usize,
        is_imp: impl Fn(usize) -> bool,
    ) -> Option<u64> {
        self.other = lap(self.other, size).find(|&address| !is_imp(address))?;
        let others = (0..SAMPLES).filter(|sample| !is_imp(sample * size / SAMPLES)).count();
        Some(SHORTEST_WAIT + FURTHER_WAIT * others as u64)
    }

    /// Adds the marks of all the turns that the walkers have left, and moves them to where they end.
    ///
    /// The walkers are in the order of their turns, and `cells` has each cell's form and fields.
    pub(super) fn finish(
        &mut self,
        cells: impl Iterator<Item = (Form, [u16; 2])>,
        walkers: &mut [Walker],
        marks: &mut Marks,
    ) {
        for walker in &*walkers {
            walker.mark_path(marks, Mark::Executed, 0);
        }

        let core = self.core.get_or_insert_with(|| Core::new(marks.core_size));
        core.load(cells);
        let mut rows: Vec<Row> = vec![[0; BATCH]; walkers.len()];
        let mut has_marked_pointers = false;
        loop {
            // In the last cycle, only the first few may have a turn.
            let movers = walkers.iter().take_while(|walker| walker.turns > 0).count();
            let Some(last) = walkers[..movers].last() else { break };
            let cycles = last.turns.min(BATCH);

            core.look_for_likeness();
            if !has_marked_pointers && let Some(distance) = core.fixed_pointer() {
                for walker in &*walkers {
                    walker.mark_path(marks, Mark::Written, distance);
                }
                has_marked_pointers = true;
            }
            for (walker, row) in walkers[..movers].iter_mut().zip(&mut rows) {
                walker.walk(&mut row[..cycles]);
            }
            core.play(&rows[..movers], cycles);
        }

        for (index, walker) in walkers.iter().enumerate() {
            marks.add_where(walker.seat, Mark::Written, core.written_by(index));
        }
    }
}
