//! The loops that give each player its turns.

use std::cell::Cell;
use std::hint::cold_path;

use super::Rules;
use super::code::Code;
use super::kinds::Kind;
use super::operands::{ANY, Step};
use super::side::Side;
use super::step::Effect;
use super::storage::{Core, Marker, Storage, Wraps};
use crate::PSpace;
use crate::fast::layout::{GUARDS, Layout, Parts};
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
    wraps: &'a Wraps<K>,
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
        let Parts { cells, tables, marks, seats } = layout.parts(memory);
        Self {
            rules,
            size: rules.size,
            layout,
            core: K::Number::array(cells),
            wraps: K::Number::wraps(tables),
            marks: Cell::from_mut(marks).as_slice_of_cells(),
            seats,
            pspace,
        }
    }

    /// Gives a player the first seat that has not been taken, whose number is `seat`.
    #[inline(always)]
    fn take_seat(&mut self, seat: usize, player: &Player) -> Side<'a, K> {
        let queue = self.layout.next_queue(&mut self.seats);
        Side::new(player, queue, Marker::new(&self.layout, self.marks, seat))
    }

    /// Executes a side's process, which is at `head` of its queue and at `pc` in the core. Returns
    /// whether the player still lives.
    #[inline(always)]
    fn take_turn(&mut self, side: &Side<K>, head: usize, mut pc: usize) -> bool {
        let Self { rules, size, wraps, .. } = *self;
        let marker = &side.marker;
        marker.mark(pc, Mark::Executed);
        let code = Code(K::Number::at(self.core, pc).code);
        let mut step = Step::<K, ANY> { rules, size, core: self.core, wraps, marker, pc, code };
        let effect = match step.dispatch() {
            Some(effect) => effect,
            None => {
                cold_path();
                if (size..size + GUARDS).contains(&pc) {
                    pc %= size;
                }
                execute_apart::<K>(rules, self.core, wraps, *marker, pc, side.warrior, self.pspace)
            }
        };
        side.settle(head, pc, effect, rules.processes)
    }
}

/// Executes what the loops have no code for, or a cell that was reached by way of a guard. It takes
/// no [`Step`] and no [`Side`], so that the loop's own can stay in registers.
#[inline(never)]
fn execute_apart<K: Kind>(
    rules: &Rules<K::Number>,
    core: &mut Core<K>,
    wraps: &Wraps<K>,
    marker: Marker<K>,
    pc: usize,
    warrior: usize,
    pspace: &mut PSpace,
) -> Effect {
    let size = rules.size;
    marker.mark(pc, Mark::Executed);
    let code = Code(K::Number::at(core, pc).code);
    let mut step = Step::<K, ANY> { rules, size, core, wraps, marker: &marker, pc, code };
    step.execute_any(warrior, pspace)
}

/// Each player has its own copy of the step, and its state in registers.
///
/// Here and in a melee, a process is taken from its queue a turn early. A wrong prediction about
/// its instruction is then noticed sooner.
#[inline(never)]
fn duel<K: Kind>(rules: &Rules<K::Number>, run: Run) -> Option<Death> {
    let Run { layout, memory, players, mut head, pspace } = run;
    let last_head = layout.run_length;
    let mut table = Table::<K>::new(rules, layout, memory, pspace);
    let first = table.take_seat(0, &players[0]);
    let second = table.take_seat(1, &players[1]);

    let mut first_pc = first.process(head);
    let death = loop {
        let second_pc = second.process(head);
        if !table.take_turn(&first, head, first_pc) {
            break Some(Death { player: 0, head });
        }
        first_pc = first.process(head + 1);
        if !table.take_turn(&second, head, second_pc) {
            break Some(Death { player: 1, head });
        }
        head += 1;
        if head == last_head {
            break None;
        }
    };
    first.report(&mut players[0]);
    second.report(&mut players[1]);
    death
}

/// A player in a melee. They form a ring, as the end of a loop over them would be mispredicted.
struct Link<'a, K: Kind> {
    side: Side<'a, K>,
    /// Its place among the players.
    index: usize,
    next: Cell<Option<&'a Self>>,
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
        let index = ring.len();
        let side = table.take_seat(seat, &players[index]);
        if players[index].seat == seat {
            let tick = usize::from(index == players.len() - 1);
            ring.push(Link { side, index, next: Cell::new(None), tick });
        }
    }
    for link in &ring {
        link.next.set(ring.get(link.index + 1).or(ring.first()));
    }

    let mut link = &ring[0];
    let mut pc = link.side.process(head);
    let death = loop {
        let next = link.next.get().expect("the ring is closed");
        let next_pc = next.side.process(head + link.tick);
        if !table.take_turn(&link.side, head, pc) {
            break Some(Death { player: link.index, head });
        }
        head += link.tick;
        if head == last_head {
            break None;
        }
        link = next;
        pc = next_pc;
    };
    for (player, link) in players.iter_mut().zip(&ring) {
        link.side.report(player);
    }
    death
}
