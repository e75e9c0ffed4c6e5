//! Cuts a round into runs.
//!
//! A [`Runner`] only plays whole cycles, of two players or more. Two cells outside the core make
//! everything else out of those:
//!
//! - A player lets a turn pass with an extra process at the front of its queue, on the *pass cell*,
//!   which is a `DAT`. So a run can start in the middle of a cycle, or stop there.
//! - A lone warrior has a partner on the *idle cell*, which is a `JMP 0`.

use std::ops::Range;

use bytemuck::cast_slice_mut;

use super::Round;
use crate::PSpace;
use crate::fast::layout::{EXTRA_SLOTS, IDLE_CELL, LINE, Number, PASS_CELL};
use crate::fast::marks::Marks;
use crate::fast::runner::{Player, Run, Runner};

/// What came of [`Round::advance`].
pub(in crate::fast) struct Advance {
    pub steps: u64,
    /// Whether the last of them killed a warrior.
    pub was_fatal: bool,
}

impl<N: Number> Round<N> {
    /// Plays one run, of at least one step and at most `steps`. Somebody must be alive.
    pub(in crate::fast) fn advance(
        &mut self,
        runner: &mut impl Runner<Number = N>,
        pspace: &mut PSpace,
        steps: u64,
    ) -> Advance {
        // A duel's runs can be very short. In its own copy, the compiler unrolls every loop.
        match self.players.len() {
            2 => self.advance_among(2, runner, pspace, steps),
            living => self.advance_among(living, runner, pspace, steps),
        }
    }

    #[inline(always)]
    fn advance_among(
        &mut self,
        living: usize,
        runner: &mut impl Runner<Number = N>,
        pspace: &mut PSpace,
        steps: u64,
    ) -> Advance {
        let (active, cycles) = self.plan(living, runner, steps);
        self.make_room(cycles);
        if living <= 2 && self.players[living - 1].seat != living - 1 {
            self.take_first_seats();
        }
        let head = self.layout.run_length - cycles;
        self.rewind(living, &active, head);
        if living == 1 {
            self.layout.queue(&mut self.memory, 1)[head] = N::new(self.core_size + IDLE_CELL);
            self.players.push(Player { seat: 1, processes: 1, ..self.players[0] });
        }

        let Self { layout, memory, players, .. } = self;
        let death = runner.run(Run { layout, memory, players, head, pspace });
        self.players.truncate(living);

        let mut played = 0;
        for index in 0..living {
            let turns = match &death {
                Some(death) => death.head - head + usize::from(index <= death.player),
                None => cycles,
            };
            played += self.count_turns(index, turns, !active.contains(&index));
        }
        self.turn = active.end;
        if let Some(death) = &death {
            let dead = self.players.remove(death.player);
            self.measure(Player { processes: 0, ended: dead.ended + 1, ..dead });
            self.turn = death.player;
        }
        if self.turn == self.players.len() {
            self.turn = 0;
        }
        Advance { steps: played, was_fatal: death.is_some() }
    }

    /// The players who move in the next run's first cycle, and the number of its cycles.
    #[inline(always)]
    fn plan(&self, living: usize, runner: &mut impl Runner, steps: u64) -> (Range<usize>, usize) {
        let with_passes = steps + self.turn as u64;
        if with_passes < living as u64 {
            return (self.turn..with_passes as usize, 1);
        }
        // A first turn ends its run, so that its mark can be taken back.
        let is_new = |player: &Player| self.records[player.warrior].turns == 0;
        if self.layout.measures() && self.players.iter().any(is_new) {
            return (self.turn..living, 1);
        }
        let longest = self.layout.run_length.min(runner.longest_run(&self.players));
        let cycles = with_passes / living as u64;
        (self.turn..living, cycles.min(longest as u64) as usize)
    }

    /// Notes the turns that a player had in a run. Returns how many of them were real.
    #[inline(always)]
    fn count_turns(&mut self, index: usize, mut turns: usize, has_passed: bool) -> u64 {
        let player = &mut self.players[index];
        let record = &mut self.records[player.warrior];
        record.front += turns;
        if has_passed && turns == 0 {
            // The run ended before the extra process did.
            record.front += 1;
            player.processes -= 1;
        } else if has_passed {
            turns -= 1;
            player.ended = player.ended.saturating_sub(1);
        }
        record.turns += turns as u32;
        if record.turns == 1 && self.layout.measures() {
            // See `measure`.
            let bytes = self.layout.parts::<N>(&mut self.memory).marks;
            Marks { bytes, core_size: self.core_size }.forget_execution(player.seat, record.start);
        }
        turns as u64
    }

    /// Lengthens the queues if this many cycles could fill one. The process limit can be so high
    /// that room for it cannot be set aside.
    #[inline(always)]
    fn make_room(&mut self, cycles: usize) {
        let capacity = self.layout.capacity();
        if capacity >= self.most_processes
            || self.players.iter().all(|player| player.processes + cycles <= capacity)
        {
            return;
        }
        self.lengthen_queues();
    }

    #[cold]
    fn lengthen_queues(&mut self) {
        let old = self.layout;
        let capacity = old.capacity();
        // Runs grow too, so that they still pay for moving the queues.
        self.layout.run_length = capacity;
        self.layout.slots = (3 * capacity + EXTRA_SLOTS).next_multiple_of(LINE);
        let mut memory = self.layout.allocate::<N>(self.seats);
        let front = old.seat_offset::<N>(0) / 8;
        memory[..front].copy_from_slice(&self.memory[..front]);
        for player in &self.players {
            let from = old.queue::<N>(&mut self.memory, player.seat);
            self.layout.queue(&mut memory, player.seat)[..from.len()].copy_from_slice(from);
        }
        self.memory = memory;
    }

    /// Moves the last two players, or the last one, to the seats that a duel is played in.
    #[cold]
    fn take_first_seats(&mut self) {
        for (index, player) in self.players.iter_mut().enumerate() {
            if player.seat == index {
                continue;
            }
            let first = self.records[player.warrior].front;
            let slots = first..first + player.processes;
            let (front, back) =
                self.memory.split_at_mut(self.layout.seat_offset::<N>(player.seat) / 8);
            let from = self.layout.next_queue::<N>(&mut cast_slice_mut(back));
            self.layout.queue(front, index)[slots.clone()].copy_from_slice(&from[slots]);
            if self.layout.measures() {
                let bytes = self.layout.parts::<N>(&mut self.memory).marks;
                Marks { bytes, core_size: self.core_size }.transfer(player.seat, index);
            }
            player.seat = index;
        }
    }

    /// Moves the queues back to `head`, and lets those who are not active pass their first turn.
    #[inline(always)]
    fn rewind(&mut self, living: usize, active: &Range<usize>, head: usize) {
        for (index, player) in self.players[..living].iter_mut().enumerate() {
            let record = &mut self.records[player.warrior];
            let queue = self.layout.queue::<N>(&mut self.memory, player.seat);
            let passes = !active.contains(&index);
            let front = head + usize::from(passes);
            if player.processes == 1 {
                queue[front] = queue[record.front];
            } else {
                queue.copy_within(record.front..record.front + player.processes, front);
            }
            record.front = head;
            if passes {
                queue[head] = N::new(self.core_size + PASS_CELL);
                player.processes += 1;
            }
        }
    }
}
