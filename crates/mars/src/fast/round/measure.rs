//! Turns a player's marks and counts into its [`Measurement`].

use super::Round;
use crate::Measurement;
use crate::fast::layout::{Number, Parts};
use crate::fast::marks::{Mark, Marks};
use crate::fast::runner::Player;

impl<N: Number> Round<N> {
    /// Measures those who live at the end of a round.
    pub(in crate::fast) fn measure_survivors(&mut self) {
        for index in 0..self.players.len() {
            self.measure(self.players[index]);
        }
    }

    /// Works out what a player did, if the round is measured, and clears its marks.
    #[inline(always)]
    pub(super) fn measure(&mut self, player: Player) {
        if self.layout.measures() {
            self.count_marks(player);
        }
    }

    /// The mark of its first turn was taken back. So the marked cells are those that were queued
    /// and then executed, which lack only the start to be all that were executed, and only the
    /// present queue to be all that were queued.
    fn count_marks(&mut self, player: Player) {
        let size = self.core_size;
        let Player { warrior, seat, processes, ended } = player;
        let record = &self.records[warrior];
        let Parts { marks, seats, .. } = self.layout.parts::<N>(&mut self.memory);
        let mut marks = Marks { bytes: marks, core_size: size };
        let mut measurement = Measurement {
            death_cycle: (processes == 0).then_some(record.turns),
            spawned: processes as u32 + ended - 1,
            written: marks.take_count(seat, Mark::Written),
            ..Measurement::default()
        };
        if record.turns > 0 {
            let lacks_start = !marks.is_executed(seat, record.start);
            let offset = self.layout.seat_offset::<N>(seat) - self.layout.seat_offset::<N>(0);
            let queue = self.layout.next_queue::<N>(&mut &mut seats[offset..]);
            let waiting =
                queue[record.front..][..processes].iter().map(|address| wrap(address.get(), size));
            let only_queued = marks.add_executions(seat, waiting);
            measurement.queued = marks.take_count(seat, Mark::Executed);
            measurement.executed = measurement.queued - only_queued + u32::from(lacks_start);
        }
        self.measurements[warrior] = measurement;
    }
}

/// The address of a process, which may be on a guard cell, as one in a core of `size` cells.
#[inline]
fn wrap(address: usize, size: usize) -> usize {
    if address < size { address } else { address % size }
}
