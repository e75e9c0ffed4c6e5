//! The loops that give each player its turns.

use std::cell::Cell;

use super::Rules;
use super::code::Code;
use super::kinds::Kind;
use super::operands::{ANY, Step};
use super::step::{Fetched, Side};
use super::storage::{Core, Marker, Storage};
use crate::PSpace;
use crate::fast::layout::{Layout, Number, Parts};
use crate::fast::marks::Mark;
use crate::fast::runner::{Death, Player, Run};

pub(super) fn play<K: Kind>(rules: &Rules<K::Number>, run: Run) -> Option<Death> {
    if const { K::HAS_DUEL_LOOP } && run.players.len() == 2 {
        duel::<K>(rules, run)
    } else {
        melee::<K>(rules, run)
    }
}

/// The memory of a run, at offsets that are constants if they can be.
struct Table<'a, K: Kind> {
    rules: &'a Rules<K::Number>,
    size: usize,
    layout: Layout,
    core: &'a mut Core<K>,
    /// Several seats share a plane.
    marks: &'a [Cell<u8>],
    /// Those that have not been taken.
    seats: &'a mut [u8],
    pspace: &'a mut PSpace,
}

impl<'a, K: Kind> Table<'a, K> {
    #[inline(always)]
    fn new(
        rules: &'a Rules<K::Number>,
        layout: &Layout,
        memory: &'a mut [u64],
        pspace: &'a mut PSpace,
    ) -> Self {
        let layout = K::Number::fixed(layout, K::MEASURES);
        let Parts { cells, marks, seats, .. } = layout.parts(memory);
        Self {
            rules,
            size: rules.size,
            layout,
            core: K::Number::array(cells),
            marks: Cell::from_mut(marks).as_slice_of_cells(),
            seats,
            pspace,
        }
    }

    /// Gives a player the first seat that has not been taken, whose number is `seat`.
    #[inline(always)]
    fn take_seat(&mut self, seat: usize, player: Player) -> Side<'a, K> {
        let queue = K::Number::array(self.layout.next_seat(&mut self.seats).queue);
        Side { player, queue, marker: Marker::new(&self.layout, self.marks, seat) }
    }

    #[inline(always)]
    fn fetch(&mut self, side: &mut Side<K>, head: usize) -> Fetched {
        let pc = K::Number::at(side.queue, head).get();
        Fetched { pc, code: Code(K::Number::at(self.core, pc).code) }
    }

    /// Executes a side's process `now`, which is at `head` of its queue. Returns whether the player
    /// still lives.
    #[inline(always)]
    fn take_turn(
        &mut self,
        side: &mut Side<'a, K>,
        head: usize,
        now: Fetched,
        coming: &mut Fetched,
    ) -> bool {
        let Fetched { pc, code } = now;
        let Self { rules, size, .. } = *self;
        side.marker.mark(pc, Mark::Executed);
        let back = head + side.player.processes;
        let step = Step::<K, ANY> { rules, size, core: self.core, marker: side.marker, pc, code };
        let Some(successor) = step.dispatch(side, head, coming, self.pspace) else { return false };
        *K::Number::at(side.queue, back) = K::Number::new(successor);
        true
    }
}

/// Each player has its own copy of the step, and its state in registers.
#[inline(never)]
fn duel<K: Kind>(rules: &Rules<K::Number>, run: Run) -> Option<Death> {
    let Run { layout, memory, players, mut head, pspace } = run;
    let last_head = layout.run_length;
    let mut table = Table::<K>::new(rules, layout, memory, pspace);
    let mut first = table.take_seat(0, players[0]);
    let mut second = table.take_seat(1, players[1]);

    let mut first_process = table.fetch(&mut first, head);
    let death = loop {
        let mut second_process = table.fetch(&mut second, head);
        if !table.take_turn(&mut first, head, first_process, &mut second_process) {
            break Some(Death { player: 0, head });
        }
        first_process = table.fetch(&mut first, head + 1);
        if !table.take_turn(&mut second, head, second_process, &mut first_process) {
            break Some(Death { player: 1, head });
        }
        head += 1;
        if head == last_head {
            break None;
        }
    };
    players[0] = first.player;
    players[1] = second.player;
    death
}

/// A player in a melee. They form a ring, as the end of a loop over them would be mispredicted.
struct Link<'a, K: Kind> {
    side: Side<'a, K>,
    /// The index of the next player.
    next: usize,
    /// 1 for the last player, whose turn ends the cycle, and 0 for the others.
    tick: usize,
}

#[inline(never)]
fn melee<K: Kind>(rules: &Rules<K::Number>, run: Run) -> Option<Death> {
    let Run { layout, memory, players, mut head, pspace } = run;
    let last_head = layout.run_length;
    let mut table = Table::<K>::new(rules, layout, memory, pspace);
    let mut ring = Vec::with_capacity(players.len());
    for seat in 0..=players[players.len() - 1].seat {
        let side = table.take_seat(seat, players[ring.len()]);
        if side.player.seat == seat {
            let next = (ring.len() + 1) % players.len();
            let tick = usize::from(next == 0);
            ring.push(Link { side, next, tick });
        }
    }

    let mut index = 0;
    let mut now = table.fetch(&mut ring[0].side, head);
    let death = loop {
        let next_index = ring[index].next;
        let next_head = head + ring[index].tick;
        let mut coming = table.fetch(&mut ring[next_index].side, next_head);
        if !table.take_turn(&mut ring[index].side, head, now, &mut coming) {
            break Some(Death { player: index, head });
        }
        if next_head == last_head {
            break None;
        }
        index = next_index;
        head = next_head;
        now = coming;
    };
    for (player, link) in players.iter_mut().zip(ring) {
        *player = link.side.player;
    }
    death
}
