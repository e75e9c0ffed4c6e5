//! Calls generated code.
//!
//! This module has the crate's only `unsafe` code. Generated code checks no bounds. It is sound
//! because of three things, which `Round` makes true and every handler keeps so:
//! - every field of every cell in the core, and every P-space value, is below the core size;
//! - every cell's code is an offset that this [`Code`] gave out;
//! - every process is at a cell of the core, or at one of the extra cells after it.
//!
//! Builds with debug assertions check the last two for the processes of each run.
#![allow(unsafe_code)]

use super::code::Code;
use super::emit::RUN_OVER;
use super::plan::{Plan, State, Variant};
use crate::PSpace;
use crate::fast::marks::Mark;
use crate::fast::runner::{Death, Player, Run};

/// What generated code returns, in `rax` and `rdx`.
#[repr(C)]
struct Exit {
    /// The index of the player who died, or [`RUN_OVER`].
    status: usize,
    counter: isize,
}

/// It takes the core, the counter, and the state of the last player but one. The counter goes up to
/// zero, by 2 a cycle: in bytes, it is how far the fronts of the queues are from their last place.
type Entry = unsafe extern "sysv64" fn(*mut u64, isize, usize) -> Exit;

pub(super) fn run(plan: &Plan, code: &Code, run: &mut Run) -> Option<Death> {
    // As in `Round::advance`, a duel has its own copy.
    match run.players.len() {
        2 => run_among(2, plan, code, run),
        count => run_among(count, plan, code, run),
    }
}

/// `count` is the number of the run's players.
#[inline(always)]
fn run_among(count: usize, plan: &Plan, code: &Code, run: &mut Run) -> Option<Death> {
    let layout = &plan.layout;
    let is_duel = count == 2;
    assert!(run.head < layout.run_length && (is_duel || code.plays_melees()));
    assert!(layout.seat_offset::<u16>(run.players[count - 1].seat + 1) <= size_of_val(run.memory));
    if cfg!(debug_assertions) {
        check_processes(plan, code, run);
    }
    if is_duel {
        write_duel_states(plan, code, run);
    } else {
        write_melee_states(plan, code, run);
    }

    let core = run.memory.as_mut_ptr();
    let counter = -2 * (layout.run_length - run.head) as isize;
    let state = core.addr() + plan.state(run.players[count - 2].seat) as usize;
    // SAFETY: `emit::entry` has this signature. The memory holds the last player's seat, and so all
    // the others. A queue has room for the longest run and for one process over the limit, and the
    // module's invariants hold.
    let exit = unsafe {
        let entry: Entry = std::mem::transmute(code.entry(is_duel));
        entry(core, counter, state)
    };

    let mut head = layout.run_length.strict_add_signed(exit.counter / 2);
    if !is_duel && exit.status == count - 1 {
        // See `emit::melee`.
        head -= 1;
    }
    let states = plan.states(run.memory);
    for player in &mut run.players[..count] {
        let state = &states[player.seat];
        player.processes = state.tail - state.tail_when_single + 1;
        player.ended = state.ended as u32;
    }
    if is_duel {
        // A single process was never put in the queue. If the second player died, the first has
        // had its turn.
        let pcs = [states[0].pc, states[1].pc];
        let first_head = head + usize::from(exit.status == 1);
        layout.queue(run.memory, 0)[first_head] = pcs[0] as u16;
        layout.queue(run.memory, 1)[head] = pcs[1] as u16;
    }
    (exit.status != RUN_OVER).then_some(Death { player: exit.status, head })
}

#[inline(always)]
fn write_duel_states(plan: &Plan, code: &Code, run: &mut Run) {
    let core = run.memory.as_ptr().addr();
    for side in 0..2 {
        let player = &run.players[side];
        assert_eq!(player.seat, side);
        let pc = plan.layout.queue::<u16>(run.memory, side)[run.head];
        let state = &mut plan.states(run.memory)[side];
        write_player(state, plan, player, core + plan.last_front(side) as usize, run.pspace);
        state.handlers[0] = code.region(Variant::Duel { side, single: false });
        state.handlers[1] = code.region(Variant::Duel { side, single: true });
        state.pc = pc.into();
    }
}

#[inline(never)]
fn write_melee_states(plan: &Plan, code: &Code, run: &mut Run) {
    let core = run.memory.as_ptr().addr();
    let count = run.players.len();
    let states = plan.states(run.memory);
    for (index, player) in run.players.iter().enumerate() {
        let next = &run.players[(index + 1) % count];
        let coming = &run.players[(index + 2) % count];
        let state = &mut states[player.seat];
        // The counter is a cycle ahead during the last player's turn.
        let lead = if index == count - 1 { 2 } else { 0 };
        let last_front = core + plan.last_front(player.seat) as usize - lead;
        write_player(state, plan, player, last_front, run.pspace);
        state.handlers[0] = code.region(Variant::Melee);
        state.next = core + plan.state(next.seat) as usize;
        state.tick = if index == count - 2 { 2 } else { 0 };
        state.coming_front = core + plan.last_front(coming.seat) as usize;
        state.index = index;
        state.plane = core + plan.plane(player.seat) as usize;
        state.bits = [Mark::Executed, Mark::Written].map(|mark| mark.bit(player.seat).into());
    }
}

/// Fills in what both kinds of battle need. `last_front` is the address of the front of the
/// player's queue when the counter is zero.
#[inline(always)]
fn write_player(
    state: &mut State,
    plan: &Plan,
    player: &Player,
    last_front: usize,
    pspace: &mut PSpace,
) {
    assert!((1..=plan.processes as usize + 1).contains(&player.processes));
    let empty_tail = last_front / 2;
    state.tail = empty_tail + player.processes;
    state.tail_when_single = empty_tail + 1;
    state.tail_when_full = empty_tail + plan.processes as usize;
    state.ended = player.ended as usize;
    state.pspace = pspace.addresses(player.warrior);
}

/// Checks each player's first and last process.
fn check_processes(plan: &Plan, code: &Code, run: &mut Run) {
    for player in run.players.iter() {
        for slot in [run.head, run.head + player.processes - 1] {
            let pc = plan.layout.queue::<u16>(run.memory, player.seat)[slot];
            let cell = plan.layout.cells::<u16>(run.memory)[usize::from(pc)];
            assert!(
                cell.code == code.guard() || code.offset(code.form(cell.code)) == { cell.code }
            );
        }
    }
}
