//! The loops that give each player its turns.

use super::Portable;
use super::code::Code;
use super::operands::Step;
use super::step::Fetched;
use super::storage::{Marker, Storage};
use crate::fast::layout::{Cell, Parts};
use crate::fast::runner::{Death, Player, Run};

pub(super) fn play<N: Storage, const LIMITS: bool, const MEASURES: bool>(
    rules: &Portable<N>,
    run: Run,
) -> Option<Death> {
    if N::HAS_DUEL_LOOP && run.players.len() == 2 {
        duel::<N, LIMITS, MEASURES>(rules, run)
    } else {
        melee::<N, LIMITS, MEASURES>(rules, run)
    }
}

#[inline(always)]
fn fetch<N: Storage>(
    core: &mut N::Array<Cell<N>>,
    queue: &mut N::Array<N>,
    head: usize,
) -> Fetched {
    let pc = N::at(queue, head).get();
    Fetched { pc, code: Code(N::at(core, pc).code) }
}

/// Each player has its own copy of the step, its state in registers, and its seat at a constant
/// distance from the core.
#[inline(never)]
fn duel<N: Storage, const LIMITS: bool, const MEASURES: bool>(
    rules: &Portable<N>,
    run: Run,
) -> Option<Death> {
    let Run { layout, memory, players, mut head, pspace } = run;
    let layout = N::fixed(layout, MEASURES);
    let Parts { cells, marks, mut seats, .. } = layout.parts::<N>(memory);
    let core = N::array(cells);
    let marks = Marker::<N, MEASURES>::share(marks);
    let size = rules.size;
    let mut pair = [players[0], players[1]];
    let first_queue = N::array(layout.next_seat(&mut seats).queue);
    let second_queue = N::array(layout.next_seat(&mut seats).queue);

    let mut first = fetch::<N>(core, first_queue, head);
    let death = loop {
        let mut second = fetch::<N>(core, second_queue, head);
        let marker = Marker::new(&layout, marks, 0);
        let step = Step::<N, LIMITS, MEASURES> {
            rules,
            size,
            core,
            marker,
            pc: first.pc,
            code: first.code,
        };
        if !step.execute(&mut pair[0], first_queue, head, &mut second, pspace) {
            break Some(Death { player: 0, head });
        }

        first = fetch::<N>(core, first_queue, head + 1);
        let marker = Marker::new(&layout, marks, 1);
        let step = Step::<N, LIMITS, MEASURES> {
            rules,
            size,
            core,
            marker,
            pc: second.pc,
            code: second.code,
        };
        if !step.execute(&mut pair[1], second_queue, head, &mut first, pspace) {
            break Some(Death { player: 1, head });
        }

        head += 1;
        if head == layout.run_length {
            break None;
        }
    };
    players[0] = pair[0];
    players[1] = pair[1];
    death
}

/// A player in a melee. They form a ring, as the end of a loop over them would be mispredicted.
struct Link<'a, N: Storage, const MEASURES: bool> {
    player: Player,
    queue: &'a mut N::Array<N>,
    marker: Marker<'a, N, MEASURES>,
    /// The index of the next player.
    next: usize,
    /// 1 for the last player, whose turn ends the cycle, and 0 for the others.
    tick: usize,
}

#[inline(never)]
fn melee<N: Storage, const LIMITS: bool, const MEASURES: bool>(
    rules: &Portable<N>,
    run: Run,
) -> Option<Death> {
    let Run { layout, memory, players, mut head, pspace } = run;
    let layout = N::fixed(layout, MEASURES);
    let Parts { cells, marks, mut seats, .. } = layout.parts::<N>(memory);
    let core = N::array(cells);
    let marks = Marker::<N, MEASURES>::share(marks);
    let size = rules.size;

    let mut ring = Vec::with_capacity(players.len());
    for seat in 0..=players[players.len() - 1].seat {
        let queue = N::array(layout.next_seat(&mut seats).queue);
        let player = players[ring.len()];
        if player.seat == seat {
            let marker = Marker::<N, MEASURES>::new(&layout, marks, seat);
            let next = (ring.len() + 1) % players.len();
            ring.push(Link { player, queue, marker, next, tick: usize::from(next == 0) });
        }
    }

    let mut turn = 0;
    let mut now = fetch::<N>(core, ring[0].queue, head);
    let death = loop {
        let next_turn = ring[turn].next;
        let next_head = head + ring[turn].tick;
        let mut coming = fetch::<N>(core, ring[next_turn].queue, next_head);
        let Link { player, queue, marker, .. } = &mut ring[turn];
        let step = Step::<N, LIMITS, MEASURES> {
            rules,
            size,
            core,
            marker: *marker,
            pc: now.pc,
            code: now.code,
        };
        if !step.execute(player, queue, head, &mut coming, pspace) {
            break Some(Death { player: turn, head });
        }
        if next_head == layout.run_length {
            break None;
        }
        turn = next_turn;
        head = next_head;
        now = coming;
    };
    for (player, link) in players.iter_mut().zip(ring) {
        *player = link.player;
    }
    death
}
