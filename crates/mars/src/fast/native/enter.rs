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

use bytemuck::from_bytes_mut;

use super::code::Code;
use super::emit::RUN_OVER;
use super::plan::{Plan, State, Variant};
use crate::fast::marks::Mark;
use crate::fast::runner::{Death, Run};

/// What generated code returns, in `rax` and `rdx`.
#[repr(C)]
struct Exit {
    /// The index of the player who died, or [`RUN_OVER`].
    status: usize,
    counter: isize,
}

/// It takes the core, the counter, and the first player's state. The counter goes up to zero, by 2
/// a cycle: in bytes, it is how far the fronts of the queues are from their last place.
type Entry = unsafe extern "sysv64" fn(*mut u64, isize, usize) -> Exit;

pub(super) fn run(plan: &Plan, code: &Code, run: &mut Run) -> Option<Death> {
    let layout = &plan.layout;
    let is_duel = run.players.len() == 2;
    assert!(run.head < layout.run_length && (is_duel || code.plays_melees()));
    if cfg!(debug_assertions) {
        check_processes(plan, code, run);
    }
    write_states(plan, code, run);

    let core = run.memory.as_mut_ptr();
    let counter = -2 * (layout.run_length - run.head) as isize;
    let first = core.addr() + plan.seat(run.players[0].seat) as usize;
    // SAFETY: `emit::entry` has this signature. `write_states` has
    // found every player's seat in the memory. A queue has room for the longest run and for one
    // process over the limit, and the module's invariants hold.
    let exit = unsafe {
        let entry: Entry = std::mem::transmute(code.entry(is_duel));
        entry(core, counter, first)
    };

    let mut head = layout.run_length.strict_add_signed(exit.counter / 2);
    if !is_duel && exit.status == run.players.len() - 1 {
        // See `emit::melee`.
        head -= 1;
    }
    let death = (exit.status != RUN_OVER).then_some(Death { player: exit.status, head });
    for (index, player) in run.players.iter_mut().enumerate() {
        let seat = layout.seat::<u16>(run.memory, player.seat);
        let state: &State = from_bytes_mut(&mut seat.state[..size_of::<State>()]);
        player.processes = state.tail - state.tail_when_single + 1;
        player.ended = state.ended as u32;
        if is_duel {
            // A single process was never put in the queue.
            let has_moved = death.as_ref().is_some_and(|death| index < death.player);
            seat.queue[head + usize::from(has_moved)] = state.pc as u16;
        }
    }
    death
}

fn write_states(plan: &Plan, code: &Code, run: &mut Run) {
    let core = run.memory.as_ptr().addr();
    let count = run.players.len();
    for (index, player) in run.players.iter().enumerate() {
        assert!((1..=plan.processes as usize + 1).contains(&player.processes));
        let seat = plan.layout.seat::<u16>(run.memory, player.seat);
        let state: &mut State = from_bytes_mut(&mut seat.state[..size_of::<State>()]);
        let mut empty_tail = seat.queue[plan.layout.run_length..].as_ptr().addr() / 2;
        if count == 2 {
            assert_eq!(player.seat, index);
            state.handlers[0] = code.region(Variant::Duel { side: index, single: false });
            state.handlers[1] = code.region(Variant::Duel { side: index, single: true });
            state.pc = seat.queue[run.head].into();
        } else {
            let next = &run.players[(index + 1) % count];
            state.handlers[0] = code.region(Variant::Melee);
            state.next = core + plan.seat(next.seat) as usize;
            let is_last = index == count - 1;
            state.tick = if is_last { 2 } else { 0 };
            state.index = index;
            state.plane = core + plan.plane(player.seat) as usize;
            state.bits = [Mark::Executed, Mark::Written].map(|mark| mark.bit(player.seat).into());
            empty_tail -= usize::from(is_last);
        }
        state.tail = empty_tail + player.processes;
        state.tail_when_single = empty_tail + 1;
        state.tail_when_full = empty_tail + plan.processes as usize;
        state.ended = player.ended as usize;
        state.pspace = run.pspace.addresses(player.warrior);
    }
}

/// Checks each player's first and last process.
fn check_processes(plan: &Plan, code: &Code, run: &mut Run) {
    for player in run.players.iter() {
        for slot in [run.head, run.head + player.processes - 1] {
            let pc = plan.layout.seat::<u16>(run.memory, player.seat).queue[slot];
            let cell = plan.layout.cells::<u16>(run.memory)[usize::from(pc)];
            assert!(
                cell.code == code.guard() || code.offset(code.form(cell.code)) == { cell.code }
            );
        }
    }
}
