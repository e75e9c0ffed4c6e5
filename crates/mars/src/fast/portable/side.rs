//! A player during a run: its queue, and what a step does to that.

use std::cell::Cell;
use std::hint::cold_path;

use super::kinds::Kind;
use super::step::Effect;
use super::storage::{Marker, Queue, Storage};
use crate::fast::layout::Number;
use crate::fast::runner::Player;

/// It changes through shared references, so that the sides of a melee can point at each other.
pub(super) struct Side<'a, K: Kind> {
    pub warrior: usize,
    pub marker: Marker<'a, K>,
    queue: &'a Queue<K>,
    processes: Cell<usize>,
    ended: Cell<u32>,
}

impl<'a, K: Kind> Side<'a, K> {
    #[inline(always)]
    pub(super) fn new(player: &Player, queue: &'a mut [K::Number], marker: Marker<'a, K>) -> Self {
        Self {
            warrior: player.warrior,
            marker,
            queue: K::Number::shared_array(Cell::from_mut(queue).as_slice_of_cells()),
            processes: Cell::new(player.processes),
            ended: Cell::new(player.ended),
        }
    }

    /// Brings a player's counts up to date after a run.
    #[inline(always)]
    pub(super) fn report(&self, player: &mut Player) {
        player.processes = self.processes.get();
        player.ended = self.ended.get();
    }

    /// The address of the process in a slot of the queue.
    #[inline(always)]
    pub(super) fn process(&self, slot: usize) -> usize {
        let address = K::Number::shared_at(self.queue, slot).get();
        address.get()
    }

    /// Queues what has become of the process at `head`, which executed the cell at `pc`. Returns
    /// whether the player still lives, with no more than `most` processes.
    ///
    /// A process that goes off the end of the core lands on a guard cell.
    #[inline(always)]
    pub(super) fn settle(&self, head: usize, pc: usize, effect: Effect, most: usize) -> bool {
        let processes = self.processes.get();
        let back = head + processes;
        match effect {
            Effect::Next => self.put(back, pc + 1),
            Effect::Skip => self.put(back, pc + 2),
            Effect::Jump(address) => self.put(back, address),
            Effect::Split(address) => {
                // The new process is always written, and counted only if there is room for it.
                self.put(back + 1, address);
                self.put(back, pc + 1);
                self.processes.set(processes + usize::from(processes < most));
            }
            Effect::End if processes == 1 => {
                cold_path();
                return false;
            }
            Effect::End => {
                self.processes.set(processes - 1);
                self.ended.set(self.ended.get() + u32::from(K::MEASURES));
            }
        }
        true
    }

    #[inline(always)]
    fn put(&self, slot: usize, address: usize) {
        K::Number::shared_at(self.queue, slot).set(K::Number::new(address));
    }
}
